"""The rest of a season, day by day: its timing, its peak and the fish to come are all read from the same paths."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.daily import DAYS
from forecast_core.inseason.counts import day_when, peak_day
from forecast_core.inseason.season import CHANCES, Estimate, Season
from forecast_core.inseason.series import EVERY_DAY
from forecast_core.inseason.update import TELLING_SHARE, logit_share, regress
from forecast_core.stats.arrays import Array

_ANALOGS = 3  # earlier seasons paired with each quantile of the fish to come
_GOLDEN = (np.sqrt(5) - 1) / 2  # its multiples spread evenly between 0 and 1, with no random numbers


class Interval(NamedTuple):
    median: float
    lower: float
    upper: float


class Outlook(NamedTuple):
    """What is read from one place's paths on one day. Days are day numbers."""

    days_late: Interval  # the run's midpoint against the usual one; negative is early
    peak: Interval
    next_3_days: Interval
    next_7_days: Interval
    telling: bool  # whether enough of the run is usually in for `days_late` to mean much
    fan: Array  # [3, day]: the median, lower and upper limit of the cumulative count


@dataclass(frozen=True, eq=False)
class _Past:
    """The earlier seasons of one place."""

    curves: Array  # [season, day], as shares
    as_reported: Array  # the same, with this season's missed days
    weights: Array

    @cached_attribute
    def usual(self) -> Array:
        return np.asarray(self.weights @ self.curves)

    @cached_attribute
    def midpoints(self) -> Array:
        return day_when(self.curves, 0.5)


def spread_evenly(count: int) -> Array:
    """Chances between 0 and 1, in an order that is unrelated to their size."""
    return np.asarray((np.arange(count) + 0.5) * _GOLDEN % 1)


def interval(values: Array, level: float) -> Interval:
    return Interval(*map(float, np.quantile(values, [0.5, (1 - level) / 2, (1 + level) / 2])))


@cached
def _past(season: Season, whole: Estimate, part: Estimate) -> _Past:
    place, earlier = part.place, season.counts.earlier(whole.place, season.year)
    curves = place.curve[earlier], place.as_reported_in(season.index, earlier)
    final = np.maximum(place.final[earlier, None], 1e-9)  # a fishery may have stayed closed
    return _Past(curves[0] / final, curves[1] / final, season.counts.weights(earlier))


@cached
def outlook(season: Season, estimate: Estimate, day: int) -> Outlook:
    past, paths = _past(season, estimate, estimate), paths_of(season, estimate, estimate, day)
    chances = [0.5, (1 - estimate.level) / 2, (1 + estimate.level) / 2]

    def coming(days: int) -> Array:
        return np.asarray(paths[:, min(day + days, DAYS - 1)] - paths[:, day])

    days_late = day_when(paths, 0.5) - past.weights @ past.midpoints
    read = days_late, peak_day(paths), coming(3), coming(7)
    late, peak, next_3, next_7 = (interval(values, estimate.level) for values in read)
    fan = np.sort(paths, axis=0)[np.round(np.multiply(chances, len(paths)) - 0.5).astype(int)]
    return Outlook(late, peak, next_3, next_7, bool(past.weights @ past.as_reported[:, day] >= TELLING_SHARE / 2), fan)


def _analogs(season: Season, estimate: Estimate, day: int) -> tuple[Array, Array]:
    """[path]: the earlier season whose daily shape each path borrows, and the days by which that shape is moved.

    The more of the run is still to come, the later it is moved, as the earlier seasons' midpoints were.
    """
    past, count = _past(season, estimate, estimate), estimate.to_date[day]
    to_come = np.repeat(estimate.to_come[day], _ANALOGS)
    chances = spread_evenly(len(CHANCES) * _ANALOGS)
    analog = np.minimum(np.searchsorted(past.weights.cumsum(), chances), len(past.weights) - 1)
    shares = logit_share(past.as_reported[:, day], np.ones(1))
    slope = regress(past.midpoints[:, None], shares[:, None, None], np.zeros((1, 1)), past.weights).slopes[0, 0]
    return analog, np.round(slope * (logit_share(count, np.maximum(count + to_come, 1)) - shares[analog])).astype(int)


def paths_of(season: Season, whole: Estimate, part: Estimate, day: int) -> Array:
    """[path, day]: equally likely cumulative counts of `part`, which is `whole` itself or its catch.

    Each pairs a quantile of the fish to come with the daily shape of an earlier season.
    """
    past, count = _past(season, whole, part), part.to_date[day]
    last = int(part.place.last_report[season.index, day])
    to_come = np.repeat(part.to_come[day], _ANALOGS)
    analog, shift = _analogs(season, whole, day)
    # A trace of the usual curve gives a shape to analogs that had already ended.
    shapes = past.curves + 1e-3 * past.usual + 1e-9 * EVERY_DAY
    ahead = shapes[analog[:, None], np.clip(EVERY_DAY[last:] - shift[:, None], 0, DAYS - 1)]
    ahead = (ahead - ahead[:, :1]) / np.maximum(ahead[:, -1:] - ahead[:, :1], 1e-12)

    # Part of the uncounted fish passed on days that were missed.
    usually_counted = past.weights @ past.as_reported[:, day]
    missed = to_come * np.clip((past.usual[last] - usually_counted) / max(1 - usually_counted, 1e-9), 0, 1)
    so_far = _curve_so_far(season, part, past, last)[:-1] * (count + missed)[:, None]
    return np.hstack([so_far, (count + missed)[:, None] + (to_come - missed)[:, None] * ahead])


def _curve_so_far(season: Season, estimate: Estimate, past: _Past, last: int) -> Array:
    """The count up to day `last`, as shares of it. Between reports it follows the usual curve."""
    usual = past.usual[: last + 1] + 1e-9 * EVERY_DAY[: last + 1]
    days = np.append(0, np.flatnonzero(estimate.place.reported[season.index, : last + 1]))
    counted = np.minimum.accumulate(estimate.to_date[days][::-1])[::-1]
    return np.asarray(np.interp(usual, usual[days], counted) / max(counted[-1], 1))
