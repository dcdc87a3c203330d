"""One river's forecast by age and by model, and against its past runs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.theme import CURVE_POINTS
from forecast_core.engine import summary
from forecast_core.engine.prediction_table import prediction_table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import major_ages
from forecast_core.models.blend.fits import shipped_fits
from forecast_core.models.blend.model import MODEL, blend
from forecast_core.models.blend.rules import RULES
from forecast_core.models.composition import RUNAWAY
from forecast_core.models.inputs import MIN_YEARS
from forecast_core.stats.arrays import Array, ratio
from forecast_core.topics.models.numbers import ModelHistory
from forecast_core.topics.run.numbers import benchmarks


def has_ages(result: Forecast, river: str) -> bool:
    return summary.forecast_ages(result, river) != [ages.ALL]


def ages_on_offer(result: Forecast, river: str, asked: str | None = None) -> list[str]:
    """The major ages, and then any minor age that has an override or was `asked` for."""
    overridden = {override.age for override in result.settings.overrides if override.stock == river}
    wanted = {*major_ages(result, river), *overridden, asked}
    return [age for age in summary.forecast_ages(result, river) if age in wanted] or major_ages(result, river)


def age_estimates(result: Forecast, river: str) -> pd.DataFrame:
    """A row for each of `ages_on_offer` and then the river: its `aggregate`, `Estimate`, `share` and `last_year`."""
    only_age = len(summary.forecast_ages(result, river)) == 1
    aggregates = [] if only_age else [Aggregate("age", river, age) for age in ages_on_offer(result, river)]
    aggregates.append(Aggregate("river", river))
    table = pd.DataFrame([summary.estimate(result, aggregate) for aggregate in aggregates])
    forecast = table["forecast"].to_numpy()
    history = result.inputs.history
    stock = history.stocks.index(river)
    last_year = [history.returned(place.age)[stock, -1 - history.years_since_run[stock]] for place in aggregates]
    return table.assign(aggregate=aggregates, share=100 * ratio(forecast, forecast[-1]), last_year=last_year)


def model_predictions(result: Forecast, river: str, age: str) -> pd.DataFrame:
    """This year's rows of `Forecast.predictions` for one age, the largest weight first, with `runaway` added."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    rows = prediction_table(inputs, result.members, result.combined.weights, slice(-1, None), cell)
    rows["runaway"] = rows["point"] > RUNAWAY * np.nanmax(inputs.returns[cell], initial=0) + 1
    return rows.sort_values("weight", ascending=False, kind="stable")


def against_past_runs(result: Forecast, aggregate: Aggregate) -> pd.DataFrame:
    point = summary.point_forecast(result, aggregate)
    rows = [
        (past.label, past.mean, past.lowest, past.highest, 100 * (ratio(point, past.mean).item() - 1))
        for past in benchmarks(result, aggregate)
    ]
    return pd.DataFrame(rows, columns=["label", "mean", "lowest", "highest", "percent_above"])


def rule_forecasts(result: Forecast, river: str, age: str) -> pd.DataFrame:
    """Each rule's `forecast` and percent `weight`, heaviest first. Empty unless the blend is part of the forecast."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    weights = result.combined.weights.get(MODEL.name)
    if weights is None or not weights[cell][-1] > 0:
        return pd.DataFrame(columns=["forecast", "weight"], dtype=float)
    series = np.zeros(inputs.shape[:2], dtype=bool)
    series[cell] = True
    blended = blend(inputs, series, shipped_fits())
    table = pd.DataFrame({"forecast": blended.rules[:, 0, -1], "weight": 100 * blended.weights[:, 0, -1]}, list(RULES))
    return table.dropna().sort_values("weight", ascending=False, kind="stable")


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
        for name, prediction in result.members.items()
        if prediction.curve
        and prediction.predictor is not None
        and min(prediction.n[cell], np.count_nonzero(~np.isnan(prediction.predictor[cell[:2]]))) >= MIN_YEARS
    ]
    weights = result.combined.weights
    return sorted(models, key=lambda name: -weights[name][cell] if name in weights else 0)


def model_curve(result: Forecast, river: str, age: str, model: str) -> FittedCurve:
    """The past years, the fitted curve and this year's point, for one of `models_with_curves`."""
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
