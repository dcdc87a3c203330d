"""Whole broods, and parts of them, added up from the returns at each age."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import SPAWNERS
from forecast_core.data.history import complete_sum
from forecast_core.models.inputs import ModelInputs
from forecast_core.stats.arrays import Array, earlier_mean, known_sum, lagged, ratio


def brood_so_far(inputs: ModelInputs, oldest: int) -> Array:
    """[stock, year]: all that a brood has returned by the year in which it reaches the total age `oldest`.

    Unknown if the ages counted usually make too little of it, as at the start of the data or of the window.
    """
    history = inputs.history
    lags = {age: oldest - total for age in history.ages if (total := ages.total(age)) and total <= oldest}
    if not lags:
        return np.full(history.run.shape, np.nan)
    returns = np.stack([np.asarray(inputs.returned(age, lag)) for age, lag in lags.items()], axis=1)
    return complete_sum(returns, history.usual[:, [history.ages.index(age) for age in lags]])


def return_to_date(inputs: ModelInputs) -> Array:
    """[stock, age, year]: everything that the brood had returned by last year."""
    totals = {ages.total(age) for age in inputs.ages}
    so_far = {total: lagged(brood_so_far(inputs, total - 1)) for total in totals if total}
    return inputs.where_ages_sampled(inputs.by_age(lambda age: so_far.get(ages.total(age) or 0)))


@dataclass(frozen=True, eq=False)
class Broods:
    """Arrays [span, stock, 1 or age, year]. A brood is dated by the year in which it is complete.

    That is when the oldest age that is forecast has returned. Which age that is can differ between stocks
    and years, so there is one layer for each span of life, and `chosen` says which one holds.
    """

    total: Array
    spawners: Array
    shares: Array  # each age's mean share of the earlier complete broods
    chosen: Array

    def pick(self, values: Array, years: slice = slice(None)) -> Array:
        return known_sum(np.where(self.chosen[..., years], values, np.nan), axis=0)


def complete_broods(inputs: ModelInputs) -> Broods:
    totals = np.array([ages.total(age) or 0 for age in inputs.ages])
    oldest = (inputs.scope.wanted * totals[:, None]).max(axis=1, keepdims=True)
    layers = []
    for span in np.unique(oldest[oldest > 0]).tolist() or [1]:
        total = brood_so_far(inputs, span)[:, None]
        lags = {age: span - n for age, n in zip(inputs.ages, totals.tolist(), strict=True) if 0 < n <= span}
        by_age = inputs.by_age(lambda age, lags=lags: inputs.returned(age, lags[age]) if age in lags else None)  # type: ignore[misc]
        spawners = inputs.history.series(SPAWNERS, lag=span)[:, None]
        layers.append((total, spawners, earlier_mean(ratio(by_age, total)), oldest == span))
    return Broods(*map(np.stack, zip(*layers, strict=True)))
