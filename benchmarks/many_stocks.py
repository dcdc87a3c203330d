"""Hindcasts of many stocks by each forecaster, and their score against the best simple rule."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks import train_blend
from benchmarks.stocks_data import StockGroup, scored_years
from forecast_core import Forecast, Settings
from forecast_core.data.history import whole_history
from forecast_core.engine.correction import correct
from forecast_core.engine.pipeline import hindcast
from forecast_core.models.base import Prediction
from forecast_core.models.blend import model as blend
from forecast_core.models.blend.fits import Fit
from forecast_core.models.methods import ensemble
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.topics.hindcasts.comparison import simple_rules

_FEWEST_YEARS = 6


class Hindcasts(NamedTuple):
    """One group's arrays [stock, year], up to the year after its last return."""

    group: StockGroup
    run: Array
    rules: Array  # [rule, stock, year]
    scored: Array


def whole_hindcast(group: StockGroup, method: str) -> Forecast:
    return hindcast(group.dataset, Settings(method=method, year=whole_history(group.dataset).year))


def by_stock(result: Forecast) -> Array:
    return np.asarray(result.sums.forecast[result.hierarchy.rivers])


def cases(group: StockGroup) -> Hindcasts:
    """The years that every simple rule and the ensemble forecast, for stocks that have enough of them."""
    history = whole_history(group.dataset)
    rules = np.stack(list(simple_rules(history.run, two_lines=group.species == "pink").values()))
    scored = scored_years(history) & ~np.isnan(rules.sum(axis=0) + by_stock(whole_hindcast(group, "ensemble")))
    return Hindcasts(group, history.run, rules, scored & (scored.sum(axis=1, keepdims=True) >= _FEWEST_YEARS))


def log_ratios(every: Sequence[Hindcasts], forecasts: Sequence[Array]) -> pd.Series:
    """By species and stock: the logarithm of the mean absolute error over that of the stock's best simple rule."""
    ratios = {}
    for each, forecast in zip(every, forecasts, strict=True):
        for index, stock in enumerate(each.group.dataset.stocks):
            years = each.scored[index] & ~np.isnan(forecast[index])
            if years.sum() >= _FEWEST_YEARS:
                errors = np.abs(np.vstack([forecast[index], each.rules[:, index]]) - each.run[index])[:, years]
                own, *rules = errors.mean(axis=1)
                ratios[each.group.species, stock.name] = np.log(own / min(rules))
    return pd.Series(ratios)


def fits_without_each_region(groups: Sequence[StockGroup]) -> dict[str, dict[int, Fit]]:
    """The blend trained again for each region, on the other regions alone."""
    years = train_blend.cut_offs(group.dataset for group in groups)
    by_cut_off = {year: [train_blend.cases_before(group.dataset, year) for group in groups] for year in years}

    def without(region: str) -> dict[int, Fit]:
        return train_blend.fit_each(
            {
                year: [part for part, group in zip(parts, groups, strict=True) if group.region != region]
                for year, parts in by_cut_off.items()
            }
        )

    return {region: without(region) for region in sorted({group.region for group in groups})}


def with_fits(result: Forecast, fits: Mapping[int, Fit]) -> dict[str, Prediction]:
    """The ensemble's members, with the blend made from other fits."""
    return {**result.members, blend.MODEL.name: blend.predict_with(result.inputs, fits)}


def combined_by_stock(result: Forecast, members: Mapping[str, Prediction]) -> Array:
    """[stock, year]: what the ensemble would have forecast from these members, with its correction."""
    inputs = result.inputs
    point = ensemble.combine(inputs, members, result.settings).point
    rivers = known_sum(np.where(np.isnan(result.cells), np.nan, point), axis=1)
    fix = correct(result.dataset, result.settings, rivers, inputs.history.run, inputs.scope.active)
    return np.asarray(rivers * fix.factor)


def auto_ets(every: Sequence[Hindcasts]) -> list[Array]:
    """statsforecast's AutoETS, fitted for each scored year to the stock's earlier runs. Gaps are closed up."""
    from statsforecast.models import AutoETS

    forecasts = [np.full(each.run.shape, np.nan) for each in every]
    for each, forecast in zip(every, forecasts, strict=True):
        for stock, year in np.argwhere(each.scored):
            earlier = each.run[stock, :year]
            forecast[stock, year] = max(AutoETS().forecast(earlier[~np.isnan(earlier)], h=1)["mean"][0], 0)
    return forecasts
