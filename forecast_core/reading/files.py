"""One data set from the files that biologists keep. docs/input-formats.md says what is recognised."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

from forecast_core.data import adding_up
from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading.daily.files import holds_daily_counts, with_daily_files
from forecast_core.reading.plan import TablePlan, plan_of
from forecast_core.reading.questions import checked
from forecast_core.reading.recognise import checks, grids, merging, roles, stocks, table_detection, table_selection
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import YEAR_ROLES
from forecast_core.reading.recognise.limits import MAX_BYTES, Budget
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.recognise.table import Table
from forecast_core.reading.supplied_series import with_supplied_temperature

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
    return _Reader(files).read(answers or {})


def examine(files: Sequence[File], answers: Mapping[str, Any]) -> Outcome:
    """As `read`, with the plans. A file that is refused has them too, so that the user can correct them."""
    reader = _Reader(files)
    try:
        result: Dataset | InputError = reader.read(answers)
    except InputError as error:
        result = error.with_traceback(None)
        reader.tables = reader.tables or [table for book in reader.books for table in _any_tables(book, reader.given)]
    plans = (plan_of(table) for table in reader.tables if table.rows)
    return Outcome(tuple(plan for plan in plans if plan.columns), result)


@dataclass
class _Reader:
    """Keeps how far it came, for the plans of files that are refused."""

    files: Sequence[File]
    books: list[list[Sheet]] = field(default_factory=list)
    given: dict[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)

    def read(self, answers: Mapping[str, Any]) -> Dataset:
        if not self.files:
            raise InputError("There is no file to read.")
        remarks, budget = NoteCollector(), Budget()
        self.books = [grids.sheets(file.name, file.content, budget, remarks) for file in self.files]
        told = roles.given(given := checked(answers))
        self.given = given
        by_year = any(each.told.role in YEAR_ROLES for each in told)
        daily = [not by_year and holds_daily_counts(book) for book in self.books]
        yearly = [book for book, is_daily in zip(self.books, daily, strict=True) if not is_daily]
        dataset = None
        if yearly:
            chosen = table_selection.tables(yearly, given, remarks)
            self.tables = [table for own in chosen for table in own]
            dataset = _dataset(", ".join(book[0].file for book in yearly), chosen, remarks)
        if dataset and not any(daily):
            return dataset
        return with_daily_files(dataset, list(compress(self.files, daily)))


def _any_tables(book: list[Sheet], answers: Mapping[str, str]) -> Iterator[Table]:
    for sheet in book:
        try:
            yield from table_detection.tables(sheet, answers)
        except InputError:
            yield table_detection.as_it_stands(sheet, answers)


def _dataset(name: str, chosen: list[list[Table]], remarks: NoteCollector) -> Dataset:
    readings, answers = table_selection.readings(chosen, remarks), chosen[0][0].answers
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
