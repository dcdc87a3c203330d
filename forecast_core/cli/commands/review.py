"""The `review` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

from forecast_core.cli import options
from forecast_core.cli.output import Destination
from forecast_core.display.blocks import ChartBlock, for_paper
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.export import formats, text
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics import review as topic
from forecast_core.topics.review import sentences
from forecast_core.topics.review.numbers import review_of
from forecast_core.version import __version__


@options.with_reader_flags
def review(
    answers: options.Answers,
    data: Annotated[list[str], typer.Argument(help="The name of a data set, or a .runcast file with issues.")],
    year: Annotated[int | None, typer.Option(help="Default: the latest issued season that has counts.")] = None,
    style: options.Style = None,
    output: Annotated[Path | None, typer.Option(help="Write to this file: csv, json, text or docx.")] = None,
) -> None:
    """Set an issued forecast against the run that came."""
    destination = Destination(style, output)
    if destination.is_document and destination.form != "docx":
        raise InputError(f"A review cannot be written as .{destination.form}. Choose csv, json, text or docx.")
    found = review_of(options.open_and_report(data, answers).with_saved_issue(), year)
    if not destination.is_text and found.uncounted:
        options.print_messages([sentences.headline(found)])
    if destination.is_document:
        destination.put(formats.season_summary(found))
    elif destination.form == "csv":
        destination.put(as_csv(found.table, for_spreadsheet=output is not None))
    elif destination.form == "json":
        issue, rows = found.issue, found.table.astype(object).where(found.table.notna(), None)
        about = {"runcast": __version__, "data": found.dataset.name, "simulated": found.dataset.simulated}
        about |= {"issuer": issue.issuer, "date": issue.date, "settings": issue.settings, "notes": issue.notes}
        destination.put(json.dumps(about | {"rows": rows.to_dict("records")}, indent=1, ensure_ascii=False) + "\n")
    else:
        blocks = for_paper([*topic.opening(found), *topic.in_full(found)])
        parts = [
            text.as_text(block) if isinstance(block, Table) else f"{block.text}\n"
            for block in blocks
            if not isinstance(block, ChartBlock)
        ]
        destination.put("\n".join([*parts, f"{sentences.stamp(found)}\n"]))
