"""Calibration: whether events to which hindcasts gave a chance happened that often."""

from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.topics.hindcasts.numbers import past_positions, past_ranges

LEVELS = (0.5, 0.8, 0.95)
PERCENTS = np.array([5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95])


class Tally(NamedTuple):
    cases: int
    expected: float  # the sum of the chances given
    happened: int


def _tally(chances: Array, happened: Array) -> Tally:
    """The tally of the cases in which both the chance and the outcome are known."""
    known = ~np.isnan(chances + happened)
    return Tally(int(known.sum()), float(chances[known].sum()), int(happened[known].sum()))


@cached
def _past_draws(result: Forecast, years: range) -> list[tuple[Array, Array]]:
    """Each past year's draws [draw, stock] and actual runs [aggregate]."""
    return [(result.stock_draws(index), result.actual[:, index]) for index in past_positions(result, years)]


def range_tally(result: Forecast, aggregate: Aggregate | None, years: range, level: float) -> Tally:
    """Runs inside their range at this level, for one aggregate or for every river if None."""
    lower, upper, actual = past_ranges(result, aggregate, years, level)
    return _tally(
        np.full(len(actual), level), np.where(np.isnan(actual), np.nan, (lower <= actual) & (actual <= upper))
    )


def tail_tallies(result: Forecast, aggregate: Aggregate | None, years: range) -> tuple[Tally, Tally]:
    """Runs below, and runs above, the forecast's own range."""
    lower, upper, actual = past_ranges(result, aggregate, years)
    chances = np.where(np.isnan(actual), np.nan, (1 - result.settings.level) / 2)
    return _tally(chances, actual < lower), _tally(chances, actual > upper)


def percent_below(result: Forecast, aggregate: Aggregate | None, years: range) -> Array:
    """For each of `PERCENTS`: how often the run was below the number that it had that chance of being below."""
    cases = [np.empty((len(PERCENTS), 0))]
    for by_stock, actuals in _past_draws(result, years):
        if aggregate is None:
            draws, actual = by_stock, actuals[result.hierarchy.rivers]
        else:
            draws = known_sum(by_stock[:, result.hierarchy.members(aggregate)], axis=1)[:, None]
            actual = actuals[[result.hierarchy.row[aggregate]]]
        # A run that ties with some draws, as a run of no fish may, counts as below half of them.
        place = 50 * ((draws < actual).mean(axis=0) + (draws <= actual).mean(axis=0))
        cases.append(np.where(np.isnan(draws[0] + actual), np.nan, place < PERCENTS[:, None]))
    return 100 * scoring.known_mean(np.hstack(cases))
