"""Regression with autoregressive errors, by maximum likelihood, for every year at once.

The likelihood depends on the data only through sums of lagged cross products, which running sums give for
every year. It is exact for an unbroken series. The stretches between gaps are taken as independent.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_sum, lagged, ratio
from forecast_core.stats.regression import SINGULAR, sweep

_ROUNDS = 12
_SETTLED = 1e-5  # each fit stops by its own steps, so that none depends on how fast another converges
_STATIONARY = 0.99  # the largest partial autocorrelation
_MAX_ERROR_LAG = 10  # an error older than this many years is not carried forward
_SPARE = 3  # degrees of freedom that a fit with AR terms must have left


class ErrorFit(NamedTuple):
    """One fit per series and year; the year is the last axis. NaN where the data cannot determine it."""

    n: Array
    df: Array
    enough: Array  # whether there are years enough for a fit
    centre: Array  # the prediction, with the share of earlier errors that carries over
    level: Array  # the same where every term is zero
    slopes: Array  # [term, ...]
    phi: Array  # [lag, ...]
    s2: Array
    variance: Array  # of a new observation, taking phi as known


def fit_with_errors(
    y: Array, terms: Sequence[Array], order: int, span: int | None = None, where: Array | bool = True
) -> ErrorFit:
    """Regress y on a constant and the terms with AR(`order`) errors, over all earlier years or the last `span`."""
    data = np.stack(np.broadcast_arrays(np.ones(y.shape), *terms, y))
    used, k = np.isfinite(data).all(axis=0), len(terms) + 1
    # Measuring from each series' first observation keeps the sums small, and uses nothing later.
    first = np.take_along_axis(data, used.argmax(axis=-1)[None, ..., None], axis=-1)
    first[0] = 0
    data -= first
    n = earlier_sum(used, span)
    df = n - k - order
    enough = df >= (_SPARE if order else 1)
    fitted = enough & where

    live = fitted.any(axis=-1)
    sums = _lagged_products(np.where(used, data, 0.0)[:, live], used[live], order, span, fitted[live])
    partial = np.zeros((order, sums.shape[-1]))
    moving = np.arange(sums.shape[-1])
    for _ in range(_ROUNDS if order else 0):
        own, now = sums.take(moving, axis=-1), partial.take(moving, axis=-1)
        _improve(now, own, _least_squares(own, now))
        unsettled = (np.abs(now - partial[:, moving]) > _SETTLED).any(axis=0)
        partial[:, moving], moving = now, moving[unsettled]
    solved = _least_squares(sums, partial)

    def everywhere(values: Array) -> Array:
        out = np.full((*values.shape[:-1], *y.shape), np.nan)
        out[..., fitted] = values
        return out

    beta, inverse = everywhere(solved[:k, k]), everywhere(-solved[:k, :k])
    phi, s2 = everywhere(-_filters(partial)[-1][1:]), ratio(everywhere(np.maximum(solved[k, k], 0)), df)
    carried, growth = _carried(np.where(used, data, np.nan), phi, span)
    new = data[:k] - carried[:k]
    centre = first[k] + carried[k] + (beta * new).sum(axis=0)
    level = first[k] + carried[k] - (beta * (carried[:k] + first[:k])).sum(axis=0) + beta[0]
    leverage = np.maximum((new * (inverse * new).sum(axis=1)).sum(axis=0), 0)
    return ErrorFit(n, df, enough, centre, level, beta[1:], phi, s2, s2 * (growth + leverage))


def _pairs(order: int) -> list[tuple[int, int, int]]:
    """Depth (how many years just before an observation are known, up to the order), and two lags within it."""
    return [(depth, i, j) for depth in range(order + 1) for i in range(depth + 1) for j in range(i + 1)]


def _lagged_products(data: Array, used: Array, order: int, span: int | None, fitted: Array) -> Array:
    """[pair, column, column, fit]."""
    at_least = [used]
    for lag in range(1, order + 1):
        at_least.append(at_least[-1] & lagged(used, lag, fill=False))
    lags, sums = [lagged(data, lag, fill=0) for lag in range(order + 1)], []
    for depth, i, j in _pairs(order):
        product = lags[i][:, None] * lags[j] * at_least[depth]
        running = np.cumsum(product if depth == order else product * ~at_least[depth + 1], axis=-1)
        total = lagged(running, fill=0)
        if span:
            # The span's first years cannot look back beyond it, which caps their depth.
            total += lagged(product, span - depth, fill=0) - lagged(running, span - depth, fill=0)
        total = total[..., fitted]
        sums.append(total if i == j else total + total.swapaxes(0, 1))
    return np.ascontiguousarray(np.stack(sums))


def _filters(partial: Array) -> list[Array]:
    """For each depth, the weights (1, -phi) that turn errors into innovations: the Durbin-Levinson recursion."""
    filters = [np.ones((1, partial.shape[-1]))]
    for coefficient in partial:
        longer = np.concatenate([filters[-1], np.zeros_like(filters[0])])
        filters.append(longer - coefficient * longer[::-1])
    return filters


def _weights(partial: Array) -> Array:
    """[pair, fit]: each pair's part in the sum of squared innovations."""
    filters = _filters(partial)
    precision = [np.prod(1 - partial[depth:] ** 2, axis=0) for depth in range(len(filters))]
    return np.stack([precision[depth] * filters[depth][i] * filters[depth][j] for depth, i, j in _pairs(len(partial))])


