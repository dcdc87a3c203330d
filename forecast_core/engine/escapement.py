"""The one preseason model of escapement: each river's line, moved by any new goal, with its lower goal held.

docs/goals.md gives the equations. Catch, the chances of meeting goals and the in-season update all start here.
"""

from __future__ import annotations

import numpy as np

from forecast_core.cache import cached
from forecast_core.engine import catch, harvest
from forecast_core.engine.goals import Goals, former_goals, goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, earlier_sum, lagged, ratio

# The share of a weak run that is caught before managers can tell that it is weak. With this share, Bristol Bay's
# hindcasts of 1985-2004 expect as many escapements below their goals as there were.
CAUGHT_UNAWARES = 0.4
_MARGIN = 0.1  # managers who are holding a lower goal aim this far above it
_LEAST_OF_RUN = 0.8  # ages chosen by hand must usually make this much of a run for it to have an escapement


def divided(
    result: Forecast,
    run: Array | None = None,
    years: int | slice = slice(None),
    deviation: Array | float = 0.0,
    proposed: bool = True,
) -> catch.Catch:
    """Runs [..., stock] of one year, or by default the forecasts [year, stock], as escapement and catch."""
    run = _forecast_runs(result).T if run is None else run
    escapement = catch.escapement_lines(result.inputs.history).escapement(run, years, deviation)
    old, new = (middle.T[years] for middle in middles(result, proposed))
    escapement = moved_with_goal(escapement, old, new)
    least = np.minimum(held_escapement(result, proposed).T[years], (1 - CAUGHT_UNAWARES) * run)
    escapement = np.where(is_part_of_run(result).T[years], np.nan, np.clip(escapement, least, run))
    taken = harvest.interception(result.dataset, result.settings)
    return catch.divide_run(run, escapement, taken, result.hierarchy.in_total)


def drawn(result: Forecast, year_index: int = -1, run: Array | None = None, proposed: bool = True) -> catch.Catch:
    """[draw, stock]: equally likely seasons, from the forecast's own draws of the run unless others are given."""
    run = result.stock_draws(year_index) if run is None else run
    lines = catch.escapement_lines(result.inputs.history)
    deviation = lines.deviations(run, year_index, _surprise_correlation(result)[year_index])
    return divided(result, run, year_index, deviation, proposed)


def moved_with_goal(escapement: Array, old_middle: Array | float, new_middle: Array | float) -> Array:
    """Fish for fish or, for an escapement below the old middle, in proportion, so that none becomes negative."""
    shift = np.nan_to_num(new_middle - old_middle)  # none for a river with no goal
    return np.asarray(escapement + shift * np.fmin(ratio(escapement, old_middle), 1))


@cached
def middles(result: Forecast, proposed: bool = True) -> tuple[Array, Array]:
    """[stock, year]: the middle of the goal that past escapements were managed to, and that of the coming one."""
    return compared_middles(result, former_goals(result), goals_in_force(result, proposed=proposed))


def compared_middles(result: Forecast, old: Goals, new: Goals) -> tuple[Array, Array]:
    """A new goal with one end is set against the same end of the old. Where the old goal lacks an end that the new
    one has, the usual escapement of the years fitted stands for its middle.
    """
    middle = np.select([np.isnan(new.upper), np.isnan(new.lower)], [old.lower, old.upper], (old.lower + old.upper) / 2)
    usual = np.exp(catch.escapement_lines(result.inputs.history).mean_log_escapement)
    return np.where(np.isnan(middle), usual, middle), new.middle


@cached
def held_escapement(result: Forecast, proposed: bool = True) -> Array:
    """[stock, year]: what managers close the fishery to reach, or 0 where earlier years do not show that they do.

    They are taken to hold a lower goal unless it was clearly missed more than once in the latest years, on a run that
    allowed it. A goal of one number is missed on both sides, and a goal that is newly raised has no record.
    """
    history, former, goals = result.inputs.history, former_goals(result), goals_in_force(result, proposed=proposed)
    within_reach = np.minimum(former.lower, (1 - CAUGHT_UNAWARES) * history.run_of_all_ages)
    missed = catch.observed_escapement(history) < (1 - _MARGIN) * within_reach
    held = (earlier_sum(missed.astype(float), catch.FITTED_YEARS) <= 1) & (goals.lower != goals.upper)
    lower = np.minimum(former.lower, goals.lower)
    return np.nan_to_num(held * np.fmin((1 + _MARGIN) * lower, (lower + goals.upper) / 2))


@cached
def is_part_of_run(result: Forecast) -> Array:
    """[stock, year]: whether the ages chosen leave out so much of the run that no harvest follows from them."""
    history, inputs = result.inputs.history, result.inputs
    if history.only_ages is None:
        return np.zeros(history.run.shape, dtype=bool)
    usual = lagged(history.usual, fill=0)
    chosen = np.isin(history.ages, history.only_ages)
    by_age = inputs.scope.wanted[:, np.isin(inputs.ages, history.ages)].any(axis=1)
    return np.asarray(by_age & (ratio(usual[:, chosen].sum(axis=1), usual.sum(axis=1)) < _LEAST_OF_RUN))


def _forecast_runs(result: Forecast) -> Array:
    return result.sums.forecast[result.hierarchy.rivers]


@cached
def _surprise_correlation(result: Forecast) -> Array:
    return catch.surprise_correlation(result.inputs.history, _forecast_runs(result))
