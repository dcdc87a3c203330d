"""ARIMA through statsmodels, one series at a time. It is slow, so it reports its progress."""

import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from forecast_core import progress
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import from_normal
from forecast_core.models.single_predictor import fitted_returns
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count

FEWEST = 10
REFIT_EVERY = 5  # returns; between fits, the filter still takes in each new year
_ORDERS = {0: ((1, 0, 0), (0, 0, 1), (1, 0, 1)), 1: ((0, 1, 1), (1, 1, 0))}


def arima(inputs: ModelInputs, settings: Settings) -> Prediction:
    returns = fitted_returns(inputs, settings)
    n = earlier_count(returns)
    point, variance = np.full((2, *inputs.shape), np.nan)
    form = np.full(inputs.shape, "", dtype=object)
    fitted = inputs.scope.major & (n >= FEWEST)
    cells = np.argwhere(fitted.any(axis=-1))
    for done, (stock, age) in enumerate(cells):
        progress.report(done / len(cells), f"ARIMA for {inputs.history.stocks[stock]}, age {inputs.ages[age]}")
        cell, stage = (stock, age), n[stock, age] // REFIT_EVERY
        for refit in np.unique(stage[fitted[cell]]):
            years = np.flatnonzero(stage == refit)
            with suppress(ValueError, ArithmeticError):
                point[cell][years], variance[cell][years], form[cell][years] = _one_step(returns[cell], years)
    rejected = {"too_few": n < FEWEST, "failed": (n >= FEWEST) & np.isnan(point)}
    return replace(from_normal(point, variance, n, n - 3), rejected=rejected, form=form)


def _one_step(returns: Array, years: Array) -> tuple[Array, Array, str]:
    """Fit to what came before the first of these years, and predict each of them from the years before it."""
    start = int(np.isnan(returns).argmin())
    past = returns[start : years[0]]
    scale = np.nanstd(past)
    if scale == 0:
        return np.full(len(years), past[0]), np.full(len(years), np.nan), "constant"
    fit = _lowest_aicc(past / scale)
    filtered = fit.model.clone(returns[start : years[-1] + 1] / scale).filter(fit.params, cov_type="none")
    ahead = filtered.filter_results
    point, variance = ahead.forecasts[0, years - start], ahead.forecasts_error_cov[0, 0, years - start]
    return point * scale, np.maximum(variance, 0) * scale**2, f"ARIMA{fit.model.order}"


def _lowest_aicc(past: Array) -> Any:
    """A KPSS test at 5% decides on differencing, since AICc cannot compare across it (Hyndman & Khandakar 2008)."""
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import kpss

    known = past[~np.isnan(past)]
    with warnings.catch_warnings(action="ignore"):  # a poor start or a slow search shows in the AICc
        drifts = kpss(known, nlags=int(3 * np.sqrt(len(known)) / 13))[1] < 0.05
        fits = [ARIMA(past, order=order).fit(cov_type="none") for order in _ORDERS[int(drifts)]]
        return min(fits, key=lambda fit: np.nan_to_num(fit.aicc, nan=np.inf))
