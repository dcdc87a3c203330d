"""Return per spawner against a temperature index. Context only: it never changes a forecast."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.dataset import SPAWNERS, TEMPERATURE
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.data.history import History
from forecast_core.engine.outlook import YEARS_AHEAD, Outlook, outlook
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, known_sum, ratio
from forecast_core.stats.scoring import known_mean

MOVING_YEARS = 15
_MIN_PAIRS = 5
_REPORTS_STATION = "cold bay"  # whose June air temperature is the 1991 report's index


@dataclass(frozen=True, eq=False)
class Productivity:
    """Arrays by return year, running on through the outlook."""

    years: Array
    observed: Array  # return per spawner
    expected: Array  # the same from the outlook
    outlook: Outlook
    index: Array
    temperature: str | None  # the name of the series behind the index
    river: str | None = None  # None: every river together
    uncounted: tuple[str, ...] = ()  # rivers with a run in the year before the last one observed, but not in that one

    @property
    def mean(self) -> float:
        return float(known_mean(self.observed))

    @property
    def index_anomaly(self) -> Array:
        """The index less its mean over the years that have an observed return per spawner."""
        return np.asarray(self.index - known_mean(np.where(np.isnan(self.observed), np.nan, self.index)))

    @property
    def correlation(self) -> float:
        return _pearson(self.observed, self.index)

    @property
    def moving_correlation(self) -> Array:
        """The correlation over the `MOVING_YEARS` ending in each year, where all of them are known."""
        out = np.full(len(self.years), np.nan)
        for stop in range(MOVING_YEARS, len(out) + 1):
            pair = self.observed[stop - MOVING_YEARS : stop], self.index[stop - MOVING_YEARS : stop]
            if not np.isnan(pair).any():
                out[stop - 1] = _pearson(*pair)
        return out


@cached
def productivity(result: Forecast, river: str | None = None, series: str | None = None) -> Productivity | None:
    """Return per spawner of one river, or of all. None without spawners, or without ages that give a brood year.

    The index is of this temperature `series`, or else of the first of `temperature_series`.
    """
    history = result.inputs.history
    stocks = result.hierarchy.members(TOTAL_RUN) if river is None else [history.stocks.index(river)]
    shares = _age_shares(result, stocks)
    if not shares or SPAWNERS not in history.measures:
        return None
    parents = sum(share * _extended(history, SPAWNERS, ages.total(age) or 0) for age, share in shares.items())
    unknown = np.full((len(history.stocks), YEARS_AHEAD), np.nan)
    runs = np.concatenate([history.settled_run[:, :-1], unknown], axis=1)
    coming = np.concatenate([np.full(history.run[:, :-1].shape, np.nan), outlook(result).by_stock], axis=1)
    observed, expected = (_pooled_ratio(run[stocks], np.asarray(parents)[stocks]) for run in (runs, coming))
    if np.isnan(observed).all():
        return None

    named = temperature_series(result)
    measure = series or next(iter(named), "")
    # Only three-ocean fish were at sea three years ago. Where ocean age is unknown, all three years count alike.
    weight = sum(share for age, share in shares.items() if (ages.ocean(age) or 3) >= 3)
    third, second, first = (known_mean(_extended(history, measure, lag)[stocks].T) for lag in (3, 2, 1))
    pinks = all(ages.may_be_two(age) for age in shares)  # they spend one year at sea
    index = first if pinks else (weight * third + second + first) / (weight + 2)
    counted = ~np.isnan(runs[stocks][:, np.flatnonzero(~np.isnan(observed))[-2:]])
    uncounted = tuple(np.array(history.stocks)[stocks][counted[:, 0] & ~counted[:, -1]].tolist())
    years = history.years[0] + np.arange(len(index))
    return Productivity(years, observed, expected, outlook(result), index, named.get(measure), river, uncounted)


def temperature_series(result: Forecast) -> dict[str, str]:
    """The name of each temperature, by measure: the 1991 report's first, then the ensemble's, then any others."""
    named, ensembles = (
        result.dataset.named(TEMPERATURE),
        (result.settings.temperature, result.dataset.ensemble_temperature),
    )
    preferred = [*(measure for measure in named if _REPORTS_STATION in measure.lower()), *ensembles, *named]
    return {measure: named[measure] for measure in preferred if measure and measure in named}


def rivers_with_spawners(result: Forecast) -> list[str]:
    """The forecast rivers that have had an escapement counted."""
    history = result.inputs.history
    counted = ~np.isnan(history.series(SPAWNERS)).all(axis=1) & result.inputs.scope.active[:, -1]
    return [name for name, has in zip(history.stocks, counted, strict=True) if has]


def _age_shares(result: Forecast, stocks: list[int]) -> dict[str, float]:
    """Each major age's mean share of the whole run. As in the report, they are not scaled to sum to one."""
    history = result.inputs.history
    run = history.settled_run[stocks]
    major = [age for index, age in enumerate(result.inputs.ages) if result.inputs.scope.major[stocks, index, -1].any()]
    if major == [ages.ALL] and history.off_years.empty[stocks].any(axis=1).all():
        return {ages.PINK: 1.0}
    shares = {
        age: float(known_mean(_pooled_ratio(history.returns[stocks, history.ages.index(age)], run)))
        for age in major
        if ages.total(age)
    }
    return {age: share for age, share in shares.items() if share > 0}


def _extended(history: History, measure: str, lag: int) -> Array:
    """A lagged series carried on through the outlook's years."""
    ahead = [history.series(measure, lag=lag - step)[:, -1:] for step in range(1, YEARS_AHEAD)]
    return np.concatenate([history.series(measure, lag=lag), *ahead], axis=1)


def _pooled_ratio(top: Array, bottom: Array) -> Array:
    """A ratio of sums over the stocks that have both."""
    unmatched = np.isnan(top + bottom)
    return ratio(*(known_sum(np.where(unmatched, np.nan, part), axis=0) for part in (top, bottom)))


def _pearson(x: Array, y: Array) -> float:
    both = ~np.isnan(x + y)
    if both.sum() < _MIN_PAIRS or np.ptp(x[both]) == 0 or np.ptp(y[both]) == 0:
        return float("nan")
    return float(np.corrcoef(x[both], y[both])[0, 1])


class Scatter(NamedTuple):
    """The years that have both a return per spawner and a temperature index, in order."""

    years: Array
    temperature: Array
    per_spawner: Array
    line_temperature: Array  # the ends of the least-squares line
    line_per_spawner: Array
    coming_year: int
    coming_temperature: float  # the index for the run being forecast, if it is known


def against_temperature(productivity: Productivity) -> Scatter:
    """Return per spawner by temperature, with its trend. The correlation must be known."""
    both = ~np.isnan(productivity.observed + productivity.index)
    x, y = productivity.index[both], productivity.observed[both]
    ends, coming = np.array([x.min(), x.max()]), len(productivity.years) - YEARS_AHEAD
    line = np.polyval(np.polyfit(x, y, 1), ends)
    return Scatter(
        productivity.years[both], x, y, ends, line, int(productivity.years[coming]), float(productivity.index[coming])
    )
