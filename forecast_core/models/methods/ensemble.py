"""A blend trained across stocks and a few regressions of the stock's own, weighted by past error.

One set of constants serves every stock. docs/ensemble.md gives the equations.
"""

from collections.abc import Mapping

import numpy as np

from forecast_core.data.dataset import series_name
from forecast_core.formatting import listed
from forecast_core.models import FAMILIES, all_predictors, cross_stock_sibling, long_level, other_series, temperature
from forecast_core.models.base import Prediction
from forecast_core.models.blend import model as blend
from forecast_core.models.composition import EXTRAPOLATED
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import FALLBACK, Combined, Method, weighted_mean
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, exp_weighted_mean, exp_weighted_sum, ratio
from forecast_core.stats.scoring import known_mean

_AVERAGED = "Several forecasts averaged by their past errors"
_WEIGHT_DISCOUNT, _WEIGHT_POWER = 0.97, 4
_VARIANCE_DISCOUNT = 0.95
_BLEND_VOTES = 2  # for each vote of the members that read the stock's own counts
_MOST_SHARED_VOTES, _OTHER_SERIES_VOTES = 3, 3
# Squaring a root gives an age's median, and the medians of several ages add up to less than the median of their sum.
# This is the part of that gap that is made up.
_TOWARD_MEAN = 0.5


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    actual = np.sqrt(inputs.returns)
    roots = {name: np.sqrt(prediction.usable) for name, prediction in predictions.items() if name != FALLBACK}
    votes = _votes(inputs, roots, settings)
    weights = {name: weight * votes[name] for name, weight in _weights(roots, actual).items()}
    roots[FALLBACK] = np.sqrt(predictions[FALLBACK].point)  # a minor age may have been seen only once
    mixed = weighted_mean(roots, weights)
    # Errors grow with the forecast, so a cyclic stock's weak years must not inherit the variance of its strong ones.
    usual = exp_weighted_mean(mixed.point + 0 * actual, _VARIANCE_DISCOUNT)
    variance = np.nan_to_num(
        exp_weighted_mean((actual - mixed.point) ** 2, _VARIANCE_DISCOUNT) * ratio(mixed.point, usual)
    )
    allowance = temperature.allowance(inputs, mixed.point, np.sqrt(variance), settings.temperature)
    root = np.maximum(mixed.point + allowance.effect, 0)
    share = np.nan_to_num(ratio(variance, (variance * inputs.scope.wanted).sum(axis=1, keepdims=True)))
    evenness = 1 - (share**2 * inputs.scope.wanted).sum(axis=1, keepdims=True)  # 0 for a stock of one age
    summary = _summary(inputs, predictions[other_series.MODEL.name], allowance.measure)
    return Combined(root**2 + _TOWARD_MEAN * evenness * variance, mixed.weights, allowance.notes, summary)


def _summary(inputs: ModelInputs, regression: Prediction, temperature_measure: str | None) -> str:
    """What went into the forecast year's number."""
    text = _AVERAGED
    if temperature_measure:
        named = f" ({series_name(temperature_measure)})" if ":" in temperature_measure else ""
        text += f", with an allowance for temperature{named}"
    voted = (inputs.scope.wanted & ~np.isnan(regression.usable))[..., -1]
    if voted.any():
        forms = np.asarray(regression.form)[..., -1][voted]
        series = listed(sorted({form.removesuffix(EXTRAPOLATED) for form in forms}))
        stocks = np.array(inputs.history.stocks)[voted.any(axis=1)]
        where = f" for {listed(stocks)}" if len(stocks) < inputs.scope.active[:, -1].sum() else ""
        text += f". One of the forecasts{where} is a regression on {series}"
    return f"{text}."


def _votes(inputs: ModelInputs, roots: Mapping[str, Array], settings: Settings) -> dict[str, Array | float]:
    """How many times each member counts, before its record is taken into account."""
    votes: dict[str, Array | float] = dict.fromkeys(roots.keys() - {blend.MODEL.name, other_series.MODEL.name}, 1.0)
    # It carries one level from each year into the next, which is wrong for two lines.
    votes[all_predictors.MODEL.name] = np.where(long_level.two_lines(inputs, settings.odd_even), 0, 2)
    votes[cross_stock_sibling.MODEL.name] = np.clip(inputs.scope.active.sum(axis=0), 1, _MOST_SHARED_VOTES)
    present = sum(np.where(np.isnan(roots[name]), 0, count) for name, count in votes.items())
    return votes | {
        blend.MODEL.name: _BLEND_VOTES * np.maximum(present, 1),
        other_series.MODEL.name: _OTHER_SERIES_VOTES,
    }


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


METHOD = Method(
    "ensemble",
    "Ensemble",
    f"{_AVERAGED}.",
    (*(model.name for model in FAMILIES["Ensemble members"]), FALLBACK),
    combine,
    correction="steady",
    reads=("temperature", "odd_even"),
    minor_ages=True,
)
