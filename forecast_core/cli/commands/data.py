"""The `fetch` and `read` commands."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from forecast_core import progress
from forecast_core.cli.options import (
    Answers,
    Data,
    load_data,
    print_messages,
    with_reader_flags,
)
from forecast_core.present.export import text
from forecast_core.reading import download


def fetch(
    origin: Annotated[Path | None, typer.Option("--from", help="Copy from this folder instead.")] = None,
) -> None:
    """Download the public Bristol Bay data and check their hashes."""
    print_messages(download.fetch(origin, progress.report))
    print_messages([f"bristol-bay is ready, in {download.folder()}."])


@with_reader_flags
def read(answers: Answers, files: Data) -> None:
    """Print what was understood, as CSV."""
    sys.stdout.write(text.as_csv(load_data(files, answers).dataset.to_long()))
