"""From runs to harvest: goals, the catch intercepted on the way, and shortfalls."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from forecast_core.arrays import Array, ratio
from forecast_core.dataset import Dataset, Interception
from forecast_core.settings import Settings


class Harvest(NamedTuple):
    """Arrays [..., stock]. Whatever needs a goal is NaN for a stock that has none."""

    run: Array
    goal: Array
    total: Array  # run less goal
    intercepted: Array
    inshore_run: Array
    inshore: Array
    shortfall: Array


def goals(dataset: Dataset, end: str) -> Array:
    """Each stock's goal: the `middle` of its range or the `lower` end."""
    stated = [[g for g in (stock.goal_lower, stock.goal_upper) if g is not None] for stock in dataset.stocks]
    return np.array([np.nan if not ends else ends[0] if end == "lower" else np.mean(ends) for ends in stated])


def interception(dataset: Dataset, settings: Settings) -> Interception:
    share = dataset.interception.share if settings.interception_share is None else settings.interception_share
    return Interception(share, settings.interception_basis or dataset.interception.basis)


def allocate(run: Array, goal: Array, taken: Interception) -> Harvest:
    """The intercepted catch is charged to stocks in proportion to their runs, not their surpluses."""
    total = np.maximum(run - goal, 0)
    whole = np.nansum(run, axis=-1, keepdims=True)
    base = whole if taken.basis == "run" else np.nansum(total, axis=-1, keepdims=True)
    intercepted = run * np.nan_to_num(ratio(taken.share * base, whole))
    inshore_run = run - intercepted
    surplus = inshore_run - goal
    return Harvest(run, goal, total, intercepted, inshore_run, np.maximum(surplus, 0), np.maximum(-surplus, 0))


def harvest_limits(harvest: Harvest, lower: float, upper: float) -> tuple[float, float]:
    """The run's limits less the goals, floored at zero and holding the point. Unknown if a goal is."""
    goal = harvest.goal[~np.isnan(harvest.run)].sum()
    point = np.nansum(harvest.total)
    return float(np.clip(lower - goal, 0, point)), float(np.maximum(upper - goal, point))
