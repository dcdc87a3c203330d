"""Read Runcast's long format and plain wide brood tables, as CSV or XLSX."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from forecast_core import ages
from forecast_core.dataset import COLUMNS, RETURN, SPAWNERS, Dataset
from forecast_core.errors import InputError

MAX_BYTES = 50 * 2**20
EXTENSIONS = ("csv", "xlsx")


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
    """One data set from any number of files."""
    rows = [row for file in files for row in _rows(file)]
    return Dataset.from_long(pd.DataFrame(rows, columns=COLUMNS), ", ".join(file.name for file in files))


def _grid(file: File) -> list[list[str]]:
    if len(file.content) > MAX_BYTES:
        raise InputError(f"{file.name} is larger than 50 MB.")
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if file.content.startswith(b"PK"):
            cells: Any = CalamineWorkbook.from_filelike(io.BytesIO(file.content)).get_sheet_by_index(0).to_python()
        else:
            cells = list(csv.reader(io.StringIO(file.content.decode("utf-8-sig"), newline="")))
    except (UnicodeError, csv.Error, CalamineError):
        raise InputError(f"{file.name} is neither a UTF-8 CSV file nor an XLSX workbook.") from None
    return [[str(cell).strip().removesuffix(".0") for cell in row] for row in cells]


def _rows(file: File) -> Iterator[tuple[Any, ...]]:
    header, *body = _grid(file) or [[]]
    header = [cell.lower().replace("_", " ") for cell in header]
    if not (set(COLUMNS) <= set(header) or "brood year" in header):
        raise InputError(f"{file.name}, row 1: expected the columns {', '.join(COLUMNS)}, or 'Brood year' and ages.")
    for line, cells in enumerate(body, 2):
        row, place = dict(zip(header, cells + [""] * len(header), strict=False)), f"{file.name}, row {line}"
        if "brood year" not in row:
            year, value = (_number(row, column, place) for column in ("year", "value"))
            yield row["stock"], row["measure"], year, row["age"], value
            continue
        stock, brood = row.get("stock") or Path(file.name).stem, _number(row, "brood year", place)
        for column in header:
            if column in ("spawners", "escapement"):
                yield stock, SPAWNERS, brood, ages.ALL, _number(row, column, place)
            elif ages.is_age(column) and (total := ages.total(column)):
                yield stock, RETURN, brood + total, column, _number(row, column, place)


def _number(row: dict[str, str], column: str, place: str) -> float:
    try:
        return math.nan if row[column] in ("", "NA") else float(row[column])
    except ValueError:
        raise InputError(f"{place}, column {column}: '{row[column][:30]}' is not a number.") from None
