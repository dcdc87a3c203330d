"""Regression with coefficients that drift as random walks: a Kalman filter that steps every series together.

Inside this module the year is the first axis, so that each step works on contiguous memory.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_count

_VAGUE = 1e3  # the variance of a coefficient before any data
_DISCOUNT_FACTOR = 0.97  # yearly discount of the likelihood that weights the rates of drift


class Filtered(NamedTuple):
    mean: Array  # [year, rate, series]: predicted from earlier years
    variance: Array  # of that prediction's error, in units of the observation variance
    coefficients: Array  # [term, rate, series], after the last year


class Drifting(NamedTuple):
    mean: Array  # [..., year]
    variance: Array
    n: Array
    coefficients: Array  # [term, ..., 1], after the last year


def kalman_filter(y: Array, x: Array, steps: Array) -> Filtered:
    """y [year, series] on x [year, term, series], with an observation variance of 1.

    The coefficients start at zero, and `steps` [year, term, rate, series] is the variance added to each as a year
    begins. A year with anything unknown teaches nothing, and an unknown term predicts as a zero.
    """
    _, terms, rates, series = steps.shape
    seen = ~np.isnan(y + x.sum(axis=1))
    # PredictiveDistribution over the rates now, so that the steps have little to broadcast.
    x_t, y_t, seen_t = (
        np.tile(array, rates) for array in (np.where(np.isnan(x), 0, x), np.where(seen, y, 0), 1.0 * seen)
    )
    # The coefficients lie under their covariance as a last row, so that one product predicts and one updates both.
    joint, product = np.zeros((2, terms + 1, terms, rates * series))
    diagonal = np.einsum("ii...->i...", joint[:-1])  # a view, which can be added to
    sums = np.empty((terms + 1, rates * series))
    reach, error, column = sums[:-1], sums[-1], sums[:, None]
    means, variances = np.empty(y_t.shape), np.empty(y_t.shape)
    yearly = zip(x_t, steps.reshape(x_t.shape), y_t, seen_t, means, variances, strict=True)
    for now, step, actual, counts, mean, variance in yearly:
        diagonal += step
        np.add.reduce(np.multiply(joint, now, out=product), axis=1, out=sums)
        np.add.reduce(reach * now, out=variance, initial=1)
        mean[:] = error
        error -= actual
        joint -= np.multiply(column, reach * (counts / variance), out=product)
    return Filtered(*(array.reshape(len(array), rates, series) for array in (means, variances, joint[-1])))


def drift_steps(x: Array, rates: Sequence[Sequence[float]]) -> Array:
    """Each rate gives a variance ratio per term. Dividing by the term's mean square so far frees it of units."""
    known = ~np.isnan(x)
    squares = np.where(known, x * x, 0)
    total, count = _earlier(squares, known)
    before = total > 0
    first = ~before & (squares > 0)
    scale = np.where(before, count, first) / np.where(before, total, np.where(first, squares, 1))
    steps = scale[:, :, None] * np.array(rates).T[..., None]
    steps += (_VAGUE * first * scale)[:, :, None]
    return np.asarray(steps)


def drifting_fit(y: Array, terms: Sequence[Array | float], rates: Sequence[Sequence[float]]) -> Drifting:
    """y [..., year] by the filters at all the rates of drift, averaged by how likely each made the earlier years."""
    x = np.stack(np.broadcast_arrays(*terms, y)[:-1])
    nothing = 0 * x.sum(axis=0)
    # A series of nothing but zeros and gaps, as many minor ages are, would be fitted with zeros: skip it.
    paired = y + nothing
    live, n = np.asarray((np.abs(paired) > 0).any(axis=-1)), earlier_count(paired)
    mean, variance, last = _averaged(y[live].T.copy(), x[:, live].transpose(2, 0, 1).copy(), n[live].T, rates)
    whole = Drifting(nothing, np.zeros(y.shape), n, np.zeros((*x.shape[:-1], 1)))
    whole.mean[live] += mean.T
    whole.variance[live], whole.coefficients[:, live] = variance.T, last[..., None]
    return whole


def _averaged(y: Array, x: Array, n: Array, rates: Sequence[Sequence[float]]) -> tuple[Array, Array, Array]:
    mean, variance, coefficients = kalman_filter(y, x, drift_steps(x, rates))
    scored = (~np.isnan(y + x.sum(axis=1)) & (n >= x.shape[1]))[:, None]  # the first errors only measure the start
    np.maximum(variance, 1, out=variance)
    # Each year counts for more than the last. Dividing by this year's worth afterwards makes the earlier ones fade.
    worth = _DISCOUNT_FACTOR ** -np.arange(len(y), dtype=float)[:, None, None]
    counts = scored * worth
    squares = (np.where(scored, y[:, None], 0) - mean) ** 2 / variance
    count, total, logs = _earlier(counts, counts * squares, counts * np.log(variance))
    s2 = total / np.maximum(count, 1e-300)
    deviance = (count * np.log(np.maximum(s2, 1e-9)) + logs) / (worth * _DISCOUNT_FACTOR)
    weight = np.exp(0.5 * (deviance.min(axis=1, keepdims=True) - deviance))
    weight /= weight.sum(axis=1, keepdims=True)
    return (weight * mean).sum(axis=1), (weight * s2 * variance).sum(axis=1), (weight[-1] * coefficients).sum(axis=1)


def _earlier(*arrays: Array) -> list[Array]:
    """Each array's sum before each year. Adding whole rows side by side is quicker than `cumsum` down columns."""
    rows = [array.reshape(len(array), -1) for array in arrays]
    values = np.concatenate(rows, axis=1, dtype=float)
    sums = np.zeros(values.shape)
    for last, value, new in zip(sums, values, sums[1:], strict=False):
        np.add(last, value, out=new)
    ends = accumulate(array.shape[1] for array in rows)
    return [sums[:, end - array[0].size : end].reshape(array.shape) for end, array in zip(ends, arrays, strict=True)]
