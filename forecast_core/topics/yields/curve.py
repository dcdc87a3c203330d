"""A stock's spawner-recruit curve: its estimates, whether it shows a peak, and what each escapement yields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.stats import ricker
from forecast_core.stats.arrays import Array
from forecast_core.topics.yields.broods import Broods

FEWEST_BROODS = 10
WIDEST_PEAK = 5  # the most that Smsy's 95th percentile may be, as a multiple of its 5th
MSY_SHARES = (0.9, 0.8, 0.7)
_CURVE_POINTS = 81


class Estimate(NamedTuple):
    """A median, with the 5th and 95th percentiles."""

    estimate: float
    lower: float = np.nan
    upper: float = np.nan


def estimate(draws: Array) -> Estimate:
    return Estimate(*np.percentile(draws, [50, 5, 95]).tolist())


class Band(NamedTuple):
    """An `Estimate` at each of several places."""

    middle: Array
    lower: Array
    upper: Array


def band(draws: Array) -> Band:
    """From [place, draw]."""
    return Band(*np.percentile(draws, [50, 5, 95], axis=-1))


@dataclass(frozen=True, eq=False)
class Curve:
    broods: Broods
    fitted: Array  # [year]: the broods that it was fitted to
    posterior: ricker.Ricker  # never corrected
    mean_corrected: bool

    @cached_attribute
    def shown(self) -> ricker.Ricker:
        return self.posterior.mean_corrected() if self.mean_corrected else self.posterior

    @property
    def years(self) -> Array:
        return np.asarray(self.broods.years[self.fitted])

    @property
    def spawners(self) -> Array:
        return np.asarray(self.broods.spawners[self.fitted])

    @property
    def recruits(self) -> Array:
        return np.asarray(self.broods.recruits[self.fitted])

    @property
    def yields(self) -> Array:
        return np.asarray(self.recruits - self.spawners)

    @cached_attribute
    def estimates(self) -> dict[str, Estimate]:
        """By the names that `runcast goals` prints."""
        corrected = {"ln_alpha_corrected": self.shown.ln_alpha} if self.mean_corrected else {}
        draws = vars(self.posterior) | corrected | self.shown.reference_points()._asdict()
        return {name: estimate(values) for name, values in draws.items()}

    @property
    def smsy(self) -> Estimate:
        return self.estimates["smsy"]

    @property
    def peak_is_beyond_data(self) -> bool:
        return bool(self.smsy.estimate > self.spawners.max())

    @property
    def has_peak(self) -> bool:
        return not self.peak_is_beyond_data and self.smsy.upper <= WIDEST_PEAK * self.smsy.lower

    @cached_attribute
    def near_best(self) -> tuple[float, float] | None:
        """The escapements that more likely than not give 90% of the maximum sustained yield."""
        if not self.has_peak:
            return None
        spawners = self.smsy.estimate * np.linspace(0.4, 1.8, _CURVE_POINTS)
        likely = spawners[self.shown.profiles(spawners, MSY_SHARES[:1])[0][0] > 0.5]
        return (float(likely[0]), float(likely[-1])) if len(likely) > 1 else None


@cached
def fit(broods: Broods, first: int | None, last: int | None, mean_corrected: bool) -> Curve | None:
    """None with too few broods, or where no Ricker curve fits them."""
    fitted = chosen_broods(broods, first, last)
    if fitted.sum() < FEWEST_BROODS or not np.ptp(broods.spawners[fitted]):
        return None
    posterior = ricker.posterior(broods.years[fitted], broods.spawners[fitted], broods.recruits[fitted])
    return Curve(broods, fitted, posterior, mean_corrected) if posterior else None


def chosen_broods(broods: Broods, first: int | None, last: int | None) -> Array:
    """[year]: the complete broods from the first year to the last."""
    return np.asarray(broods.complete & (broods.years >= (first or 0)) & (broods.years <= (last or np.inf)))


@cached
def recruits_along(curve: Curve, reach: float) -> tuple[Array, Band, Band]:
    """Escapements from none to `reach`, with the return and the yield at each."""
    spawners = np.linspace(0, reach, _CURVE_POINTS)
    recruits = band(curve.shown.recruits(spawners))
    return spawners, recruits, Band(*(edge - spawners for edge in recruits))


@cached
def profiles_along(curve: Curve, reach: float) -> tuple[Array, Array, Array]:
    """Escapements from none to `reach`, with the optimal yield and overfishing profiles [share, escapement]."""
    spawners = np.linspace(0, reach, _CURVE_POINTS)
    return spawners, *curve.shown.profiles(spawners, MSY_SHARES)


class AtEscapement(NamedTuple):
    spawners: float
    expected_yield: Estimate
    optimal: float  # the chance of 90% of the maximum sustained yield
    overfishing: float


def at_escapement(curve: Curve, spawners: float) -> AtEscapement:
    level = np.array([spawners])
    optimal, overfishing = curve.shown.profiles(level, MSY_SHARES[:1])
    return AtEscapement(spawners, estimate(curve.shown.recruits(level) - spawners), optimal.item(), overfishing.item())
