"""The options, data loading and messages that the commands share."""

import difflib
import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.errors import InputError
from forecast_core.export.formats import FORMATS
from forecast_core.formatting import spans
from forecast_core.notes import Kind, Note, Severity, most_serious_first
from forecast_core.reading.questions import COLUMN, QUESTIONS, Advice, checked
from forecast_core.settings import CORRECTIONS, DECLARATIONS, NAMES, WINDOWS, Settings, as_text
from forecast_core.storage import as_issued, store
from forecast_core.storage.archive import Contents, is_archive
from forecast_core.storage.sources import BRISTOL_BAY, BUILT_IN, open_data, stored_name


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


Data = Annotated[
    list[str], typer.Argument(help="simulated, bristol-bay, a data set's name or a saved forecast, and/or files.")
]
Method = Annotated[str | None, typer.Option(help="A method, or one model. Default: adfg. A wrong name lists them all.")]
Window = Annotated[str | None, typer.Option(help=f"{', '.join(WINDOWS)}. Default: the method's own.")]
Correction = Annotated[str | None, typer.Option(help=f"{', '.join(CORRECTIONS)}. Default: the method's own.")]
Style = Annotated[Format | None, typer.Option("--format", help="Default: by the extension of --output, else table.")]
Output = Annotated[
    Path | None, typer.Option(help=f"Write to this file: csv, json, text or, for a forecast, {', '.join(FORMATS)}.")
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Any setting, as in the address. A wrong name lists them all."),
]
Issued = Annotated[
    bool, typer.Option("--issued", help="As issued: with the issue's settings, and the yearly data that it had.")
]
Answers = dict[str, str]
Choices = dict[str, Any]  # by the name of a setting

_LIST_HINT = """A list is written as JSON, such as --set 'ages=["1.2","1.3"]'."""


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


class Loaded(NamedTuple):
    dataset: Dataset
    issued: Issue | None  # only for a saved forecast that no file follows
    settings: Settings


def chosen(assignments: list[str] | None, **flags: object) -> Choices:
    """The settings that `--set` and the flags name. `NAME=` stands for the default."""
    choices = {name: value for name, value in flags.items() if value is not None}
    for assignment in assignments or ():
        name, value = _assigned(assignment)
        if choices.setdefault(name, value) != value:
            raise InputError(f"The setting {name} is given twice, as {as_text(choices[name])} and {as_text(value)}.")
    return choices


def _assigned(assignment: str) -> tuple[str, object]:
    name, equals, text = (part.strip() for part in assignment.partition("="))
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, such as level=0.9, and not '{assignment[:60]}'.")
    if name not in NAMES:
        guess = "".join(f" Did you mean {close}?" for close in difflib.get_close_matches(name, NAMES, n=1))
        raise InputError(f"There is no setting '{name[:60]}'.{guess} Settings: {', '.join(sorted(NAMES))}.")
    try:
        return name, getattr(Settings(**({name: text} if text else {})), name)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"{error} {_LIST_HINT}" if _takes_a_list(name) else str(error)) from None


def _takes_a_list(name: str) -> bool:
    try:
        return bool(DECLARATIONS[name].check("[]") == ())
    except ValueError:
        return False


def asks_for_years(first: int | None, last: int | None, choices: Choices) -> bool:
    """Whether `--from` or `--to` was given. Raises `InputError` if they contradict each other or a chosen year."""
    if first is None and last is None:
        return False
    if choices.get("year") is not None:
        raise InputError("Give either --year, or --from and --to.")
    if first is not None and last is not None and first > last:
        raise InputError(f"The first year, {first}, is after the last, {last}.")
    return True


def open_and_report(data: list[str], answers: Answers) -> Contents:
    contents = open_data(*data, answers=answers)
    print_data_notes(contents.dataset, with_credits=data[0] != BRISTOL_BAY and not stored_name(data[0]))
    return contents


def print_data_notes(dataset: Dataset, with_credits: bool) -> None:
    """`with_credits` adds the Bristol Bay download's own notes, which are long."""
    print_graded(most_serious_first(dataset.warnings), Severity.WARNING)
    print_messages(_with_flag(note) for note in dataset.notes if with_credits or note.subject != BUILT_IN[BRISTOL_BAY])


def print_graded(notes: Iterable[Note], least: Severity = Severity.INFO) -> None:
    for note in notes:
        grade = "Alert: " if _is_alert(note) else "Warning: " if max(note.severity, least) > Severity.INFO else ""
        print_messages([grade + " ".join(_with_flag(note).splitlines())])


def load_data(data: list[str], answers: Answers, choices: Choices, usual_method: str = Settings.method) -> Loaded:
    """The data, with the `choices` on top of a saved forecast's own settings or else of the defaults."""
    dataset, issued = open_and_report(data, answers)
    if issued:
        base = issued.chosen_settings()
    elif len(data) > 1 and is_archive(data[0]) and (earlier := open_data(data[0]).issued):
        # The files may add a season, and the saved data already hold any what-if values.
        base = replace(earlier.chosen_settings(), year=None, what_if=(), proposal=())
    else:
        base = Settings(method=usual_method)
    return Loaded(dataset, issued, replace(base, **choices))


class NotReproduced(InputError):
    """Only the frozen numbers of an issue can be given."""

    def __init__(self, dataset: Dataset, issue: Issue) -> None:
        super().__init__(
            f"The forecast issued {issue.byline} cannot be made again, because Runcast has changed or its data are "
            "not here. `runcast forecast --issued` and `runcast review` print its frozen numbers."
        )
        self.dataset, self.issue = dataset, issue


def load_issued(data: list[str], answers: Answers, choices: Choices, several_years: bool = False) -> Loaded:
    """The data and settings that give an issue's numbers: the chosen year's, or else the latest season's."""
    if several_years or set(choices) - {"year"} or len(data) > 1:
        raise InputError("--issued takes one data set and perhaps --year. The issue fixes everything else.")
    dataset = open_and_report(data, answers).with_saved_issue()
    if not (seasons := {issue.season for issue in dataset.issues}):
        raise InputError(f"No forecast has been issued from {dataset.name}. `runcast issue NAME` issues one.")
    if not (issue := dataset.issue_for(year := choices.get("year") or max(seasons))):
        raise InputError(f"{dataset.name} has no issued forecast for {year}. It has one for {spans(seasons)}.")
    status = store.status(data[0]) if stored_name(data[0]) else None
    if not (result := as_issued.reproduced(dataset, status, issue)):
        raise NotReproduced(dataset, issue)
    return Loaded(result.dataset, None, result.settings)


def _with_flag(note: Note) -> str:
    return f"{note} On the command line, give --{note.question.key}." if isinstance(note, Advice) else note


def _is_alert(text: str) -> bool:
    """That data are simulated is a label, and nothing that has gone wrong."""
    return isinstance(text, Note) and text.severity == Severity.ALERT and text.kind != Kind.SIMULATED


def print_notes(dataset: Dataset, notes: Iterable[str]) -> None:
    """Those that were not printed with the data's own warnings."""
    print_messages(note for note in notes if note not in dataset.warnings)


def print_messages(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"Alert: {' '.join(line.splitlines())}" if _is_alert(line) else line, file=sys.stderr)
