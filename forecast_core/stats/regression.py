"""Least squares for every year at once, each fit from earlier years only, by running sums."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from forecast_core.stats.arrays import Array, earlier_range, earlier_sum, ratio

SINGULAR = 1e-11  # a predictor with less than this share of its variation left adds nothing


@dataclass(frozen=True, eq=False)
class Fit:
    """One fit per series and year; the year is the last axis. NaN where the data cannot determine it."""

    used: Array  # the observations that enter later years' fits
    n: Array
    df: Array
    x_mean: Array  # [predictor, ...]; zero through the origin
    y_mean: Array
    slopes: Array  # [predictor, ...]
    inverse: Array  # [predictor, predictor, ...]: (X'X)^-1 of the centred predictors
    mean_leverage: Array  # 1/n; zero through the origin
    sse: Array
    sst: Array

    @property
    def intercept(self) -> Array:
        return np.asarray(self.y_mean - (self.slopes * self.x_mean).sum(axis=0))

    @property
    def s2(self) -> Array:
        return ratio(self.sse, np.maximum(self.df, 0))

    def predict(self, *x: Array) -> Array:
        return np.asarray(self.y_mean + sum(b * d for b, d in zip(self.slopes, self._off(x), strict=True)))

    def variance(self, *x: Array) -> Array:
        """Of a new observation at x: s²(1 + x'(X'X)^-1 x)."""
        off = self._off(x)
        leverage = sum(a * self.inverse[i, j] * b for i, a in enumerate(off) for j, b in enumerate(off))
        return np.asarray(self.s2 * (1 + self.mean_leverage + leverage))

    def p_value(self, predictor: int = 0, where: Array | bool = True) -> Array:
        """Two-sided P that a slope is zero. It is the costliest step, so `where` can limit it."""
        with np.errstate(divide="ignore", invalid="ignore"):
            t = self.slopes[predictor] / np.sqrt(self.s2 * self.inverse[predictor, predictor])
        out = np.full(t.shape, np.nan)
        needed = ~np.isnan(t) & where
        out[needed] = 2 * stdtr(self.df[needed], -np.abs(t[needed]))
        return out

    def range_of(self, x: Array) -> tuple[Array, Array]:
        """The smallest and largest x behind each fit."""
        return earlier_range(np.where(self.used, x, np.nan))

    def last(self) -> Fit:
        """The final year's fits, with a year axis of one so that they predict at any number of x."""
        return Fit(**{name: values[..., -1:].copy() for name, values in vars(self).items()})

    def _off(self, x: tuple[Array, ...]) -> list[Array]:
        return [predictor - mean for predictor, mean in zip(x, self.x_mean, strict=True)]


def expanding_fit(y: Array, *x: Array, intercept: bool = True) -> Fit:
    """Regress y on the x for each year, over the earlier years in which all of them are known."""
    data = np.stack(np.broadcast_arrays(*x, y))
    k = len(x)
    used = np.isfinite(data).all(axis=0)
    # Measuring from each series' first observation keeps the sums small, and uses nothing later.
    first = np.take_along_axis(data, used.argmax(axis=-1)[None, ..., None], axis=-1) if intercept else 0.0
    with np.errstate(invalid="ignore"):
        data = np.where(used, data - first, 0.0)
    n = earlier_sum(used)
    per_n = ratio(1.0, n) if intercept else np.zeros(n.shape)
    sums = earlier_sum(data)
    means = sums * per_n
    cross = np.empty((k + 1, *data.shape))
    for i in range(k + 1):
        for j in range(i + 1):
            cross[i, j] = cross[j, i] = earlier_sum(data[i] * data[j]) - sums[i] * means[j]
    sst = cross[k, k].copy()
    for pivot, floor in enumerate([cross[i, i] * SINGULAR for i in range(k)]):
        sweep(cross, pivot, floor)
    means += first
    sse = np.maximum(cross[k, k], 0)
    return Fit(used, n, n - k - intercept, means[:k], means[k], cross[:k, k], -cross[:k, :k], per_n, sse, sst)


def sweep(cross: Array, pivot: int, floor: Array) -> None:
    """One step of the sweep operator (Goodnight 1979), in place, on every matrix at once."""
    scale = 1 / np.where(cross[pivot, pivot] > floor, cross[pivot, pivot], np.nan)
    row = cross[pivot] * scale
    cross -= cross[:, pivot, None] * row
    cross[pivot] = cross[:, pivot] = row
    cross[pivot, pivot] = -scale
