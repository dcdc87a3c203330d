"""Unadjusted forecasts from two or more years ahead, for every year at once. docs/outlook.md gives the method.

Arrays are [stock, age, year], by the year that is forecast. A forecast's *origin* is the first year that was not yet
counted when it was made, so a forecast `ahead` years ahead lies `ahead - 1` years after its origin.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.history import History
from forecast_core.data.off_years import OffYears
from forecast_core.engine import stages
from forecast_core.models import MODELS
from forecast_core.models.base import Prediction, from_log
from forecast_core.models.bristol_bay import gates
from forecast_core.models.inputs import ModelInputs, Scope
from forecast_core.models.methods import method_named
from forecast_core.models.methods.adfg import plain_mean
from forecast_core.models.methods.base import FALLBACK
from forecast_core.settings import Settings, only
from forecast_core.stats.arrays import Array, lagged, positive
from forecast_core.stats.regression import expanding_fit

_TOO_COSTLY_TO_REFIT = ("ensemble", "best")  # an outlook and its hindcasts would take some 200 fits


class Ahead(NamedTuple):
    cells: Array
    active: Array  # [stock, year]: the stocks that a total must include
    carried: Array  # [stock, year]: the method could not be fitted, so its forecast of a nearer year stands


def after(values: Array, years: int, fill: float = np.nan) -> Array:
    """The same values, each moved `years` later on a year axis that is as much longer."""
    return np.concatenate([np.full((*values.shape[:-1], years), fill, dtype=values.dtype), values], axis=-1)


@dataclass(frozen=True, eq=False, kw_only=True)
class _HistoryRunOn(History):
    """The counts before an origin, and then the returns that were forecast from it."""

    ahead: int
    forecasts: dict[str, Array]  # by age, [stock, year]: for the years from the origin

    def _as_written(self, measure: str, age: str, lag: int = 0) -> Array:
        values, origin = super()._as_written(measure, age, lag), len(self.years) - self.ahead
        values[:, origin + lag :] = np.nan
        if measure == RETURN and age in self.forecasts:
            run_on = values[:, origin + lag : origin + lag + self.ahead - 1]
            run_on[:] = self.forecasts[age][:, : run_on.shape[-1]]
        return values


@dataclass(frozen=True, eq=False, kw_only=True)
class _HistoryOfForecasts(History):
    """What is known of each year from `ahead` years before it: a forecast of each return, and the older counts."""

    ahead: int
    forecasts: dict[str, Array]  # by age, [stock, year]: from a year less far ahead, and so a year shorter
    off: Array  # [stock, year]

    def _as_written(self, measure: str, age: str, lag: int = 0) -> Array:
        if lag >= self.ahead:
            return super()._as_written(measure, age, lag)
        out = np.full((len(self.stocks), len(self.years)), np.nan)
        if measure == RETURN:
            out[:, :-1] = self.forecasts.get(age, np.nan)
            return lagged(out, lag)
        if lag == 0:  # a model looks back from this series by a year or more
            return after(super()._as_written(measure, age)[:, : -self.ahead + 1], self.ahead - 1)
        return out

    @cached_attribute
    def off_years(self) -> OffYears:
        return OffYears(self.off, np.zeros(self.off.shape, dtype=bool), self.off)


def _off_years(history: History, ahead: int) -> Array:
    """[stock, year]: the off years as they were expected at the origin. They come every second year."""
    expected = history.off_years.expected
    return after(expected if ahead % 2 else lagged(expected, fill=False), ahead - 1, fill=False)


def _as_at_origin(chosen: Array, history: History, ahead: int) -> Array:
    """A mask of `Scope`, as it stood at the origin, or in the year before if the origin was an off year."""
    at_origin = np.where(history.off_years.expected[:, None], lagged(chosen, fill=False), chosen)
    return np.asarray(after(at_origin, ahead - 1, fill=False) & ~_off_years(history, ahead)[:, None])


def _whole_stocks(inputs: ModelInputs, point: Array) -> Array:
    complete = inputs.ready & ~(inputs.scope.major & np.isnan(point)).any(axis=1)
    return np.where(inputs.scope.wanted & complete[:, None], point, np.nan)


def _masks(inputs: ModelInputs, ahead: int) -> Array:
    """[major or wanted, stock, age, year]."""
    return np.stack([_as_at_origin(mask, inputs.history, ahead) for mask in (inputs.scope.major, inputs.scope.wanted)])


def _fitted(inputs: ModelInputs, known: History, masks: Array, name: str, settings: Settings) -> Array:
    """The method's forecasts from a history that holds forecasts. Its predictions are not worth the cache's room."""
    method, later = method_named(name), ModelInputs(Scope(known, inputs.ages, *masks), inputs.starts)
    predictions = {model: MODELS[model].predict(later, only(settings, *MODELS[model].reads)) for model in method.models}
    return _whole_stocks(later, method.combine(later, predictions, settings).point)


def _by_age(inputs: ModelInputs, cells: Array) -> dict[str, Array]:
    return dict(zip(inputs.ages, cells.swapaxes(0, 1), strict=True))


def by_method(dataset: Dataset, inputs: ModelInputs, name: str, settings: Settings, ahead: int) -> Ahead:
    """The method, with its own forecasts in place of the returns not yet counted. `settings` hold what it reads."""
    active = np.asarray(_masks(inputs, ahead)[0].any(axis=1))
    if name in _TOO_COSTLY_TO_REFIT or method_named(name).slow:
        cells, carried = _in_one_fit(dataset, inputs, name, settings, ahead)
        return Ahead(cells, active, carried)
    return Ahead(_refitted(dataset, inputs, name, settings, ahead), active, np.zeros(active.shape, dtype=bool))


def _one_year_ahead(inputs: ModelInputs, name: str, settings: Settings) -> Array:
    return _whole_stocks(inputs, stages.combine(inputs, method_named(name), settings)[1].point)


@cached
def _refitted(dataset: Dataset, inputs: ModelInputs, name: str, settings: Settings, ahead: int) -> Array:
    """A fit for each origin: to the counts before it, followed by the forecasts that were made from it."""
    if ahead == 1:
        return _one_year_ahead(inputs, name, settings)
    nearer = [_refitted(dataset, inputs, name, settings, years) for years in range(1, ahead)]
    masks = [_masks(inputs, years) for years in range(1, ahead + 1)]
    cells = np.full(masks[-1].shape[1:], np.nan)

    def made_from(origin: int, by_horizon: list[Array]) -> Array:
        return np.stack([values[..., origin + step] for step, values in enumerate(by_horizon)], axis=-1)

    for column in np.flatnonzero(masks[-1].any(axis=(0, 1, 2))).tolist():
        origin, year = column - ahead + 1, int(inputs.years[0] + column)
        forecasts = _by_age(inputs, made_from(origin, nearer))
        known = _HistoryRunOn(dataset, year, inputs.history.only_ages, ahead=ahead, forecasts=forecasts)
        chosen = np.concatenate([masks[0][..., :origin], made_from(origin, masks)], axis=-1)
        cells[..., column] = _fitted(inputs, known, chosen, name, settings)[..., -1]
    return cells


@cached
def _in_one_fit(
    dataset: Dataset, inputs: ModelInputs, name: str, settings: Settings, ahead: int
) -> tuple[Array, Array]:
    """The method forecasts its own forecasts from a year less far ahead, so one fit serves every origin.

    What a return is expected to be two years ahead is what next year's forecast of it is expected to be. This does as
    well as refitting for a method that follows the recent level. A long-run mean of long-run means would lag.
    """
    if ahead == 1:
        return _one_year_ahead(inputs, name, settings), np.zeros(inputs.scope.active.shape, dtype=bool)
    history, nearer = inputs.history, _in_one_fit(dataset, inputs, name, settings, ahead - 1)[0]
    off, masks = _off_years(history, ahead), _masks(inputs, ahead)
    known = _HistoryOfForecasts(
        dataset, history.year + ahead - 1, history.only_ages, ahead=ahead, forecasts=_by_age(inputs, nearer), off=off
    )
    cells, latest = _fitted(inputs, known, masks, name, settings), after(nearer, 1)
    latest = np.where(lagged(off, fill=False)[:, None], lagged(latest), latest)
    carried = np.isnan(cells).all(axis=1) & (masks[1] & ~np.isnan(latest)).any(axis=1)
    return np.where(carried[:, None] & masks[1], latest, cells), carried


@cached
def from_spawners(inputs: ModelInputs, significance: float, ahead: int) -> Ahead:
    """The 1991 report's outlook: the origin's spawner-recruit fit, at the escapements that were counted by then.

    The mean return stands in where the fit fails a gate, or the spawners are not yet counted.
    """
    settings = Settings(significance=significance)
    fit, mean = (stages.predict(inputs, model, settings) for model in ("spawner-recruit", FALLBACK))
    assert fit.fitted_range and fit.p is not None

    def parents(age: str) -> Array | None:
        counted = (ages.total(ages.PINK if age == ages.ALL else age) or 0) >= ahead
        return inputs.parents_of(age, ahead - 1) if counted else None

    spawners = inputs.by_age(parents)
    log_at, log_x, log_y = (np.log(positive(fish)) for fish in (spawners, inputs.spawners, inputs.returns))
    ricker = log_at + expanding_fit(log_y - log_x, inputs.spawners).predict(spawners)
    point = from_log(np.where(fit.form == "ricker", ricker, expanding_fit(log_y, log_x).predict(log_at)))
    recruits = Prediction(point, fit.n, gates(spawners, fit.n, *fit.fitted_range, fit.p, significance))
    by_origin = plain_mean({"spawner-recruit": recruits, FALLBACK: mean}).point
    major = _as_at_origin(inputs.scope.major, inputs.history, ahead)
    cells, active = np.where(major, after(by_origin, ahead - 1), np.nan), np.asarray(major.any(axis=1))
    whole = ~(major & np.isnan(cells)).any(axis=1, keepdims=True)
    return Ahead(np.where(whole, cells, np.nan), active, np.zeros(active.shape, dtype=bool))
