"""The estimators of Brannian, Mathisen & McCaughran (1982), each with its prediction variance."""

from dataclasses import replace

import numpy as np

from forecast_core.arrays import Array, positive
from forecast_core.models.base import Model, Prediction
from forecast_core.models.linear import placeholder, regression
from forecast_core.panel import Panel
from forecast_core.regression import Fit
from forecast_core.settings import Settings

# The error variance of a ratio estimator is proportional to the predictor to this power.
MEAN_RATIO, RATIO_OF_MEANS = 2, 1


def _paired(y: Array, x: Array) -> Array:
    """The report leaves broods with no younger sibling out of every fit."""
    return np.where((x > 0) & ~placeholder(x), y, np.nan)


def sibling_line(y: Array, x: Array) -> tuple[Prediction, Fit]:
    """A zero predictor gives the intercept."""
    prediction, fit = regression(_paired(y, x), [x], predictor=x)
    last = fit.last()
    return replace(prediction, p=fit.p_value(), curve=lambda at: np.maximum(last.predict(at), 0)), fit


def sibling_ratio(y: Array, x: Array, power: int) -> tuple[Prediction, Fit]:
    """Both ratios are weighted lines through the origin: dividing by the scale of the error makes them plain."""
    scale = positive(x) ** (power / 2)
    scaled, fit = regression(_paired(y, x) / scale, [x / scale], predictor=x, intercept=False)
    scaled_limits, latest = scaled.limits, fit.last().slopes[0]
    assert scaled.spread is not None and scaled_limits is not None

    def limits(level: float) -> tuple[Array, Array]:
        lower, upper = scaled_limits(level)
        return lower * scale, upper * scale

    point, spread = scaled.point * scale, scaled.spread * scale
    return replace(scaled, point=point, spread=spread, limits=limits, p=None, curve=lambda at: latest * at), fit


def _sibling_linear(panel: Panel, settings: Settings) -> Prediction:
    return sibling_line(panel.returns, panel.siblings)[0]


MODELS: tuple[Model, ...] = (
    Model(
        "sibling-linear",
        "Sibling regression",
        "A straight line, without logarithms, on last year's return of the same brood.",
        _sibling_linear,
        needs=("ages",),
        predictor="Younger siblings",
    ),
    Model(
        "mean-ratio",
        "Mean ratio",
        "The younger siblings times the mean of earlier broods' ratios of older to younger siblings.",
        lambda panel, settings: sibling_ratio(panel.returns, panel.siblings, MEAN_RATIO)[0],
        needs=("ages",),
        predictor="Younger siblings",
    ),
    Model(
        "ratio-of-means",
        "Ratio of means",
        "The younger siblings times all earlier broods' older siblings over all their younger ones.",
        lambda panel, settings: sibling_ratio(panel.returns, panel.siblings, RATIO_OF_MEANS)[0],
        needs=("ages",),
        predictor="Younger siblings",
    ),
)
