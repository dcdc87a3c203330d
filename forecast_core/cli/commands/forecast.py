"""The `forecast` and `hindcast` commands."""

from dataclasses import replace
from typing import Annotated

import typer

from forecast_core.cli.notices import print_freshness, print_update_offer
from forecast_core.cli.options import (
    Answers,
    Correction,
    Data,
    Issued,
    Method,
    NotReproduced,
    Output,
    Set,
    Style,
    Window,
    chosen,
    load_data,
    load_issued,
    print_messages,
    print_notes,
    with_reader_flags,
)
from forecast_core.cli.output import Destination
from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.engine import pipeline
from forecast_core.engine.issued import State, standing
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
    as_issued: Issued = False,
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
    try:
        dataset, issued, settings = (load_issued if as_issued else load_data)(data, answers, choices)
    except NotReproduced as refusal:
        if destination.is_document:
            raise
        print_messages([f"These are the numbers as issued {refusal.issue.byline}."])
        _put_frozen(refusal.dataset, refusal.issue, destination)
        return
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
            _put_frozen(dataset, issued, destination)
            return
    print_freshness(data, dataset, settings.year)
    result = pipeline.forecast(dataset, settings)
    print_notes(dataset, result.notes)
    print_messages(filter(None, [standing(result).sentence]))
    if standing(result).state in (State.EXPLORING, State.CHANGED) and not issued:
        print_messages(["For the forecast as issued, give --issued."])
    destination.put_forecast(result, author, contact)


def _put_frozen(dataset: Dataset, issue: Issue, destination: Destination) -> None:
    print_notes(dataset, (note for note in as_notes(issue.notes) if note.severity == Severity.ALERT))
    destination.put(saved.issued_text(dataset, issue, destination.form, for_spreadsheet=destination.path is not None))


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
    destination = Destination(style, output).for_rows()
    choices = chosen(assignments, method=method, window=window, correction=correction)
    if choices.get("year") is not None:
        raise InputError("Choose the years to hindcast with --from and --to, and not with the setting year.")
    dataset, _, settings = load_data(data, answers, choices)
    print_update_offer(data)
    result, rows = pipeline.hindcast_rows(dataset, replace(settings, overrides=()), first, last)
    print_notes(dataset, result.notes)
    destination.put_hindcasts(result, rows)
