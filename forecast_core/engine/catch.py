"""The catch that will really be taken: the run, less the escapement that such a run has left in earlier years."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.dataset import HARVEST, SPAWNERS, Interception
from forecast_core.data.history import History
from forecast_core.engine.harvest import intercepted_catch
from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, lagged, positive, ratio

FITTED_YEARS = 15  # the latest years that have both a run and an escapement
FEWEST_YEARS = 5
STALE_YEARS = 10  # a fishery last seen this long ago says little about the next one
_PRIOR_SLOPE = 0.5  # halfway between a fixed escapement and a fixed harvest rate
_PRIOR_WEIGHT = 0.5  # as a sum of squares of log runs: about what three years give
_SEED = 1884


class Catch(NamedTuple):
    """Arrays [..., stock], in fish. NaN for a stock with no escapement line."""

    run: Array
    escapement: Array
    total: Array  # intercepted fish included
    intercepted: Array
    inshore: Array


@dataclass(frozen=True, eq=False)
class EscapementLines:
    """ln(escapement) against ln(run) for each stock and year, fitted to earlier years. Arrays [stock, year]."""

    n: Array
    stale: Array
    incomparable: Array  # spawners outnumber the run in most years, so the two do not count the same fish
    mean_log_run: Array
    mean_log_escapement: Array  # NaN where there is no line
    slope: Array
    sum_of_squares: Array  # of the log runs about their mean, with the prior's weight
    smallest_run: Array
    largest_run: Array
    residuals: Array  # [stock, year, earlier year], over √(n − 2), and 0 for a year outside the fit

    def escapement(self, run: Array, years: int | slice, deviation: Array | float = 0.0) -> Array:
        """For runs [draw, stock] in one year, or [year, stock]. `deviation` is from the line, in logarithms."""
        distance = np.log(np.maximum(run, 1)) - self.mean_log_run.T[years]
        widening = np.sqrt(1 + ratio(1, self.n.T[years]) + distance**2 / self.sum_of_squares.T[years])
        log_escapement = self.mean_log_escapement.T[years] + self.slope.T[years] * distance + widening * deviation
        return np.asarray(np.minimum(np.exp(log_escapement), run))

    def deviations(self, run: Array, year_index: int, correlation: float) -> Array:
        """Departures from the line for the draws `run` [draw, stock], with this correlation to the log of the run.

        The rest is normal, with the covariance of the residuals, so rivers that are fished together move together.
        """
        residuals = self.residuals[:, year_index]
        residuals = residuals[:, residuals.any(axis=0)]
        noise = _standard_normals(residuals.shape[1], len(run)).T @ residuals.T
        log_run = np.log(np.maximum(run, 1))
        surprise = np.nan_to_num(ratio(log_run - log_run.mean(axis=0), log_run.std(axis=0)))
        spread = np.sqrt((residuals**2).sum(axis=1))
        return np.asarray(correlation * spread * surprise + np.sqrt(1 - correlation**2) * noise)


@cached
def _standard_normals(rows: int, draws: int) -> Array:
    return np.random.default_rng(_SEED).standard_normal((rows, draws))


def observed_escapement(history: History) -> Array:
    """[stock, year]: the spawners or, where only the catch was counted, the run less the catch."""
    spawners = history.series(SPAWNERS)
    return np.where(np.isnan(spawners), np.maximum(history.run_of_all_ages - history.series(HARVEST), 0), spawners)


def observed_catch(history: History) -> Array:
    """[stock, year]: the run less the spawners, and at least zero."""
    return np.asarray(np.maximum(history.run_of_all_ages - observed_escapement(history), 0))


@cached
def escapement_lines(history: History) -> EscapementLines:
    run, spawners = positive(history.run_of_all_ages), positive(observed_escapement(history))
    counted = ~np.isnan(run + spawners)
    log_run, log_escapement = (
        np.log(np.where(counted, fish, 1.0))[:, None] for fish in (run, np.minimum(spawners, run))
    )
    so_far = counted.cumsum(axis=-1)
    counted_since = lagged(so_far, fill=0)[..., None] - so_far[:, None]
    fitted = counted[:, None] & (counted_since >= 0) & (counted_since < FITTED_YEARS)  # [stock, year, earlier year]
    n = fitted.sum(axis=-1)

    def mean(values: Array) -> Array:
        return ratio((fitted * values).sum(axis=-1), n)

    mean_log_run, mean_log_escapement = mean(log_run), mean(log_escapement)
    x = np.where(fitted, log_run - mean_log_run[..., None], 0.0)
    y = np.where(fitted, log_escapement - mean_log_escapement[..., None], 0.0)
    sum_of_squares = (x**2).sum(axis=-1) + _PRIOR_WEIGHT
    # Between 0 and 1, a larger run gives neither fewer spawners nor a smaller catch.
    slope = np.clip(((x * y).sum(axis=-1) + _PRIOR_WEIGHT * _PRIOR_SLOPE) / sum_of_squares, 0, 1)
    stale = earlier_count(run + spawners, STALE_YEARS) == 0
    incomparable = mean((spawners > 1.01 * run)[:, None]) > 0.5
    usable = (n >= FEWEST_YEARS) & ~stale & ~incomparable
    return EscapementLines(
        n=n,
        stale=stale,
        incomparable=incomparable,
        mean_log_run=mean_log_run,
        mean_log_escapement=np.where(usable, mean_log_escapement, np.nan),
        slope=slope,
        sum_of_squares=sum_of_squares,
        smallest_run=np.where(fitted, run[:, None], np.inf).min(axis=-1),
        largest_run=np.where(fitted, run[:, None], 0.0).max(axis=-1),
        residuals=(y - slope[..., None] * x) / np.sqrt(np.maximum(n - 2, 1))[..., None],
    )


def surprise_correlation(history: History, forecast_run: Array) -> Array:
    """[year]: how far runs above their forecast have also left escapements above the line, over all stocks.

    Fleets and processors prepare for the forecast, so part of a surprise goes up the river.
    """
    run = history.run_of_all_ages
    on_line = escapement_lines(history).escapement(run.T, slice(None)).T
    departure = np.log(positive(ratio(np.minimum(observed_escapement(history), run), on_line)))
    surprise = np.log(positive(ratio(run, forecast_run)))
    unknown = 0 * (departure + surprise)

    def recent_sum(values: Array | float) -> Array:
        return np.asarray(earlier_sum(values + unknown, FITTED_YEARS).sum(axis=0))

    n = recent_sum(1.0)
    correlation = ratio(recent_sum(departure * surprise), np.sqrt(recent_sum(departure**2) * recent_sum(surprise**2)))
    return np.nan_to_num(correlation * n / (n + FITTED_YEARS))


def divide_run(run: Array, escapement: Array, taken: Interception, in_total: Array | bool = True) -> Catch:
    """Intercepted fish are part of the catch, so a catch is never less than they are."""
    caught = run - escapement
    intercepted = intercepted_catch(run, caught, taken, in_total)
    if taken.basis != "run" and taken.share:
        unknown = (np.isnan(caught) & ~np.isnan(run) & in_total).any(axis=-1, keepdims=True)
        intercepted = np.where(unknown, np.nan, intercepted)
    total = np.where(intercepted > caught, intercepted, caught)
    return Catch(run, run - total, total, intercepted, total - intercepted)
