"""From a file's bytes to its sheets: grids of trimmed text. The content decides the format, never the name."""

from __future__ import annotations

import codecs
import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from forecast_core.errors import InputError
from forecast_core.reading.questions import SHEET, ask
from forecast_core.reading.recognise import workbooks
from forecast_core.reading.recognise.cells import Typed
from forecast_core.reading.recognise.limits import MAX_BYTES, MAX_CELLS, Budget, PastLimit
from forecast_core.reading.recognise.note_collector import NoteCollector

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {0xA0: " ", 0x202F: " ", 0xFEFF: None, 0x200B: None} | {0xFF01 + n: 0x21 + n for n in range(94)}
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f]")
# After a number or a word. A lone digit keeps it, since 4² may be an age, and so does 10³.
_RAISED_FOOTNOTE = re.compile(r"(?!10\D)(.*(?:[\d.,]\d|[^\W\d]{3}| \d)) ?[⁰¹²³⁴-⁹]+")
_GUARDED = re.compile(r"'[=+\-@\t\r]")  # as export.text writes text that looks like a formula


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str  # empty for a text file
    rows: list[list[str]]
    delimiter: str = ""  # empty for a workbook
    hidden: bool = False
    turned: bool = False  # rows and columns have been swapped
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)  # a workbook's cells that hold no value
    as_written: Mapping[tuple[int, int], str] = field(default_factory=dict)  # cells that were made plain years
    notes: tuple[str, ...] = ()  # on how they were

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def shown(self, row: int, column: int) -> str:
        """The cell as the user sees it in the file."""
        fault = self.faults.get((column, row) if self.turned else (row, column))
        return fault or self.as_written.get((row, column)) or self.cell(row, column)

    def transposed(self) -> Sheet:
        return replace(self, rows=[list(row) for row in zip_longest(*self.rows, fillvalue="")], turned=True)


def sheets(file: str, content: bytes, budget: Budget, remarks: NoteCollector) -> list[Sheet]:
    if len(content) > MAX_BYTES:
        raise PastLimit(f"{file} is larger than {MAX_BYTES // 2**20} MB.")
    if workbooks.is_workbook(content):
        return [
            Sheet(file, name, [[_trimmed(cell) for cell in row] for row in rows], hidden=hidden, faults=faults)
            for name, hidden, rows, faults in workbooks.grids(file, content, budget)
        ]
    text = _decoded(file, content, remarks)
    if not text.strip():
        raise InputError(f"{file} is empty.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.I):
        raise InputError(f"{file} is a web page or XML, not a table. Save it as CSV or XLSX.")
    if sum(map(text.count, ",;\t\n[{")) > MAX_CELLS * 2:
        raise PastLimit(f"{file} has more than the limit of {MAX_CELLS:,} cells.")
    if re.match(r'\s*(\{\s*"|\[\s*\{)', text):
        return [Sheet(file, "", _json_rows(file, text, budget))]
    delimiter, width = _delimiter(text), 1
    rows: list[list[str]] = []
    try:
        for row in _split(text, delimiter):
            width = max(width, len(row))
            budget.check(file, len(rows) + 1, width)
            if any("\n" in cell and re.search(rf"\d{re.escape(delimiter)}.*\n.*\d", cell[:2000]) for cell in row):
                raise csv.Error
            rows.append([_trimmed(cell) for cell in row])
    except csv.Error:
        raise InputError(f"{file}, row {len(rows) + 1}: a quotation mark is not closed, or a cell is huge.") from None
    budget.spend(file, len(rows), width)
    body = [row for row in rows[1:] if row]
    numbered = all((len(row) - 1, row[0]) == (len(rows[0]), str(n)) for n, row in enumerate(body, 1))
    if body and numbered and rows[0][:1] not in ([], [""]):
        rows[0].insert(0, "")  # R's write.table gives its row numbers no header
    return [Sheet(file, "", rows, delimiter)]


def sheets_to_read(book: list[Sheet], answers: Mapping[str, str]) -> list[Sheet]:
    """The sheets that the user named, or else those that are not hidden."""
    if not book:
        raise InputError("A workbook has no sheets.")
    if not (answer := answers.get(SHEET.key, "").lower() if book[1:] else ""):
        return [sheet for sheet in book if not sheet.hidden] or book
    names = {sheet.name.lower() for sheet in book}
    wanted = {answer} if answer in names else {part.strip() for part in answer.split("+")}
    if not wanted <= names:
        raise ask(f"{book[0].file} has no sheet '{answers[SHEET.key]}'.", SHEET, [sheet.name for sheet in book])
    return [sheet for sheet in book if sheet.name.lower() in wanted]


def _json_rows(file: str, text: str, budget: Budget) -> list[list[str]]:
    """ADF&G's fish counts: the header in COLUMNS, and a list of rows in DATA."""
    try:
        document = json.loads(text, parse_int=Typed, parse_float=Typed, parse_constant=str)
        rows = [document["COLUMNS"], *document["DATA"]]
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: the JSON is damaged or cut short.") from None
    except (KeyError, TypeError, RecursionError):
        rows = [None]
    if not all(isinstance(row, list) and not any(isinstance(cell, list | dict) for cell in row) for row in rows):
        raise InputError(f"{file}: JSON needs a header in COLUMNS and a list of rows in DATA, as ADF&G gives it.")
    budget.spend(file, len(rows), max(map(len, rows)))
    return [[_trimmed(cell) if isinstance(cell, str) else "" for cell in row] for row in rows]


def _trimmed(cell: str) -> str:
    bare = cell.strip()
    if not cell.isascii():
        bare = unicodedata.normalize("NFC", cell.translate(_LOOKALIKES)).strip()
        if len(bare) < 100 and (marked := _RAISED_FOOTNOTE.fullmatch(bare)) and not marked[1].endswith("x10"):
            bare = marked[1]
    if _GUARDED.match(bare):
        return bare[1:]
    return cell if bare == cell else bare


def _decoded(file: str, content: bytes, remarks: NoteCollector) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:400].count(0) > len(content[:400]) / 3:
        encoding = "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeError:
        # Byte by byte, since a UTF-8 file that was edited on Windows can hold both.
        table = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
        text = content.decode("utf-8", errors="surrogateescape").translate(table)
        remarks.note(file, "The text is not UTF-8 and was read as Windows Western European. Check any accented names.")
    text, controls = _CONTROL.subn("", text.rstrip("\x00\x1a"))
    if controls > 2 + len(text) / 100:
        raise InputError(f"{file} is neither text nor a workbook. Runcast reads CSV, TSV, XLSX, XLS and ODS.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _delimiter(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.I):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', '"0"', text[:200_000]).split("\n")[:300] if line.strip()]
    # Titles and footnotes are prose, with commas of their own. Rows of data have few words.
    lines = [line for line in lines if re.search(r"\d", line) and not re.search(r"(\b[a-z]+ ){3}", line, re.I)] or lines
    for mark in "\t;|,":
        if sum(mark in line for line in lines) * 2 >= len(lines) > 0:
            return mark
    return next((mark for mark in "\t;," if lines and mark in lines[-1]), " ")


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    return csv.reader(map(str.strip, lines) if delimiter == " " else lines, delimiter=delimiter, skipinitialspace=True)
