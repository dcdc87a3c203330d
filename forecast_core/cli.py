"""The `runcast` command. Results go to standard output, notes to standard error; bad input exits 2."""

import functools
import inspect
import io
import sys
from collections.abc import Callable, Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from forecast_core import pipeline, progress, provenance, sentences
from forecast_core import serve as server
from forecast_core.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.reading import download
from forecast_core.reading.questions import QUESTIONS
from forecast_core.reading.sources import load
from forecast_core.result import Forecast
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings
from forecast_core.tables import forecast as forecast_tables
from forecast_core.tables import hindcasts as hindcast_tables
from forecast_core.tables.base import Table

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
Method = Annotated[str, typer.Option(help="A method, or one model. A wrong name lists them all.")]
Window = Annotated[str | None, typer.Option(help=f"{', '.join(WINDOWS)}. Default: the method's own.")]
Correction = Annotated[str | None, typer.Option(help=f"{', '.join(CORRECTIONS)}. Default: the method's own.")]
Style = Annotated[Format | None, typer.Option("--format", help="Default: by the extension of --output, else table.")]
Output = Annotated[Path | None, typer.Option(help="Write to this file.")]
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
    sys.stdout.write(text.as_csv(_load(files, answers).to_long()))


@app.command()
@_with_reader_flags
def forecast(
    answers: Answers,
    data: Data,
    year: Annotated[int | None, typer.Option(help="Default: next season.")] = None,
    method: Method = "adfg",
    window: Window = None,
    correction: Correction = None,
    style: Style = None,
    output: Output = None,
) -> None:
    """Forecast one season from the years before it."""
    settings = Settings(year=year, method=method, window=window, correction=correction)
    result = pipeline.forecast(_load(data, answers), settings)
    tables = [forecast_tables.by_river(result)]
    if not pd.isna(result.total_harvest):
        tables.append(forecast_tables.harvest_by_river(result))
    _write(
        result,
        result.table,
        [sentences.run(result), sentences.what_came(result) or ""],
        tables,
        style,
        output,
    )


@app.command()
@_with_reader_flags
def hindcast(
    answers: Answers,
    data: Data,
    first: Annotated[int | None, typer.Option("--from", help="The first year.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last year.")] = None,
    method: Method = "adfg",
    window: Window = None,
    correction: Correction = None,
    style: Style = None,
    output: Output = None,
) -> None:
    """Forecast each past year from the years before it."""
    settings = Settings(method=method, window=window, correction=correction)
    result, rows = pipeline.hindcast_rows(_load(data, answers), settings, first, last)
    years = range(rows["year"].min(), rows["year"].max() + 1)
    tables = [
        text.rows_table("Hindcasts, in fish", rows[rows["age"] == "all"]),
        hindcast_tables.by_place(result, years),
    ]
    _write(result, rows, [], tables, style, output)


def _load(data: list[str], answers: Answers) -> Dataset:
    dataset = load(*data, answers=answers)
    _say(dataset.notes if data != ["bristol-bay"] else ())
    _say(f"Warning: {warning}" for warning in dataset.warnings)
    return dataset


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _write(
    result: Forecast,
    rows: pd.DataFrame,
    lead: list[str],
    tables: list[Table],
    style: Format | None,
    output: Path | None,
) -> None:
    _say(result.notes)
    chosen = style or (output.suffix.lower().lstrip(".") if output else "")
    if chosen == Format.csv:
        content = text.as_csv(rows, for_spreadsheet=output is not None)
    elif chosen == Format.json:
        content = text.as_json(result, rows)
    else:
        opening = "\n".join([*filter(None, lead), provenance.stamp(result)]) + "\n"
        content = "\n".join([opening, *map(text.as_text, tables)])
    if output is None:
        sys.stdout.write(content)
        return
    try:
        output.write_text(content, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}.") from None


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
