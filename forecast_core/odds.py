"""Chances to decide by, read from the same distributions that give the forecast's ranges."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from forecast_core import ages, harvest
from forecast_core.arrays import Array, ratio
from forecast_core.nodes import WHOLE, Node
from forecast_core.result import Forecast

# Evenly spaced chances: the quantiles at these stand for a thousand equally likely seasons.
CHANCES = (np.arange(1000) + 0.5) / 1000


@lru_cache(maxsize=16)
def _quantiles(result: Forecast) -> Array:
    return result.spread.quantiles(CHANCES, slice(-1, None))[..., 0]


def possible_runs(result: Forecast, node: Node = WHOLE) -> Array:
    """Equally likely runs, smallest first. Unknown if the node has no range."""
    return _quantiles(result)[:, result.nodes.row[node]]


def possible_harvests(result: Forecast, node: Node = WHOLE) -> Array:
    return harvest.at_runs(result.harvest, result.nodes.members(node), possible_runs(result, node))


def percent_above(outcomes: Array, threshold: float) -> float:
    return np.nan if np.isnan(outcomes + threshold).any() else 100 * float(np.mean(outcomes > threshold))


def shortfall_chance(result: Forecast, river: Node, end: str) -> float:
    """The percent chance that the inshore run is below the goal's `end`, even with no fishing in the district."""
    (stock,) = result.nodes.members(river)
    reaching = 1 - np.nan_to_num(ratio(result.harvest.intercepted[stock], result.harvest.run[stock]))
    return percent_above(harvest.goals(result.dataset, end)[stock] - reaching * possible_runs(result, river), 0)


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


def ocean_share(result: Forecast, node: Node, winters: int) -> float:
    """The percent of the forecast run that spent this many winters at sea. Unknown without ocean ages."""
    by_age = np.nansum(result.cells[result.nodes.members(node), :, -1], axis=0)
    at_sea = np.array([np.nan if (years := ages.ocean(age)) is None else years for age in result.panel.ages])
    if by_age[np.isnan(at_sea)].any():
        return np.nan
    return float(100 * ratio(by_age[at_sea == winters].sum(), by_age.sum()))
