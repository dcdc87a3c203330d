"""Small operations on arrays whose last axis is the year. NaN means unknown."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def lagged(values: Array, years: int = 1, fill: float = np.nan) -> Array:
    """Each year's value from `years` earlier."""
    out = np.full(values.shape, fill, dtype=values.dtype)
    if years < values.shape[-1]:
        out[..., years:] = values[..., : values.shape[-1] - years]
    return out


def earlier_sum(values: Array, span: int | None = None) -> Array:
    """The sum of the known values before each year: all of them, or those of the last `span` years."""
    out = np.zeros(values.shape)
    if span is None:
        out[..., 1:] = values[..., :-1]
        out[np.isnan(out)] = 0
        return np.cumsum(out, axis=-1, out=out)
    known = np.where(np.isnan(values), 0.0, values)
    # Added lag by lag: a difference of running sums would let one huge old value blur later ones.
    for lag in range(1, min(span, values.shape[-1] - 1) + 1):
        out[..., lag:] += known[..., :-lag]
    return out


def earlier_count(values: Array, span: int | None = None) -> Array:
    return earlier_sum(~np.isnan(values), span)


def earlier_mean(values: Array, span: int | None = None) -> Array:
    return ratio(earlier_sum(values, span), earlier_count(values, span))


def earlier_range(values: Array) -> tuple[Array, Array]:
    """The smallest and the largest known value before each year."""
    return lagged(np.fmin.accumulate(values, axis=-1)), lagged(np.fmax.accumulate(values, axis=-1))


def known_sum(values: Array, axis: int) -> Array:
    """The sum of the known values along an axis; unknown where none is known."""
    unknown = np.isnan(values)
    return np.where(unknown.all(axis=axis), np.nan, np.where(unknown, 0.0, values).sum(axis=axis))


def ratio(top: Array | float, bottom: Array | float) -> Array:
    """A quotient that is unknown, not infinite, where the divisor is zero."""
    return np.asarray(top / np.where(np.equal(bottom, 0), np.nan, bottom))


def positive(values: Array) -> Array:
    """The values, with zeros made unknown, ready for a logarithm."""
    return np.where(values > 0, values, np.nan)


def exp_weighted_sum(values: Array, memory: float) -> Array:
    """The sum of the known values before each year, each year counting `memory` times the next."""
    growth = memory ** -np.arange(values.shape[-1], dtype=float)
    return np.asarray(earlier_sum(values * growth) * (1 / (growth * memory)))


def exp_weighted_mean(values: Array, memory: float) -> Array:
    return ratio(exp_weighted_sum(values, memory), exp_weighted_sum(~np.isnan(values), memory))
