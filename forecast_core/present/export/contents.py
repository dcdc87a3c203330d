"""What the briefing, the memo and the workbook hold: every table, and what each file says about itself."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import pandas as pd

from forecast_core.analysis.comparison import standings
from forecast_core.analysis.comparison.track_record import recent, recent_years
from forecast_core.analysis.harvest import has_catch, has_harvest
from forecast_core.analysis.odds import has_odds, rivers_with_goals
from forecast_core.analysis.productivity import productivity
from forecast_core.analysis.summary import forecast_rivers, major_ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.present import provenance
from forecast_core.present.tables import (
    forecast,
    harvest,
    hindcasts,
    inventory,
    methods,
    models,
    odds,
    outlook,
    ranges,
    river,
)
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.likely_misses import likely_misses
from forecast_core.version import __version__

UNOFFICIAL = "Made with Runcast. This is not an official forecast or release of any agency."


def title(result: Forecast) -> str:
    return f"{result.dataset.name}, {result.year}: run forecast"


def banner(result: Forecast) -> str:
    """The line at the top of every page and sheet."""
    label = "SIMULATED DATA, not a real forecast · " if result.dataset.simulated else ""
    return f"{label}{title(result)} · Runcast {__version__}"


def about(result: Forecast) -> Table:
    rows = [
        ("Data", provenance.data_label(result.dataset)),
        ("Settings", f"{result.year}, {provenance.how(result)}"),
        ("Other settings", "; ".join(provenance.other_settings(result.settings)) or "The defaults"),
        ("Overrides", f"{len(result.settings.overrides)}, in the notes" if result.settings.overrides else "None"),
        *(("Note", note) for note in result.notes),
        *(("Data warning", warning) for warning in result.dataset.warnings),
        *(("About the data", note) for note in result.dataset.notes),
        ("Made", f"{datetime.date.today().isoformat()}, with Runcast {__version__}"),
    ]
    return Table("Data, settings and notes", pd.DataFrame(rows, columns=["Item", "Detail"]))


def tables(result: Forecast, section: str) -> list[Table]:
    """The tables in one of `SECTIONS`, leaving out those that the data cannot fill."""
    return [table for table in SECTIONS[section](result) if len(table.frame)]


def _run(result: Forecast) -> Iterator[Table]:
    yield forecast.by_river(result)
    yield river.against_the_past(result, TOTAL_RUN)


def _harvest(result: Forecast) -> Iterator[Table]:
    if has_harvest(result):
        yield harvest.by_district(result)
        yield harvest.harvest_by_river(result)
    if has_catch(result):
        yield from (harvest.catch_by_river(result), harvest.catch_scores(result), harvest.catch_by_year(result))


def _odds(result: Forecast) -> Iterator[Table]:
    if not math.isnan(result.upper) and rivers_with_goals(result):
        yield odds.shortfalls(result)
    if has_odds(result):
        yield odds.harvest_risks(result)


def _track_record(result: Forecast) -> Iterator[Table]:
    if len(recent(result).covered):
        for build in (hindcasts.by_year, hindcasts.against_issued, ranges.held):
            yield build(result, TOTAL_RUN, recent_years(result))
        yield hindcasts.by_place(result, recent_years(result))


def _alternatives(result: Forecast) -> Iterator[Table]:
    yield methods.comparison(result)
    yield forecast.alternatives(result)


def _alternative_records(result: Forecast) -> Iterator[Table]:
    if len(recent(result).covered):
        for build in (hindcasts.windows, hindcasts.corrections, ranges.held_by_method):
            yield build(result, TOTAL_RUN, recent_years(result))


def _rivers(result: Forecast) -> Iterator[Table]:
    for name in forecast_rivers(result):
        yield river.by_age(result, name)
        yield river.against_the_past(result, Aggregate("river", name))


def _rivers_and_ages(result: Forecast) -> list[tuple[str, str]]:
    return [(name, age) for name in forecast_rivers(result) for age in major_ages(result, name)]


def _rankings(result: Forecast) -> Iterator[Table]:
    with suppress(InputError):
        baseline = standings.baseline_forecast(result.dataset, result.settings)
        for ranking in standings.each_standings(baseline, _rivers_and_ages(result)):
            yield models.every_model(ranking, result)


SECTIONS: dict[str, Callable[[Forecast], Iterator[Table] | list[Table]]] = {
    "Run": _run,
    "Harvest": _harvest,
    "Odds": _odds,
    "Likely misses": lambda result: [likely_misses(result)],
    "Track record": _track_record,
    "Other methods": _alternatives,
    "Their track records": _alternative_records,
    "Outlook": lambda result: [outlook.four_years(result)] if productivity(result) else [],
    "Rivers": _rivers,
    "Models used": lambda result: [river.components(result, name, age) for name, age in _rivers_and_ages(result)],
    "Models ranked": _rankings,
    "Data summary": lambda result: [inventory.contents(result.dataset), inventory.models_allowed(result.dataset)],
}
