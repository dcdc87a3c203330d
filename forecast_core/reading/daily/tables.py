"""Find the tables of daily counts in a sheet, among titles, dates and other tables."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from forecast_core.reading.daily import dates, headers
from forecast_core.reading.daily.headers import Column, Role
from forecast_core.reading.daily.names import Names
from forecast_core.reading.recognise import cells
from forecast_core.reading.recognise.grids import Sheet

_NAME_AND_NUMBERS = re.compile(r"([^\d]{1,60}?)((?: +\d[\d,]*){3,6})")
_SUMMARY_HEADINGS = re.compile(r"catch\W+daily\W+catch\W+cumulative\W+escapement", re.I)


@dataclass
class Table:
    sheet: Sheet
    columns: list[Column]
    date: dates.Written | None  # the one that stands outside it
    rows: dict[int, list[str]] = field(default_factory=dict)  # by row number

    def position(self, *roles: Role) -> int | None:
        """The first column with the first of these roles that any has."""
        found = (index for role in roles for index, each in enumerate(self.columns) if each.role == role)
        return next(found, None)

    def place(self, row: int, column: int | None = None) -> str:
        where = f"{self.sheet.place}, row {row}"
        return where if column is None else f"{where}, column '{self.columns[column].heading[:40]}'"


def tables_in(sheet: Sheet, names: Names) -> list[Table]:
    if sheet.delimiter not in ("", "\t") and any("\t" in cell for row in sheet.rows for cell in row):
        # A copy of a whole web page has more lines of prose, with commas, than rows of its tables.
        lines = (sheet.delimiter.join(row) for row in sheet.rows)
        sheet = replace(sheet, rows=[[cell.strip() for cell in line.split("\t")] for line in lines], delimiter="\t")
    return _with_headers(sheet, names) or _without_tabs(sheet, names)


def _with_headers(sheet: Sheet, names: Names) -> list[Table]:
    tables: list[Table] = []
    date, resume = None, 0
    for index, row in enumerate(sheet.rows):
        if index < resume or not any(row):
            continue
        below = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else []
        if stated := _date_line(row, tables[-1] if tables else None):
            date = stated
        elif found := headers.header(row, below, names):
            tables.append(Table(sheet, found[0], date))
            resume = index + found[1]
        elif tables and (any(row[1:]) or row[0][-1].isdigit()):
            if date != tables[-1].date:
                tables.append(Table(sheet, tables[-1].columns, date))
            tables[-1].rows[index + 1] = row
    for table in tables:
        table.date = table.date or date  # it may stand below
    return [table for table in tables if table.rows and table.position(Role.COUNT, Role.TOTAL_RUN) is not None]


def _date_line(row: list[str], table: Table | None) -> dates.Written | None:
    """The date in a row that is not one of a table's."""
    if table and table.position(*headers.DATING) is not None:
        return None
    if sum(cells.is_number(cell) and not cells.year(cell) for cell in row) > 1:
        return None
    return dates.within(" ".join(row))


def _without_tabs(sheet: Sheet, names: Names) -> list[Table]:
    """ADF&G's summary as a PDF or a phone copies it, with spaces between its cells."""
    lines = [" ".join(sheet.delimiter.join(row).split()) for row in sheet.rows]
    if not sheet.delimiter or not _SUMMARY_HEADINGS.search(" ".join(lines[:200])):
        return []
    tables: list[Table] = []
    date = None
    for index, line in enumerate(lines):
        found = _NAME_AND_NUMBERS.fullmatch(line)
        if found and (columns := headers.summary_columns(len(found[2].split()), names)):
            if not tables or (tables[-1].columns, tables[-1].date) != (columns, date):
                tables.append(Table(sheet, columns, date))
            tables[-1].rows[index + 1] = [found[1], *found[2].split()]
        else:
            date = dates.within(line) or date
    for table in tables:
        table.date = table.date or date
    return tables
