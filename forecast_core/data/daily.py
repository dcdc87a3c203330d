"""Daily counts: what `Dataset.daily` may hold, the calendar it is read on, and how new counts join it."""

from __future__ import annotations

import datetime
import zlib
from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecast_core.data.dataset import DAILY_COLUMNS, Dataset
from forecast_core.data.hierarchy import Aggregate
from forecast_core.stats.arrays import Array

# Fish. The name is a river's, or a district's as `district_label` writes it. A day with no row is unknown.
CATCH, ESCAPEMENT = "catch", "escapement"
CUMULATIVE = {CATCH: "cumulative catch", ESCAPEMENT: "cumulative escapement"}
DAILY_FORM = {cumulative: measure for measure, cumulative in CUMULATIVE.items()}
FISH = (CATCH, ESCAPEMENT, *CUMULATIVE.values())
# An index, on any scale, of the fish passing a point that they reach some days before the districts.
TEST_FISHERY = "test fishery"
# The share by which totals as reported on the day have been raised later. It holds for seasons after its date.
REVISION = "revision"
# Marks, which lapse when their counts change. The first goes before the text of an alert that reading a day raised, and
# its value is that day's checksum. The second goes before the measure of a count or alert, and repeats its value.
ALERT, CONFIRMED = "alert: ", "confirmed "

DAYS = 366  # the length of a day axis: 1 is 1 January, 365 is 31 December, and 0 is before any count
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_FIRST_OF_MARCH = 60
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def district_label(district: str) -> str:
    """A district and one of its rivers often share a name, so a district's own counts carry this one."""
    return Aggregate("district", district).label


def day_number(date: datetime.date) -> int:
    """The day on a fixed calendar, where 171 is 20 June in every year."""
    return int(_DAYS_BEFORE_MONTH[date.month - 1]) + (min(date.day, 28) if date.month == 2 else date.day)


def years_and_days(dates: Iterable[datetime.date]) -> tuple[Array, Array]:
    """Each date's year and day number. 29 February is counted with 28 February."""
    index = pd.DatetimeIndex(dates)
    month, day = index.month.to_numpy(), index.day.to_numpy()
    return index.year.to_numpy(), _DAYS_BEFORE_MONTH[month - 1] + np.where(month == 2, np.minimum(day, 28), day)


def dates_of(years: Array | int, days: Array) -> Array:
    """The dates of day numbers."""
    years, days = np.asarray(years, dtype=int), np.asarray(days, dtype=int)
    leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    new_year = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    return np.asarray(new_year + days - 1 + (leap & (days >= _FIRST_OF_MARCH))).astype("datetime64[ns]")


def date_of(year: int, day: float) -> datetime.date:
    return pd.Timestamp(dates_of(year, np.array([round(day)]))[0]).date()


def day_and_month(date: datetime.date) -> str:
    """8 July."""
    return f"{date.day} {MONTHS[date.month - 1]}"


def rows(name: object, measure: object, date: object, value: object) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(DAILY_COLUMNS, (name, measure, date, value), strict=True)))


def with_seasons_replaced(dataset: Dataset, new: pd.DataFrame) -> Dataset:
    """The data set with `new` in place of all its own fish counts in the seasons for which `new` has any."""
    own = dataset.daily
    seasons = new.loc[new["measure"].isin(FISH), "date"].dt.year.unique()
    return _with(dataset, own[~(own["measure"].isin(FISH) & own["date"].dt.year.isin(seasons))], new)


def with_days_added(dataset: Dataset, new: pd.DataFrame) -> Dataset:
    """The data set with `new` added. A revised day replaces both the daily and the cumulative count of that day."""
    own = dataset.daily
    revised = _series_days(own).isin(_series_days(new))
    return _with(dataset, own[~revised], new)


def with_cells(dataset: Dataset, cells: pd.DataFrame) -> Dataset:
    """The data set with just these rows put in. An unknown value removes its row."""
    return _with(dataset, dataset.daily, cells.astype({"date": "datetime64[ns]"}))


def counts(dataset: Dataset) -> pd.DataFrame:
    """The rows that were counted: fish, and the test fishery's index."""
    return dataset.daily[dataset.daily["measure"].isin([*FISH, TEST_FISHERY])]


def counts_on(dataset: Dataset, date: datetime.date) -> pd.DataFrame:
    own = counts(dataset)
    return own[own["date"] == pd.Timestamp(date)]


def without_day(dataset: Dataset, date: datetime.date) -> Dataset:
    return dataset.with_daily(dataset.daily.drop(counts_on(dataset, date).index))


def is_mark(table: pd.DataFrame) -> pd.Series:
    return table["measure"].isin([name for name in table["measure"].unique() if name.startswith((ALERT, CONFIRMED))])


def checksum(table: pd.DataFrame, date: pd.Timestamp) -> float:
    """A number that changes with any count of fish on that date."""
    day = table[(table["date"] == date) & table["measure"].isin(FISH)].dropna()
    lines = sorted(f"{name},{measure},{value:.0f}" for name, measure, _, value in day[DAILY_COLUMNS].to_numpy())
    return float(zlib.crc32("\n".join(lines).encode()))


def without_lapsed_marks(table: pd.DataFrame) -> pd.DataFrame:
    if (marks := table.loc[is_mark(table), DAILY_COLUMNS]).empty:
        return table
    marked_days = table.loc[table["date"].isin(marks["date"]), DAILY_COLUMNS]
    held = set(marked_days.itertuples(index=False, name=None))

    def stands(name: str, measure: str, date: pd.Timestamp, value: float) -> bool:
        marked = measure.removeprefix(CONFIRMED)
        return value == checksum(marked_days, date) if marked.startswith(ALERT) else (name, marked, date, value) in held

    # A series' daily and cumulative counts were confirmed together, so they lapse together.
    series_days = _series_days(marks.assign(measure=marks["measure"].str.removeprefix(CONFIRMED)))
    lapsed = series_days[[not stands(*mark) for mark in marks.itertuples(index=False)]]
    return table.drop(marks.index[series_days.isin(lapsed)])


def _series_days(table: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([table["name"], table["measure"].astype(str).replace(DAILY_FORM), table["date"]])


def _with(dataset: Dataset, kept: pd.DataFrame, new: pd.DataFrame) -> Dataset:
    table = pd.concat([kept, new], ignore_index=True) if len(kept) else new
    return dataset.with_daily(
        without_lapsed_marks(table.drop_duplicates(DAILY_COLUMNS[:3], keep="last", ignore_index=True))
    )
