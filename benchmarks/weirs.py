"""The in-season forecast on weirs and sonars outside Bristol Bay, against the better of two rules of thumb.

    python -m benchmarks.weirs DAILY.csv [--held-out] [--shares 0.1 0.9]

The file has `name, date, count`. Each series is a data set of its own, with no preseason forecast.
"""

import argparse
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks.train_weirs import as_dataset, read_series, seasons_of, train
from forecast_core import forecast_in_season
from forecast_core.inseason import pooled

FIRST_SEASON, EARLIER_SEASONS, LEAST_SEASONS, REMAINDER_SEASONS = 2005, 10, 6, 5
SHARES = (0.25, 0.5, 0.75)  # of the usual run: the days that are scored
AREAS = {  # by the first word of a series' name. Any other series is an area of its own.
    "Cook Inlet": "anchor crescent deshka fish kasilof kenai russian yentna",
    "Westward": "bear chignik ilnik mclees nelson orzinski pasagshak sandy",
    "Prince William Sound": "coghill eshamy",
    "Southeast": "redoubt situk",
    "Yukon": "chena salcha",
}
AREA_OF = {river: area for area, rivers in AREAS.items() for river in rivers.split()}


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


def held_out(series: dict[str, pd.DataFrame], shares: tuple[float, ...] = SHARES) -> pd.DataFrame:
    """`hindcasts` of every series, with the pooled regression trained on the other areas alone."""
    area = {name: AREA_OF.get(name.split("-")[0], name) for name in series}
    seasons, made = {name: seasons_of(as_dataset(rows)) for name, rows in series.items()}, []
    for name, rows in series.items():
        fits = train([season for other in series if area[other] != area[name] for season in seasons[other]])
        with mock.patch.object(pooled, "shipped_fits", return_value=fits):
            made.append(hindcasts(rows, shares))
    return pd.concat(part for part in made if len(part))


def as_shipped(series: dict[str, pd.DataFrame], shares: tuple[float, ...] = SHARES) -> pd.DataFrame:
    return pd.concat(made for rows in series.values() if len(made := hindcasts(rows, shares)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--held-out", action="store_true", help="refit without the area of the series being scored")
    parser.add_argument("--shares", type=float, nargs="+", default=SHARES, help="of the usual run, on the days scored")
    options = parser.parse_args()
    report((held_out if options.held_out else as_shipped)(read_series(options.file), tuple(options.shares)))
