"""One data set from the files that biologists keep. docs/input-formats.md says what is recognised."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading.questions import checked
from forecast_core.reading.recognise import checks, grids, merging, stocks, table_selection
from forecast_core.reading.recognise.limits import MAX_BYTES, Budget
from forecast_core.reading.recognise.note_collector import NoteCollector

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


def read(files: Sequence[File], answers: Mapping[str, str] | None = None) -> Dataset:
    """One data set from any number of files. Raises `NeedsAnswer` where they leave a doubt."""
    if not files:
        raise InputError("There is no file to read.")
    given, remarks, budget = checked(answers or {}), NoteCollector(), Budget()
    books = [grids.sheets(file.name, file.content, budget, remarks) for file in files]
    readings = table_selection.readings(books, given, remarks)
    stocks.settle(readings, given)
    for reading in readings:
        checks.drop_false_zeros(reading)
        remarks.extend(reading.table.remarks)
    values = merging.merged(readings, remarks)
    checks.review(values, remarks)
    name = ", ".join(file.name for file in files)
    if values.empty:
        raise InputError(" ".join([f"{name}: no value could be read.", *remarks.warnings[:3]]))
    return Dataset.from_long(values, name, remarks.notes, remarks.warnings)
