"""Score rival forecasts on the latest years that all of them cover, and select among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, earlier_mean, earlier_range, known_sum, lagged, ratio

IN_DATA_UNITS = ("mad", "rmse")
IN_PERCENT = ("mape", "mpe", "maape")
_IMPLAUSIBLE_FACTOR = 2
_LOOKBACK_FACTOR = 2  # to make up for gaps, look back up to this many times the years asked for
_ROUNDING = 1e-9


class Comparison(NamedTuple):
    """For each year, the years before it on which rivals are compared. The last axis is those earlier years."""

    forecasts: Array  # [rival, ..., year, earlier]; unknown for a rival that is not entered
    actual: Array  # [..., year, earlier]; unknown in a year that is not scored
    naive_error: Array  # [..., year]

    def score(self, measure: str) -> Array:
        """[rival, ..., year]."""
        if measure == "mase":
            return scoring.mase(self.forecasts, self.actual, self.naive_error)
        by = {
            "mad": scoring.mae,
            "mape": scoring.mape,
            "mpe": scoring.mpe,
            "rmse": scoring.rmse,
            "maape": scoring.maape,
        }
        return by[measure](self.forecasts, self.actual)


def compare_on_common_years(
    points: Array, actual: Array, years: int, entered: Array, when: slice = slice(None)
) -> Comparison:
    """Compare `points` [rival, ..., year] on up to `years` earlier years, for the years `when`.

    A rival with fewer recent hindcasts than that, while another has more, is not entered: it would shorten
    everyone's record.
    """

    def earlier(values: Array) -> Array:
        padded = np.concatenate(
            [np.full((*values.shape[:-1], _LOOKBACK_FACTOR * years), np.nan), values[..., :-1]], axis=-1
        )
        windows = sliding_window_view(padded, _LOOKBACK_FACTOR * years, axis=-1)[..., when, :]
        # Laid out with the short last axis outermost, sums over it run several times faster.
        return np.moveaxis(np.ascontiguousarray(np.moveaxis(windows, -1, 0)), 0, -1)

    forecasts, observed = earlier(points), earlier(actual)
    covered = ~np.isnan(forecasts) & ~np.isnan(observed)
    count = covered.sum(axis=-1) * entered[..., when]
    entered = count >= np.clip(count.max(axis=0), 1, years)
    common = scoring.common_years(forecasts, observed, entered)
    common &= np.cumsum(common[..., ::-1], axis=-1)[..., ::-1] <= years
    naive_error = earlier_mean(np.abs(actual - lagged(actual)))[..., when]
    return Comparison(np.where(entered[..., None], forecasts, np.nan), np.where(common, observed, np.nan), naive_error)


def implausible(points: Array, actual: Array) -> Array:
    """Flag implausible forecasts: over twice the record high, or under half the record low."""
    low, high = earlier_range(actual)
    return np.asarray((points > _IMPLAUSIBLE_FACTOR * high) | (points < low / _IMPLAUSIBLE_FACTOR))


def select(scores: Array, forecasts: Array, margin: float, relative: bool = False) -> tuple[Array, Array]:
    """The mean forecast of the rivals (first axis) scoring within `margin` of the one nearest zero, and their weights.

    The margin is in the units of the scores or, if `relative`, a share of the best one.
    """
    size = np.where(np.isnan(scores + forecasts), np.inf, np.abs(scores))
    best = size.min(axis=0)
    threshold = best * (1 + margin) if relative else best + margin
    chosen = np.isfinite(size) & (size <= threshold * (1 + _ROUNDING))
    weights = np.nan_to_num(ratio(chosen, chosen.sum(axis=0)))
    return known_sum(np.where(chosen, weights * forecasts, np.nan), axis=0), weights
