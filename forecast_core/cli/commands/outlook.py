"""The `outlook` command."""

from dataclasses import replace
from typing import Annotated

import pandas as pd
import typer

from forecast_core.cli import options
from forecast_core.cli.notices import print_freshness, print_update_offer
from forecast_core.cli.output import Destination
from forecast_core.data.history import next_season, whole_history
from forecast_core.display.table import Table
from forecast_core.engine import outlook as engine
from forecast_core.engine import pipeline
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.formatting import spans
from forecast_core.models.methods import ensemble, method_named
from forecast_core.topics.outlook import exhibits, has_later_years, numbers, sentences
from forecast_core.topics.review.saved_check import check_saved
from forecast_core.topics.run.sentences import run_headline


@options.with_reader_flags
def outlook(
    answers: options.Answers,
    data: options.Data,
    year: Annotated[int | None, typer.Option(help="The first of the four years. Default: next season.")] = None,
    first: Annotated[int | None, typer.Option("--from", help="The first year to hindcast at each horizon.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last such year.")] = None,
    method: Annotated[str | None, typer.Option(help="A method, or one model. Default: ensemble.")] = None,
    window: options.Window = None,
    correction: options.Correction = None,
    assignments: options.Set = None,
    as_issued: options.Issued = False,
    style: options.Style = None,
    output: options.Output = None,
) -> None:
    """Forecast one to four years ahead."""
    choices = options.chosen(assignments, year=year, method=method, window=window, correction=correction)
    several_years = options.asks_for_years(first, last, choices)
    destination = Destination(style, output).for_rows()
    if as_issued:
        dataset, issued, settings = options.load_issued(data, answers, choices, several_years)
    else:
        dataset, issued, settings = options.load_data(data, answers, choices, ensemble.METHOD.name)
    if issued:
        options.print_messages([f"{check_saved(dataset, issued).sentence} The outlook below is computed afresh."])
    if several_years:
        if (asked := method_named(settings.method)).hindcasts_on_request:
            raise InputError(f"{asked.label} gives no outlook. For one year ahead, use `runcast hindcast`.")
        print_update_offer(data)
        settings = replace(settings, year=None, overrides=())
        coming = engine.outlook(pipeline.hindcast(dataset, settings), fit_slow=True)
        rows = _hindcasts(coming, first, next_season(whole_history(dataset)) - 1 if last is None else last)
        kinds = dict.fromkeys(engine.COLUMNS[3:], "whole") | {"year": "year", "ahead": "whole"}
        lead, tables = [], [Table(f"{sentences.title(coming)}: hindcasts, in fish", rows, kinds)]
    else:
        print_freshness(data, dataset, settings.year)
        coming = engine.outlook(pipeline.forecast(dataset, settings), fit_slow=True)
        rows, lead, tables = coming.rows(), _in_words(coming), [exhibits.by_river(coming)]
        if destination.is_text and numbers.records(coming):
            tables.append(exhibits.record_by_horizon(coming))
    basis = ["Beyond the first year, this is the 1991 report's outlook, from spawners alone."] * coming.from_spawners
    options.print_notes(dataset, [*coming.result.notes, *coming.notes])
    options.print_messages(basis)
    if destination.form == "json":
        destination.put(text.as_json(coming.result, rows, [*coming.notes, *basis]))
    else:
        destination.put_rows(coming.result, rows, lead, tables)


def _in_words(coming: engine.Outlook) -> list[str | None]:
    return [run_headline(coming.result), sentences.headline(coming) if has_later_years(coming) else None]


def _hindcasts(coming: engine.Outlook, first: int | None, last: int) -> pd.DataFrame:
    result = coming.result
    earliest, latest = int(result.inputs.years[0]), coming.horizons[-1].year
    rows = coming.rows(range(max(first or earliest, earliest), min(last, latest) + 1))
    if rows.empty:
        possible = spans(year for horizon in coming.horizons for year in horizon.years[horizon.has_forecast])
        raise InputError(
            f"{result.dataset.name} allows no outlook for those years. With these settings, it allows one for "
            f"{possible or 'no year'}."
        )
    return rows
