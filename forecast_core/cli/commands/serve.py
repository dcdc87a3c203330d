"""The `serve` command."""

from typing import Annotated

import typer

from forecast_core.cli import serve as server
from forecast_core.cli.options import (
    Answers,
    open_and_report,
    with_reader_flags,
)


@with_reader_flags
def serve(
    answers: Answers,
    data: Annotated[list[str] | None, typer.Argument(help="The data to open with.")] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next one free.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Open the dashboard."""
    if data:
        open_and_report(data, answers)
    server.serve(data or [], port, host, answers)
