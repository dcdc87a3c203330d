"""One river: a model's fitted curve with its data, and past runs by age."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.chart_data.models import ModelHistory
from forecast_core.analysis.summary import major_ages
from forecast_core.engine.result import Forecast
from forecast_core.models.inputs import MIN_YEARS
from forecast_core.stats.arrays import Array

CURVE_POINTS = 60


class FittedCurve(NamedTuple):
    years: Array  # those with both a predictor and a return
    predictors: Array
    returns: Array
    largest_return: float  # in any year, with or without a predictor
    curve_predictors: Array
    curve_returns: Array
    forecast_predictor: float
    forecast: float
    rejected: bool


class RunsByAge(NamedTuple):
    years: Array
    total: Array
    major_ages: dict[str, Array]
    other_ages: Array


def models_with_curves(result: Forecast, river: str, age: str) -> list[str]:
    """The method's models that have a fit to draw, in descending order of weight."""
    cell = result.inputs.history.stocks.index(river), result.inputs.ages.index(age), -1
    models = [
        name
        for name, each in result.members.items()
        if each.curve
        and each.predictor is not None
        and min(each.n[cell], np.count_nonzero(~np.isnan(each.predictor[cell[:2]]))) >= MIN_YEARS
    ]
    weights = result.combined.weights
    return sorted(models, key=lambda name: -weights[name][cell] if name in weights else 0)


def model_curve(result: Forecast, river: str, age: str, model: str) -> FittedCurve:
    """`model` must be one of `models_with_curves`."""
    inputs, prediction = result.inputs, result.members[model]
    assert prediction.curve and prediction.predictor is not None
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    predictors, returns = prediction.predictor[cell], inputs.returns[cell]
    known = ~np.isnan(predictors + returns)
    plotted = predictors[known | (inputs.years == result.year)]
    positive = plotted[plotted > 0] if (plotted > 0).any() else np.array([1.0])
    grid = np.linspace(positive.min(), positive.max(), CURVE_POINTS)
    curve = prediction.curve(np.broadcast_to(grid, (*inputs.shape[:2], CURVE_POINTS)))[cell]
    return FittedCurve(
        years=inputs.years[known],
        predictors=predictors[known],
        returns=returns[known],
        largest_return=np.nan_to_num(returns).max(initial=0),
        curve_predictors=grid,
        curve_returns=np.maximum(curve, 0),
        forecast_predictor=predictors[-1],
        forecast=prediction.point[cell][-1],
        rejected=bool(np.isnan(prediction.usable[cell][-1])),
    )


def age_history(result: Forecast, river: str, age: str) -> ModelHistory:
    """The method's own hindcasts and forecast at one age, with any correction."""
    cell = result.inputs.history.stocks.index(river), result.inputs.ages.index(age)
    actual = result.inputs.returns[cell]
    first = int(np.isnan(actual).argmin())
    return ModelHistory(result.inputs.years[first:], actual[first:], result.cells[cell][first:])


def runs_by_age(result: Forecast, river: str) -> RunsByAge:
    history = result.inputs.history
    stock = history.stocks.index(river)
    total = history.settled_run[stock]
    by_age = {
        age: history.returns[stock, history.ages.index(age)] for age in major_ages(result, river) if age in history.ages
    }
    other = total.copy()
    for returns in by_age.values():
        other -= np.nan_to_num(returns)
    return RunsByAge(history.years, total, by_age, other)
