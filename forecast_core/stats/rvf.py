"""The residual variance of forecast (RVF), and how the Egegik report weighs and compares estimators by it.

Estimates are arrays [estimator, ..., year], with NaN for no forecast.
"""

from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, positive
from forecast_core.stats.scoring import common_years, percent_error

_MIN_RVF = 1e-9  # the least RVF, so that an estimator with no error takes all the weight without dividing by zero


def rvf_before(errors: Array) -> Array:
    """Σe² / (n − 1) over the errors before each year; the divisor is 1 for a single one. Bias counts."""
    n = positive(earlier_count(errors))
    return np.asarray(earlier_sum(errors**2) / np.maximum(n - 1, 1))


def rvf_through(errors: Array) -> Array:
    """With each year's own error in it, as the report tabulates it. For display, never for a weight."""
    return rvf_before(np.concatenate([errors, errors[..., :1]], axis=-1))[..., 1:]


def inverse_weights(estimates: Array, rvf: Array) -> Array:
    """In proportion to 1/RVF among the estimators that have a forecast; equal while one of them has no RVF."""
    present = ~np.isnan(estimates)
    raw = np.where((present & np.isnan(rvf)).any(axis=0), 1.0, 1 / np.maximum(rvf, _MIN_RVF))
    raw = np.where(present, raw, 0.0)
    return np.asarray(np.nan_to_num(raw / positive(raw.sum(axis=0))))


def lowest_to_date(estimates: Array, errors: Array) -> Array:
    """[..., year]: the index of the estimator with the lowest RVF, over the earlier years that all cover.

    Only those with a forecast for the year compete. With no year in common, the first of them is taken.
    """
    present, unscored = (np.moveaxis(values, 0, -1) for values in (~np.isnan(estimates), np.isnan(errors)))
    gaps = present.astype(np.float32) @ unscored.swapaxes(-1, -2).astype(np.float32)  # [..., year, earlier year]
    common = (gaps == 0) & np.tri(errors.shape[-1], k=-1, dtype=bool)
    squares = common @ np.moveaxis(np.nan_to_num(errors) ** 2, 0, -1)
    return np.asarray(np.where(present, squares, np.inf).argmin(axis=-1))


class Criteria(NamedTuple):
    """Arrays [estimator], over the years that all of them cover."""

    years: int
    error_sum: Array  # percent; nearest zero is best
    absolute_error_sum: Array
    years_closest: Array
    years_lowest_rvf: Array


def criteria(estimates: Array, observed: Array) -> Criteria:
    """The report's four ways to choose an estimator. A tied year counts for each of the tied."""
    common = common_years(estimates, observed)
    estimates, observed = estimates[:, common], observed[common]
    percent, errors = percent_error(estimates, observed), estimates - observed
    closest, lowest = (
        np.isclose(values, values.min(axis=0), rtol=1e-9, atol=0).sum(axis=1)
        for values in (np.abs(errors), rvf_through(errors))
    )
    return Criteria(len(observed), np.nansum(percent, axis=1), np.nansum(np.abs(percent), axis=1), closest, lowest)


def correlations(series: Array) -> Array:
    """[series, series]: Pearson's r over the years that all of them cover. Unknown for one that never varies."""
    common = series[:, common_years(series, series[0])]
    deviations = common - common.sum(axis=1, keepdims=True) / max(common.shape[1], 1)
    unit = deviations / positive(np.sqrt((deviations**2).sum(axis=1, keepdims=True)))
    return np.where(common.shape[1] >= 3, unit @ unit.T, np.nan)
