"""The `runcast` command. Results go to standard output, notes to standard error; bad input exits 2."""

import functools
import io
import sys
from collections.abc import Callable
from typing import Any

import typer

from forecast_core import progress
from forecast_core.cli.commands import data_sets
from forecast_core.cli.commands.data import fetch, read
from forecast_core.cli.commands.forecast import forecast, hindcast
from forecast_core.cli.commands.goals import goals
from forecast_core.cli.commands.harvest import harvest
from forecast_core.cli.commands.inseason import inseason
from forecast_core.cli.commands.outlook import outlook
from forecast_core.cli.commands.publish import publish
from forecast_core.cli.commands.review import review
from forecast_core.cli.commands.serve import serve
from forecast_core.cli.options import (
    print_messages,
)
from forecast_core.cli.output import print_result, refuse_to_replace
from forecast_core.errors import InputError
from forecast_core.storage.sources import files_behind

COMMANDS: tuple[Callable[..., None], ...] = (
    serve,
    fetch,
    read,
    forecast,
    hindcast,
    outlook,
    harvest,
    review,
    goals,
    inseason,
    data_sets.issue,
    publish,
)


def _protecting_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Before any work, refuse an `--output` that is one of the files in the command's `data` or `counts`."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        if output := given.get("output"):
            refuse_to_replace(output, [*files_behind(given.get("data") or ()), *(given.get("counts") or ())])
        command(**given)

    return run


app = typer.Typer(
    help="Forecast next season's salmon run.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in COMMANDS:
    app.command()(_protecting_inputs(command))
app.add_typer(
    data := typer.Typer(no_args_is_help=True, rich_markup_mode=None),
    name="data",
    help="Keep data sets, each with its history.",
)
for command in (data_sets.create, data_sets.add, data_sets.history, data_sets.restore):
    data.command()(command)
data.command("list")(data_sets.list_named)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would otherwise use its code page for a pipe. A file's name need not be valid in any encoding.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with progress.reporting(lambda done, text: print_messages([f"{done:4.0%} {text}"])):
            try:
                app(prog_name="runcast")
            except OSError:
                print_result("")  # Typer prints the help itself, so find out whether that was what failed
                raise
    except InputError as error:
        print_messages([f"Error: {error}"])
        sys.exit(2)
