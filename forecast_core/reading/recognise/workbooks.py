"""XLSX, XLS and ODS. Calamine lays out each sheet's whole rectangle, so the rectangles are measured first."""

from __future__ import annotations

import datetime
import io
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from forecast_core.errors import InputError
from forecast_core.reading.recognise import cell_faults
from forecast_core.reading.recognise.cell_faults import Faults
from forecast_core.reading.recognise.cells import Typed
from forecast_core.reading.recognise.limits import MAX_UNPACKED, Budget, PastLimit

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SUPERSCRIPT = re.compile(rb'(val="superscript"(?:[^<]*<(?!(?:\w+:)?t[ >])){0,20}[^<]*<[^>]*>)([\d(),/ ]+)(?=<)')
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(..[\x00\x01]\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00", re.DOTALL)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def grids(file: str, content: bytes, budget: Budget) -> list[tuple[str, bool, list[list[str]], Faults]]:
    """Each sheet's name, whether it is hidden, its cells, and those of them that hold no value."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _measure(file, content, Budget(budget.cells))
        faults = cell_faults.of_workbook(content)
        book, found = CalamineWorkbook.from_filelike(io.BytesIO(_with_raised_digits(content))), []
        for about in book.sheets_metadata:
            rows: list[list[str]] = []
            if about.typ == SheetTypeEnum.WorkSheet and (sheet := book.get_sheet_by_name(about.name)).end:
                budget.spend(f"{file}, sheet {about.name}", sheet.end[0] + 1, sheet.end[1] + 1)
                rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            for row, column in (own := faults.get(about.name, {})):
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = ""
            found.append((about.name, about.visible != SheetVisibleEnum.Visible, rows, own))
        return found
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Calamine's Rust is not an Exception
        raise InputError(
            f"{file} cannot be opened as XLSX, XLS or ODS. It may be damaged, or locked with a password."
        ) from None


def _text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Typed(repr(cell).removesuffix(".0"))
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.date) else str(cell)


def _with_raised_digits(content: bytes) -> bytes:
    """An XLSX workbook with its superscript digits as ¹²³. Calamine would join them to the number before them."""
    if not content.startswith(_ZIP):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        raised = {name for name in archive.namelist() if _SUPERSCRIPT.search(archive.read(name))}
        if not raised:
            return content
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                part = archive.read(name)
                copy.writestr(name, _SUPERSCRIPT.sub(_raised, part) if name in raised else part)
    return stream.getvalue()


def _raised(run: re.Match[bytes]) -> bytes:
    return run[1] + run[2].decode().translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "(),/ ")).encode()


def _measure(file: str, content: bytes, budget: Budget) -> None:
    if content.startswith(_OLE):
        for found in _XLS_DIMENSIONS.finditer(content):
            _, rows, _, columns = struct.unpack("<IIHH", found[1])
            budget.spend(f"A sheet of {file}", rows, columns)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise PastLimit(f"{file} unpacks to more than the limit of {MAX_UNPACKED // 2**20} MB.")
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(f"{file} is a binary (XLSB) workbook. Save it as XLSX.")
        for name in _sheet_parts(archive):
            with archive.open(name) as stream:
                _Extent(f"A sheet of {file}", budget).scan(stream)


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[str]:
    for name in archive.namelist():
        with archive.open(name) as stream:
            if name == "content.xml" or re.search(rb"<(\w+:)?worksheet\b", stream.read(4096)):
                yield name


class _Extent:
    """Follows one XML part, and stops at the first filled cell beyond the budget."""

    def __init__(self, place: str, budget: Budget) -> None:
        self.place, self.budget = place, budget
        self.row = self.column = self.rows = self.columns = 0

    def scan(self, stream: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(stream)
        self._close_sheet()

    def _close_sheet(self) -> None:
        self.budget.spend(self.place, self.rows, self.columns)
        self.row = self.column = self.rows = self.columns = 0

    def _enter(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            self.column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = int(address[len(letters) :]), 0
                for character in letters.upper():
                    self.column = self.column * 26 + ord(character) - ord("A") + 1
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "table-row":
            self.row, self.column = self.row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
        elif name == "table:table":
            self._close_sheet()
        filled = tag in ("v", "is") or "office:value-type" in attributes or "office:value" in attributes
        if filled and (self.row > self.rows or self.column > self.columns):
            self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
            self.budget.check(self.place, self.rows, self.columns)
