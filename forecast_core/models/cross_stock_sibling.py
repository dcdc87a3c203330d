"""One sibling regression for all the stocks that meet the same ocean, so that each learns from the others.

Every count is taken as a departure from its own recent level, which puts big and small rivers on one footing.
"""

import numpy as np

from forecast_core.data import ages
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.models.predictors import pooled_siblings
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, exp_weighted_mean, exp_weighted_sum, lagged, ratio

_LEVEL_DISCOUNT, _SIZE_DISCOUNT, _LONG_DISCOUNT = 0.7, 0.9, 0.98
_RIDGE = 0.75  # in stock-years; it draws every slope toward zero
_MIN_YEARS = 4


def _departure(count: Array) -> Array:
    """0 at the recent level. The fourth root and the ceiling keep a record from running away."""
    root = np.sqrt(count)
    return 2 * (np.sqrt(np.minimum(ratio(root, exp_weighted_mean(root, _LEVEL_DISCOUNT)), 5)) - 1)


def shared_sibling(inputs: ModelInputs, settings: Settings) -> Prediction:
    # Only major ages are fitted, and a bay has many others.
    kept = np.asarray(inputs.scope.major.any(axis=(0, 2)))
    returns, siblings, pooled, smolts, major = (
        values[:, kept]
        for values in (inputs.returns, inputs.siblings, pooled_siblings(inputs), inputs.smolts, inputs.scope.major)
    )
    root = np.sqrt(returns)
    level = exp_weighted_mean(root, _LEVEL_DISCOUNT)
    y = np.minimum(ratio(root, level), 3.5) - 1
    sibling, pooled, smolts = _departure(np.stack([siblings, pooled, smolts]))
    long_run = np.minimum(ratio(exp_weighted_mean(root, _LONG_DISCOUNT), level), 3) - 1
    terms = [np.where(np.isnan(pooled), sibling, pooled), np.maximum(sibling, 0), lagged(sibling), lagged(y), long_run]

    size = np.nan_to_num(exp_weighted_mean(returns, _SIZE_DISCOUNT)) * major
    weight = np.where(np.isnan(y + sibling), 0, np.nan_to_num(ratio(size, size.sum(axis=1, keepdims=True))))
    groups = np.array([ages.ocean(age) or ages.total(age) or 0 for age in inputs.ages])[kept]
    fitted = _ridge(np.nan_to_num(y), np.nan_to_num(np.stack([*terms, smolts])), weight, groups)

    point, n, unknown = np.full(inputs.shape, np.nan), np.zeros(inputs.shape), np.isnan(inputs.siblings)
    point[:, kept] = np.maximum(level * (1 + fitted), 0) ** 2
    n[:, kept], unknown[:, kept] = earlier_count(np.where(weight > 0, y, np.nan)), np.isnan(sibling)
    rejected = {"no_predictor": unknown, "placeholder": placeholder(inputs.siblings), "too_few": n < _MIN_YEARS}
    return Prediction(np.where(unknown | rejected["too_few"], np.nan, point), n, rejected, predictor=inputs.siblings)


def _ridge(y: Array, x: Array, weight: Array, groups: Array) -> Array:
    """y [stock, age, year] predicted by x [term, ...] from earlier years. The ages of a group share a fit."""
    fitted = np.zeros(y.shape)
    for group in np.unique(groups):
        at = groups == group
        weighted = x[:, :, at] * weight[:, at]
        cross = exp_weighted_sum(np.einsum("isat,jsat->ijt", weighted, x[:, :, at]), _LONG_DISCOUNT)
        right = exp_weighted_sum(np.einsum("isat,sat->it", weighted, y[:, at]), _LONG_DISCOUNT)
        slopes = np.linalg.solve(cross.T + _RIDGE * np.eye(len(x)), right.T[..., None])[..., 0]
        fitted[:, at] = np.einsum("isat,ti->sat", x[:, :, at], slopes)
    return fitted


MODEL = Model(
    "shared-sibling",
    "Siblings, learned from all rivers",
    "The recent level, raised or lowered by its younger siblings as far as all the rivers' past years bear out.",
    shared_sibling,
    needs=("ages",),
    predictor="Younger siblings",
)
