"""The one interface that every model has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from forecast_core.cache import cached_attribute
from forecast_core.models.inputs import ModelInputs
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array

# Why a prediction cannot be used, in the order in which reasons are shown.
REASONS = {
    "ages_assumed": "Ages were assumed, so siblings tell nothing",
    "no_predictor": "Predictor is zero or unknown",
    "placeholder": "Predictor looks like a placeholder",
    "too_few": "Too few years to fit",
    "out_of_range": "Predictor outside the fitted range",
    "not_significant": "Slope not significant",
    "not_earned": "No series has done well enough in hindcasts",
    "failed": "The fit failed",
}
_SIBLING_PREDICTORS = ("Younger siblings", "Two younger ages", "Return to date")


@dataclass(frozen=True, eq=False)
class Prediction:
    """Arrays [stock, age, year], each year from earlier ones only. A rejected prediction keeps its numbers."""

    point: Array  # fish
    n: Array
    rejected: dict[str, Array]  # a key of REASONS, and where it applies
    spread: Array | None = None  # standard deviation, in fish
    predictor: Array | None = None
    fitted_range: tuple[Array, Array] | None = None  # of the predictor
    p: Array | None = None
    form: Array | None = None  # text, for a model that has more than one form
    curve: Callable[[Array], Array] | None = None  # the last year's fit at predictors [stock, age, any]
    limits: Callable[[float], tuple[Array, Array]] | None = None  # its own prediction limits at a level
    # True where a model with several predictors has one outside the range of its fit.
    extrapolated: Array | None = field(default=None, kw_only=True)

    @cached_attribute
    def usable(self) -> Array:
        """The point forecast, or NaN where it was rejected."""
        good = np.isfinite(self.point)
        for applies in self.rejected.values():
            good &= ~applies
        return np.where(good, np.maximum(self.point, 0), np.nan)


@dataclass(frozen=True)
class HindcastsOnRequest:
    """Declared by a model that needs a separate fit for each year, and so hindcasts only the years asked for."""

    setting: str  # the setting that holds how many years before the forecast to hindcast
    usual_years: int  # how many to offer
    most_years: int


@dataclass(frozen=True)
class Model:
    name: str
    label: str
    summary: str  # one sentence, for tooltips and docs
    predict: Callable[[ModelInputs, Settings], Prediction]
    needs: tuple[str, ...] = ()  # of "ages", "spawners", "smolts", "covariates"
    reads: tuple[str, ...] = ()  # the settings that `predict` reads; it sees defaults for the rest
    predictor: str = ""  # what its predictor is, for an axis title
    slow: bool = False  # runs only on request
    hindcasts_on_request: HindcastsOnRequest | None = None

    @property
    def has_sibling_predictor(self) -> bool:
        return self.predictor in _SIBLING_PREDICTORS

    @property
    def uses_siblings(self) -> bool:
        """Whether it is a sibling model. A blend may follow siblings and still do without them."""
        return self.has_sibling_predictor and "ages" in self.needs


def lognormal_sd(mean: Array, variance: Array) -> Array:
    """The standard deviation in fish of a prediction with this mean and variance on the log scale."""
    with np.errstate(over="ignore", invalid="ignore"):
        sd = np.exp(mean + variance / 2) * np.sqrt(np.expm1(variance))
    return np.where(np.isfinite(sd), sd, np.nan)


def from_log(values: Array) -> Array:
    """Back to fish: the median. Unknown where an extrapolation overflows."""
    return np.exp(np.where(values > 80, np.nan, values))
