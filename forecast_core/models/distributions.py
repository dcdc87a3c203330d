"""What a source of joint draws must give, and the symmetric intervals of the published reports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import stdtrit

from forecast_core.data.hierarchy import Sums
from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, ratio

EVERY_YEAR = slice(None)


class JointDraws(Protocol):
    """Equally likely seasons, in fish. `year` is a position among the years. NaN where there is no range."""

    @property
    def n(self) -> Array:
        """[aggregate, year]: how many years stand behind the draws."""

    @property
    def basis(self) -> str:
        """Where they come from, to follow "The range comes from", with `{n}` for the number of years."""

    def by_stock(self, year: int) -> Array:
        """[stock, draw]."""

    def by_age(self, year: int, by_stock: Array) -> Array:
        """[stock, age, draw], adding up to the draws `by_stock`."""


@dataclass(frozen=True, eq=False)
class StudentDistribution:
    """A t distribution around the forecast, on the scale fish ** power, cut off at zero."""

    point: Array
    scale: Array
    df: Array
    n: Array
    basis: str
    power: float = 1.0

    def quantiles(self, chances: Array, years: slice = EVERY_YEAR) -> Array:
        df = self.df[:, years]
        distinct, index = np.unique(np.where(df > 0, df, np.nan), return_inverse=True)
        t = stdtrit(distinct, np.asarray(chances)[:, None])[:, index.reshape(df.shape)]
        centre = self.point[:, years] ** self.power
        return np.asarray(np.maximum(centre + t * self.scale[:, years], 0) ** (1 / self.power))


def limits(distribution: StudentDistribution, point: Array, level: float) -> tuple[Array, Array]:
    """The central interval, stretched if need be to hold the forecast."""
    lower, upper = distribution.quantiles(np.array([1 - level, 1 + level]) / 2)
    return np.minimum(lower, point), np.maximum(upper, point)


def from_errors(point: Array, errors: Array) -> StudentDistribution:
    """The 1991 report's interval: F ± t √(Σe² / (N − 2)), with N − 2 degrees of freedom."""
    n = earlier_count(errors)
    scale = np.sqrt(ratio(earlier_sum(errors**2), np.maximum(n - 2, 0)))
    return StudentDistribution(point, scale, n - 2, n, "the errors of {n} earlier hindcasts")


def from_hindcasts(adjusted: Sums, unadjusted: Sums, lacking: Array, errors: str) -> StudentDistribution:
    """From hindcasts made the same way as the forecast. Unadjusted errors serve until there are three."""
    plain = from_errors(adjusted.forecast, unadjusted.error)
    if errors == "unadjusted":
        return plain
    same = from_errors(adjusted.forecast, np.where(lacking, np.nan, adjusted.error))
    use = (same.df > 0) & ~lacking
    scale, n = np.where(use, same.scale, plain.scale), np.where(use, same.n, plain.n)
    basis = same.basis if use[-1, -1] else "the unadjusted errors of {n} earlier hindcasts"
    return StudentDistribution(adjusted.forecast, scale, n - 2, n, basis)
