"""The chances of missing escapement goals, read from the same draws that give the forecast's ranges."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import harvest, summary
from forecast_core.engine.escapement import is_part_of_run
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import percent_above
from forecast_core.stats.arrays import Array, ratio


def combined_goal(result: Forecast, end: str) -> float:
    """The sum of the forecast rivers' goals, which is unknown if one of them has none."""
    return float(harvest.goals(result.dataset, end)[~np.isnan(result.harvest.run) & result.hierarchy.in_total].sum())


def catch_levels(result: Forecast) -> list[float]:
    """Round numbers from nothing to about the top of the run's range less the goals."""
    top = max(result.upper - combined_goal(result, result.settings.goal), 0.2 * result.total, 10)
    power = 10 ** np.floor(np.log10(top / 7))
    step = next(power * digit for digit in (1, 2, 5, 10) if top / (power * digit) <= 7)
    return [float(level) for level in np.arange(0, top + step / 2, step)]


def catch_risks(result: Forecast, levels: list[float], end: str) -> pd.DataFrame:
    """For each fixed inshore catch: the `escapement` that the forecast run leaves, and the percent `chance` that the
    real run leaves less than the combined goal.
    """
    share, basis = harvest.interception(result.dataset, result.settings)

    def escapement(run: Array | float, inshore_catch: float) -> Array | float:
        return run * (1 - share) - inshore_catch if basis == "run" else run - ratio(inshore_catch, 1 - share)

    runs, goal = summary.possible_runs(result), combined_goal(result, end)
    rows = [
        (max(escapement(result.total, level), 0), percent_above(goal - np.asarray(escapement(runs, level)), 0))
        for level in levels
    ]
    return pd.DataFrame(rows, columns=["escapement", "chance"])


def _goals(result: Forecast, end: str) -> Array:
    """[stock]: the goals, unknown where the ages chosen are only part of the run, since a goal is for all of it."""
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
    """The rivers that have both a forecast and a goal."""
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


def shortfall_chances(result: Forecast) -> pd.Series:
    """By river, likeliest first: the percent chance of falling short of the goal in use."""
    chances = shortfalls(result, result.settings.goal)["chance"].dropna()
    return chances.sort_values(ascending=False, kind="stable")


def tenth_percentile_run(result: Forecast) -> float:
    return float(np.quantile(summary.possible_runs(result), 0.1))
