"""XLSX, XLS and ODS. Calamine lays out each sheet's whole rectangle, so the rectangles are measured first."""

from __future__ import annotations

import datetime
import io
import posixpath
import re
import struct
import zipfile
from xml.etree import ElementTree

from forecast_core.errors import InputError
from forecast_core.reading.recognise.cells import Typed
from forecast_core.reading.recognise.limits import MAX_UNPACKED, Budget, PastLimit
from forecast_core.reading.recognise.sheet_xml import Faults, Scan

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BOOK = "xl/workbook.xml"
_XLSX_SUPERSCRIPT = rb'val="superscript"(?:[^<]*<(?!(?:\w+:)?t[ >])){0,20}[^<]*<[^>]*>'
_ODS_RAISED_STYLE = rb'style:name="(\w+)"[^>]*><style:text-properties[^>]* style:text-position="(?:super|[1-9])'
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "(),/ ")
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(..[\x00\x01]\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00", re.DOTALL)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def grids(file: str, content: bytes, budget: Budget) -> list[tuple[str, bool, list[list[str]], Faults]]:
    """Each sheet's name, whether it is hidden, its cells, and those of them that hold no value."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        content, faults = _prepared(file, content, Budget(budget.cells))
        book, found = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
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


def _prepared(file: str, content: bytes, budget: Budget) -> tuple[bytes, dict[str, Faults]]:
    """A workbook that is within the limits, as Calamine is to read it, and the faulty cells of each sheet."""
    if content.startswith(_OLE):
        for found in _XLS_DIMENSIONS.finditer(content):
            _, rows, _, columns = struct.unpack("<IIHH", found[1])
            budget.spend(f"A sheet of {file}", rows, columns)
        return content, {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise PastLimit(f"{file} unpacks to more than the limit of {MAX_UNPACKED // 2**20} MB.")
        parts = {name: archive.read(name) for name in archive.namelist()}
    if "xl/workbook.bin" in parts:
        raise InputError(f"{file} is a binary (XLSB) workbook. Save it as XLSX.")
    names, scan = _sheet_names(parts), Scan(f"A sheet of {file}", budget, b"fullCalcOnLoad" in parts.get(_BOOK, b""))
    for name, part in parts.items():
        if name == "content.xml" or re.search(rb"<(\w+:)?worksheet\b", part[:4096]):
            scan.follow(part, names.get(name, ""))
    if (raised := {name: _with_raised_digits(part) for name, part in parts.items()}) == parts:
        return content, scan.faults
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name, part in raised.items():
            copy.writestr(name, part)
    return stream.getvalue(), scan.faults


def _sheet_names(parts: dict[str, bytes]) -> dict[str, str]:
    """The name of the sheet in each part of an XLSX workbook."""
    book, links = (ElementTree.fromstring(parts.get(name, "<none/>")) for name in (_BOOK, "xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        paths.get(link, ""): sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _with_raised_digits(part: bytes) -> bytes:
    """A part with its superscript digits as ¹²³. Calamine would join them to the number before them."""
    opening = _XLSX_SUPERSCRIPT
    if styles := re.findall(_ODS_RAISED_STYLE, part)[:100]:
        opening = rb'<text:span text:style-name="(?:%b)">' % b"|".join(styles)
    digits = re.compile(rb"(%b)([\d(),/ ]+)(?=<)" % opening)
    return digits.sub(lambda run: run[1] + run[2].decode().translate(_RAISED).encode(), part)
