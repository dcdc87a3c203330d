"""The `runcast` command. Results go to standard output, notes to standard error; bad input exits 2."""

import io
import sys
from collections.abc import Callable

import typer

from forecast_core import progress
from forecast_core.cli.commands.data import fetch, read
from forecast_core.cli.commands.forecast import forecast, hindcast
from forecast_core.cli.commands.serve import serve
from forecast_core.cli.options import (
    print_messages,
)
from forecast_core.errors import InputError

COMMANDS: tuple[Callable[..., None], ...] = (serve, fetch, read, forecast, hindcast)

app = typer.Typer(
    help="Forecast next season's salmon run.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in COMMANDS:
    app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # Windows would otherwise use its code page for a pipe
    try:
        with progress.reporting(lambda done, text: print_messages([f"{done:4.0%} {text}"])):
            app(prog_name="runcast")
    except InputError as error:
        print_messages([f"Error: {error}"])
        sys.exit(2)
