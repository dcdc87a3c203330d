"""The regression of Kingsbury & Larson (1976), on any series that the data hold."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from forecast_core.data.ages import ALL
from forecast_core.data.dataset import HARVEST, ISSUED, ISSUED_HARVEST, ISSUED_TOTAL, RETURN, SMOLTS, SPAWNERS, WEIGHT
from forecast_core.models.base import Model, Prediction
from forecast_core.models.composition import named, one_of, without_runaways
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import log, regression
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array

MOST_TOGETHER = 3
_NOT_COVARIATES = (
    RETURN,
    SPAWNERS,
    SMOLTS,
    HARVEST,
    ISSUED,
    ISSUED_TOTAL,
    ISSUED_HARVEST,
    WEIGHT,
    "run_cv",
    "escapement_cv",
    "harvest_cv",
    "age_sample",
)


def on_series(inputs: ModelInputs, settings: Settings, covariates: Sequence[tuple[str, int]]) -> Prediction:
    def series(measure: str, lag: int) -> Array:
        values = inputs.returned(ALL, lag) if measure == RETURN else inputs.history.series(measure, lag=lag)
        return np.broadcast_to(np.asarray(values)[:, None], inputs.shape)

    terms = [series(*covariate) for covariate in covariates]
    names = [measure if lag == 1 else f"{measure} {lag} years before" for measure, lag in covariates]
    if settings.odd_even == "yes":
        terms, names = [*terms, np.broadcast_to(inputs.years % 2.0, inputs.shape)], [*names, "odd/even year"]
    terms = terms or [np.full(inputs.shape, np.nan)]
    logged = settings.covariate_scale == "log"
    y = log(inputs.returns) if logged else inputs.returns
    prediction, fit = regression(y, terms, logged=logged, log_mean=settings.log_point == "mean")
    prediction = named(prediction, " + ".join(names), fit, terms)
    return without_runaways(prediction, inputs.returns) if logged else prediction


def candidates(inputs: ModelInputs, left_out: tuple[str, ...] = ()) -> list[tuple[str, int]]:
    """Every series that could be a covariate, each at a lag of one year."""
    unused = (*_NOT_COVARIATES, *left_out)
    return [(name, 1) for name in inputs.history.measures if name.partition(":")[0] not in unused]


def covariates(inputs: ModelInputs, settings: Settings) -> Prediction:
    if settings.covariates:
        return on_series(inputs, settings, tuple(dict.fromkeys(settings.covariates)))
    offered = candidates(inputs)
    if len(offered) <= 1:
        return on_series(inputs, settings, offered)
    options = [on_series(inputs, settings, [covariate]) for covariate in offered]
    # The width of the limits ranks the single series, so that a lucky fit to three years does not win.
    ends = [option.limits(0.8) for option in options if option.limits]
    width = np.array([upper - option.usable for option, (_, upper) in zip(options, ends, strict=True)])
    index = np.where(np.isnan(width), np.inf, width).argmin(axis=0)
    # A series counts for a stock only once it has begun, so one that starts later changes no earlier hindcast.
    begun = np.stack([~np.isnan(inputs.history.series(name, lag=lag)) for name, lag in offered], axis=-1)
    begun = np.logical_or.accumulate(begun, axis=1)
    for together in np.unique(begun.reshape(-1, len(offered)), axis=0):
        if 1 < together.sum() <= MOST_TOGETHER:
            options.append(on_series(inputs, settings, list(compress(offered, together))))
            applies = (begun == together).all(axis=-1)[:, None] & ~np.isnan(options[-1].usable)
            index = np.where(applies, len(options) - 1, index)
    return one_of(options, index)


MODELS: tuple[Model, ...] = (
    Model(
        "covariates",
        "Covariate regression",
        "A regression on the series that you pick; with none picked, on last year's value of all the data's other "
        "series if there are three or fewer, and otherwise of the one with the narrowest limits.",
        covariates,
        needs=("covariates",),
        reads=("covariates", "odd_even", "covariate_scale", "log_point"),
    ),
)
