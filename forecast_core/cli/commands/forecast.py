"""The `forecast` and `hindcast` commands."""

from dataclasses import replace
from typing import Annotated

import typer

from forecast_core.cli.notices import print_freshness, print_update_offer
from forecast_core.cli.options import (
    Answers,
    Correction,
    Data,
    Method,
    Output,
    Set,
    Style,
    Window,
    chosen,
    load_data,
    print_messages,
    print_notes,
    with_reader_flags,
)
from forecast_core.cli.output import Destination
from forecast_core.engine import pipeline
from forecast_core.engine.issued import standing
from forecast_core.errors import InputError
from forecast_core.export import saved
from forecast_core.notes import Severity, as_notes
from forecast_core.topics.review.saved_check import check_saved


@with_reader_flags
def forecast(
    answers: Answers,
    data: Data,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    method: Method = None,
    window: Window = None,
    correction: Correction = None,
    assignments: Set = None,
    style: Style = None,
    output: Output = None,
    author: Annotated[str, typer.Option(help="Who the memo (.docx) is from.", show_default=False)] = "",
    contact: Annotated[str, typer.Option(help="How to reach the memo's author.", show_default=False)] = "",
) -> None:
    """Forecast one season from the years before it."""
    destination = Destination(style, output)
    if (author or contact) and not destination.is_signed:
        raise InputError("--author and --contact are for the memo: give --output a name that ends in .docx.")
    choices = chosen(assignments, year=year, method=method, window=window, correction=correction)
    dataset, issued, settings = load_data(data, answers, choices)
    if issued:
        verdict = check_saved(dataset, issued)
        message = verdict.sentence
        if choices:
            message += " What follows is recomputed with the flags given."
        print_messages([message])
        if verdict.result is None and not choices:
            if destination.is_document:
                raise InputError(
                    f"A .{destination.form} file needs the forecast recomputed. To do that, give --method."
                )
            print_notes(dataset, (note for note in as_notes(issued.notes) if note.severity == Severity.ALERT))
            destination.put(saved.issued_text(dataset, issued, destination.form, for_spreadsheet=output is not None))
            return
    print_freshness(data, dataset, settings.year)
    result = pipeline.forecast(dataset, settings)
    print_notes(dataset, result.notes)
    print_messages(filter(None, [standing(result).sentence]))
    destination.put_forecast(result, author, contact)


@with_reader_flags
def hindcast(
    answers: Answers,
    data: Data,
    first: Annotated[int | None, typer.Option("--from", help="The first year.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last year.")] = None,
    method: Method = None,
    window: Window = None,
    correction: Correction = None,
    assignments: Set = None,
    style: Style = None,
    output: Output = None,
) -> None:
    """Forecast each past year from the years before it."""
    if (destination := Destination(style, output)).is_document:
        raise InputError(f"A .{destination.form} file holds a forecast: write it with `runcast forecast`.")
    choices = chosen(assignments, method=method, window=window, correction=correction)
    if choices.get("year") is not None:
        raise InputError("Choose the years to hindcast with --from and --to, and not with the setting year.")
    dataset, _, settings = load_data(data, answers, choices)
    print_update_offer(data)
    result, rows = pipeline.hindcast_rows(dataset, replace(settings, overrides=()), first, last)
    print_notes(dataset, result.notes)
    destination.put_hindcasts(result, rows)
