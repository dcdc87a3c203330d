"""Joint draws of every stock and age, from the errors of earlier hindcasts. docs/ranges.md gives the equations.

Each stock's run is drawn first and is then shared out among its ages. A year's draws are made when asked for.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.hierarchy import Hierarchy, Sums
from forecast_core.models.distributions import StudentDistribution
from forecast_core.models.inputs import MIN_YEARS
from forecast_core.stats.arrays import Array, earlier_count, ratio
from forecast_core.stats.log_errors import CORRELATION_YEARS, LogErrors, correlated_normals, log_errors

DRAWS = 1000
CHANCES = (np.arange(DRAWS) + 0.5) / DRAWS
_LOGISTIC = np.log(CHANCES / (1 - CHANCES)) * np.sqrt(3) / np.pi  # quantiles with a standard deviation of 1
_SEED = 1991
_SHARED, _STOCKS, _AGES = range(3)  # separate streams of random numbers


@cached
def _normals(stream: int, rows: int) -> Array:
    """[row, draw], in pairs of opposite sign. Every year uses the same ones, so a range moves only with the data."""
    half = np.random.default_rng([_SEED, stream]).standard_normal((rows, DRAWS // 2))
    return np.hstack([half, -half])


def _correlated(earlier: Array, stream: int) -> Array:
    return correlated_normals(earlier, _normals(_SHARED, CORRELATION_YEARS + 1), _normals(stream, len(earlier)))


def _in_order_of(scores: Array, ascending: Array) -> Array:
    """Each row of `ascending`, rearranged to rise and fall with that row of `scores`."""
    out = np.empty(scores.shape)
    np.put_along_axis(out, np.argsort(scores, axis=-1), ascending, axis=-1)
    return out


@dataclass(frozen=True, eq=False)
class SkewedDraws:
    hierarchy: Hierarchy
    sums: Sums
    returns: Array  # [stock, age, year], including the years that have no hindcast
    run: Array  # [stock, year], likewise

    basis = "the errors of {n} earlier years of hindcasts, with recent years counting most"

    @cached_attribute
    def n(self) -> Array:
        scored = ~np.isnan(self.sums.error[self.hierarchy.rivers]).all(axis=0)
        return np.broadcast_to(earlier_count(np.where(scored, 1.0, np.nan)), self.sums.forecast.shape)

    @property
    def _cells(self) -> Array:
        return self.sums.forecast[: self.hierarchy.rivers.start].reshape(self.returns.shape)

    @cached_attribute
    def _stock_errors(self) -> LogErrors:
        return log_errors(self.sums.forecast[self.hierarchy.rivers], self.run)

    @cached_attribute
    def _age_errors(self) -> LogErrors:
        return log_errors(self._cells, self.returns)

    def _stocks(self, year: int) -> Array:
        """The stocks that have a forecast, largest first, so that their names and order in the file do not matter."""
        stocks = np.flatnonzero(~np.isnan(self._stock_errors.forecast[:, year]))
        return np.asarray(stocks[np.argsort(-self._stock_errors.record[stocks, year], kind="stable")])

    def _scores(self, stocks: Array, year: int) -> Array:
        return _correlated(self._stock_errors.standardised[stocks, :year], _STOCKS)

    def by_stock(self, year: int) -> Array:
        out = np.full((len(self.run), DRAWS), np.nan)
        if self.n[-1, year] >= MIN_YEARS:
            stocks = self._stocks(year)
            errors = self._stock_errors.at(stocks, year)
            sd = np.hypot(errors.sd, self._beyond_record(stocks, year)[:, None])
            out[stocks] = _in_order_of(self._scores(stocks, year), errors.outcomes(sd * _LOGISTIC))
        return out

    def _beyond_record(self, stocks: Array, year: int) -> Array:
        """The log of each stock's forecast over what it would be if no age were forecast above its record.

        No past error speaks for that part of a forecast, so it is all taken as doubt.
        """
        cells = self._cells[stocks, :, year]
        records = np.fmax.reduce(self.returns[stocks, :, :year], axis=-1, initial=0)
        return np.asarray(np.nan_to_num(np.log(ratio(np.nansum(cells, 1), np.nansum(np.minimum(cells, records), 1)))))

    def by_age(self, year: int, by_stock: Array) -> Array:
        out = np.full((*self.returns.shape[:2], DRAWS), np.nan)
        stocks = self._stocks(year)
        rank, age = np.nonzero(~np.isnan(self._cells[stocks, :, year]))
        if not len(age):
            return out
        stock, first_ages = stocks[rank], np.flatnonzero(np.diff(rank, prepend=-1))
        errors = self._age_errors.at(stock, age, year)
        fish = errors.outcomes(errors.sd * _correlated(self._age_errors.standardised[stock, age, :year], _AGES))
        # In a draw where every age comes to nothing, the ages share the run as they share the forecast.
        if (nothing := np.add.reduceat(fish, first_ages) == 0).any():
            fish = np.where(nothing[rank], np.maximum(errors.forecast, 1e-9), fish)
        out[stock, age] = fish * (by_stock[stocks] / np.add.reduceat(fish, first_ages))[rank]
        return out


@dataclass(frozen=True, eq=False)
class SymmetricDraws(SkewedDraws):
    """Draws to go with a report's interval: each stock follows its own, and all are then scaled to the total's."""

    interval: StudentDistribution

    def by_stock(self, year: int) -> Array:
        out = np.full((len(self.run), DRAWS), np.nan)
        stocks, rivers = self._stocks(year), self.hierarchy.rivers
        quantiles = self.interval.quantiles(CHANCES, slice(year, year + 1))[..., 0].T
        own, total = quantiles[rivers][stocks], quantiles[-1]
        if np.isnan(total[0]):
            out[stocks] = _in_order_of(self._scores(stocks, year), own)
            return out
        point = self.sums.forecast[rivers][stocks, year, None]
        # A stock too new for an interval of its own still has its part in the total's.
        runs = _in_order_of(self._scores(stocks, year), np.where(np.isnan(own), point, own))
        sums = runs.sum(axis=0)
        shares = np.where(sums > 0, ratio(runs, sums), np.nan_to_num(ratio(point, point.sum()), nan=1 / len(point)))
        out[stocks] = shares * _in_order_of(sums, total)
        return out
