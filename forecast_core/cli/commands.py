"""The `runcast` command. Results go to standard output, notes to standard error; bad input exits 2."""

import functools
import inspect
import io
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from forecast_core import progress
from forecast_core.cli import serve as server
from forecast_core.cli.output import Destination
from forecast_core.engine import pipeline
from forecast_core.errors import InputError
from forecast_core.present.export import text
from forecast_core.reading import download
from forecast_core.reading.questions import QUESTIONS
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings
from forecast_core.storage import saved
from forecast_core.storage.archive import Contents, Issued
from forecast_core.storage.downloads import FORMATS
from forecast_core.storage.sources import open_data

app = typer.Typer(
    help="Forecast next season's salmon run.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


Data = Annotated[list[str], typer.Argument(help="simulated, bristol-bay, or files.")]
Method = Annotated[str | None, typer.Option(help="A method, or one model. Default: adfg. A wrong name lists them all.")]
Window = Annotated[str | None, typer.Option(help=f"{', '.join(WINDOWS)}. Default: the method's own.")]
Correction = Annotated[str | None, typer.Option(help=f"{', '.join(CORRECTIONS)}. Default: the method's own.")]
Style = Annotated[Format | None, typer.Option("--format", help="Default: by the extension of --output, else table.")]
Output = Annotated[
    Path | None, typer.Option(help=f"Write to this file: csv, json, text or, for a forecast, {', '.join(FORMATS)}.")
]
Answers = dict[str, str]


def _with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Put a flag for each of the reader's questions in place of the command's first parameter, `answers`."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        answers = {question.key: given.pop(question.key) for question in QUESTIONS}
        command({key: answer for key, answer in answers.items() if answer}, **given)

    parameters = list(inspect.signature(command).parameters.values())[1:]
    for key, asked, options in QUESTIONS:
        flag = typer.Option(f"--{key}", help=f"{asked} {', '.join(options)}")
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(key, kind, default=None, annotation=Annotated[str | None, flag]))
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@app.command()
@_with_reader_flags
def serve(
    answers: Answers,
    data: Annotated[list[str] | None, typer.Argument(help="The data to open with.")] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next one free.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Open the dashboard."""
    if data:
        _load(data, answers)
    server.serve(data or [], port, host, answers)


@app.command()
def fetch(
    origin: Annotated[Path | None, typer.Option("--from", help="Copy from this folder instead.")] = None,
) -> None:
    """Download the public Bristol Bay data and check their hashes."""
    _say(download.fetch(origin, progress.report))
    _say([f"bristol-bay is ready, in {download.folder()}."])


@app.command()
@_with_reader_flags
def read(answers: Answers, files: Data) -> None:
    """Print what was understood, as CSV."""
    sys.stdout.write(text.as_csv(_load(files, answers).dataset.to_long()))


@app.command()
@_with_reader_flags
def forecast(
    answers: Answers,
    data: Data,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    method: Method = None,
    window: Window = None,
    correction: Correction = None,
    style: Style = None,
    output: Output = None,
) -> None:
    """Forecast one season from the years before it."""
    (dataset, issued), to = _load(data, answers), Destination(style, output)
    if issued:
        verdict, flagged = saved.check(dataset, issued), (year, method, window, correction) != (None,) * 4
        _say([verdict.sentence + " What follows is recomputed with the flags given." * flagged])
        if verdict.result is None and not flagged:
            if to.is_document:
                raise InputError(f"A .{to.form} file needs the forecast recomputed. To do that, give --method.")
            to.put(saved.issued_text(dataset, issued, to.form, for_spreadsheet=output is not None))
            return
    settings = _settings(issued, year=year, method=method, window=window, correction=correction)
    result = pipeline.forecast(dataset, settings)
    _say(result.notes)
    to.put_forecast(result)


@app.command()
@_with_reader_flags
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
    if (to := Destination(style, output)).is_document:
        raise InputError(f"A .{to.form} file holds a forecast: write it with `runcast forecast`.")
    dataset, issued = _load(data, answers)
    settings = replace(_settings(issued, method=method, window=window, correction=correction), overrides=())
    result, rows = pipeline.hindcast_rows(dataset, settings, first, last)
    _say(result.notes)
    to.put_hindcasts(result, rows)


def _load(data: list[str], answers: Answers) -> Contents:
    dataset, issued = open_data(*data, answers=answers)
    _say(dataset.notes if data != ["bristol-bay"] else ())
    _say(f"Warning: {warning}" for warning in dataset.warnings)
    return Contents(dataset, issued)


def _settings(issued: Issued | None, **flags: Any) -> Settings:
    """A saved forecast's own settings, or the defaults, under the flags that were given."""
    base = saved.saved_settings(issued) if issued else Settings()
    return replace(base, **{name: value for name, value in flags.items() if value is not None})


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # Windows would otherwise use its code page for a pipe
    try:
        with progress.reporting(lambda done, text: _say([f"{done:4.0%} {text}"])):
            app(prog_name="runcast")
    except InputError as error:
        _say([f"Error: {error}"])
        sys.exit(2)
