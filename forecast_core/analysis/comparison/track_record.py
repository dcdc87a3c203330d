"""How hindcasts and issued forecasts have fared, compared on the years that all of them cover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.data.dataset import ISSUED
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.correction import ErrorModel, model_errors
from forecast_core.engine.pipeline import hindcast
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.settings import WINDOWS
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
    sums, row = result.sums if adjusted else result.unadjusted, result.hierarchy.row[aggregate]
    return Record(result.inputs.years[:-1], sums.scored[row, :-1], sums.actual[row, :-1])


def recent_years(result: Forecast) -> range:
    return range(result.year - RECENT_YEARS, result.year)


def recent(result: Forecast) -> Record:
    """Of the total run."""
    return record(result, TOTAL_RUN).within(recent_years(result))


def by_window(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """Windows that would need slow work are left out."""
    records = {}
    for window, label in WINDOWS.items():
        with suppress(InputError):
            records[label] = record(hindcast(result.dataset, replace(result.settings, window=window)), aggregate)
    return records


def issued(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """Each forecaster's record, over the stocks that it forecast in each year."""
    history, records = result.inputs.history, {}
    members = result.hierarchy.members(aggregate)
    run = history.run[members, :-1]
    for measure, who in result.dataset.named(ISSUED).items():
        by_age = known_sum(
            np.stack([history.series(measure, age) for age in result.dataset.block(measure).ages]), axis=0
        )
        stated = history.series(measure)
        given = np.where(np.isnan(stated), by_age, stated)[members, :-1]
        forecast, actual = (known_sum(np.where(np.isnan(given + run), np.nan, each), axis=0) for each in (given, run))
        if not np.isnan(forecast).all():
            records[f"{who}, as issued"] = Record(history.years[:-1], forecast, actual)
    return records


def on_common_years(records: Mapping[str, Record]) -> dict[str, Record]:
    """Records with no years at all are left out."""
    records = {name: each for name, each in records.items() if len(each.covered)}
    if not records:
        return {}
    years = np.unique(np.concatenate([each.covered for each in records.values()]))
    covered = np.stack([np.where(np.isin(years, each.covered), years, np.nan) for each in records.values()])
    common = years[common_years(covered, years)]
    return {name: each.within(common) for name, each in records.items()}


def error_model(result: Forecast, aggregate: Aggregate, kind: str) -> tuple[ErrorModel, Record]:
    """A correction fitted to one aggregate's unadjusted errors, and that aggregate's hindcasts once corrected by it."""
    forecast, scored, actual = (each[result.hierarchy.row[aggregate]].copy() for each in result.unadjusted)
    scored[-1] = actual[-1] = np.nan
    model = model_errors(kind, forecast, scored, actual, result.settings.correction_years)
    corrected = (scored * model.factor)[:-1]
    return model, Record(result.inputs.years[:-1], corrected, np.where(np.isnan(corrected), np.nan, actual[:-1]))
