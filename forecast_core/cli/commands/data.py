"""The `fetch` and `read` commands."""

from pathlib import Path
from typing import Annotated

import typer

from forecast_core import progress
from forecast_core.cli.notices import print_update_offer
from forecast_core.cli.options import Answers, Data, open_and_report, print_messages, with_reader_flags
from forecast_core.cli.output import print_result
from forecast_core.reading import download
from forecast_core.storage.csv_text import as_csv


def fetch(
    origin: Annotated[Path | None, typer.Option("--from", help="Copy from this folder instead.")] = None,
) -> None:
    """Download the public Bristol Bay data and check their hashes."""
    print_messages(download.fetch(origin, progress.report))
    print_messages([f"bristol-bay is ready, in {download.folder()}."])


@with_reader_flags
def read(answers: Answers, files: Data) -> None:
    """Print what was understood, as CSV."""
    dataset = open_and_report(files, answers).dataset
    print_update_offer(files)
    print_result(as_csv(dataset.to_long()))
