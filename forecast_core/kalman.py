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
    terms, years = len(x), y.shape[-1]
    has_x = ~np.isnan(x).any(axis=0)
    seen = has_x & ~np.isnan(y)
    # The year goes first, so that each step works on contiguous memory.
    x_t, y_t, steps_t, seen_t = (
        np.ascontiguousarray(np.moveaxis(each, -1, 0))
        for each in (np.where(has_x, x, 0)[:, None], np.where(seen, y, 0), steps, seen)
    )
    state = np.zeros(steps_t.shape[1:])
    covariance = np.zeros((terms, *state.shape))
    diagonal = np.einsum("ii...->i...", covariance)  # a view, which can be added to
    means, variances = np.empty((2, years, *state.shape[1:]))
    for year, now in enumerate(x_t):
        diagonal += steps_t[year]
        reach, before = np.add.reduce(covariance * now, axis=1), state
        means[year], variances[year] = np.add.reduce(state * now), np.add.reduce(reach * now) + 1
        gain = reach * (seen_t[year] / variances[year])
        state = state + gain * (y_t[year] - means[year])
        covariance -= gain[:, None] * reach
    mean, variance = (np.ascontiguousarray(np.moveaxis(each, 0, -1)) for each in (means, variances))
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
    # A series of nothing but zeros and gaps, as many minor ages are, would be fitted with zeros: skip it.
    paired = y + 0 * x.sum(axis=0)
    live, n = np.asarray((np.abs(paired) > 0).any(axis=-1)), earlier_count(paired)
    whole = Drifting(0 * x.sum(axis=0), np.zeros(y.shape), n, np.zeros((*x.shape[:-1], 1)))
    whole.mean[live], whole.variance[live], whole.coefficients[:, live] = _averaged(y[live], x[:, live], n[live], rates)
    return whole


def _averaged(y: Array, x: Array, n: Array, rates: Sequence[Sequence[float]]) -> tuple[Array, Array, Array]:
    mean, variance, coefficients = kalman_filter(y, x, drift_steps(x, rates))
    error = np.where(n >= len(x), y - mean, np.nan)  # the first errors only measure the vague start
    count = faded_sum(~np.isnan(error[0]), _MEMORY)
    s2 = ratio(faded_sum(error**2 / variance, _MEMORY), count)
    spent = faded_sum(np.where(np.isnan(error), np.nan, np.log(np.maximum(variance, 1))), _MEMORY)
    likelihood = np.nan_to_num(-0.5 * (count * np.log(np.maximum(s2, 1e-9)) + spent))
    weight = np.exp(likelihood - likelihood.max(axis=0))
    weight /= weight.sum(axis=0)
    last = (weight[..., -1] * coefficients).sum(axis=1)[..., None]
    return (weight * mean).sum(axis=0), np.nansum(weight * s2 * np.maximum(variance, 1), axis=0), last
