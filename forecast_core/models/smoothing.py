"""Simple exponential smoothing, with its weight and starting level fitted by least squares for every year."""

from dataclasses import replace

import numpy as np

from forecast_core.models.base import Prediction
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.linear import from_normal
from forecast_core.models.single_predictor import fitted_returns
from forecast_core.settings import Settings
from forecast_core.stats.arrays import earlier_count, ratio

_WEIGHTS = np.linspace(0, 1, 101)[:, None]


def smoothing(inputs: ModelInputs, settings: Settings) -> Prediction:
    """One filter steps every series at every weight. A year with no return leaves the level where it was."""
    returns = fitted_returns(inputs, settings)
    series = returns.reshape(-1, returns.shape[-1])
    point, sse = np.full((2, *series.shape), np.nan)
    # The level is `level + start * left`, so the best start is a regression of the errors on `left`.
    level, squares, products, lefts = np.zeros((4, len(_WEIGHTS), len(series)))
    left, columns = np.ones(level.shape), np.arange(len(series))
    for year, value in enumerate(series.T[:-1], start=1):
        known = ~np.isnan(value)
        error, start_weight = (np.nan_to_num(value) - level) * known, left * known
        squares += error**2
        products += error * start_weight
        lefts += start_weight**2
        level += _WEIGHTS * error
        left -= _WEIGHTS * start_weight
        start = products / np.maximum(lefts, 1)
        residual = squares - start * products
        best = residual.argmin(axis=0), columns
        point[:, year], sse[:, year] = level[best] + start[best] * left[best], np.maximum(residual[best], 0)
    n = earlier_count(returns)
    variance = ratio(sse.reshape(n.shape), np.maximum(n - 2, 0))
    prediction = from_normal(np.where(n > 0, point.reshape(n.shape), np.nan), variance, n, n - 2)
    return replace(prediction, rejected={"too_few": n < MIN_YEARS})
