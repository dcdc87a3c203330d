"""One sibling regression for all the stocks that meet the same ocean, so that each learns from the others.

Every count is taken as a departure from its own recent level, which puts big and small rivers on one footing.
"""

import numpy as np

from forecast_core import ages
from forecast_core.arrays import Array, earlier_count, faded_mean, faded_sum, lagged, ratio
from forecast_core.models.base import Model, Prediction
from forecast_core.models.drifting import pooled_siblings
from forecast_core.models.linear import placeholder
from forecast_core.panel import Panel
from forecast_core.settings import Settings

_LEVEL_MEMORY, _SIZE_MEMORY, _LONG_MEMORY = 0.7, 0.9, 0.98
_RIDGE = 0.75  # in stock-years; it draws every slope toward zero
_MIN_YEARS = 4


def _departure(count: Array) -> Array:
    """0 at the recent level. The fourth root and the ceiling keep a record from running away."""
    root = np.sqrt(count)
    return 2 * (np.sqrt(np.minimum(ratio(root, faded_mean(root, _LEVEL_MEMORY)), 5)) - 1)


def shared_sibling(panel: Panel, settings: Settings) -> Prediction:
    root = np.sqrt(panel.returns)
    level = faded_mean(root, _LEVEL_MEMORY)
    y = np.minimum(ratio(root, level), 3.5) - 1
    sibling, pooled = _departure(panel.siblings), _departure(pooled_siblings(panel))
    long_run = np.minimum(ratio(faded_mean(root, _LONG_MEMORY), level), 3) - 1
    terms = [np.where(np.isnan(pooled), sibling, pooled), np.maximum(sibling, 0), lagged(sibling), lagged(y), long_run]
    x = np.nan_to_num(np.stack(terms))

    size = np.nan_to_num(faded_mean(panel.returns, _SIZE_MEMORY)) * panel.scope.major
    weight = np.where(np.isnan(y + sibling), 0, np.nan_to_num(ratio(size, size.sum(axis=1, keepdims=True))))
    # Ages with the same years at sea share a fit.
    groups = np.array([ages.ocean(age) or ages.total(age) or 0 for age in panel.ages])
    fitted = np.zeros(panel.shape)
    for group in np.unique(groups):
        at = groups == group
        weighted = x[:, :, at] * weight[:, at]
        cross = faded_sum(np.einsum("isat,jsat->ijt", weighted, x[:, :, at]), _LONG_MEMORY)
        right = faded_sum(np.einsum("isat,sat->it", weighted, np.nan_to_num(y[:, at])), _LONG_MEMORY)
        slopes = np.linalg.solve(cross.T + _RIDGE * np.eye(len(x)), right.T[..., None])[..., 0]
        fitted[:, at] = np.einsum("isat,ti->sat", x[:, :, at], slopes)

    n = earlier_count(np.where(weight > 0, y, np.nan))
    rejected = {
        "no_predictor": np.isnan(sibling),
        "placeholder": placeholder(panel.siblings),
        "too_few": n < _MIN_YEARS,
    }
    point = np.where(rejected["no_predictor"] | rejected["too_few"], np.nan, np.maximum(level * (1 + fitted), 0) ** 2)
    return Prediction(point, n, rejected, predictor=panel.siblings)


MODEL = Model(
    "shared-sibling",
    "All-river sibling",
    "One regression for every river, of departures from its recent level on those of its younger siblings.",
    shared_sibling,
    needs=("ages",),
    predictor="Younger siblings",
)
