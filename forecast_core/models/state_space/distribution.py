"""Predictive distributions for every aggregate, from posterior draws."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecast_core.data.hierarchy import Hierarchy
from forecast_core.models.distributions import EVERY_YEAR
from forecast_core.models.state_space.fits import Fit
from forecast_core.stats.arrays import Array, ratio


@dataclass(frozen=True, eq=False)
class PosteriorDistribution:
    """Each age's draws are scaled as its point was, by a correction or an override, and then added up."""

    fits: Mapping[tuple[int, int], Fit]  # by the positions of stock and year
    hierarchy: Hierarchy
    points: Array  # [stock, age, year], as fitted
    cells: Array  # the same, as shown
    forecast: Array  # [aggregate, year]

    @property
    def n(self) -> Array:
        """For a group, of its shortest record."""
        runs = np.full(self.cells[:, 0].shape, np.nan)
        for position, fit in self.fits.items():
            runs[position] = fit.observations.runs
        by_age = np.repeat(runs, len(self.hierarchy.ages), axis=0)
        return np.nan_to_num(self.hierarchy.stack(by_age, runs, self.hierarchy.over_groups(runs, np.fmin.reduce)))

    @property
    def basis(self) -> str:
        if len({stock for stock, _ in self.fits}) == 1:
            return "the posterior of a model fitted to {n} years, and the forecast is its median"
        return "the posterior of each river's model, fitted to {n} years or more"

    def quantiles(self, chances: Array, years: slice = EVERY_YEAR) -> Array:
        forecast = self.forecast[:, years]
        out = np.full((len(chances), *forecast.shape), np.nan)
        for column, year in enumerate(range(self.forecast.shape[-1])[years]):
            if (rows := ~np.isnan(forecast[:, column])).any():
                out[:, rows, column] = np.quantile(self._draws(year)[rows], chances, axis=1)
        return out

    def _draws(self, year: int) -> Array:
        """[aggregate, draw]."""
        fitted = {stock: fit.draws(self.hierarchy.ages) for (stock, at), fit in self.fits.items() if at == year}
        draws = np.full((len(self.cells), *next(iter(fitted.values())).shape), np.nan)
        draws[list(fitted)] = list(fitted.values())
        relative = np.nan_to_num(ratio(draws, self.points[..., year, None]), nan=1)
        return self.hierarchy.total(relative * self.cells[..., year, None])
