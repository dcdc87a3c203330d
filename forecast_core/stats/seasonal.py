"""Means of a series that repeats every few years."""

import numpy as np

from forecast_core.stats.arrays import Array, exp_weighted_mean


def seasonal_mean(values: Array, period: int, discount: float) -> Array:
    """The mean of the known values a whole number of periods before each year, each counting `discount` of the next."""
    means = np.empty(values.shape)
    for phase in range(period):
        means[..., phase::period] = exp_weighted_mean(values[..., phase::period], discount)
    return means
