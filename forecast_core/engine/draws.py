"""Joint draws of every stock and age, from the errors of earlier hindcasts. docs/ranges.md gives the equations.

Each stock's run is drawn first and is then shared out among its ages. A year's draws are made when asked for.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached_attribute
from forecast_core.data.hierarchy import Hierarchy, Sums
from forecast_core.models.distributions import StudentDistribution
from forecast_core.models.inputs import MIN_YEARS
from forecast_core.stats.arrays import Array, earlier_sum, ratio
from forecast_core.stats.log_errors import CORRELATION_YEARS, LogErrors, correlated_normals, log_errors

DRAWS = 1000
CHANCES = (np.arange(DRAWS) + 0.5) / DRAWS
_LOGISTIC = np.log(CHANCES / (1 - CHANCES)) * np.sqrt(3) / np.pi  # quantiles with a standard deviation of 1
_SEED = 1991
_MOST_SHIFT = 0.18  # standard deviations, which leaves a stock's forecast between its 42nd and 58th percentiles


def _normals(stream: int, rows: int) -> Array:
    """[row, draw], in pairs of opposite sign. Every year uses the same ones, so a range moves only with the data."""
    half = np.random.default_rng([_SEED, stream]).standard_normal((rows, DRAWS // 2))
    return np.hstack([half, -half])


_SHARED_NORMALS = _normals(0, CORRELATION_YEARS + 1)


def _in_order_of(scores: Array, ascending: Array) -> Array:
    """Each row of `ascending`, rearranged to rise and fall with that row of `scores`."""
    out = np.empty(scores.shape)
    np.put_along_axis(out, np.argsort(scores, axis=-1), ascending, axis=-1)
    return out


class _ErrorModel(NamedTuple):
    errors: LogErrors
    normals: Array  # a row for each series that is forecast, so a series that comes later changes no earlier year

    def scores(self, *series: Array, year: int) -> Array:
        """[series, draw]: standard normal, and correlated as these series' errors were before `year`."""
        earlier = self.errors.standardised[series][:, :year]
        return correlated_normals(earlier, _SHARED_NORMALS, self.normals[: len(earlier)])


@dataclass(frozen=True, eq=False)
class SkewedDraws:
    hierarchy: Hierarchy
    sums: Sums
    returns: Array  # [stock, age, year], including the years that have no hindcast
    run: Array  # [stock, year], likewise
    centred: bool = field(default=False, kw_only=True)  # on the forecast, rather than shifted by its past bias

    @property
    def basis(self) -> str:
        what = "size" if self.centred else "size and bias"
        return f"the {what} of the errors in {{n}} earlier years of hindcasts, recent years counting most"

    @property
    def n(self) -> Array:
        scored = ~np.isnan(self.sums.actual[self.hierarchy.rivers]).all(axis=0)
        return np.broadcast_to(earlier_sum(np.asarray(scored)), self.sums.forecast.shape)

    @property
    def _cells(self) -> Array:
        return self.sums.forecast[: self.hierarchy.rivers.start].reshape(self.returns.shape)

    @cached_attribute
    def _stock_model(self) -> _ErrorModel:
        errors = log_errors(self.sums.forecast[self.hierarchy.rivers], self.run, self.centred)
        return _ErrorModel(errors, _normals(1, len(self.run)))

    @cached_attribute
    def _age_model(self) -> _ErrorModel:
        most = (~np.isnan(self._cells)).sum(axis=(0, 1)).max()
        return _ErrorModel(log_errors(self._cells, self.returns, self.centred), _normals(2, most))

    def _stocks(self, year: int) -> Array:
        """The stocks that have a forecast, largest first, so that their names and order in the file do not matter."""
        errors = self._stock_model.errors
        stocks = np.flatnonzero(~np.isnan(errors.forecast[:, year]))
        return np.asarray(stocks[np.argsort(-errors.record[stocks, year], kind="stable")])

    def by_stock(self, year: int) -> Array:
        out = np.full((len(self.run), DRAWS), np.nan)
        if self.n[-1, year] >= MIN_YEARS:
            stocks = self._stocks(year)
            errors = self._stock_model.errors.at(stocks, year)
            sd = np.hypot(errors.sd, self._beyond_record(stocks, year)[:, None])
            deviations = _in_order_of(self._stock_model.scores(stocks, year=year), _LOGISTIC)
            if self.centred:
                deviations -= self._shift_to_centre_total(stocks, errors.forecast, sd, errors.outcomes(sd * deviations))
            out[stocks] = errors.outcomes(sd * deviations)
        return out

    def _shift_to_centre_total(self, stocks: Array, forecast: Array, sd: Array, runs: Array) -> float:
        """How many standard deviations to lower every stock's draws by, so that the total's median is its forecast.

        Runs are skewed, so the median of their sum is above the sum of their medians. The arrays have a row a stock.
        """
        counted = self.hierarchy.in_total[stocks]
        excess = np.median(runs[counted].sum(axis=0)) - forecast[counted].sum()
        return float(np.nan_to_num(ratio(excess, (forecast * sd)[counted].sum())).clip(-_MOST_SHIFT, _MOST_SHIFT))

    def _beyond_record(self, stocks: Array, year: int) -> Array:
        """The log of each stock's forecast over what it would be if no age were forecast above its record.

        No past error speaks for that part of a forecast, so it is all taken as doubt.
        """
        cells = self._cells[stocks, :, year]
        records = np.fmax.reduce(self.returns[stocks, :, :year], axis=-1, initial=0)
        return np.asarray(np.nan_to_num(np.log(ratio(np.nansum(cells, 1), np.nansum(np.minimum(cells, records), 1)))))

    def by_age(self, year: int, by_stock: Array) -> Array:
        out = np.full((*self.returns.shape[:2], DRAWS), np.nan)
        cells, stocks = self._cells[..., year], self._stocks(year)
        rank, age = np.nonzero(~np.isnan(cells[stocks]))
        errors = self._age_model.errors.at(stocks[rank], age, year)
        fish = errors.outcomes(errors.sd * self._age_model.scores(stocks[rank], age, year=year))
        starts = np.searchsorted(rank, np.arange(len(stocks) + 1))
        for stock, start, stop in zip(stocks, starts, starts[1:], strict=False):
            ages, own = age[start:stop], fish[start:stop]
            # In a draw where every age comes to nothing, the ages share the run as they share the forecast.
            own[:, ~own.any(axis=0)] = np.maximum(cells[stock, ages, None], 1e-9)
            out[stock, ages] = own * (by_stock[stock] / own.sum(axis=0))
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
            out[stocks] = _in_order_of(self._stock_model.scores(stocks, year=year), own)
            return out
        point = self.sums.forecast[rivers][stocks, year, None]
        # A stock too new for an interval of its own still has its part in the total's.
        runs = _in_order_of(self._stock_model.scores(stocks, year=year), np.where(np.isnan(own), point, own))
        counted = self.hierarchy.in_total[stocks]
        sums = runs[counted].sum(axis=0)
        forecast_shares = np.nan_to_num(ratio(point, point[counted].sum()), nan=1 / counted.sum())
        shares = np.where(sums > 0, ratio(runs, sums), forecast_shares)
        out[stocks] = shares * _in_order_of(sums, total)
        return out
