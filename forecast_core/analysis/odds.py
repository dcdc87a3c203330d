"""Chances to decide by, read from the same draws that give the forecast's ranges."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.analysis import summary
from forecast_core.analysis.harvest import is_part_of_run
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import harvest
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, known_sum


def possible_runs(result: Forecast, aggregate: Aggregate = TOTAL_RUN, year_index: int = -1) -> Array:
    """Equally likely runs, smallest first. Unknown if the aggregate has no range."""
    members = result.hierarchy.members(aggregate)
    if aggregate.level == "age":
        return np.sort(result.joint_draws(year_index)[:, members[0], result.hierarchy.ages.index(aggregate.age)])
    return np.sort(known_sum(result.stock_draws(year_index)[:, members], axis=1))


def percent_above(outcomes: Array, threshold: float) -> float:
    return np.nan if np.isnan(outcomes + threshold).any() else 100 * float(np.mean(outcomes > threshold))


def _goals(result: Forecast, end: str) -> Array:
    """[stock]: unknown where the ages chosen are only part of the run, since a goal is for all of it."""
    return np.where(is_part_of_run(result)[:, -1], np.nan, harvest.goals(result.dataset, end))


def shortfall_margins(result: Forecast, runs: Array, end: str) -> Array:
    """How far each inshore run is below its goal's `end`, for runs [..., stock]. Negative where the goal is met."""
    goals = _goals(result, end)
    taken = harvest.interception(result.dataset, result.settings)
    return np.asarray(
        goals - harvest.allocate(runs, harvest.goals(result.dataset, result.settings.goal), taken).inshore_run
    )


def any_shortfall_chance(result: Forecast, end: str) -> float:
    """The percent chance that at least one river falls short. Rivers with no goal or no forecast are left out."""
    return percent_above(np.fmax.reduce(shortfall_margins(result, result.stock_draws(), end), axis=1), 0)


def has_odds(result: Forecast) -> bool:
    """Whether the tables of goals and catch levels can be made: they need a range, and every river's goal."""
    return not np.isnan(result.upper) and rivers_with_goals(result) == summary.forecast_rivers(result)


def has_goals(result: Forecast, aggregate: Aggregate) -> bool:
    """Whether any of the aggregate's rivers has a goal."""
    return not np.isnan(_goals(result, "lower")[result.hierarchy.members(aggregate)]).all()


def rivers_with_goals(result: Forecast) -> list[str]:
    """Among those that have a forecast."""
    return [name for name in summary.forecast_rivers(result) if has_goals(result, Aggregate("river", name))]


def goal_ends(result: Forecast) -> list[str]:
    """The end of the goals' ranges that is in use, and the lower end too where that differs."""
    used, lowest = (harvest.goals(result.dataset, end) for end in (result.settings.goal, "lower"))
    return [result.settings.goal] if np.array_equal(used, lowest, equal_nan=True) else [result.settings.goal, "lower"]


def shortfalls(result: Forecast, end: str) -> pd.DataFrame:
    """By forecast river: its `run`, its `goal` at this end, and the percent `chance` that its inshore run is less."""
    goals, margins, rows = _goals(result, end), shortfall_margins(result, result.stock_draws(), end), {}
    for name in summary.forecast_rivers(result):
        (stock,) = result.hierarchy.members(Aggregate("river", name))
        rows[name] = result.harvest.run[stock], goals[stock], percent_above(margins[:, stock], 0)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["run", "goal", "chance"])
