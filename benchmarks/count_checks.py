"""How often the checks on daily counts raise an alert on real days, and how many tenfold typos they catch.

python -m benchmarks.count_checks [DAILY.csv]

With no file it scores `bristol-bay`. A file with the columns name, date and count is scored one series at a time.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from forecast_core import Dataset, load
from forecast_core.data import daily
from forecast_core.data.count_checks.findings import Review, in_season
from forecast_core.data.count_checks.record import MIN_SEASONS, Count, Day, Records, calendar, days_of, records_before
from forecast_core.data.dataset import COLUMNS
from forecast_core.notes import Severity

SEASONS = range(2005, 2026)
FORMS = {"daily": (True, False), "cumulative": (False, True), "both": (True, True)}
Season = tuple[Records, int, dict]


def seasons_of(dataset: Dataset, form: str) -> Iterator[Season]:
    """The seasons that have a record to be checked against, with their daily counts written in one of `FORMS`."""
    for year in list(calendar(dataset))[MIN_SEASONS:]:
        if year in SEASONS:
            totals: dict = {}
            days: dict = {}
            for date, counts in days_of(dataset, year).items():
                totals |= {key: totals.get(key, 0) + count.daily for key, count in counts.items()}
                days[date] = {
                    key: Count(*np.where(FORMS[form], (count.daily, totals[key]), np.nan).tolist())
                    for key, count in counts.items()
                }
            yield records_before(dataset, year), year, days


def real_days(seasons: Iterable[Season]) -> pd.DataFrame:
    """For each day: whether it raised an alert, showed one of any day's, and had its forecast withheld."""
    rows = []
    for records, year, days in seasons:
        review = Review(records, year, days)
        for date, counts in days.items():
            review.add(date, counts)
            found = [one for one in review.findings() if one.note.severity == Severity.ALERT]
            rows.append((any(one.date == date for one in found), bool(found), any(one.grave for one in found)))
    return pd.DataFrame(rows, columns=["raised", "shown", "withheld"])


def typos_caught(seasons: list[Season], typos: int, factor: float = 10, seed: int = 0) -> int:
    """Each typo is in one count on a random day, and must raise an alert on that day."""
    random, caught = np.random.default_rng(seed), 0
    cells = [
        (index, date, key)
        for index, (_, _, days) in enumerate(seasons)
        for date, counts in days.items()
        for key, count in counts.items()
        if np.nanmax(count) > 0
    ]
    for cell in random.choice(len(cells), typos, replace=False):
        index, date, key = cells[cell]
        records, year, days = seasons[index]
        count = days[date][key]
        form = "daily" if np.isnan(count.cumulative) else "cumulative"
        typed: Day = days[date] | {key: count._replace(**{form: round(factor * getattr(count, form))})}
        known = {earlier: counts for earlier, counts in days.items() if earlier < date} | {date: typed}
        caught += any(found.date == date for found in in_season(records, year, known))
    return caught


def weirs(path: str) -> list[Dataset]:
    empty = Dataset.from_long(pd.DataFrame(columns=COLUMNS))
    return [
        empty.with_daily(daily.rows(rows["name"], daily.ESCAPEMENT, rows["date"], rows["count"]))
        for _, rows in pd.read_csv(path, parse_dates=["date"]).groupby("name")
    ]


def main() -> None:
    datasets = weirs(sys.argv[1]) if len(sys.argv) > 1 else [load("bristol-bay")]
    for form in FORMS:
        seasons = [season for dataset in datasets for season in seasons_of(dataset, form)]
        days = real_days(seasons)
        shares = ", ".join(f"{name} on {share:.1%}" for name, share in days.mean().items())
        caught = [typos_caught(seasons, 200, factor) / 200 for factor in (10, 0.1)]
        print(f"{form}: of {len(days):,} days, {shares}. Caught {caught[0]:.0%} tenfold, {caught[1]:.0%} a tenth.")


if __name__ == "__main__":
    main()
