"""The `serve` command."""

from typing import Annotated

import typer

from forecast_core import access
from forecast_core.cli import serve as server
from forecast_core.cli.options import (
    Answers,
    open_and_report,
    print_messages,
    with_reader_flags,
)
from forecast_core.errors import InputError
from forecast_core.storage import sources

_OPEN_TO_ALL = (
    "Warning: Runcast is listening beyond this machine. Anyone who can reach it can store, edit and delete data. "
    "With --public, visitors can change nothing."
)


@with_reader_flags
def serve(
    answers: Answers,
    data: Annotated[list[str] | None, typer.Argument(help="The data to open with.")] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next one free.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    public: Annotated[
        bool, typer.Option("--public", help="Let visitors open only these data, and change nothing.")
    ] = False,
) -> None:
    """Open the dashboard."""
    data = data or []
    if public and not data:
        raise InputError("Name the data that visitors may open, as in `runcast serve bay --public`.")
    for data_set in [[name] for name in data] if sources.all_names(data) else [data]:
        open_and_report(data_set, answers)
    if public:
        access.make_public(data)
    elif not server.is_loopback(host):
        print_messages([_OPEN_TO_ALL])
    server.serve(data, port, host, answers)
