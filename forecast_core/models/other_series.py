"""The ensemble's member for whatever else the data hold, such as a survey of juveniles."""

from dataclasses import replace

import numpy as np

from forecast_core.data.dataset import JACKS, TEMPERATURE
from forecast_core.models import pink
from forecast_core.models.base import Model, Prediction
from forecast_core.models.composition import one_of
from forecast_core.models.inputs import ModelInputs
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_mean, earlier_sum, exp_weighted_mean, ratio

_MIN_YEARS = 8
# What a series that nobody chose must show. The bar is high because a file may hold a dozen such columns.
_SIGNIFICANCE = 0.002
_MIN_HINDCASTS = 5
_MOST_ERROR = 0.9  # as a share of the error of the better plain average
_RECENT_DISCOUNT = 0.7


def other_series(inputs: ModelInputs, settings: Settings) -> Prediction:
    """The regression on the chosen series, or else on the one series that has best earned its place.

    Unless they are chosen, temperatures and jacks are left to the parts of the ensemble that already read them.
    """
    offered = pink.candidates(inputs, left_out=(TEMPERATURE, JACKS))
    if settings.covariates or not offered:
        prediction = pink.on_series(inputs, settings, tuple(dict.fromkeys(settings.covariates)))
    else:
        prediction = _best_earned(inputs, [pink.on_series(inputs, settings, [series]) for series in offered])
    return replace(prediction, p=None, rejected=prediction.rejected | {"too_few": prediction.n < _MIN_YEARS})


def _best_earned(inputs: ModelInputs, options: list[Prediction]) -> Prediction:
    """Each series is judged alone, so one that fails cannot change what another gives."""
    actual = np.sqrt(inputs.returns)
    # A series that only shares a trend with the returns beats their long-run mean, but not their recent level.
    averages = earlier_mean(actual), exp_weighted_mean(actual, _RECENT_DISCOUNT)
    errors = np.stack([_relative_error(option, actual, averages) for option in options])
    significant = np.stack([np.asarray(option.p) <= _SIGNIFICANCE for option in options])
    usable = np.stack([~np.isnan(option.usable) for option in options])
    earned = usable & significant & (errors <= _MOST_ERROR)
    # Where none has earned a place, the row shows one that could be fitted.
    best = one_of(options, np.where(earned, errors, np.where(usable, 1, 2)).argmin(axis=0))
    return replace(best, rejected=best.rejected | {"not_earned": usable.any(axis=0) & ~earned.any(axis=0)})


def _relative_error(option: Prediction, actual: Array, averages: tuple[Array, ...]) -> Array:
    """Its earlier hindcasts' absolute error in square roots, over that of the better average in the same years."""
    missed = np.abs(np.sqrt(option.usable) - actual)
    to_beat = np.min(
        [earlier_sum(np.where(np.isnan(missed), np.nan, np.abs(average - actual))) for average in averages], axis=0
    )
    return np.where(earlier_count(missed) >= _MIN_HINDCASTS, ratio(earlier_sum(missed), to_beat), np.nan)


MODEL = Model(
    "other-series",
    "Other series in the data",
    "A regression on a series such as a survey of juveniles, if you pick it or it has done well in hindcasts.",
    other_series,
    needs=("covariates",),
    reads=("covariates", "covariate_scale"),
)
