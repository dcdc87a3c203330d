"""Ways to make one prediction out of others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from forecast_core.models.base import REASONS, Prediction
from forecast_core.stats.arrays import Array, earlier_range
from forecast_core.stats.regression import Fit

RUNAWAY = 2  # times the record return
EXTRAPOLATED = ", extrapolated"  # ends the name of a form


def times(prediction: Prediction, factor: Array) -> Prediction:
    """Its point, spread and limits multiplied by a factor that is taken as exact."""
    unscaled = prediction.limits
    assert unscaled is not None and prediction.spread is not None

    def limits(level: float) -> tuple[Array, Array]:
        lower, upper = unscaled(level)
        return lower * factor, upper * factor

    return replace(prediction, point=prediction.point * factor, spread=prediction.spread * factor, limits=limits)


def without_runaways(prediction: Prediction, returns: Array) -> Prediction:
    """A curve that bends upward can give trillions of fish just beyond its data. Such a forecast is rejected."""
    runaway = prediction.point > RUNAWAY * earlier_range(returns)[1]
    return replace(prediction, rejected=prediction.rejected | {"failed": runaway})


def named(prediction: Prediction, form: str, fit: Fit, predictors: Sequence[Array]) -> Prediction:
    """Name the prediction's form, and flag where any predictor is outside the range of the fit."""
    beyond = np.zeros(prediction.point.shape, dtype=int)
    for x in predictors:
        low, high = fit.range_of(x)
        beyond |= (x < low) | (x > high)
    forms = np.array([form, form + EXTRAPOLATED], dtype=object)
    return replace(prediction, form=forms[beyond], extrapolated=beyond.astype(bool))


def one_of(options: Sequence[Prediction], index: Array) -> Prediction:
    """In each cell and year, the option that `index` names. Every option must have a form and limits."""

    def pick(values: Sequence[Array | None], missing: object = np.nan) -> Array:
        stacked = np.stack([np.broadcast_to(np.asarray(missing) if v is None else v, index.shape) for v in values])
        return np.asarray(np.take_along_axis(stacked, index[None], axis=0)[0])

    def limits(level: float) -> tuple[Array, Array]:
        lower, upper = zip(*(option.limits(level) for option in options if option.limits), strict=True)
        return pick(lower), pick(upper)

    fields: Mapping[str, Array] = {
        name: pick([getattr(option, name) for option in options])
        for name in ("point", "n", "spread", "predictor", "p", "form")
    }
    rejected = {reason: pick([option.rejected.get(reason) for option in options], False) for reason in REASONS}
    extrapolated = pick([option.extrapolated for option in options], False)
    return Prediction(**fields, rejected=rejected, limits=limits, extrapolated=extrapolated)  # type: ignore[arg-type]
