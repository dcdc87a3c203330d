"""When the catch will be landed: the next days, each week, the biggest day, and the days over a plant's capacity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.daily import DAYS
from forecast_core.inseason.catch import Parts, division
from forecast_core.inseason.paths import Interval, interval, paths_of
from forecast_core.inseason.season import Season
from forecast_core.stats.arrays import Array


class Overflow(NamedTuple):
    """The days still to come whose catch is over a capacity."""

    percent: float  # the chance of at least one
    days: Interval


@dataclass(frozen=True, eq=False)
class Landings:
    """One place's cumulative catch, as foreseen on `day`."""

    day: int
    expected: Array  # [day], which ends at the forecast
    paths: Array  # [path, day], equally likely
    level: float

    def between(self, after: int, last: int) -> Interval:
        """The catch of the days that follow `after`, up to and with `last`."""
        after, last = min(after, DAYS - 1), min(last, DAYS - 1)
        expected = float(self.expected[last] - self.expected[after])
        _, lower, upper = interval(self.paths[:, last] - self.paths[:, after], self.level)
        return Interval(expected, min(lower, expected), max(upper, expected))

    def next_days(self, days: int) -> Interval:
        return self.between(self.day, self.day + days)

    def biggest_day(self) -> tuple[Interval, Interval]:
        """The day number and the catch of the biggest day still to come."""
        daily = self._daily()
        return interval(self.day + 1 + daily.argmax(axis=1), self.level), interval(daily.max(axis=1), self.level)

    def over(self, capacity: float) -> Overflow:
        days = (self._daily() > capacity).sum(axis=1)
        return Overflow(100 * float(np.mean(days > 0)), Interval(*np.round(interval(days, self.level))))

    def _daily(self) -> Array:
        """[path, day after `day`]."""
        return np.diff(self.paths[:, self.day :], append=self.paths[:, -1:])


@cached
def landings(season: Season, parts: Parts, day: int) -> Landings:
    """A district's expected curve is the median of its paths, scaled to its forecast. The total's is their sum."""
    paths = paths_of(season, parts.run, parts.catch, day)
    if parts.is_total:
        expected = np.sum([landings(season, district, day).expected for district in division(season).fished], axis=0)
    else:
        expected = np.median(paths, axis=0)
        forecast, last = parts.catch.forecast[day], parts.catch.place.last_report[season.index, day]
        so_far = np.minimum(expected, min(expected[last], forecast))
        ahead = np.maximum(expected - expected[last], 0)
        expected = so_far + (forecast - so_far[-1]) * ahead / max(ahead[-1], 1e-9)
    return Landings(day, expected, paths, parts.catch.level)
