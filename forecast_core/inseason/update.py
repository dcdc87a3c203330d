"""Bayes' rule for one place in one season: a prior for the final count, and the share of it that is in by each day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox, inv_boxcox, stdtrit

from forecast_core.inseason.counts import Counts, Place
from forecast_core.inseason.series import EVERY_DAY, latest_day
from forecast_core.stats.arrays import Array

SHORT_DAYS, LONG_DAYS = 2, 6  # the spans over which a run is seen to be building or fading
_RIDGE = 2  # seasons' worth of evidence that a signal tells nothing
TELLING_SHARE = 0.2  # the counts get their full weight once this share of the run is usually in
HEAVY_TAILS = 5  # degrees of freedom for the errors of preseason forecasts and of escapements
FLOOR = 0.001  # the least share of anything, so that it has a logarithm
_GRID = np.exp(np.linspace(-10, 0, 256))  # the fish to come, as shares of the most that is thought possible


class Prior(NamedTuple):
    """The final count before these counts are seen."""

    point: float  # the number that stands for it
    median: float
    spread: float  # half the width of the 80% range of the Box-Cox transform of (final / median)
    power: float  # of that transform: 0 is the logarithm


class Fit(NamedTuple):
    """A weighted ridge regression's prediction for a new case, as a t distribution."""

    mean: Array
    scale: Array
    df: Array
    slopes: Array


def regress(outcome: Array, signals: Array, new: Array, weights: Array) -> Fit:
    """`outcome` is [season, day], `signals` [season, day, signal] and `new` [day, signal]. NaN is an average signal."""
    seasons = 1 / np.sum(weights**2)
    known = weights[:, None, None] * ~np.isnan(signals)
    centre = np.sum(known * np.nan_to_num(signals), axis=0) / np.maximum(known.sum(axis=0), 1e-12)
    signals, new = np.nan_to_num(signals - centre), np.nan_to_num(new - centre)
    new = np.clip(new, signals.min(axis=0), signals.max(axis=0))  # a few seasons cannot support extrapolation
    mean = weights @ outcome
    weighted = np.moveaxis(weights[:, None, None] * signals, 0, -1)
    cross = weighted @ np.moveaxis(signals, 0, 1)
    inverse = np.linalg.inv(cross + np.eye(cross.shape[-1]) * (cross * _RIDGE / seasons + 1e-6))
    slopes = (inverse @ (weighted @ (outcome - mean).T[..., None]))[..., 0]
    residual = outcome - mean - np.sum(slopes * signals, axis=-1)
    df = np.maximum(seasons - 1 - np.einsum("dkl,dlk->d", inverse, cross), 1)
    leverage = np.einsum("dk,dkl,dl->d", new, inverse, new)
    scale = robust_sd(residual, weights) * np.sqrt((seasons + 1 + leverage) / df)
    return Fit(mean + np.sum(slopes * new, axis=-1), scale, df, slopes)


def robust_sd(deviations: Array, weights: Array) -> Array:
    """The mean absolute deviation, rescaled to a standard deviation. One odd season does not sway it for years."""
    return np.asarray(np.sqrt(np.pi / 2) * (weights @ np.abs(deviations)))


def logit_share(count: Array, final: Array) -> Array:
    """The log of the fish counted over the fish still to come."""
    least = FLOOR * final
    return np.asarray(np.log(np.maximum(count, least) / np.maximum(final - count, least)))


def recent_share(to_date: Array, days: Array, span: int) -> Array:
    """[season, day]: the log of the share of the count to date that came in the last `span` days."""
    now = to_date[:, days]
    recent = now - to_date[:, np.maximum(days - span, 0)]
    share = np.divide(recent, now, out=np.ones_like(now), where=now > 0)
    return np.asarray(np.log(np.clip(share, 5 * FLOOR, 1)))


