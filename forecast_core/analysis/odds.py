"""Chances to decide by, read from the same draws that give the forecast's ranges."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.analysis import summary
from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import harvest
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, known_sum, ratio

CHANCES = (np.arange(1000) + 0.5) / 1000


def possible_runs(result: Forecast, aggregate: Aggregate = TOTAL_RUN, year_index: int = -1) -> Array:
    """Equally likely runs, smallest first. Unknown if the aggregate has no range."""
    members = result.hierarchy.members(aggregate)
    if aggregate.level == "age":
        return np.sort(result.joint_draws(year_index)[:, members[0], result.hierarchy.ages.index(aggregate.age)])
    return np.sort(known_sum(result.stock_draws(year_index)[:, members], axis=1))


def possible_harvests(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> Array:
    """Equally likely surpluses over the goals, smallest first. Unknown if one of the rivers has no goal."""
    members = [stock for stock in result.hierarchy.members(aggregate) if not np.isnan(result.harvest.run[stock])]
    return np.sort(np.maximum(result.stock_draws() - result.harvest.goal, 0)[:, members].sum(axis=1))


def percent_above(outcomes: Array, threshold: float) -> float:
    return np.nan if np.isnan(outcomes + threshold).any() else 100 * float(np.mean(outcomes > threshold))


def shortfall_margins(result: Forecast, runs: Array, end: str) -> Array:
    """How far each inshore run is below its goal's `end`, for runs [..., stock]. Negative where the goal is met."""
    goals = harvest.goals(result.dataset, end)
    taken = harvest.interception(result.dataset, result.settings)
    return np.asarray(
        goals - harvest.allocate(runs, harvest.goals(result.dataset, result.settings.goal), taken).inshore_run
    )


def shortfall_chance(result: Forecast, river: Aggregate, end: str) -> float:
    """The percent chance that the inshore run is below the goal's `end`, even with no fishing in the district."""
    (stock,) = result.hierarchy.members(river)
    return percent_above(shortfall_margins(result, result.stock_draws(), end)[:, stock], 0)


def any_shortfall_chance(result: Forecast, end: str) -> float:
    """The percent chance that at least one river falls short. Rivers with no goal or no forecast are left out."""
    return percent_above(np.fmax.reduce(shortfall_margins(result, result.stock_draws(), end), axis=1), 0)


def combined_goal(result: Forecast, end: str) -> float:
    """Unknown if a forecast river has no goal."""
    return float(harvest.goals(result.dataset, end)[~np.isnan(result.harvest.run)].sum())


def risk_of_harvest(result: Forecast, level: float, end: str) -> float:
    """The percent chance that taking `level` fish, whatever the run, leaves less than the combined goal."""
    return percent_above(combined_goal(result, end) + level - possible_runs(result), 0)


def harvest_levels(result: Forecast) -> list[float]:
    """Round numbers from nothing to about the top of the harvest's range."""
    top = max(result.harvest_limits[1], 0.2 * result.total, 10)
    power = 10 ** np.floor(np.log10(top / 7))
    step = next(power * each for each in (1, 2, 5, 10) if top / (power * each) <= 7)
    return [float(level) for level in np.arange(0, top + step / 2, step)]


def ocean_share(result: Forecast, aggregate: Aggregate, winters: int) -> float:
    """The percent of the forecast run that spent this many winters at sea. Unknown without ocean ages."""
    by_age = np.nansum(result.cells[result.hierarchy.members(aggregate), :, -1], axis=0)
    at_sea = np.array([np.nan if (years := ages.ocean(age)) is None else years for age in result.inputs.ages])
    if by_age[np.isnan(at_sea)].any():
        return np.nan
    return float(100 * ratio(by_age[at_sea == winters].sum(), by_age.sum()))


def has_odds(result: Forecast) -> bool:
    """Whether the tables of goals and harvest levels can be made: they need a range, and every river's goal."""
    return not np.isnan(result.harvest_limits[1])


def goal_ends(result: Forecast) -> list[str]:
    """The end of the goals' ranges that is in use, and the lower end too where that differs."""
    used, lowest = (harvest.goals(result.dataset, end) for end in (result.settings.goal, "lower"))
    return [result.settings.goal] if np.array_equal(used, lowest, equal_nan=True) else [result.settings.goal, "lower"]


def shortfalls(result: Forecast, end: str) -> pd.DataFrame:
    """By forecast river: its `run`, its `goal` at this end, and the percent `chance` of falling short of it."""
    goals, rows = harvest.goals(result.dataset, end), {}
    for name in summary.forecast_rivers(result):
        river = Aggregate("river", name)
        (stock,) = result.hierarchy.members(river)
        rows[name] = result.harvest.run[stock], goals[stock], shortfall_chance(result, river, end)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["run", "goal", "chance"])


def harvest_risks(result: Forecast, levels: list[float], end: str) -> pd.DataFrame:
    """For each fixed catch: the `escapement` that the forecast run leaves, and `risk_of_harvest` as `chance`."""
    chances = [risk_of_harvest(result, level, end) for level in levels]
    return pd.DataFrame({"escapement": np.maximum(result.total - np.array(levels), 0), "chance": chances})
