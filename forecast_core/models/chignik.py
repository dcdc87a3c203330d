"""The models of Dahlberg, Phinney & Lechner (1968)."""

from dataclasses import replace

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import SPAWNERS
from forecast_core.models.averages import Typical
from forecast_core.models.base import Model, Prediction, from_log
from forecast_core.models.composition import named, one_of, without_runaways
from forecast_core.models.egegik import paired
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import log, placeholder, regression
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array
from forecast_core.stats.regression import Fit

MEAN_YEARS = 5


def surface(y: Array, siblings: Array, spawners: Array) -> tuple[Prediction, Fit]:
    """The terms are in the report's order: S, R, SR, S², R²."""
    terms = [spawners, siblings, spawners * siblings, spawners**2, siblings**2]
    prediction, fit = regression(np.where(placeholder(siblings), np.nan, y), terms, predictor=siblings)
    return replace(named(prediction, "quadratic surface", fit, [siblings, spawners]), p=None), fit


def log_ratio(y: Array, siblings: Array, log_mean: bool = False) -> tuple[Prediction, Fit]:
    """In natural logs, which give the same forecast as the report's common ones."""
    prediction, fit = regression(
        log(paired(y, siblings)), [siblings], predictor=siblings, logged=True, offset=log(siblings), log_mean=log_mean
    )
    last = fit.last()
    shift = last.s2 / 2 * log_mean
    prediction = replace(prediction, curve=lambda at: at * from_log(last.predict(at) + shift))
    return named(prediction, "log ratio", fit, [siblings]), fit


def _surface(inputs: ModelInputs, settings: Settings) -> Prediction:
    """An age with no freshwater part is taken to have had one winter there, as at Black Lake."""

    def parents(age: str) -> Array | None:
        sea = ages.ocean(age)
        lag = ages.total(age) or (sea and sea + 2)
        return inputs.history.series(SPAWNERS, lag=lag) if lag else None

    return without_runaways(surface(inputs.returns, inputs.siblings, inputs.by_age(parents))[0], inputs.returns)


def _log_ratio(inputs: ModelInputs, settings: Settings) -> Prediction:
    return without_runaways(log_ratio(inputs.returns, inputs.siblings, settings.log_point == "mean")[0], inputs.returns)


def _as_the_report(inputs: ModelInputs, settings: Settings) -> Prediction:
    mean = replace(Typical(MEAN_YEARS).of_returns(inputs, settings), form=np.array("five-year mean", dtype=object))
    options = [_surface(inputs, settings), _log_ratio(inputs, settings), mean]
    usable = ~np.isnan([option.usable for option in options])
    return one_of(options, np.where(usable.any(axis=0), usable.argmax(axis=0), len(options) - 1))


MODELS: tuple[Model, ...] = (
    Model(
        "quadratic-surface",
        "Quadratic surface",
        "A regression on the younger siblings, the brood's spawners, their product and their squares.",
        _surface,
        needs=("ages", "spawners"),
        predictor="Younger siblings",
    ),
    Model(
        "log-ratio",
        "Log ratio",
        "A line from the younger siblings to the logarithm of the ratio of older to younger ones.",
        _log_ratio,
        needs=("ages",),
        reads=("log_point",),
        predictor="Younger siblings",
    ),
    Model(
        "chignik",
        "Chignik 1968",
        "The quadratic surface where spawners and siblings are counted, the log ratio with siblings alone, "
        "and otherwise the five-year mean.",
        _as_the_report,
        needs=("ages",),
        reads=("log_point",),
        predictor="Younger siblings",
    ),
)
