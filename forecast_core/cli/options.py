"""The options, data loading and messages that the commands share."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from forecast_core.reading.questions import QUESTIONS
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings
from forecast_core.storage import saved
from forecast_core.storage.archive import Contents, Issued
from forecast_core.storage.downloads import FORMATS
from forecast_core.storage.sources import open_data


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


def with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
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


def load_data(data: list[str], answers: Answers) -> Contents:
    dataset, issued = open_data(*data, answers=answers)
    print_messages(dataset.notes if data != ["bristol-bay"] else ())
    print_messages(f"Warning: {warning}" for warning in dataset.warnings)
    return Contents(dataset, issued)


def settings_from_flags(issued: Issued | None, **flags: Any) -> Settings:
    """A saved forecast's own settings, or the defaults, under the flags that were given."""
    base = saved.saved_settings(issued) if issued else Settings()
    return replace(base, **{name: value for name, value in flags.items() if value is not None})


def print_messages(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
