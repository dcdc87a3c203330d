"""Drifting regressions weighted by past error, with an allowance for sea temperature shared across rivers.

One set of constants serves every stock. They were chosen on years up to 2014 and on simulated data.
"""

from collections.abc import Mapping

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import TEMPERATURE
from forecast_core.models import FAMILIES, all_predictors, cross_stock_sibling
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import FALLBACK, Combined, Method, weighted_mean
from forecast_core.settings import Settings
from forecast_core.stats.arrays import (
    Array,
    earlier_sum,
    exp_weighted_mean,
    exp_weighted_sum,
    ratio,
)
from forecast_core.stats.scoring import known_mean

_WEIGHT_DISCOUNT, _WEIGHT_POWER = 0.97, 4
_VARIANCE_DISCOUNT = 0.95
_CLIMATE_DISCOUNT = 0.9  # a temperature is warm or cold against about the last ten years
_PRIOR_CASES = 50  # of temperature having no effect
_VOTES = 3
_OUTLIER = 3  # standard deviations
# Squaring a root gives an age's median, and medians add up to too small a total. This is the part of the way
# from the median to the mean that is made up.
_TOWARD_MEAN = 0.25


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    actual = np.sqrt(inputs.returns)
    roots = {name: np.sqrt(prediction.usable) for name, prediction in predictions.items()}
    roots[FALLBACK] = np.sqrt(predictions[FALLBACK].point)  # a minor age may have been seen only once
    weights = _weights({name: root for name, root in roots.items() if name != FALLBACK}, actual)
    # The square-root sibling fits are much alike, so each of the two members that differ counts as several.
    weights[all_predictors.MODEL.name] *= _VOTES
    weights[cross_stock_sibling.MODEL.name] *= np.clip(inputs.scope.active.sum(axis=0), 1, _VOTES)
    mixed = weighted_mean(roots, weights)
    # Errors grow with the forecast, so a cyclic stock's weak years must not inherit the variance of its strong ones.
    usual = exp_weighted_mean(mixed.point + 0 * actual, _VARIANCE_DISCOUNT)
    variance = np.nan_to_num(
        exp_weighted_mean((actual - mixed.point) ** 2, _VARIANCE_DISCOUNT) * ratio(mixed.point, usual)
    )
    root = np.maximum(mixed.point + _temperature_effect(inputs, actual, mixed.point, np.sqrt(variance)), 0)
    return Combined(root**2 + _TOWARD_MEAN * variance, mixed.weights)


def _weights(roots: Mapping[str, Array], actual: Array) -> dict[str, Array]:
    """By each member's past absolute error against the members' average, over the years that it forecast."""
    live = np.asarray((actual > 0).any(axis=-1))  # every member forecasts nothing for the other ages
    missed = np.abs(np.stack([root[live] for root in roots.values()]) - actual[live])
    average = known_mean(np.moveaxis(missed, 0, -1))
    relative = ratio(
        exp_weighted_sum(missed, _WEIGHT_DISCOUNT), exp_weighted_sum(average + 0 * missed, _WEIGHT_DISCOUNT)
    )
    weights = np.ones((len(roots), *actual.shape))
    weights[:, live] = np.where(np.isnan(relative), 1, np.maximum(relative, 0.01)) ** -_WEIGHT_POWER
    return dict(zip(roots, weights, strict=True))


def _temperature_effect(inputs: ModelInputs, actual: Array, root: Array, sd: Array) -> Array:
    """One slope for all rivers and ages, of earlier standardised errors on warmth. Big ages count for more."""
    warmth = _warmth(inputs)
    error = np.clip(ratio(actual - root, sd), -_OUTLIER, _OUTLIER)
    size = np.where(inputs.scope.major & ~np.isnan(error), sd * root, 0)
    weight = np.sqrt(np.nan_to_num(ratio(size * (size > 0).sum(axis=(0, 1)), size.sum(axis=(0, 1)))))
    top, bottom = (earlier_sum(np.nansum(weight * warmth * each, axis=(0, 1))) for each in (error, warmth))
    return np.asarray(sd * warmth * top / (bottom + _PRIOR_CASES))


def _warmth(inputs: ModelInputs) -> Array:
    """How warm each age's years at sea were, in standard deviations, averaged over the temperature series."""

    winters, of_age = np.unique([ages.ocean(age) or 2 for age in inputs.ages], return_inverse=True)
    scores = [np.full((inputs.shape[0], len(winters), len(inputs.years)), np.nan)]
    for measure in (each for each in inputs.history.measures if each.partition(":")[0] == TEMPERATURE):
        earlier = [inputs.history.series(measure, lag=lag + 1) for lag in range(winters.max())]
        values = np.stack([np.mean(earlier[:count], axis=0) for count in winters], axis=1)
        departure = np.round(values - exp_weighted_mean(values, _CLIMATE_DISCOUNT), 9)
        score = ratio(departure, np.sqrt(exp_weighted_mean(departure**2, _VARIANCE_DISCOUNT)))
        scores.append(np.clip(score, -_OUTLIER, _OUTLIER))
    return np.asarray(np.nan_to_num(known_mean(np.stack(scores, axis=-1)))[:, of_age])


METHOD = Method(
    "ensemble",
    "Ensemble",
    "Drifting regressions, averaged as square roots by their past errors, with an allowance for sea temperature.",
    (*(model.name for model in FAMILIES["Ensemble members"]), FALLBACK),
    combine,
    minor_ages=True,
)
