"""The blend of simple rules. Each year uses the latest fit that was trained on earlier years alone."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from forecast_core.models.base import Model, Prediction
from forecast_core.models.blend.fits import Fit, shipped_fits
from forecast_core.models.blend.rules import Candidates, candidates, roots_at
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count


class Blend(NamedTuple):
    """Arrays that end in [series, year]. They are unknown before the first cut-off."""

    rules: Array  # [rule, ...]: each rule's own forecast, in fish
    weights: Array  # [rule, ...]
    factor: Array  # by which the weighted mean of the rules' roots is multiplied
    point: Array  # in fish


def blend(inputs: ModelInputs, series: Array, fits: Mapping[int, Fit]) -> Blend:
    """For the `series` [stock, age] that are marked."""
    every = candidates(inputs, series)
    weights, factor = np.full(every.roots.shape, np.nan), np.full(every.level.shape, np.nan)
    cut_offs = sorted(fits)
    starts = np.searchsorted(inputs.years, cut_offs)
    for cut_off, start, stop in zip(cut_offs, starts, [*starts[1:], len(inputs.years)], strict=True):
        served = Candidates(*(values[..., start:stop] for values in every))
        weights[..., start:stop] = fits[cut_off].weights(served)
        factor[..., start:stop] = fits[cut_off].factor(served)
    root = (weights * np.nan_to_num(every.roots)).sum(axis=0) * factor
    return Blend(every.roots**2, weights, factor, root**2)


def predict_with(inputs: ModelInputs, fits: Mapping[int, Fit]) -> Prediction:
    has_returns = np.asarray((inputs.returns > 0).any(axis=-1))
    point, n = np.zeros(inputs.shape), earlier_count(inputs.returns)
    blended = blend(inputs, has_returns, fits)
    point[has_returns] = blended.point
    too_few = (n < MIN_YEARS) | (inputs.years < min(fits))
    weights = (blended.weights * blended.factor)[..., -1:].copy()

    def curve(siblings: Array) -> Array:
        returns, roots = np.zeros(siblings.shape), roots_at(inputs, has_returns, siblings[has_returns])
        returns[has_returns] = (weights * np.nan_to_num(roots)).sum(axis=0) ** 2
        return returns

    point = np.where(too_few, np.nan, point)
    if np.isnan(inputs.siblings).all():
        return Prediction(point, n, {"too_few": too_few})
    counted = np.where(placeholder(inputs.siblings), np.nan, inputs.siblings)  # as the rules take them
    return Prediction(point, n, {"too_few": too_few}, predictor=counted, curve=curve)


def predict(inputs: ModelInputs, settings: Settings) -> Prediction:
    return predict_with(inputs, shipped_fits())


MODEL = Model(
    "trained-blend",
    "Blend of simple rules",
    "Ten simple rules, weighted by how well each has done here and on a hundred other salmon stocks.",
    predict,
    predictor="Younger siblings",
)
