"""What each date has seen in earlier seasons, and one season's counts day by day."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.stats.arrays import Array

MIN_SEASONS, _MIN_REPORTS = 5, 10  # for a record, and for a season to be part of it
RECENT_SEASONS = 20  # the smallest and the usual counts come from these, and the largest from all
TIMING = 4  # days by which a run may be earlier or later than any before it
JUMP = 10  # an extra digit multiplies the day before's cumulative count by at least this


class Key(NamedTuple):
    """One series of counts."""

    name: str
    measure: str  # catch or escapement


class Count(NamedTuple):
    """One series on one day, with NaN for what was not given."""

    daily: float = np.nan
    cumulative: float = np.nan


Day = dict[Key, Count]


@dataclass(frozen=True, eq=False)
class Record:
    """One series, or a sum of several. With too few earlier seasons, nothing is too large or too small for it."""

    curves: Array  # [earlier season, day]: the cumulative count, with NaN in a season that was not counted

    @cached_attribute
    def counted(self) -> Array:
        curves = self.curves[~np.isnan(self.curves[:, -1])]
        return curves if len(curves) >= MIN_SEASONS else curves[:0]

    @cached_attribute
    def usual(self) -> Array:
        """[day]: the mean cumulative count."""
        return self.counted[-RECENT_SEASONS:].mean(axis=0) if len(self.counted) else np.zeros(daily.DAYS)

    def usual_share(self, after: int, through: int) -> float:
        return float((self.usual[through] - self.usual[after]) / max(self.usual[-1], 1))

    @cached_attribute
    def most_daily(self) -> Array:
        """[day]: the largest daily count on any day near it."""
        return self._largest_nearby(np.diff(self.counted, prepend=0))

    @cached_attribute
    def most_to_date(self) -> Array:
        return self._largest_nearby(self.counted)

    @cached_attribute
    def fastest(self) -> Array:
        """[day]: the largest share of its cumulative count that a recent season gained on any day near it."""
        recent = self.counted[-RECENT_SEASONS:]
        return self._largest_nearby(np.diff(recent, prepend=0) / np.maximum(recent, 1))

    def fewest(self, after: int, through: int) -> float:
        """The fewest fish that a recent season brought between two days."""
        recent = self.counted[-RECENT_SEASONS:]
        return float((recent[:, through] - recent[:, after]).min()) if len(recent) else 0.0

    @cached_attribute
    def jumps_end(self) -> float:
        """The cumulative count above which 19 seasons in 20 never grew `JUMP` times in a day."""
        before, after = self.counted[-RECENT_SEASONS:, :-1], self.counted[-RECENT_SEASONS:, 1:]
        return float(np.quantile((before * (after > JUMP * before)).max(axis=1), 0.95)) if len(before) else np.inf

    def _largest_nearby(self, counts: Array) -> Array:
        if not len(counts):
            return np.full(daily.DAYS, np.inf)
        return np.asarray(sliding_window_view(np.pad(counts.max(axis=0), TIMING), 2 * TIMING + 1).max(axis=-1))


@dataclass(frozen=True, eq=False)
class Records:
    series: dict[Key, Record]
    rivers: dict[str, list[str]]  # by the label of their district
    _sums: dict[tuple[Key, ...], Record] = field(default_factory=dict)

    def of(self, keys: Iterable[Key]) -> Record:
        """The record of these series' sum."""
        if (summed := tuple(keys)) not in self._sums:
            self._sums[summed] = Record(np.sum([self.series[key].curves for key in summed], axis=0))
        return self._sums[summed]


@cached
def records_before(dataset: Dataset, year: int) -> Records:
    earlier = sum(season < year for season in calendar(dataset))
    whole = _all_seasons(dataset)
    return Records({key: Record(record.curves[:earlier]) for key, record in whole.series.items()}, whole.rivers)


@cached
def _all_seasons(dataset: Dataset) -> Records:
    table = dataset.daily[dataset.daily["measure"].isin(daily.FISH)]
    years, days = daily.years_and_days(table["date"])
    seasons, season = np.unique(years, return_inverse=True)
    values = table["value"].to_numpy()
    grids: dict[Key, Array] = {}
    for (name, measure), rows in table.groupby(["name", "measure"]).indices.items():
        key = Key(name, daily.DAILY_FORM.get(measure, measure))
        grid = grids.setdefault(key, np.full((2, len(seasons), daily.DAYS), np.nan))
        grid[int(measure in daily.DAILY_FORM), season[rows], days[rows]] = values[rows]
    curves = {key: _curves(*grid) for key, grid in grids.items()}
    rivers: dict[str, list[str]] = {}
    for stock in dataset.stocks:
        rivers.setdefault(daily.district_label(stock.district or stock.name), []).append(stock.name)
    for key in curves:
        # A district's history may have been kept by river, and that of its only river by district.
        parts = rivers.get(key.name) or [district for district, names in rivers.items() if names == [key.name]]
        if known := [curves[part] for name in parts if (part := Key(name, key.measure)) in curves]:
            summed = np.where(np.isnan(known).all(axis=0), np.nan, np.nansum(known, axis=0))
            curves[key] = np.where(np.isnan(curves[key]), summed, curves[key])
    return Records({key: Record(curve) for key, curve in curves.items()}, rivers)


def _curves(counts: Array, stated: Array) -> Array:
    """Cumulative counts [season, day]. A stated one that a later one undercuts was a slip or has been revised."""
    lowest_ahead = np.fmin.accumulate(stated[:, ::-1], axis=1)[:, ::-1]
    standing = np.where(np.isnan(stated), np.nan, lowest_ahead)
    curves = np.fmax.accumulate(np.fmax(np.nancumsum(counts, axis=1), standing), axis=1)
    reports = (~np.isnan(np.fmax(counts, stated))).sum(axis=1)
    return np.where(((reports >= _MIN_REPORTS) & (curves[:, -1] > 0))[:, None], curves, np.nan)


@cached
def calendar(dataset: Dataset) -> dict[int, Array]:
    """For each season in order, the day numbers that have a count of fish."""
    years, days = daily.years_and_days(dataset.daily.loc[dataset.daily["measure"].isin(daily.FISH), "date"].unique())
    return {int(year): np.unique(days[years == year]) for year in np.unique(years)}


@cached
def days_of(dataset: Dataset, year: int) -> dict[datetime.date, Day]:
    """One season's counts, in order of date."""
    table = dataset.daily[dataset.daily["date"].dt.year == year]
    days: dict[datetime.date, Day] = {}
    table = table[table["measure"].isin(daily.FISH)].sort_values("date", kind="stable")
    for name, measure, date, value in table.to_numpy():
        counts, key = days.setdefault(date.date(), {}), Key(name, daily.DAILY_FORM.get(measure, measure))
        form = "cumulative" if measure in daily.DAILY_FORM else "daily"
        counts[key] = counts.get(key, Count())._replace(**{form: value})
    return days
