"""Regression with coefficients that drift as random walks: a Kalman filter that steps every series together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forecast_core.arrays import Array, earlier_count, earlier_mean, faded_sum, positive, ratio

_VAGUE = 1e3  # the variance of a coefficient before any data
_MEMORY = 0.97  # of the likelihood that weighs one rate of drift against another


class Filtered(NamedTuple):
    mean: Array  # [rate, ..., year]: predicted from earlier years
    variance: Array  # of that prediction's error, in units of the observation variance
    coefficients: Array  # [term, rate, ...], as they stood for the last year


class Drifting(NamedTuple):
    mean: Array  # [..., year]
    variance: Array
    n: Array
    coefficients: Array  # [term, ..., 1], as they stood for the last year


def kalman_filter(y: Array, x: Array, steps: Array) -> Filtered:
    """y [..., year] on x [term, ..., year], with an observation variance of 1.

    The coefficients start at zero, and `steps` [term, rate, ..., year] is the variance added to each as a year
    begins. A year with anything unknown teaches nothing.
    """
    terms, shape = len(x), steps.shape[1:-1]
    state, covariance = np.zeros((terms, *shape)), np.zeros((terms, terms, *shape))
    mean, variance = np.empty(steps.shape[1:]), np.empty(steps.shape[1:])
    has_x = ~np.isnan(x).any(axis=0)
    seen, x, y = has_x & ~np.isnan(y), np.nan_to_num(x)[:, None], np.nan_to_num(y)
    for year in range(y.shape[-1]):
        for term in range(terms):
            covariance[term, term] += steps[term, ..., year]
        now, before = x[..., year], state
        reach = (covariance * now).sum(axis=1)
        mean[..., year], variance[..., year] = (state * now).sum(axis=0), (reach * now).sum(axis=0) + 1
        gain = reach * (seen[..., year] / variance[..., year])
        state = state + gain * (y[..., year] - mean[..., year])
        covariance -= gain[:, None] * reach
    return Filtered(np.where(has_x, mean, np.nan), variance, before)


def drift_steps(x: Array, rates: Sequence[Sequence[float]]) -> Array:
    """Each rate gives a variance ratio per term. Dividing by the term's mean square so far frees it of units."""
    size = positive(earlier_mean(x**2))
    scale = np.nan_to_num(1 / np.where(np.isnan(size), positive(x**2), size))
    first = (scale > 0) & ((scale > 0).cumsum(axis=-1) == 1)
    ratios = np.array(rates).T.reshape(len(x), len(rates), *[1] * (x.ndim - 1))
    return np.asarray(scale[:, None] * (ratios + _VAGUE * first[:, None]))


def drifting_fit(y: Array, terms: Sequence[Array | float], rates: Sequence[Sequence[float]]) -> Drifting:
    """The filters at all the rates of drift, averaged by how likely each has made the earlier years."""
    x = np.stack(np.broadcast_arrays(*terms, y)[:-1])
    mean, variance, coefficients = kalman_filter(y, x, drift_steps(x, rates))
    n = earlier_count(y - mean[0])
    error = np.where(n >= len(x), y - mean, np.nan)  # the first errors only measure the vague start
    count = faded_sum(~np.isnan(error[0]), _MEMORY)
    s2 = ratio(faded_sum(error**2 / variance, _MEMORY), count)
    spent = faded_sum(np.where(np.isnan(error), np.nan, np.log(np.maximum(variance, 1))), _MEMORY)
    likelihood = np.nan_to_num(-0.5 * (count * np.log(np.maximum(s2, 1e-9)) + spent))
    weight = np.exp(likelihood - likelihood.max(axis=0))
    weight /= weight.sum(axis=0)
    last = (weight[..., -1] * coefficients).sum(axis=1)[..., None]
    return Drifting((weight * mean).sum(axis=0), (weight * s2 * np.maximum(variance, 1)).sum(axis=0), n, last)
