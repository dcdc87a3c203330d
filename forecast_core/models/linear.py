"""The part that most models are built from: one regression, with any terms, on a chosen scale."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from forecast_core.models.base import Prediction, from_log, lognormal_sd
from forecast_core.models.inputs import MIN_YEARS
from forecast_core.stats.arrays import Array, earlier_range, positive
from forecast_core.stats.regression import Fit, expanding_fit

_PLACEHOLDER = 1  # what people type for "not counted yet" when their tool refuses a zero
_FAR_BELOW = 20


def log(values: Array) -> Array:
    """Unknown for a zero, which therefore stays out of a fit."""
    return np.log(positive(values))


def placeholder(count: Array) -> Array:
    """A count of exactly one fish, where every earlier count above one was far larger."""
    if not (ones := np.asarray(count == _PLACEHOLDER)).any():
        return ones
    return np.asarray(ones & (earlier_range(np.where(count > 1, count, np.nan))[0] >= _FAR_BELOW))


def in_fish(values: Array, logged: bool) -> Array:
    return from_log(values) if logged else np.maximum(values, 0)


def from_normal(
    centre: Array, variance: Array, n: Array, df: Array, logged: bool = False, shift: Array | float = 0.0
) -> Prediction:
    """A prediction with t limits, in fish or in logs. `shift` moves the point and limits from median to mean."""

    def limits(level: float) -> tuple[Array, Array]:
        half = stdtrit(df, (1 + level) / 2) * np.sqrt(variance)
        return in_fish(centre + shift - half, logged), in_fish(centre + shift + half, logged)

    spread = lognormal_sd(centre, variance) if logged else np.sqrt(variance)
    return Prediction(in_fish(centre + shift, logged), n, {}, spread, limits=limits)


def regression(
    y: Array,
    terms: Sequence[Array],
    *,
    predictor: Array | None = None,
    logged: bool = False,
    offset: Array | float = 0.0,
    intercept: bool = True,
    log_mean: bool = False,
) -> tuple[Prediction, Fit]:
    """Fit `y - offset` to the terms, for every year from earlier ones.

    `y` is in fish, or in natural logs of fish if `logged`; the prediction is then the median, or the mean if
    `log_mean`. `predictor` is the count behind the first term, for display and for the placeholder check.
    """
    fit = expanding_fit(y - offset, *terms, intercept=intercept)
    enough = (fit.n >= MIN_YEARS) & (fit.df >= 1)
    centre = np.where(enough, fit.predict(*terms) + offset, np.nan)
    rejected = {"no_predictor": np.broadcast_to(np.isnan(sum(terms) + offset), y.shape), "too_few": ~enough}
    if predictor is not None:
        rejected["placeholder"] = placeholder(predictor)
    prediction = replace(
        from_normal(centre, fit.variance(*terms), fit.n, fit.df, logged, fit.s2 / 2 if logged and log_mean else 0.0),
        rejected=rejected,
        predictor=predictor,
        fitted_range=None if predictor is None else fit.range_of(predictor),
        p=fit.p_value(),
    )
    return prediction, fit
