"""One data set from the files that biologists keep. docs/input-formats.md says what is recognised."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from forecast_core.data import adding_up
from forecast_core.data.daily_holdings import holdings
from forecast_core.data.dataset import COLUMNS, Dataset
from forecast_core.errors import InputError
from forecast_core.notes import Kind
from forecast_core.reading.daily.detection import daily_tables
from forecast_core.reading.daily.files import rows_of
from forecast_core.reading.plan import Outcome, outcome
from forecast_core.reading.questions import COLUMN, FOR_DAILY, FOR_YEARLY, MEASURE, SHEET, checked
from forecast_core.reading.recognise import columns, grids, roles, stocks
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.limits import MAX_BYTES, Budget
from forecast_core.reading.recognise.note_collector import NoteCollector, quoted
from forecast_core.reading.recognise.table import Table
from forecast_core.reading.supplied_series import with_supplied_temperature
from forecast_core.reading.yearly import checks, detection, merging, monthly, selection

EXTENSIONS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "json")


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


def read(files: Sequence[File], answers: Mapping[str, Any] | None = None, onto: Dataset | None = None) -> Dataset:
    """One data set from any number of files. Raises `NeedsAnswer` where they leave a doubt.

    If they are to be added to the data set `onto`, the places of daily counts are matched to its own.
    """
    return _read(files, answers or {}, onto, [])


def examine(files: Sequence[File], answers: Mapping[str, Any], onto: Dataset | None = None) -> Outcome[Dataset]:
    """As `read`, with the plans."""
    return outcome(lambda tables: _read(files, answers, onto, tables))


def is_daily(file: File, answers: Mapping[str, Any] | None = None) -> bool:
    """Whether `read` takes a file for daily counts."""
    book = grids.sheets(file.name, file.content, Budget(), NoteCollector())
    try:
        return not _tables(book, checked(answers or {}), NoteCollector())[0]
    except InputError:
        return False


def divided_answers(
    answers: Mapping[str, Any] | None, data: Sequence[File], counts: Sequence[File]
) -> tuple[dict[str, str], dict[str, str]]:
    """One set of answers as two, for files of data and for daily counts that are read after them.

    A role goes to the files that have its header or that it names. One for a bare letter goes to the data.
    """
    given = checked(answers or {})
    if not data or not counts:
        return (given, {}) if data else ({}, given)
    lines = [line for line in given.pop(COLUMN.key, "").split("\n") if line.strip()]
    of_counts = [line for line in lines if _names_a_column(line, counts)]
    of_data = [line for line in lines if line not in of_counts or _names_a_column(line, data)]
    for_counts = {question.key: given[question.key] for question in FOR_DAILY if question.key in given}
    if not any(is_daily(file, given) for file in data):
        given = {key: answer for key, answer in given.items() if key not in for_counts}
    return given | {COLUMN.key: "\n".join(of_data)}, for_counts | {COLUMN.key: "\n".join(of_counts)}


def _names_a_column(line: str, files: Sequence[File]) -> bool:
    (instruction,) = roles.instructions(line)
    sheets = [sheet for file in files for sheet in grids.sheets(file.name, file.content, Budget(), NoteCollector())]
    if instruction.place:
        return any(instruction.is_for(sheet) for sheet in sheets)
    header = instruction.column.casefold()
    return any(cell.casefold() == header for sheet in sheets for row in sheet.rows[: columns.SEARCHED] for cell in row)


def _read(files: Sequence[File], given: Mapping[str, Any], onto: Dataset | None, tables: list[Table]) -> Dataset:
    if not files:
        raise InputError("There is no file to read.")
    remarks, budget, answers = NoteCollector(), Budget(), checked(given)
    roles.instructions_in(answers)
    books = [grids.sheets(file.name, file.content, budget, remarks) for file in files]
    try:
        found = [_tables(book, answers, remarks) for book in books]
    except InputError:
        tables += [table for book in books for table in _any_tables(book, answers)]
        raise
    yearly, daily = [own for own, _ in found if own], [table for _, own in found for table in own]
    tables += [*(table for own in yearly for table in own), *daily]
    if not tables:
        raise InputError(f"{files[0].name} has a header and no counts.")
    for table in tables:
        table.alone = not yearly if table.daily else len(tables) - len(daily) == 1
    columns.check_instructions(tables)
    for question in (*(() if daily else FOR_DAILY), *(() if yearly else FOR_YEARLY)):
        if question.key in answers:
            remarks.warn(files[0].name, f"The answer to '{question.text}' was not used: no table here needs it.")
    if yearly:
        dataset = _dataset(", ".join(own[0].sheet.file for own in yearly), yearly, remarks)
        remarks = NoteCollector()
    else:
        dataset = Dataset.from_long(pd.DataFrame(columns=COLUMNS), ", ".join(file.name for file in files))
    if not daily:
        return dataset
    dataset = dataset.with_daily(rows_of(daily, onto or dataset, remarks))
    if not yearly and not onto:
        remarks.note(dataset.name, f"It holds {holdings(dataset)}, and no yearly counts.")
    return replace(dataset, notes=(*dataset.notes, *remarks.notes), warnings=(*dataset.warnings, *remarks.warnings))


def _tables(book: list[Sheet], answers: Mapping[str, str], remarks: NoteCollector) -> tuple[list[Table], list[Table]]:
    """A file's yearly tables or its daily ones. Of a workbook that has both, the yearly are read, unless of weather."""
    shown = grids.sheets_to_read(book, answers)
    if len(shown) == 1 and len(shown[0].rows) == 1 and not shown[0].delimiter and not shown[0].name:
        remarks.note(book[0].file, "There are no counts.", Kind.LEFT_OUT)  # ADF&G's JSON for a year with none
        return [], []
    found = [daily_tables(sheet, answers) for sheet in shown]
    daily, others = (
        [table for own in found for table in own],
        [s for s, own in zip(shown, found, strict=True) if not own],
    )
    if others:
        yearly_answers = {key: text for key, text in answers.items() if (key, text) != (MEASURE.key, Role.INDEX)}
        try:
            yearly = selection.yearly_tables(book, others, yearly_answers, own := NoteCollector())
            if not (daily and all(map(monthly.recognises, yearly))):
                remarks.extend(own)
                return yearly, []
        except detection.NoTable:
            if not daily:
                raise
        names = quoted(sheet.name for sheet in others)
        remarks.note(book[0].file, f"Sheets that hold no counts were passed over: {names}.", Kind.LEFT_OUT, SHEET)
    return [], daily


def _any_tables(book: list[Sheet], answers: Mapping[str, str]) -> Iterator[Table]:
    for sheet in book:
        try:
            yield from daily_tables(sheet, answers) or detection.tables(sheet, answers)
        except InputError:
            yield columns.as_it_stands(sheet, answers)


def _dataset(name: str, chosen: list[list[Table]], remarks: NoteCollector) -> Dataset:
    readings, answers = selection.readings(chosen, remarks), chosen[0][0].answers
    stocks.settle(readings, answers)
    for reading in readings:
        checks.drop_false_zeros(reading)
        remarks.extend(reading.table.remarks)
    values = merging.merged(readings, remarks)
    if values.empty:
        raise InputError(" ".join([f"{name}: no value could be read.", *remarks.warnings[:3]]))
    checks.ask_for_returns(readings, values, remarks)
    if not any(reading.exact for reading in readings):
        values = checks.without_sums(values, name, remarks)
    checks.review(values, remarks)
    dataset = Dataset.from_long(values, name, remarks.notes, remarks.warnings)
    return adding_up.checked(with_supplied_temperature(dataset))
