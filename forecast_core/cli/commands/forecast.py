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
    Style,
    Window,
    load_data,
    print_messages,
    settings_from_flags,
    with_reader_flags,
)
from forecast_core.cli.output import Destination
from forecast_core.engine import pipeline
from forecast_core.errors import InputError
from forecast_core.export import saved
from forecast_core.topics.review.numbers import check_saved


@with_reader_flags
def forecast(
    answers: Answers,
    data: Data,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    method: Method = None,
    window: Window = None,
    correction: Correction = None,
    style: Style = None,
    output: Output = None,
    author: Annotated[str, typer.Option(help="Who the memo (.docx) is from.", show_default=False)] = "",
    contact: Annotated[str, typer.Option(help="How to reach the memo's author.", show_default=False)] = "",
) -> None:
    """Forecast one season from the years before it."""
    destination = Destination(style, output)
    if (author or contact) and not destination.is_signed:
        raise InputError("--author and --contact are for the memo: give --output a name that ends in .docx.")
    dataset, issued = load_data(data, answers)
    if issued:
        verdict = check_saved(dataset, issued)
        flagged = any(flag is not None for flag in (year, method, window, correction))
        message = verdict.sentence
        if flagged:
            message += " What follows is recomputed with the flags given."
        print_messages([message])
        if verdict.result is None and not flagged:
            if destination.is_document:
                raise InputError(
                    f"A .{destination.form} file needs the forecast recomputed. To do that, give --method."
                )
            destination.put(saved.issued_text(dataset, issued, destination.form, for_spreadsheet=output is not None))
            return
    settings = settings_from_flags(issued, year=year, method=method, window=window, correction=correction)
    print_freshness(data, dataset, settings.year)
    result = pipeline.forecast(dataset, settings)
    print_messages(result.notes)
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
    style: Style = None,
    output: Output = None,
) -> None:
    """Forecast each past year from the years before it."""
    if (destination := Destination(style, output)).is_document:
        raise InputError(f"A .{destination.form} file holds a forecast: write it with `runcast forecast`.")
    dataset, issued = load_data(data, answers)
    settings = replace(settings_from_flags(issued, method=method, window=window, correction=correction), overrides=())
    print_update_offer(data)
    result, rows = pipeline.hindcast_rows(dataset, settings, first, last)
    print_messages(result.notes)
    destination.put_hindcasts(result, rows)