def _least_squares(sums: Array, partial: Array) -> Array:
    """The swept matrix of generalised least squares: coefficients and the residual sum in its last column."""
    cross = np.einsum("pabf,pf->abf", sums, _weights(partial))
    for pivot, floor in enumerate([np.abs(cross[i, i]) * SINGULAR for i in range(len(cross) - 1)]):
        sweep(cross, pivot, floor)
    return np.asarray(cross)


def _improve(partial: Array, sums: Array, solved: Array) -> None:
    """A Newton step for each partial autocorrelation, in place. The sum of squares is a parabola in each."""
    residual = np.concatenate([-solved[:-1, -1], np.ones_like(solved[-1:, -1])])
    products = np.einsum("pabf,abf->pf", sums, residual[:, None] * residual)
    counts = sums[[index for index, (_, i, _) in enumerate(_pairs(len(partial))) if i == 0], 0, 0]
    for index, now in enumerate(partial.copy()):
        squares = []
        for trial in (-1, 0, 1):
            partial[index] = trial
            squares.append((products * _weights(partial)).sum(axis=0))
        slope, bend = (squares[2] - squares[0]) / 2, (squares[2] + squares[0]) / 2 - squares[1]
        s2 = np.maximum(squares[1] + slope * now + bend * now**2, 0) / counts.sum(axis=0)
        barrier = 2 * s2 * counts[: index + 1].sum(axis=0) / (1 - now**2)
        step = ratio(slope + 2 * bend * now + barrier * now, 2 * np.abs(bend) + barrier * (1 + now**2) / (1 - now**2))
        # Going at most halfway to the edge keeps a step from landing where the likelihood is steepest.
        moved = np.clip(now - np.nan_to_num(step), (now - 1) / 2, (now + 1) / 2)
        partial[index] = np.clip(moved, -_STATIONARY, _STATIONARY)


def _carried(data: Array, phi: Array, span: int | None) -> tuple[Array, Array]:
    """What the AR terms expect of each column from its earlier values, and the variance of that in innovations."""
    recent, doubt = [np.zeros(data.shape)] * len(phi), [np.zeros(data.shape[1:])] * len(phi)
    for lag in range(min(_MAX_ERROR_LAG, span or _MAX_ERROR_LAG) if len(phi) else 0, -1, -1):
        expected = sum(
            (coefficient * value for coefficient, value in zip(phi, recent, strict=True)), np.zeros(data.shape)
        )
        growth = sum(
            (coefficient**2 * value for coefficient, value in zip(phi, doubt, strict=True)), np.ones(data.shape[1:])
        )
        seen = lagged(data, lag)
        recent = [np.where(np.isnan(seen), expected, seen), *recent[:-1]]
        doubt = [np.where(np.isnan(seen[0]), growth, 0.0), *doubt[:-1]]
    return expected, growth
