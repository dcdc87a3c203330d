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


class Ahead(NamedTuple):
    cells: Array
    active: Array  # [stock, year]: the stocks that a total must include
    carried: Array  # [stock, year]: the method could not be fitted, so its forecast of a nearer year stands


def after(values: Array, years: int, fill: float = np.nan) -> Array:
    """The same values, each moved `years` later on a year axis that is as much longer."""
    return np.concatenate([np.full((*values.shape[:-1], years), fill, dtype=values.dtype), values], axis=-1)


@dataclass(frozen=True, eq=False, kw_only=True)
class _HistoryAhead(History):
    """What is known of each year from `ahead` years before it: a forecast of each return, and the older counts."""

    ahead: int
    forecasts: dict[str, Array]  # by age, [stock, year]: from a year less far ahead, and so a year shorter
    off: Array  # [stock, year]

    def _as_written(self, measure: str, age: str, lag: int = 0) -> Array:
        out = np.full((len(self.stocks), len(self.years)), np.nan)
        if measure == RETURN:
            out[:, :-1] = self.forecasts.get(age, np.nan)
            return lagged(out, lag)
        if lag == 0:  # a model looks back from this series by a year or more
            return after(super()._as_written(measure, age)[:, : -self.ahead + 1], self.ahead - 1)
        return super()._as_written(measure, age, lag) if lag >= self.ahead else out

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


def _complete(inputs: ModelInputs, point: Array) -> Array:
    """[stock, year]: where the method has a forecast at every major age."""
    return np.asarray(inputs.ready & ~(inputs.scope.major & np.isnan(point)).any(axis=1))


@cached
def by_method(dataset: Dataset, inputs: ModelInputs, name: str, settings: Settings, ahead: int) -> Ahead:
    """The method, run on its own forecasts from a year less far ahead as though they were the returns.

    What a return is expected to be two years ahead is what next year's forecast of it is expected to be. So one fit
    serves every origin. `settings` hold only what the method reads.
    """
    method, history = method_named(name), inputs.history
    if ahead == 1:
        point = stages.combine(inputs, method, settings)[1].point
        cells = np.where(inputs.scope.wanted & _complete(inputs, point)[:, None], point, np.nan)
        return Ahead(cells, inputs.scope.active, np.zeros(inputs.scope.active.shape, dtype=bool))

    nearer = by_method(dataset, inputs, name, settings, ahead - 1).cells
    known = _HistoryAhead(
        dataset,
        history.year + ahead - 1,
        history.only_ages,
        ahead=ahead,
        forecasts=dict(zip(inputs.ages, nearer.swapaxes(0, 1), strict=True)),
        off=_off_years(history, ahead),
    )
    major, wanted = (_as_at_origin(chosen, history, ahead) for chosen in (inputs.scope.major, inputs.scope.wanted))
    later = ModelInputs(Scope(known, inputs.ages, major, wanted), inputs.starts)
    predictions = {model: MODELS[model].predict(later, only(settings, *MODELS[model].reads)) for model in method.models}
    point = method.combine(later, predictions, settings).point
    fitted, latest = _complete(later, point), after(nearer, 1)
    latest = np.where(lagged(known.off, fill=False)[:, None], lagged(latest), latest)
    cells = np.where(wanted, np.where(fitted[:, None], point, latest), np.nan)
    return Ahead(cells, later.scope.active, ~fitted & ~np.isnan(cells).all(axis=1))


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
