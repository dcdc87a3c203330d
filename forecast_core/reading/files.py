"""One data set from the files that biologists keep. docs/input-formats.md says what is recognised."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from forecast_core.data import adding_up
from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading.plan import TablePlan, plan_of
from forecast_core.reading.questions import checked
from forecast_core.reading.recognise import checks, grids, merging, roles, stocks, table_detection, table_selection
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.limits import MAX_BYTES, Budget
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.recognise.table import Table

EXTENSIONS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")


class File(NamedTuple):
    name: str
    content: bytes

    @classmethod
    def at(cls, path: Path) -> File:
        try:
            with path.open("rb") as stream:
                return cls(path.name, stream.read(MAX_BYTES + 1))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}.") from None


class Outcome(NamedTuple):
    """The plan for each table, and the data set that it gives or the reason why it gives none."""

    plans: tuple[TablePlan, ...]
    result: Dataset | InputError


def read(files: Sequence[File], answers: Mapping[str, Any] | None = None) -> Dataset:
    """One data set from any number of files. Raises `NeedsAnswer` where they leave a doubt."""
    given, remarks = checked(answers or {}), NoteCollector()
    return _dataset(files, table_selection.tables(_books(files, remarks), given, remarks), remarks)


def examine(files: Sequence[File], answers: Mapping[str, Any]) -> Outcome:
    """As `read`, with the plans. A file that is refused has them too, so that the user can correct them."""
    remarks, books, chosen = NoteCollector(), list[list[Sheet]](), list[list[Table]]()
    given: dict[str, str] = {}
    try:
        books = _books(files, remarks)
        roles.given(answered := checked(answers))
        given = answered
        chosen = table_selection.tables(books, given, remarks)
        result: Dataset | InputError = _dataset(files, chosen, remarks)
    except InputError as error:
        result = error.with_traceback(None)
    tables = [table for own in chosen for table in own] or [
        table for book in books for table in _any_tables(book, given)
    ]
    return Outcome(tuple(plan_of(table) for table in tables if table.rows), result)


def _any_tables(book: list[Sheet], answers: Mapping[str, str]) -> Iterator[Table]:
    for sheet in book:
        try:
            yield from table_detection.tables(sheet, answers)
        except InputError:
            yield table_detection.as_it_stands(sheet, answers)


def _books(files: Sequence[File], remarks: NoteCollector) -> list[list[Sheet]]:
    if not files:
        raise InputError("There is no file to read.")
    budget = Budget()
    return [grids.sheets(file.name, file.content, budget, remarks) for file in files]


def _dataset(files: Sequence[File], chosen: list[list[Table]], remarks: NoteCollector) -> Dataset:
    readings, answers = table_selection.readings(chosen, remarks), chosen[0][0].answers
    stocks.settle(readings, answers)
    for reading in readings:
        checks.drop_false_zeros(reading)
        remarks.extend(reading.table.remarks)
    values, name = merging.merged(readings, remarks), ", ".join(file.name for file in files)
    if values.empty:
        raise InputError(" ".join([f"{name}: no value could be read.", *remarks.warnings[:3]]))
    checks.ask_for_returns(readings, values, remarks)
    if not any(reading.exact for reading in readings):
        values = checks.without_sums(values, name, remarks)
    checks.review(values, remarks)
    return adding_up.checked(Dataset.from_long(values, name, remarks.notes, remarks.warnings))
