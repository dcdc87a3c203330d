"""Counts that foretell a return: [stock, age, year], each made before that year."""

from collections.abc import Callable

import numpy as np

from forecast_core import ages
from forecast_core.arrays import Array, earlier_count, known_sum, lagged
from forecast_core.dataset import SPAWNERS
from forecast_core.panel import Panel

Count = Callable[[Panel], Array]

_CYCLE_YEARS = 4  # where age is unknown: a generation of most sockeye, and two of pinks


def siblings(panel: Panel) -> Array:
    return panel.siblings


def youngest_siblings(panel: Panel) -> Array:
    """The brood's fish that came back two years ago."""

    def returned(age: str) -> Array | None:
        younger = ages.younger_sibling(age)
        return panel.returned(ages.younger_sibling(younger), lag=2) if younger else None

    return panel.by_age(returned)


def pooled_siblings(panel: Panel) -> Array:
    """Last year's fish that went to sea with this age, whatever their years in fresh water."""
    at_sea = np.array([ages.ocean(age) for age in panel.history.ages])
    by_ocean = {sea + 1: known_sum(panel.history.returns[:, at_sea == sea], axis=1) for sea in set(at_sea) - {None}}
    return np.where(np.isnan(panel.siblings), np.nan, lagged(panel.by_age(lambda age: by_ocean.get(ages.ocean(age)))))


def smolts(panel: Panel) -> Array:
    return panel.smolts


def parents(panel: Panel) -> Array:
    """The brood's escapement; for a stock that has never had one counted, the run of the brood year."""
    counted = earlier_count(panel.history.series(SPAWNERS))[:, None] > 0
    datable = np.array([ages.total(age) is not None for age in panel.ages])[:, None]
    runs = panel.by_age(lambda age: lagged(panel.history.run, ages.total(age) or _CYCLE_YEARS))
    return np.where(counted & datable, panel.spawners, runs)


def last_generation(panel: Panel) -> Array:
    """The same age's return in the brood year, which carries a cycle."""
    return panel.by_age(lambda age: panel.returned(age, ages.total(age) or _CYCLE_YEARS))


def last_run(panel: Panel) -> Array:
    run = panel.returned(ages.ALL, 1)
    return panel.by_age(lambda age: run)
