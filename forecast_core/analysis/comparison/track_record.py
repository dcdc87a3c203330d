"""How hindcasts and issued forecasts have fared, compared on the years that all of them cover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.data.dataset import ISSUED, ISSUED_TOTAL
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.correction import ErrorModel, corrected_groups, model_errors
from forecast_core.engine.pipeline import hindcast
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.stats.scoring import common_years

RECENT_YEARS = 20
REVISED = "Hindcasts use today's revised counts. Issued forecasts were made with the counts of their day."


class Scores(NamedTuple):
    mpe: float
    mape: float
    mae: float


class Record(NamedTuple):
    """Arrays over the years before the forecast. Both are unknown where either is."""

    years: Array
    forecast: Array
    actual: Array

    def within(self, years: Iterable[int]) -> Record:
        keep = np.isin(self.years, list(years))
        return Record(self.years, np.where(keep, self.forecast, np.nan), np.where(keep, self.actual, np.nan))

    @property
    def covered(self) -> Array:
        return np.asarray(self.years[~np.isnan(self.forecast)])

    @property
    def error(self) -> Array:
        return np.asarray(self.forecast - self.actual)

    @property
    def percent_error(self) -> Array:
        return scoring.percent_error(self.forecast, self.actual)

    @property
    def scores(self) -> Scores:
        measures = scoring.mpe, scoring.mape, scoring.mae
        return Scores(*(float(measure(self.forecast, self.actual)) for measure in measures))


def record(result: Forecast, aggregate: Aggregate, adjusted: bool = True) -> Record:
    """A year in which only some of a group's rivers are counted is left out."""
    sums, row = result.sums if adjusted else result.unadjusted, result.hierarchy.row[aggregate]
    return _paired(result, sums.forecast[row], result.actual[row])


def _paired(result: Forecast, forecast: Array, actual: Array) -> Record:
    known = ~np.isnan(forecast + actual)
    return Record(result.inputs.years[:-1], *(np.where(known, each, np.nan)[:-1] for each in (forecast, actual)))


def partly_counted_years(result: Forecast, aggregate: Aggregate) -> list[int]:
    """The earlier years that `record` leaves out although some of the aggregate's rivers were counted."""
    row = result.hierarchy.row[aggregate]
    partly = ~np.isnan(result.sums.actual[row]) & np.isnan(result.actual[row])
    return [int(year) for year in result.inputs.years[:-1][partly[:-1]]]


def hindcast_years(result: Forecast) -> Array:
    """The earlier years in which any river has both a hindcast and a run."""
    scored = ~np.isnan(result.sums.error[result.hierarchy.rivers, :-1]).all(axis=0)
    return np.asarray(result.inputs.years[:-1][scored])


def recent_years(result: Forecast) -> range:
    return range(result.year - RECENT_YEARS, result.year)


def recent(result: Forecast) -> Record:
    """Of the total run."""
    return record(result, TOTAL_RUN).within(recent_years(result))


def by_window(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    return _under_each(result, aggregate, "window", WINDOWS)


def by_correction(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """What the forecast itself would have given with each correction, made side by side as it always is."""
    return _under_each(result, aggregate, "correction", CORRECTIONS)


def _under_each(result: Forecast, aggregate: Aggregate, setting: str, labels: Mapping[str, str]) -> dict[str, Record]:
    """By label. Choices that would need slow work are left out."""
    records = {}
    for choice, label in labels.items():
        with suppress(InputError):
            settings = replace(result.settings, **{setting: choice})  # type: ignore[arg-type]
            records[label] = record(hindcast(result.dataset, settings), aggregate)
    return records


def uncorrected_rivers(result: Forecast, aggregate: Aggregate) -> list[str]:
    """The aggregate's rivers that no correction is applied to."""
    corrected = {stock for side in corrected_groups(result.dataset, result.settings).values() for stock in side}
    return [result.dataset.stocks[each].name for each in result.hierarchy.members(aggregate) if each not in corrected]


def issued(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """Each forecaster's record, in the years when it forecast all of the aggregate and all of it was counted.

    For the total run, a total that the forecaster stated goes before the sum of its rivers.
    """
    history, members = result.inputs.history, result.hierarchy.members(aggregate)
    run = history.run[members]
    needed = result.inputs.scope.active[members] | ~np.isnan(run)

    def whole(values: Array) -> Array:
        return np.where(needed.any(axis=0), np.where(needed, values, 0).sum(axis=0), np.nan)

    forecasts = {}
    for measure, who in result.dataset.named(ISSUED).items():
        by_age = np.stack([history.series(measure, age) for age in result.dataset.block(measure).ages])
        stated = history.series(measure)
        forecasts[who] = whole(np.where(np.isnan(stated), known_sum(by_age, axis=0), stated)[members])
    if aggregate == TOTAL_RUN:
        for measure, who in result.dataset.named(ISSUED_TOTAL).items():
            stated = history.series(measure)[0]
            forecasts[who] = np.where(np.isnan(stated), forecasts.get(who, np.nan), stated)
    records = {f"{who}, as issued": _paired(result, forecast, whole(run)) for who, forecast in forecasts.items()}
    return {name: each for name, each in records.items() if len(each.covered)}


def on_common_years(records: Mapping[str, Record]) -> dict[str, Record]:
    """Records with no years at all are left out."""
    records = {name: each for name, each in records.items() if len(each.covered)}
    if not records:
        return {}
    years = np.unique(np.concatenate([each.covered for each in records.values()]))
    covered = np.stack([np.where(np.isin(years, each.covered), years, np.nan) for each in records.values()])
    common = years[common_years(covered, years)]
    return {name: each.within(common) for name, each in records.items()}


def error_model(result: Forecast, aggregate: Aggregate, kind: str) -> ErrorModel:
    """A correction fitted to one aggregate's unadjusted errors."""
    forecast, scored, actual = (each[result.hierarchy.row[aggregate]].copy() for each in result.unadjusted)
    scored[-1] = actual[-1] = np.nan
    return model_errors(kind, forecast, scored, actual, result.settings.correction_years)
