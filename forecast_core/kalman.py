"""Regression with coefficients that drift as random walks: a Kalman filter that steps every series together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forecast_core.arrays import Array, earlier_count, earlier_mean, faded_sum, positive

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
    terms = len(x)
    has_x = ~np.isnan(x).any(axis=0)
    seen = has_x & ~np.isnan(y)

    def by_year(values: Array, shape: tuple[int, ...]) -> Array:
        """Year first and full size, so that each step works on contiguous memory with nothing to broadcast."""
        return np.array(np.moveaxis(np.broadcast_to(values, shape), -1, 0), dtype=float, order="C")

    x_t, steps_t = by_year(np.where(has_x, x, 0)[:, None], steps.shape), by_year(steps, steps.shape)
    y_t, seen_t = by_year(np.where(seen, y, 0), steps.shape[1:]), by_year(seen, steps.shape[1:])
    state = np.zeros(steps.shape[:-1])
    covariance = np.zeros((terms, *state.shape))
    diagonal = np.einsum("ii...->i...", covariance)  # a view, which can be added to
    means, variances = np.empty(y_t.shape), np.empty(y_t.shape)
    for now, step, actual, counts, mean, variance in zip(x_t, steps_t, y_t, seen_t, means, variances, strict=True):
        diagonal += step
        reach, before = covariance[0] * now[0], state
        np.multiply(state[0], now[0], out=mean)
        for term in range(1, terms):
            reach += covariance[term] * now[term]
            mean += state[term] * now[term]
        np.add.reduce(reach * now, out=variance, initial=1)
        gain = reach * (counts / variance)
        state = state + gain * (actual - mean)
        covariance -= gain[:, None] * reach
    means, variances = (np.ascontiguousarray(np.moveaxis(each, 0, -1)) for each in (means, variances))
    return Filtered(means + np.where(has_x, 0, np.nan), variances, before)


def drift_steps(x: Array, rates: Sequence[Sequence[float]]) -> Array:
    """Each rate gives a variance ratio per term. Dividing by the term's mean square so far frees it of units."""
    squares = x**2
    size = earlier_mean(squares)
    scale = np.fmax(1 / positive(np.where(size > 0, size, squares)), 0)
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
    scored = ~np.isnan(y - mean[0]) & (n >= len(x))  # the first errors only measure the vague start
    variance, count = np.maximum(variance, 1), faded_sum(scored, _MEMORY)
    s2 = faded_sum(np.fmax((y - mean) ** 2, 0) * scored / variance, _MEMORY) / np.maximum(count, 1e-300)
    likelihood = -0.5 * (count * np.log(np.maximum(s2, 1e-9)) + faded_sum(np.log(variance) * scored, _MEMORY))
    weight = np.exp(likelihood - likelihood.max(axis=0))
    weight /= weight.sum(axis=0)
    last = (weight[..., -1] * coefficients).sum(axis=1)[..., None]
    return (weight * mean).sum(axis=0), (weight * s2 * variance).sum(axis=0), last