def seasons_as_reported(place: Place, season: int, earlier: Array) -> Array:
    """[earlier seasons and then this one, day]: the count to date, with this season's missed days in all of them."""
    return np.vstack([place.as_reported_in(season, earlier), place.to_date[season]])


def test_fishery_signal(index: Array, season: int, earlier: Array, days: Array) -> Array:
    """[earlier seasons and then this one, day]: whether the test fishery was building or fading when last fished."""
    index = index[[*earlier, season]]
    last_fished = latest_day(~np.isnan(index))
    filled = np.nan_to_num(np.take_along_axis(index, last_fished, axis=-1))
    share = recent_share(filled.cumsum(axis=-1), EVERY_DAY, LONG_DAYS)
    as_of = np.minimum(last_fished[-1, days], last_fished[:, -1:])
    return np.where(last_fished[:, days] > 0, np.take_along_axis(share, as_of, axis=-1), np.nan)


def fish_to_come(counts: Counts, place: Place, whole: Place | None, year: int, prior: Prior, chances: Array) -> Array:
    """[day, chance]: quantiles of the fish not yet counted. `whole` is the larger run that `place` is part of."""
    season, earlier = counts.season(year), counts.earlier(place, year)
    final, weights = place.final[earlier, None], counts.weights(earlier)
    # Nothing changes on a day with no report, so only the others are worked out.
    as_of = np.maximum(place.last_report[season], whole.last_report[season] if whole else 0)
    if counts.test_fishery is not None:
        as_of = np.maximum(as_of, latest_day(~np.isnan(counts.test_fishery[season])))
    days, position = np.unique(as_of, return_inverse=True)

    to_date = seasons_as_reported(place, season, earlier)
    signals = [recent_share(to_date, place.last_report[season, days], span) for span in (SHORT_DAYS, LONG_DAYS)]
    if whole:
        all_to_date = seasons_as_reported(whole, season, earlier)
        signals.append(recent_share(all_to_date, whole.last_report[season, days], LONG_DAYS))
    if counts.test_fishery is not None:
        signals.append(test_fishery_signal(counts.test_fishery, season, earlier, days))
    stacked = np.stack(signals, axis=-1)
    share = regress(logit_share(to_date[:-1, days], final), stacked[:-1], stacked[-1], weights)

    usual = weights @ (to_date[:-1, days] / final)
    return _posterior(to_date[-1, days], prior, share, np.minimum(usual / TELLING_SHARE, 1), chances)[position]


def _posterior(count: Array, prior: Prior, share: Fit, trust: Array, chances: Array) -> Array:
    """The prior times the likelihood to the power `trust`, on a grid of the log of the fish to come."""
    count, mean, scale, df, trust = (values[:, None] for values in (count, share.mean, share.scale, share.df, trust))
    _, median, spread, power = prior
    by_counts = count * (1 + trust * np.minimum(np.exp(-mean), 1 / TELLING_SHARE))
    to_come = _GRID * np.maximum(median * inv_boxcox(5 * min(spread, 1), power), 6 * by_counts)
    final = count + to_come
    distance = boxcox(final / median, power) * stdtrit(HEAVY_TAILS, 0.9) / spread
    surprise = (np.log(np.maximum(count, FLOOR * median) / to_come) - mean) / np.maximum(scale, 0.01)
    change_of_variable = np.log(to_come / final)
    log_prior = _log_t(distance, HEAVY_TAILS) + power * np.log(final) + change_of_variable
    log_density = log_prior + trust * (_log_t(surprise, df) - change_of_variable)
    density = np.exp(log_density - log_density.max(axis=-1, keepdims=True))
    below = (density.cumsum(axis=-1) - density / 2) / density.sum(axis=-1, keepdims=True)
    return np.array([np.interp(chances, *pair) for pair in zip(below, to_come, strict=True)])


def _log_t(value: Array, df: Array | float) -> Array:
    """The log density of a t distribution, less a constant."""
    return np.asarray(-(df + 1) / 2 * np.log1p(value**2 / df))
