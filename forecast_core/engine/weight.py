"""The mean weight of a landed fish, from the age of the run and its size. Large runs have smaller fish."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.dataset import WEIGHT
from forecast_core.data.history import History, complete_sum
from forecast_core.engine.catch import STALE_YEARS
from forecast_core.stats.arrays import (
    Array,
    earlier_count,
    earlier_mean,
    earlier_range,
    earlier_sum,
    exp_weighted_mean,
    known_sum,
    positive,
    ratio,
)

FEWEST_YEARS = 8  # with fewer, the forecast is the recent mean weight
MEMORY = 0.5  # how much a year's residual counts beside the next year's
_BEYOND_RECORD = 0.15  # how far a forecast may lie outside the weights seen so far
_RIDGE = 1e-3  # gives no slope to a predictor that never varies


class WeightLines(NamedTuple):
    """Pounds = intercept + age_slope × age index + run_slope × ln(run). Arrays [series, year], from earlier years."""

    intercept: Array
    age_slope: Array
    run_slope: Array
    lightest: Array
    heaviest: Array

    def at(self, age: Array, run: Array) -> Array:
        by_age = np.where(self.age_slope == 0, 0.0, self.age_slope * age)
        return self.bounded(self.intercept + by_age + self.run_slope * np.log(positive(run)))

    def bounded(self, pounds: Array) -> Array:
        return np.asarray(np.clip(pounds, (1 - _BEYOND_RECORD) * self.lightest, (1 + _BEYOND_RECORD) * self.heaviest))


def age_index(fish: Array, labels: tuple[str, ...]) -> Array:
    """[..., age, year] to [..., year]: the share with three or more winters at sea, or else the mean total age."""
    if any(ages.ocean(label) is not None for label in labels):
        return three_ocean_share(fish, labels)
    return _mean_over_ages(fish, [ages.total(label) for label in labels])


def three_ocean_share(fish: Array, labels: tuple[str, ...]) -> Array:
    """[..., age, year] to [..., year]. The few older fish count as three-ocean."""
    winters = map(ages.ocean, labels)
    return _mean_over_ages(fish, [None if values is None else values >= 3 for values in winters])


def _mean_over_ages(fish: Array, values: list[int | None]) -> Array:
    scores = np.array(values, dtype=float)[:, None]
    return ratio(np.nansum(fish * scores, axis=-2), np.nansum(fish * ~np.isnan(scores), axis=-2))


def observed_weight(history: History) -> Array:
    """[stock, year]. A weight given for all stocks together stands in every row."""
    return positive(history.series(WEIGHT))


def is_shared(history: History) -> Array:
    """[year]: whether every earlier weight is one figure for all stocks."""
    weight = np.nan_to_num(observed_weight(history))
    return np.asarray(earlier_sum((weight != weight[0]).any(axis=0)) == 0)


def mean_weights(history: History, cells: Array, labels: tuple[str, ...], catch: Array) -> Array:
    """[stock, year], in pounds, for the forecasts `cells` [stock, age, year] and `catch` [stock, year].

    A weight known only for all stocks together is forecast for them together. Stocks then differ from it by their
    ages, in such a way that the mean over the catch is that forecast.
    """
    own, shared = _lines(history)
    run, age = known_sum(cells, axis=1), age_index(cells, labels)
    together = shared.at(age_index(np.nansum(cells, axis=0), labels), known_sum(run, axis=0))
    age_of_catch = ratio(np.nansum(age * catch, axis=0), np.nansum(catch * ~np.isnan(age), axis=0))
    by_age = shared.bounded(together + np.nan_to_num(shared.age_slope * (age - age_of_catch)))
    return np.where(np.isnan(run), np.nan, np.where(is_shared(history), by_age, own.at(age, run)))


@cached
def _lines(history: History) -> tuple[WeightLines, WeightLines]:
    """For each stock, and for all together."""
    weight, run = observed_weight(history), history.run_of_all_ages
    usual = np.nan_to_num(earlier_mean(run))
    whole_run = complete_sum(run[None], usual[None])
    whole_age = age_index(np.nansum(history.returns, axis=0), history.ages)[None]
    return _fit(weight, age_index(history.returns, history.ages), run), _fit(weight[:1], whole_age, whole_run)


def _fit(weight: Array, age: Array, run: Array) -> WeightLines:
    """Least squares on every earlier year, moved by the recent residuals: size at age drifts and does not revert."""
    log_run = np.log(positive(run))
    has_ages = earlier_count(weight + age + log_run) >= FEWEST_YEARS
    has_runs = earlier_count(weight + log_run) >= FEWEST_YEARS
    none = np.zeros(weight.shape)
    both, run_alone = _regression(weight, age, log_run), _regression(weight, none, log_run)
    recent_mean = np.stack([exp_weighted_mean(weight, MEMORY), none, none])
    intercept, age_slope, run_slope = np.where(has_ages, both, np.where(has_runs, run_alone, recent_mean))
    current = earlier_count(weight, STALE_YEARS) > 0
    return WeightLines(np.where(current, intercept, np.nan), age_slope, run_slope, *earlier_range(weight))


def _regression(weight: Array, age: Array, log_run: Array) -> Array:
    """The intercept and the two slopes, stacked. The intercept is set by the latest years."""
    unknown = 0 * (weight + age + log_run)
    weight, age, log_run = weight + unknown, age + unknown, log_run + unknown

    def products(first: Array, second: Array) -> Array:
        return np.nan_to_num(earlier_sum(first * second) - earlier_sum(first) * earlier_mean(second))

    aa, rr, ar = products(age, age) + _RIDGE, products(log_run, log_run) + _RIDGE, products(age, log_run)
    aw, rw = products(age, weight), products(log_run, weight)
    age_slope, run_slope = (aw * rr - rw * ar) / (aa * rr - ar**2), (rw * aa - aw * ar) / (aa * rr - ar**2)
    recent_weight, recent_age, recent_run = (exp_weighted_mean(values, MEMORY) for values in (weight, age, log_run))
    return np.stack([recent_weight - age_slope * recent_age - run_slope * recent_run, age_slope, run_slope])
