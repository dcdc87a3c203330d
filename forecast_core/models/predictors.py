"""Counts that foretell a return: [stock, age, year], each made before that year."""

from collections.abc import Callable

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import SPAWNERS
from forecast_core.models.inputs import ModelInputs
from forecast_core.stats.arrays import Array, earlier_count, known_sum, lagged

Count = Callable[[ModelInputs], Array]

_CYCLE_YEARS = 4  # where age is unknown: a generation of most sockeye, and two of pinks


def siblings(inputs: ModelInputs) -> Array:
    return inputs.siblings


def youngest_siblings(inputs: ModelInputs) -> Array:
    """The brood's fish that came back two years ago."""

    def returned(age: str) -> Array | None:
        younger = ages.younger_sibling(age)
        return inputs.returned(ages.younger_sibling(younger), lag=2) if younger else None

    return inputs.where_ages_sampled(inputs.by_age(returned))


def pooled_siblings(inputs: ModelInputs) -> Array:
    """Last year's fish that went to sea with this age, whatever their years in fresh water."""
    at_sea = np.array([ages.ocean(age) for age in inputs.history.ages])
    by_ocean = {sea + 1: known_sum(inputs.history.returns[:, at_sea == sea], axis=1) for sea in set(at_sea) - {None}}
    return np.where(np.isnan(inputs.siblings), np.nan, lagged(inputs.by_age(lambda age: by_ocean.get(ages.ocean(age)))))


def smolts(inputs: ModelInputs) -> Array:
    return inputs.smolts


def parents(inputs: ModelInputs) -> Array:
    """The brood's escapement; for a stock that has never had one counted, the run of the brood year."""
    counted = earlier_count(inputs.history.series(SPAWNERS))[:, None] > 0
    datable = np.array([ages.total(age) is not None for age in inputs.ages])[:, None]
    runs = inputs.by_age(lambda age: lagged(inputs.history.run_of_all_ages, ages.total(age) or _CYCLE_YEARS))
    return np.where(counted & datable, inputs.spawners, runs)


def last_generation(inputs: ModelInputs) -> Array:
    """The same age's return in the brood year, which carries a cycle."""
    return inputs.by_age(lambda age: inputs.returned(age, ages.total(age) or _CYCLE_YEARS))


def last_run(inputs: ModelInputs) -> Array:
    run = inputs.returned(ages.ALL, 1)
    return inputs.by_age(lambda age: run)
