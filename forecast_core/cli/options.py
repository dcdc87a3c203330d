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

from forecast_core.export.formats import FORMATS
from forecast_core.notes import Note, most_serious_first
from forecast_core.reading.questions import COLUMN, QUESTIONS, Advice, checked
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings
from forecast_core.storage.archive import Contents, Issued
from forecast_core.storage.sources import open_data
from forecast_core.topics.review.numbers import saved_settings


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
        command(checked({question.key: given.pop(question.key.replace("-", "_")) for question in QUESTIONS}), **given)

    parameters = list(inspect.signature(command).parameters.values())[1:]
    for question in QUESTIONS:
        flag = typer.Option(
            f"--{question.key}", help=f"{question.text} {', '.join(question.options) or question.takes}"
        )
        annotation = Annotated[list[str] | None, flag] if question == COLUMN else Annotated[str | None, flag]
        name, kind = question.key.replace("-", "_"), inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=None, annotation=annotation))
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def load_data(data: list[str], answers: Answers) -> Contents:
    dataset, issued = open_data(*data, answers=answers)
    print_messages(f"Warning: {_with_flag(warning)}" for warning in most_serious_first(dataset.warnings))
    print_messages(map(_with_flag, dataset.notes if data != ["bristol-bay"] else ()))
    return Contents(dataset, issued)


def _with_flag(note: Note) -> str:
    return f"{note} On the command line, give --{note.question.key}." if isinstance(note, Advice) else note


def settings_from_flags(issued: Issued | None, **flags: Any) -> Settings:
    """A saved forecast's own settings, or the defaults, under the flags that were given."""
    base = saved_settings(issued) if issued else Settings()
    return replace(base, **{name: value for name, value in flags.items() if value is not None})


def print_messages(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
