"""The `data` commands, which keep stored data sets, and `issue`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from forecast_core import data_sets
from forecast_core.cli.notices import print_freshness
from forecast_core.cli.options import (
    Answers,
    Correction,
    Data,
    Output,
    Set,
    Style,
    Window,
    chosen,
    open_and_report,
    print_data_notes,
    print_graded,
    print_messages,
    print_notes,
    with_reader_flags,
)
from forecast_core.cli.output import Destination, print_result
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.settings import Settings
from forecast_core.storage import store

Name = Annotated[str, typer.Argument(help="A data set's name, or its address.")]
Author = Annotated[str, typer.Option(help="Who makes the change. Default: your login name.", show_default=False)]


@with_reader_flags
def create(
    answers: Answers,
    name: Annotated[str, typer.Argument(help="Letters, digits, hyphens and underscores.")],
    data: Data,
    title: Annotated[str, typer.Option(help="Heads every page and export.", show_default=False)] = "",
    author: Author = "",
) -> None:
    """Store data under a name, which then stands for them in any command."""
    dataset = open_and_report(data, answers).with_saved_issue()
    address = data_sets.create_data(name, dataset, title=title, author=author)
    print_result(f"Created {name}, at revision 1. On the dashboard, its address ends in ?data={address}\n")
    if Path(name).is_file():
        print_messages([f"Warning: in this folder, {name} as DATA means the file {name}, and not this data set."])


@with_reader_flags
def add(
    answers: Answers,
    name: Name,
    files: Annotated[list[Path], typer.Argument(help="A season, or daily counts.")],
    accept: Annotated[bool, typer.Option("--accept", help="Store the counts even if they raise an alert.")] = False,
    author: Author = "",
) -> None:
    """Add a season or daily counts, as a new revision."""
    try:
        *noticed, outcome = data_sets.add_data(name, *files, accept=accept, author=author, answers=answers)
    except data_sets.NotAccepted as refusal:
        print_graded(refusal.alerts)
        raise InputError("Nothing was stored. If the counts are right, give --accept.") from None
    print_graded(noticed)
    print_result(f"{outcome}\n")


def history(name: Name, style: Style = None) -> None:
    """List a data set's revisions."""
    Destination(style, None).put_listing(
        Table(f"Revisions of {name}", data_sets.data_history(name), {"revision": "whole"})
    )


def restore(name: Name, revision: Annotated[int, typer.Argument(help="Its number.")], author: Author = "") -> None:
    """Go back to an earlier revision, by adding a copy of it."""
    print_result(
        f"Restored revision {revision}, as revision {data_sets.restore_data(name, revision, author=author)}.\n"
    )


def list_named(style: Style = None) -> None:
    """List the data sets that have names."""
    rows = [(now.name, now.title, now.revision, now.time.isoformat(), now.issues, now.address) for now in store.named()]
    frame = pd.DataFrame(rows, columns=["name", "title", "revision", "time", "issues", "address"])
    Destination(style, None).put_listing(Table("Named data sets", frame, {"revision": "whole", "issues": "whole"}))


@with_reader_flags
def issue(
    answers: Answers,
    name: Name,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    method: Annotated[
        str | None, typer.Option(help=f"A method, or one model. Default: {data_sets.ISSUE_METHOD}.")
    ] = None,
    window: Window = None,
    correction: Correction = None,
    assignments: Set = None,
    style: Style = None,
    output: Output = None,
    author: Annotated[str, typer.Option(help="The issuer. Default: your login name.", show_default=False)] = "",
    contact: Annotated[str, typer.Option(help="How to reach the memo's author.", show_default=False)] = "",
) -> None:
    """Freeze a season's forecast as issued. It supersedes any earlier issue for that season, and both are kept."""
    destination, issuer = Destination(style, output), author or data_sets.login_name()
    if contact and not destination.is_signed:
        raise InputError("--contact is for the memo: give --output a name that ends in .docx.")
    if output and not output.parent.is_dir():
        raise InputError(f"Nothing was issued, because there is no folder {output.parent} for --output.")
    choices = chosen(assignments, year=year, method=method, window=window, correction=correction)
    settings, dataset = replace(Settings(method=data_sets.ISSUE_METHOD), **choices), store.read(name).dataset
    print_data_notes(dataset, with_credits=False)
    print_freshness([name], dataset, settings.year)
    result = data_sets.issue_forecast(name, issuer, settings)
    print_notes(dataset, result.notes)
    said = f"The {result.year} forecast of {fish(result.total)} fish is issued by {issuer}."
    if earlier := dataset.issue_for(result.year):
        said += f" It supersedes the {fish(earlier.total['forecast'])} issued before, which is kept."
    print_messages([said])
    destination.put_forecast(result, author, contact)
