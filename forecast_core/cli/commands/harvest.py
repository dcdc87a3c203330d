"""The `harvest` command."""

from dataclasses import replace
from typing import Annotated

import typer

from forecast_core.cli import options
from forecast_core.cli.notices import print_freshness, print_update_offer
from forecast_core.cli.output import Destination, latest_in_season, unadjusted_total
from forecast_core.engine import pipeline
from forecast_core.notes import Kind, of_kind
from forecast_core.topics.harvest.exhibits import rows_in_full
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.harvest.numbers import harvest_rows
from forecast_core.topics.harvest.sentences import catch_headline, catch_that_came, run_division
from forecast_core.topics.review.saved_check import check_saved


@options.with_reader_flags
def harvest(
    answers: options.Answers,
    data: options.Data,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    first: Annotated[int | None, typer.Option("--from", help="The first year of hindcasts.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last year of hindcasts.")] = None,
    method: options.Method = None,
    window: options.Window = None,
    correction: options.Correction = None,
    assignments: options.Set = None,
    as_issued: options.Issued = False,
    style: options.Style = None,
    output: options.Output = None,
) -> None:
    """Forecast the catch, its pounds and the surplus over goals, by river and district."""
    choices = options.chosen(assignments, year=year, method=method, window=window, correction=correction)
    several_years = options.asks_for_years(first, last, choices)
    destination = Destination(style, output).for_rows()
    if as_issued:
        dataset, issued, settings = options.load_issued(data, answers, choices, several_years)
    else:
        dataset, issued, settings = options.load_data(data, answers, choices)
    if issued:
        options.print_messages([f"{check_saved(dataset, issued).sentence} The harvest below is computed afresh."])
    if several_years:
        print_update_offer(data)
        result, hindcasts = pipeline.hindcast_rows(dataset, replace(settings, overrides=()), first, last)
        years, lead = sorted(hindcasts["year"].unique()), []
        notes = of_kind(harvest_notes(result), Kind.LEFT_OUT, Kind.GOALS)  # the others are about one year
    else:
        print_freshness(data, dataset, settings.year)
        result = pipeline.forecast(dataset, settings)
        years, notes = [result.year], harvest_notes(result)
        lead = [catch_headline(result), run_division(result), unadjusted_total(result), catch_that_came(result)]
        lead.append(latest_in_season(result))
    options.print_notes(dataset, [*result.notes, *notes])
    rows = harvest_rows(result, years)
    destination.put_rows(result, rows, lead, [rows_in_full(result, rows)])
