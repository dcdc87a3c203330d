"""The bias, size and correlation of forecasts' log errors, each year's from earlier years only.

Arrays are [series, ..., year]. The series along the first axis pool what they know of the size of their errors.
docs/ranges.md gives the equations, and how the constants were chosen.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_range, earlier_sum, exp_weighted_sum, positive, ratio

_DISCOUNT = 0.85  # the weight of a year's error against the next year's
_LONG_DISCOUNT = 0.95  # the same for slopes and correlations, which need more years
_MAX_ERROR = 3.0  # one wild forecast must not widen the ranges of the next twenty years
_ZERO_YEARS = 20

_BIAS_PRIOR_YEARS = 5.0  # of having no bias
_PRIOR_SLOPE, _SLOPE_PRIOR_WEIGHT = -0.25, 20.0
_MAX_BIAS = 0.58  # standard deviations, so that even a 50% range holds the forecast

_POOL_YEARS = 7.0  # the weight of the pooled size of error against a series' own
_LONG_RUN_YEARS = 5.0  # the weight of the whole record against recent years
_PRIOR_ERROR, _ERROR_PRIOR_YEARS = 0.5, 20.0  # the mean absolute log error of salmon forecasts in general
_SD_PER_MEAN_ERROR = 1.22
_SMALL_SAMPLE = 3.0  # a size that is estimated from few errors is itself uncertain
_SIZE_POWER = -0.15  # an unusually small forecast misses by more, in proportion, than a large one
_SKEW = 0.2

CORRELATION_YEARS = 30
_PRIOR_CORRELATION, _CORRELATION_PRIOR_YEARS = 0.1, 6.0


class LogErrors(NamedTuple):
    forecast: Array  # raised to `floor`, so that it has a logarithm
    floor: Array  # half the smallest earlier value above zero: less than this counts as none
    record: Array  # the largest earlier value
    sometimes_none: Array  # whether a recent value was zero
    bias: Array  # the expected log of actual over forecast
    sd: Array
    standardised: Array  # each year's own error less its bias, in standard deviations; 0 where unknown

    def at(self, *index: Array | int) -> LogErrors:
        """Some series in one year, as columns [series, 1]."""
        return LogErrors(*(values[index][:, None] for values in self))

    def outcomes(self, deviations: Array) -> Array:
        """Values from deviations about the bias. Above both record and forecast, they grow only as logarithms."""
        ceiling = np.maximum(self.forecast, self.record)
        logs = _skewed(deviations)
        logs += np.log(np.where(ceiling > 0, ratio(self.forecast, ceiling), 1)) + self.bias
        # In place, because with every age of every stock these are the largest arrays that a forecast makes.
        values = np.minimum(logs, 0)
        logs -= values
        logs *= self.record
        np.exp(values, out=values)
        values *= ceiling
        values += logs
        np.maximum(values, self.floor / 10, out=values)
        values *= values > self.floor * self.sometimes_none
        return np.asarray(values)


def log_errors(forecast: Array, actual: Array, unbiased: bool = False) -> LogErrors:
    """`unbiased` takes each forecast as a median, so that any past bias counts toward the size of the errors."""
    floor, record = np.nan_to_num(earlier_range(positive(actual)))
    floor /= 2
    raised = np.maximum(forecast, floor)
    # A year with no fish expected and none seen says nothing of how far off a forecast of some fish may be.
    informative = (floor > 0) & ((forecast > floor) | (actual > floor))
    error = np.log(np.where(informative, np.maximum(actual, floor), np.nan) / raised).clip(-_MAX_ERROR, _MAX_ERROR)
    log_forecast = np.log(positive(raised))
    years, errors, log_forecasts, zeros = exp_weighted_sum(
        np.stack([~np.isnan(error), error, log_forecast + 0 * error, actual == 0]), _DISCOUNT
    )
    bias = errors / (years + _BIAS_PRIOR_YEARS)
    departure = np.nan_to_num(log_forecast - log_forecasts / positive(years)).clip(-_MAX_ERROR, _MAX_ERROR)
    bias += _regression_to_mean(departure, error - bias)
    if unbiased:
        bias = np.zeros(bias.shape)
    relative_size = np.exp(_SIZE_POWER * departure)
    sd = relative_size * _standard_deviation((error - bias) / relative_size, years)
    sd += np.maximum(np.abs(bias) - _MAX_BIAS * sd, 0)  # a bias too large to allow for widens the range instead
    return LogErrors(
        raised,
        floor,
        record,
        zeros > _DISCOUNT ** (_ZERO_YEARS - 0.5),
        bias.clip(-_MAX_BIAS * sd, _MAX_BIAS * sd),
        sd,
        np.nan_to_num((error - bias) / sd).clip(-3, 3),
    )


def _regression_to_mean(departure: Array, error: Array) -> Array:
    """The error to expect of a log forecast that departs this far from the usual one. The series share one slope."""
    by_year = np.nansum([departure * error, departure**2 + 0 * error], axis=1)
    products, squares = exp_weighted_sum(by_year, _LONG_DISCOUNT)
    return np.asarray(departure * (products + _SLOPE_PRIOR_WEIGHT * _PRIOR_SLOPE) / (squares + _SLOPE_PRIOR_WEIGHT))


def _standard_deviation(residual: Array, years: Array) -> Array:
    """From the mean absolute residual, which one outlier sways less than it would a mean square."""
    size = np.abs(residual)
    total, count = earlier_sum(np.nansum([size, ~np.isnan(size)], axis=1))
    long_run = (total + _ERROR_PRIOR_YEARS * _PRIOR_ERROR) / (count + _ERROR_PRIOR_YEARS)
    missed, pooled_years = exp_weighted_sum(size, _DISCOUNT), years.sum(axis=0) + _LONG_RUN_YEARS
    pooled = (missed.sum(axis=0) + _LONG_RUN_YEARS * long_run) / pooled_years
    mean = (missed + _POOL_YEARS * pooled) / (years + _POOL_YEARS)
    return np.asarray(_SD_PER_MEAN_ERROR * (1 + _SMALL_SAMPLE / pooled_years) * mean)


def _skewed(deviations: Array) -> Array:
    """Symmetric deviations as log errors: a run a third of its forecast is commoner than one three times it."""
    below = np.minimum(deviations, 0)
    above = deviations - below
    above *= _SKEW
    below *= -_SKEW
    np.log1p(above, out=above)
    above -= np.expm1(below, out=below)
    above /= _SKEW
    return np.asarray(above)


def correlated_normals(earlier: Array, shared: Array, own: Array) -> Array:
    """[series, draw]: standard normal draws, correlated as the standardised errors `earlier` [series, year] were.

    Each earlier year is one factor, so the cost grows with the number of series and not with its square. `shared`
    [CORRELATION_YEARS + 1, draw] and `own` [series, draw] are independent standard normal draws.
    """
    latest_first = earlier[:, ::-1][:, :CORRELATION_YEARS]
    weights = _LONG_DISCOUNT ** np.arange(latest_first.shape[1])
    # Rescaled to a mean square of 1, so that each year of errors counts against the prior as one year.
    mean_square = ratio(latest_first**2 @ weights, (latest_first != 0) @ weights)
    by_year = np.nan_to_num(latest_first * np.sqrt(ratio(weights, mean_square[:, None])))
    # A strong correlation is estimated closely from few years, and needs less help from the prior.
    prior_years = _CORRELATION_PRIOR_YEARS * (1 - _mean_correlation(by_year) ** 2) ** 2
    common = np.full((len(earlier), 1), np.sqrt(prior_years * _PRIOR_CORRELATION))
    loadings = np.hstack([common, by_year])
    alone = prior_years * (1 - _PRIOR_CORRELATION)
    length = np.sqrt((loadings**2).sum(axis=1, keepdims=True) + alone)
    scores = (loadings / length) @ shared[: loadings.shape[1]]
    scores += np.sqrt(alone) / length * own
    return np.asarray(scores)


def _mean_correlation(by_year: Array) -> float:
    """Over all pairs of series, from their weighted errors [series, year], shrunk toward zero."""
    scaled = by_year / np.sqrt((by_year**2).sum(axis=1, keepdims=True) + _CORRELATION_PRIOR_YEARS)
    pairs = len(scaled) * (len(scaled) - 1)
    return float((scaled.sum(axis=0) ** 2).sum() - (scaled**2).sum()) / pairs if pairs else 0.0
