"""The predictive distribution of a corrected forecast: its draws, and the ranges that are read from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import Hierarchy, add_up
from forecast_core.engine.draws import SkewedDraws, SymmetricDraws
from forecast_core.models import distributions
from forecast_core.models.distributions import JointDraws, StudentDistribution
from forecast_core.models.methods import method_named
from forecast_core.models.methods.base import Corrected, Method
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array


@dataclass(frozen=True, eq=False)
class PredictiveDistribution:
    """`year` is a position among the years."""

    hierarchy: Hierarchy
    forecast: Array  # [aggregate, year]
    draws: JointDraws
    interval: StudentDistribution | None = None  # a report's symmetric interval, if that was asked for

    @property
    def n(self) -> Array:
        return (self.interval or self.draws).n

    @property
    def basis(self) -> str:
        return (self.interval or self.draws).basis

    def by_stock(self, year: int) -> Array:
        """[stock, draw]."""
        return self.draws.by_stock(year)

    def by_age(self, year: int) -> Array:
        """[stock, age, draw]."""
        return self.draws.by_age(year, self.by_stock(year))

    @cached
    def limits(self, years: tuple[int, ...], level: float, by_age: bool) -> Array:
        """[lower or upper, aggregate, year]: the middle of the draws, stretched if need be to hold the forecast."""
        point, chances = self.forecast[:, years], np.array([1 - level, 1 + level]) / 2
        if self.interval:
            return np.stack(distributions.limits(self.interval, self.forecast, level))[..., years]
        limits = np.full((2, *point.shape), np.nan)
        for column in np.flatnonzero(~np.isnan(point).all(axis=0)):
            limits[..., column] = self._quantiles(years[column], chances, by_age)
        return np.stack([np.minimum(limits[0], point), np.maximum(limits[1], point)])

    def _quantiles(self, year: int, chances: Array, by_age: bool) -> Array:
        """[chance, aggregate]."""
        found, first_river = np.full((len(chances), len(self.forecast)), np.nan), self.hierarchy.rivers.start
        runs = self.by_stock(year)
        # A group adds up the stocks that have a forecast, and has no range if one of them has none.
        counted = np.where(np.isnan(self.forecast[self.hierarchy.rivers, year, None]), 0.0, runs)
        sums = np.vstack([runs, self.hierarchy.over_groups(counted, np.add.reduce)])
        found[:, first_river:] = np.quantile(sums, chances, axis=-1)
        if by_age:
            rows = np.flatnonzero(~np.isnan(self.forecast[:first_river, year]))
            found[:, rows] = np.quantile(self.draws.by_age(year, runs).reshape(first_river, -1)[rows], chances, axis=-1)
        return found


def interval_shape(settings: Settings) -> str:
    """`skewed` or `symmetric`. A choice that only a symmetric interval reads asks for one."""
    reads_variance = settings.method == "weighted" and settings.recruit_variance != "report"
    implied = "symmetric" if settings.interval_errors == "unadjusted" or reads_variance else "skewed"
    return settings.interval or implied


def is_centred(settings: Settings) -> bool:
    """Whether skewed draws have the forecast in their middle: under `steady`, for a method whose own correction it is.

    Other forecasts keep a bias by stock, and their ranges have held much better for allowing for it.
    """
    own = method_named(settings.method).correction
    return own == "steady" and settings.correction in (None, own)


def predictive_distribution(
    method: Method, corrected: Corrected, unadjusted: Array, lacking: Array, settings: Settings
) -> PredictiveDistribution:
    """`unadjusted` is [stock, age, year]. `lacking` [stock, year] says where a correction had too few errors."""
    inputs, hierarchy, sums = corrected.inputs, corrected.hierarchy, corrected.sums
    if method.draws:
        return PredictiveDistribution(hierarchy, sums.forecast, method.draws(corrected))
    record = hierarchy, sums, inputs.returns, inputs.history.run
    if interval_shape(settings) == "skewed":
        centred = is_centred(settings)
        return PredictiveDistribution(hierarchy, sums.forecast, SkewedDraws(*record, centred=centred))
    if method.symmetric_interval:
        interval = method.symmetric_interval(corrected)
    else:
        before = add_up(hierarchy, unadjusted, inputs.scope.active, inputs.returns, inputs.history.run)
        interval = distributions.from_hindcasts(sums, before, hierarchy.any(lacking), settings.interval_errors)
    return PredictiveDistribution(hierarchy, sums.forecast, SymmetricDraws(*record, interval), interval)
