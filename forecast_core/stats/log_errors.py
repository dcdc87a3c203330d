"""The bias, size and correlation of forecasts' log errors, each year's from earlier years only.

Arrays are [series, ..., year]. Series along the first axis pool what they know of the size of their errors.
docs/ranges.md gives the equations.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_range, exp_weighted_sum, positive

DISCOUNT = 0.87  # the weight of a year's error against the next year's
BIAS_PRIOR_YEARS = 5.0  # of having no bias
MAX_BIAS = 0.58  # standard deviations, so that even a 50% range holds the forecast
POOL_YEARS = 10.0  # the weight of the pooled size of error against a series' own
PRIOR_ERROR, PRIOR_YEARS = 0.45, 5.0  # the mean absolute log error of salmon forecasts in general, and its weight
MAX_ERROR = 3.0  # one wild forecast must not widen the ranges of the next twenty years
SD_PER_MEAN_ERROR = 1.25
SMALL_SAMPLE = 1.5
SKEW = 0.25

PRIOR_SLOPE, SLOPE_PRIOR_WEIGHT = -0.25, 20.0
CORRELATION_YEARS, LONG_DISCOUNT = 30, 0.95
PRIOR_CORRELATION, CORRELATION_PRIOR_YEARS = 0.25, 4.0


class LogErrors(NamedTuple):
    forecast: Array  # raised to `floor`, so that it has a logarithm
    floor: Array  # half the smallest earlier value above zero: less than this counts as none
    record: Array  # the largest earlier value
    has_had_none: Array  # whether an earlier value was zero
    bias: Array  # the expected log of actual over forecast
    sd: Array
    standardised: Array  # each year's own error less its bias, in standard deviations; 0 where unknown


def log_errors(forecast: Array, actual: Array) -> LogErrors:
    floor = np.nan_to_num(earlier_range(positive(actual))[0] / 2)
    smallest, record = earlier_range(actual)
    raised = np.maximum(forecast, floor)
    # A year with no fish expected and none seen says nothing of how far off a forecast of some fish may be.
    informative = (floor > 0) & ((forecast > floor) | (actual > floor))
    error = np.log(np.where(informative, np.maximum(actual, floor), np.nan) / raised).clip(-MAX_ERROR, MAX_ERROR)
    years = exp_weighted_sum(~np.isnan(error), DISCOUNT)
    bias = exp_weighted_sum(error, DISCOUNT) / (years + BIAS_PRIOR_YEARS)
    bias += _regression_to_mean(np.log(positive(raised)), error - bias, years)
    missed = exp_weighted_sum(np.abs(error - bias), DISCOUNT)
    pooled_years = years.sum(axis=0) + PRIOR_YEARS
    pooled = (missed.sum(axis=0) + PRIOR_YEARS * PRIOR_ERROR) / pooled_years
    sd = SD_PER_MEAN_ERROR * (missed + POOL_YEARS * pooled) / (years + POOL_YEARS)
    sd *= 1 + SMALL_SAMPLE / pooled_years  # a size estimated from few errors is itself uncertain
    standardised = np.nan_to_num((error - bias) / sd).clip(-3, 3)
    return LogErrors(
        raised, floor, np.nan_to_num(record), smallest == 0, bias.clip(-MAX_BIAS * sd, MAX_BIAS * sd), sd, standardised
    )


def _regression_to_mean(log_forecast: Array, error: Array, years: Array) -> Array:
    """The error to expect because a forecast is unusually high or low. The pooled series share one slope."""
    usual = exp_weighted_sum(log_forecast + 0 * error, DISCOUNT) / positive(years)
    departure = np.nan_to_num(log_forecast - usual).clip(-MAX_ERROR, MAX_ERROR)
    products, squares = np.nansum([departure * error, departure**2 + 0 * error], axis=1)
    top, bottom = exp_weighted_sum(np.stack([products, squares]), LONG_DISCOUNT)
    return np.asarray(departure * (top + SLOPE_PRIOR_WEIGHT * PRIOR_SLOPE) / (bottom + SLOPE_PRIOR_WEIGHT))


def skewed(deviations: Array) -> Array:
    """Symmetric deviations as log errors: runs collapse further below a forecast than they surge above it."""
    size = SKEW * np.abs(deviations)
    return np.where(deviations > 0, np.log1p(size), -np.expm1(size)) / SKEW


def correlated_normals(earlier: Array, shared: Array, own: Array) -> Array:
    """[series, draw]: standard normal draws, correlated as the standardised errors `earlier` [series, year] were.

    Each earlier year is one factor, so the cost grows with the number of series and not with its square. `shared`
    [CORRELATION_YEARS + 1, draw] and `own` [series, draw] are independent standard normal draws.
    """
    latest_first = earlier[:, ::-1][:, :CORRELATION_YEARS]
    by_year = latest_first * LONG_DISCOUNT ** (np.arange(latest_first.shape[1]) / 2)
    common = np.full((len(earlier), 1), np.sqrt(CORRELATION_PRIOR_YEARS * PRIOR_CORRELATION))
    loadings = np.hstack([common, by_year])
    alone = CORRELATION_PRIOR_YEARS * (1 - PRIOR_CORRELATION)
    length = np.sqrt((loadings**2).sum(axis=1, keepdims=True) + alone)
    return np.asarray((loadings / length) @ shared[: loadings.shape[1]] + np.sqrt(alone) / length * own)
