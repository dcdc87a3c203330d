"""Joint draws from the posterior of each stock."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecast_core.data.hierarchy import Hierarchy
from forecast_core.models.state_space.fits import Fit
from forecast_core.stats.arrays import Array, known_sum, ratio


@dataclass(frozen=True, eq=False)
class PosteriorDraws:
    """Each age's draws are scaled as its point was, by a correction or an override."""

    fits: Mapping[tuple[int, int], Fit]  # by the positions of stock and year
    hierarchy: Hierarchy
    points: Array  # [stock, age, year], as fitted
    cells: Array  # the same, as shown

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

    def by_stock(self, year: int) -> Array:
        return known_sum(self._scaled(year), axis=1)

    def by_age(self, year: int, by_stock: Array) -> Array:
        return self._scaled(year)

    def _scaled(self, year: int) -> Array:
        """[stock, age, draw]."""
        count = min((len(fit.posterior.forecast) for fit in self.fits.values()), default=1)
        relative = np.full((*self.cells.shape[:2], count), np.nan)
        for (stock, at), fit in self.fits.items():
            if at == year:
                draws = fit.draws(self.hierarchy.ages)[:, :count]
                relative[stock] = np.nan_to_num(ratio(draws, self.points[stock, :, year, None]), nan=1)
        return np.asarray(relative * self.cells[..., year, None])
