"""The surplus of a run over its goals, the catch intercepted on the way, and shortfalls."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from forecast_core.data.dataset import Dataset, Interception
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, ratio


class Harvest(NamedTuple):
    """Arrays [..., stock]. Whatever needs a goal is NaN for a stock that has none."""

    run: Array
    goal: Array
    total: Array  # the surplus: the run less the goal
    intercepted: Array
    inshore_run: Array
    inshore: Array
    shortfall: Array


def interception(dataset: Dataset, settings: Settings) -> Interception:
    share = dataset.interception.share if settings.interception_share is None else settings.interception_share
    return Interception(share, settings.interception_basis or dataset.interception.basis)


def surplus(run: Array, goal: Array) -> Array:
    return np.asarray(np.maximum(run - goal, 0))


def intercepted_catch(run: Array, harvest: Array, taken: Interception, in_total: Array | bool = True) -> Array:
    """[..., stock]. It is charged to stocks in proportion to their runs, not their harvests.

    `in_total` leaves a stock that is inside another out of the sums.
    """
    whole = np.nansum(run * in_total, axis=-1, keepdims=True)
    base = whole if taken.basis == "run" else np.nansum(harvest * in_total, axis=-1, keepdims=True)
    return np.asarray(run * np.nan_to_num(ratio(taken.share * base, whole)))


def allocate(run: Array, goal: Array, taken: Interception, in_total: Array | bool = True) -> Harvest:
    """The 1991 report's division of the run, which takes every fish beyond the goal to be caught."""
    total = surplus(run, goal)
    intercepted = intercepted_catch(run, total, taken, in_total)
    inshore_run = run - intercepted
    return Harvest(
        run, goal, total, intercepted, inshore_run, surplus(inshore_run, goal), np.maximum(goal - inshore_run, 0)
    )
