"""Measures of accuracy over the last axis. An error is forecast minus actual; unknown years are skipped."""

import numpy as np

from forecast_core.stats.arrays import Array, known_sum, ratio


def known_mean(values: Array) -> Array:
    return ratio(known_sum(values, axis=-1), (~np.isnan(values)).sum(axis=-1))


def percent_error(forecast: Array, actual: Array) -> Array:
    """Unknown where the actual is zero, so that infinity never decides a ranking."""
    return 100 * ratio(forecast - actual, actual)


def mpe(forecast: Array, actual: Array) -> Array:
    return known_mean(percent_error(forecast, actual))


def mape(forecast: Array, actual: Array) -> Array:
    return known_mean(np.abs(percent_error(forecast, actual)))


def mae(forecast: Array, actual: Array) -> Array:
    return known_mean(np.abs(forecast - actual))


def rmse(forecast: Array, actual: Array) -> Array:
    return np.asarray(np.sqrt(known_mean((forecast - actual) ** 2)))


def mase(forecast: Array, actual: Array, naive_error: Array) -> Array:
    """MAE over the mean absolute change from one year to the next (Hyndman & Koehler 2006)."""
    return ratio(mae(forecast, actual), naive_error)


def maape(forecast: Array, actual: Array) -> Array:
    """Mean arctangent absolute percent error (Kim & Kim 2016). Missing an actual of zero costs 157%, the most."""
    return 100 * known_mean(np.arctan2(np.abs(forecast - actual), actual))


def coverage(lower: Array, upper: Array, actual: Array) -> Array:
    """The percentage of intervals that held the actual."""
    return known_mean(np.where(np.isnan(lower + upper + actual), np.nan, 100.0 * (lower <= actual) * (actual <= upper)))


def interval_score(lower: Array, upper: Array, actual: Array, level: float) -> Array:
    """Width plus a penalty for each miss (Gneiting & Raftery 2007), in the data's units. Smaller is better."""
    missed = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return known_mean(upper - lower + 2 / (1 - level) * missed)


def common_years(forecasts: Array, actual: Array, entered: Array | bool = True) -> Array:
    """[..., year]: the years that have an actual and a value from every forecast [rival, ..., year].

    Rivals are compared fairly only on these years. `entered` [rival, ...] leaves some rivals out of the comparison.
    """
    entered = np.broadcast_to(entered, forecasts.shape[:-1])[..., None]
    return np.asarray((~np.isnan(forecasts) | ~entered).all(axis=0) & entered.any(axis=0) & ~np.isnan(actual))
