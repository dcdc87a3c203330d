"""The in-season forecast on weirs and sonars outside Bristol Bay, against the better of two rules of thumb.

    python -m benchmarks.weirs DAILY.csv

The file has `name, date, count`. Each series is a data set of its own, with no preseason forecast.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from forecast_core import Dataset, forecast_in_season, load

FIRST_SEASON, EARLIER_SEASONS, LEAST_SEASONS, REMAINDER_SEASONS = 2005, 10, 6, 5
SHARES = (0.25, 0.5, 0.75)  # of the usual run: the days that are scored


def read_series(path: Path) -> dict[str, pd.DataFrame]:
    return {str(name): rows for name, rows in pd.read_csv(path, parse_dates=["date"]).groupby("name")}


def as_dataset(rows: pd.DataFrame) -> Dataset:
    """One series, read from a file as a user's would be."""
    with tempfile.TemporaryDirectory() as folder:
        rows.rename(columns={"name": "river"}).to_csv(path := Path(folder, "weir.csv"), index=False)
        return load(path)


def cases(rows: pd.DataFrame, shares: tuple[float, ...] = SHARES) -> pd.DataFrame:
    """A row for each season and day scored, with the final count and the two rules' forecasts of it."""
    dates = rows["date"].dt
    day = dates.day_of_year - (dates.is_leap_year & (dates.month > 2))
    counts = rows.pivot_table("count", dates.year, day, "sum").reindex(columns=range(1, 366)).fillna(0)
    to_date, found = counts.to_numpy().cumsum(axis=1), []
    for season, year in enumerate(counts.index):
        if year < FIRST_SEASON or season < EARLIER_SEASONS:
            continue
        earlier = to_date[season - EARLIER_SEASONS : season]
        usual = (earlier / earlier[:, -1:]).mean(axis=0)
        remainder = (earlier[:, -1:] - earlier)[-REMAINDER_SEASONS:].mean(axis=0)
        for share, index in zip(shares, np.searchsorted(usual, shares), strict=True):
            date = (pd.Timestamp(2001, 1, 1) + pd.Timedelta(days=index)).replace(year=year)
            count = to_date[season, index]
            found.append((year, share, date, to_date[season, -1], count / usual[index], count + remainder[index]))
    enough = len(found) >= LEAST_SEASONS * len(shares)
    return pd.DataFrame(found if enough else [], columns=["year", "share", "date", "final", "proportion", "remainder"])


def hindcasts(rows: pd.DataFrame, shares: tuple[float, ...] = SHARES) -> pd.DataFrame:
    """`cases`, with Runcast's forecast and 80% range."""
    if (scored := cases(rows, shares)).empty:
        return scored
    dataset = as_dataset(rows)
    made = forecast_in_season(dataset, seasons=set(scored["year"]))
    others = [forecast_in_season(dataset, date.date()) for date in set(scored["date"]) - set(made["date"])]
    return scored.merge(pd.concat([made, *others]).query("name != 'Total'"), on="date", validate="many_to_one")


def ratios(made: pd.DataFrame) -> pd.DataFrame:
    """[series, share]: the forecast's mean absolute error over that of the better rule."""
    errors = made[["forecast", "proportion", "remainder"]].sub(made["final"], axis=0).abs()
    mean = errors.groupby([made["name"], made["share"]]).mean()
    return (mean["forecast"] / mean[["proportion", "remainder"]].min(axis=1)).unstack()


def score(made: pd.DataFrame) -> float:
    return float(np.exp(np.log(ratios(made)).mean(axis=None)))


def coverage(made: pd.DataFrame) -> float:
    return float(made.eval("lower <= final <= upper").mean())


def report(made: pd.DataFrame) -> None:
    table = ratios(made)
    print(table.assign(all=np.exp(np.log(table).mean(axis=1))).sort_values("all").round(2).to_string())
    for label, part in (*made.groupby("share"), ("All", made)):
        print(f"{label}: score {score(part):.3f}, and 80% ranges held {coverage(part):.1%} of {len(part)}")
    for rule in ("proportion", "remainder"):
        print(f"The {rule} rule: {score(made.assign(forecast=made[rule])):.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    report(pd.concat([made for rows in read_series(Path(sys.argv[1])).values() if len(made := hindcasts(rows))]))
