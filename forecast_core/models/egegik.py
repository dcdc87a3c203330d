"""The estimators of Brannian, Mathisen & McCaughran (1982), each with its prediction variance."""

from dataclasses import replace

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SPAWNERS
from forecast_core.models import recruits
from forecast_core.models.base import Model, Prediction
from forecast_core.models.broods import return_to_date
from forecast_core.models.composition import times
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder, regression
from forecast_core.models.single_predictor import fitted_returns
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, lagged, positive, ratio
from forecast_core.stats.regression import Fit

# The error variance of a ratio estimator is proportional to the predictor to this power.
MEAN_RATIO, RATIO_OF_MEANS = 2, 1


def paired(y: Array, x: Array) -> Array:
    """Broods with no younger sibling, or a placeholder for one, stay out of every fit."""
    return np.where((x > 0) & ~placeholder(x), y, np.nan)


def sibling_line(y: Array, x: Array) -> tuple[Prediction, Fit]:
    """A zero predictor gives the intercept."""
    prediction, fit = regression(paired(y, x), [x], predictor=x)
    last = fit.last()
    return replace(prediction, curve=lambda at: np.maximum(last.predict(at), 0)), fit


def sibling_ratio(y: Array, x: Array, power: int) -> tuple[Prediction, Fit]:
    """Both ratios are weighted lines through the origin: dividing by the scale of the error makes them plain."""
    scale = positive(x) ** (power / 2)
    scaled, fit = regression(paired(y, x) / scale, [x / scale], predictor=x, intercept=False)
    latest = fit.last().slopes[0]
    return replace(times(scaled, scale), p=None, curve=lambda at: latest * at), fit


def _sibling_linear(inputs: ModelInputs, settings: Settings) -> Prediction:
    return sibling_line(fitted_returns(inputs, settings), inputs.siblings)[0]


def _with_parents_age(inputs: ModelInputs, settings: Settings) -> Prediction:
    """Where the data do not age the spawners, the run of the brood year stands for them."""
    history = inputs.history

    def share(age: str) -> Array | None:
        younger, lag = ages.younger_sibling(age), ages.total(age)
        if younger is None or lag is None:
            return None
        aged = ratio(history.series(SPAWNERS, younger, lag), history.series(SPAWNERS, lag=lag))
        of_run = ratio(history.series(RETURN, younger, lag), lagged(history.run_of_all_ages, lag))
        return np.where(np.isnan(aged), of_run, aged)

    x = inputs.siblings
    return regression(paired(inputs.returns, x), [x, inputs.by_age(share)], predictor=x)[0]


MODELS: tuple[Model, ...] = (
    Model(
        "sibling-linear",
        "Sibling regression",
        "A straight line, without logarithms, on last year's return of the same brood.",
        _sibling_linear,
        needs=("ages",),
        reads=("first_brood",),
        predictor="Younger siblings",
    ),
    Model(
        "mean-ratio",
        "Mean ratio",
        "The younger siblings times the mean of earlier broods' ratios of older to younger siblings.",
        lambda inputs, settings: sibling_ratio(fitted_returns(inputs, settings), inputs.siblings, MEAN_RATIO)[0],
        needs=("ages",),
        reads=("first_brood",),
        predictor="Younger siblings",
    ),
    Model(
        "ratio-of-means",
        "Ratio of means",
        "The younger siblings times all earlier broods' older siblings over all their younger ones.",
        lambda inputs, settings: sibling_ratio(inputs.returns, inputs.siblings, RATIO_OF_MEANS)[0],
        needs=("ages",),
        predictor="Younger siblings",
    ),
    Model(
        "to-date-mean-ratio",
        "Return to date, mean ratio",
        "The mean ratio, applied to everything that the brood has returned so far.",
        lambda inputs, settings: sibling_ratio(inputs.returns, return_to_date(inputs), MEAN_RATIO)[0],
        needs=("ages",),
        predictor="Return to date",
    ),
    Model(
        "to-date-ratio-of-means",
        "Return to date, ratio of means",
        "The ratio of means, applied to everything that the brood has returned so far.",
        lambda inputs, settings: sibling_ratio(inputs.returns, return_to_date(inputs), RATIO_OF_MEANS)[0],
        needs=("ages",),
        predictor="Return to date",
    ),
    Model(
        "sibling-spawner-age",
        "Sibling with spawner age",
        "The sibling regression, with the share of the brood's parents that were the younger siblings' age.",
        _with_parents_age,
        needs=("ages",),
        predictor="Younger siblings",
    ),
    Model(
        "recruits-by-age",
        "Three-parameter spawner-recruit",
        "A three-parameter curve from the brood's escapement to its return at one age.",
        recruits.age_specific,
        needs=("ages", "spawners"),
        reads=("recruit_variance", "log_point"),
        predictor="Spawners",
    ),
    Model(
        "recruits-apportioned",
        "Apportioned spawner-recruit",
        "A three-parameter curve for the brood's whole return, times the age's mean share of earlier broods.",
        recruits.apportioned,
        needs=("ages", "spawners"),
        predictor="Spawners",
    ),
    Model(
        "errors-in-variables",
        "Errors-in-variables Ricker",
        "A Ricker curve for the brood's whole return that allows for miscounted spawners, times the age's mean share.",
        recruits.errors_in_variables,
        needs=("ages", "spawners"),
        reads=("error_ratio",),
        predictor="Spawners",
        slow=True,
    ),
)
