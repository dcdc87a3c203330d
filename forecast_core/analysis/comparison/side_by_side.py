"""The forecast on show beside the two leading methods' and any that was issued, and how the last one did."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.dataset import ISSUED, ISSUED_TOTAL
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.data.history import History
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.stats.arrays import known_sum

LEADING_METHODS = ("ensemble", "adfg")
_LAST_RUN_WITHIN = 2  # years: pink salmon may run only every other year


class Contender(NamedTuple):
    result: Forecast
    record: Record | None  # over the recent years that every contender with a record covers


class IssuedRecord(NamedTuple):
    """An agency's forecasts of the total, and the hindcasts of the same years."""

    agency: str
    issued: Record
    hindcast: Record


class LastForecast(NamedTuple):
    """The hindcast of the last run, over the rivers that have been counted."""

    year: int
    forecast: float
    actual: float
    uncounted: list[str]
    held: bool | None  # whether its range held the run; None without a range or a whole count
    issued: dict[str, float]


def contenders(result: Forecast) -> list[Contender]:
    """The leading methods, after `result` if it is neither. The others have their own window and correction."""
    runs = {} if result.settings.method in LEADING_METHODS else {result.settings.method: result}
    for name in LEADING_METHODS:
        try:
            own = replace(result.settings, method=name, window=None, correction=None)
            runs[name] = result if name == result.settings.method else pipeline.forecast(result.dataset, own)
        except InputError:
            continue
    records = track_record.on_common_years({name: _recent(run) for name, run in runs.items()})
    scored = {name: record for name, record in records.items() if len(record.covered)}
    return [Contender(run, scored.get(name)) for name, run in runs.items()]


def issued_totals(result: Forecast, year: int) -> dict[str, float]:
    """By agency: the total that it stated, or else the sum of its rivers if it forecast them all."""
    # A history ends before its own year, and an issued forecast is dated to the year that it is for.
    whole, position = History(result.dataset, year + 1), year - int(result.inputs.years[0])
    if result.inputs.history.only_ages:
        return {}
    totals = {}
    for measure, who in result.dataset.named(ISSUED).items():
        by_age = np.stack([whole.series(measure, age)[:, position] for age in result.dataset.block(measure).ages])
        stated = whole.series(measure, ages.ALL)[:, position]
        by_river = np.where(np.isnan(stated), known_sum(by_age, axis=0), stated)
        totals[who] = float(by_river[result.inputs.scope.active[:, position]].sum())
    for measure, who in result.dataset.named(ISSUED_TOTAL).items():
        if not np.isnan(stated_total := whole.series(measure)[0, position]):
            totals[who] = float(stated_total)
    return {who: total for who, total in totals.items() if total > 0}


@cached
def issued_records(result: Forecast) -> tuple[IssuedRecord, ...]:
    found, records = [], track_record.issued(result, TOTAL_RUN)
    for agency in dict.fromkeys([*result.dataset.named(ISSUED).values(), *result.dataset.named(ISSUED_TOTAL).values()]):
        if issued := records.get(f"{agency}, as issued"):
            pair = list(track_record.on_common_years({"issued": issued, "hindcast": _recent(result)}).values())
            if len(pair) == 2 and len(pair[0].covered):
                found.append(IssuedRecord(agency, *pair))
    return tuple(found)


def last_forecast(result: Forecast) -> LastForecast | None:
    """None if the last run has no hindcast."""
    row, rivers = result.hierarchy.row[TOTAL_RUN], result.hierarchy.rivers
    for index in range(-2, -2 - min(_LAST_RUN_WITHIN, len(result.inputs.years) - 1), -1):
        forecast, actual = float(result.sums.scored[row, index]), float(result.sums.actual[row, index])
        if np.isnan(forecast + actual):
            continue
        lacking = ~np.isnan(result.sums.forecast[rivers, index]) & np.isnan(result.sums.actual[rivers, index])
        uncounted = [str(name) for name in np.array(result.inputs.history.stocks)[lacking]]
        lower, upper = (np.nan, np.nan) if uncounted else result.range_of(TOTAL_RUN, index)
        held = None if np.isnan(upper) else lower <= actual <= upper
        year = int(result.inputs.years[index])
        return LastForecast(year, forecast, actual, uncounted, held, issued_totals(result, year))
    return None


@cached
def _recent(result: Forecast) -> Record:
    return track_record.recent(result)
