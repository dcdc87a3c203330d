"""Find the tables of daily counts on a sheet, among titles, dates and other tables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from forecast_core.reading.daily import headers
from forecast_core.reading.daily.headers import DATING, NAMING
from forecast_core.reading.questions import MEASURE
from forecast_core.reading.recognise import cells, dates, roles
from forecast_core.reading.recognise.columns import SEARCHED, given_header, rivers_beside_weather, table_at, titles_in
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import DAILY_COUNTS, YEAR_ROLES, Role
from forecast_core.reading.recognise.table import Column, Table

_NAME_AND_NUMBERS = re.compile(r"([^\d]{1,60}?)((?: +\d[\d,]*){3}|(?: +\d[\d,]*){6})")
_ESCAPEMENT = ["Escapement Daily", "Escapement Cumulative", "In-River Estimate"]
_SUMMARY_HEADERS = {
    3: ["River", *_ESCAPEMENT],
    6: ["District", "Catch Daily", "Catch Cumulative", *_ESCAPEMENT, "Total Run"],
}
_ENVIRONMENT = (Role.TEMPERATURE, Role.COVARIATE)


def tables(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    """The tables whose headers name counts, or else those with dates. Some may be yearly, or of temperatures."""
    for version in _versions(sheet):
        if found := [table for table in _tables(version, answers) if table.rows]:
            counted = [table for table in found if any(map(is_count, table.columns))]
            return counted or [table for table in found if table.having(*DATING)]
    return []


def daily_tables(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    """As `tables`, for a sheet that may hold anything. Its first rows decide whether the rest is looked at."""
    top = tables(replace(sheet, rows=sheet.rows[:SEARCHED]), answers)
    if len(sheet.rows) > SEARCHED and any(table.having(*DATING) or _is_daily(table) for table in top):
        top = tables(sheet, answers)
    return top if any(map(_is_daily, top)) else []


def is_count(column: Column) -> bool:
    """Whether the user or the header says that a column holds counts."""
    if column.given:
        return column.role in DAILY_COUNTS
    said = headers.count(column.heading)
    is_row_number = headers.says("index", column.header) and all(map(str.isdecimal, column.filled))
    return not headers.role(column.header) and said.counts and not said.rest and not is_row_number


def dating(table: Table) -> list[Column]:
    """The columns that may date the counts, the likeliest first: `Count date` comes before `Load date`."""
    shortest = sorted(table.having(*DATING), key=lambda column: len(column.header))
    return sorted(shortest, key=lambda c: (not c.given, c.role != Role.DATE, not headers.says(headers.DATE, c.header)))


def _is_daily(table: Table) -> bool:
    """A yearly table may have dates too, but not several for one place in a year. A monthly one has one a month."""
    if not any(map(is_count, table.columns)) and not _may_count_fish(table):
        return False
    if not (when := next(iter(dating(table)), None)):
        said = [headers.count(column.heading) for column in table.columns if is_count(column)]
        return not table.having(*YEAR_ROLES) and any(h.cumulative is False and h.role != Role.VALUE for h in said)
    texts = {cell for cell in when.filled if when.role == Role.DATE or not cells.is_number(cell)}
    written = {cell: date for cell in texts if (date := dates.in_cell(cell))}
    year, place = table.first(*YEAR_ROLES), table.first(*NAMING)
    years = year.cells if year else [written[cell].year if cell in written else None for cell in when.cells]
    days = set(zip(place.cells if place else years, years, when.cells, strict=True))
    if len(set(years) - {None}) > 1 and len(days) < 1.5 * len({day[:2] for day in days}):
        return False
    if when.role != Role.DATE and not written:
        return len(set(when.filled)) > 2
    distinct = {date[:3]: date for date in written.values()}.values()
    if len(distinct) <= 2:  # a day or two of counts, unless they stand for a year or have ages
        plain = headers.says("(fish)?(count|run)?date", when.header) or when.given
        whole_year = any((date.month, date.day) in ((1, 1), (12, 31)) for date in distinct)
        return bool(plain and distinct) and not whole_year and not any(column.age for column in table.columns)
    months = min(len({date[:2] for date in order}) for order in (distinct, [date.swapped() for date in distinct]))
    return bool(year) or len(distinct) > 2 * months or (months == 2 and len(distinct) <= 4)


def _may_count_fish(table: Table) -> bool:
    """For headers that name no count: whether there are whole numbers that are neither weather nor ages."""
    if measure := table.answers.get(MEASURE.key):
        return measure not in _ENVIRONMENT
    weather = any(re.fullmatch("TMAX|TMIN|PRCP|ELEMENT", column.header) for column in table.columns)
    if weather or table.having(Role.AGE):
        return False
    if table.having(*_ENVIRONMENT):
        return bool(rivers_beside_weather(table)) or any(column.header.lower() == "n" for column in table.columns)
    if Role.TEMPERATURE in table.subjects:
        return False
    if table.having(*YEAR_ROLES) and not table.having(Role.MONTH):
        return True
    if any(headers.says("estimate|total", c.header) or headers.count(c.header).species for c in table.columns):
        return True
    numbers = table.having(Role.UNKNOWN, Role.VALUE, Role.TOTAL, Role.RETURN, Role.SPAWNERS, Role.HARVEST, Role.SMOLTS)
    return any(column.numeric and not any("." in cell for cell in column.filled) for column in numbers)


def _versions(sheet: Sheet) -> Iterator[Sheet]:
    """The sheet, and other ways to divide it into cells."""
    lines = [sheet.delimiter.join(row) for row in sheet.rows] if sheet.delimiter not in ("", "\t") else []
    if sum(line.count("\t") > 1 for line in lines) > 1:
        # A copy of a whole web page has more lines of prose, with commas, than rows of its tables.
        yield replace(sheet, rows=[[cell.strip() for cell in line.split("\t")] for line in lines], delimiter="\t")
    elif re.search(r"catch\s+daily\s+catch\s+cumulative\s+escapement", " ".join(lines[:SEARCHED]), re.I):
        yield replace(sheet, rows=_summary_without_tabs(lines), delimiter="\t")
    yield sheet
    if len(sheet.rows) <= SEARCHED and any(dates.are_days(row) for row in sheet.rows[:20]):
        yield sheet.transposed()


def _summary_without_tabs(lines: list[str]) -> list[list[str]]:
    """ADF&G's summary as a PDF or a phone copies it. The number of cells shows which of its tables a row is in."""
    rows: list[list[str]] = [[]]
    for line in (" ".join(line.split()) for line in lines):
        found = _NAME_AND_NUMBERS.fullmatch(line)
        row = [found[1], *found[2].split()] if found else [line]
        if found and len(rows[-1]) != len(row):
            is_heading = len(rows[-1]) == 1 and not dates.within(rows[-1][0])
            rows[len(rows) - is_heading :] = [_SUMMARY_HEADERS[len(row) - 1]]
        rows.append(row)
    return rows[1:]


def _tables(sheet: Sheet, answers: Mapping[str, str]) -> Iterator[Table]:
    """A table for each header row. Where no column holds dates, a line with a date starts another."""
    filled = [row for row in range(len(sheet.rows)) if any(sheet.rows[row])]
    tops, floor = _header_rows(sheet, filled, answers), 0
    for top, stop in pairwise([*tops, len(sheet.rows)]):
        head = _both_header_rows(sheet, top, floor)
        body = range(max(head, default=top) + 1, stop)
        rows = [row for row in body if any(sheet.rows[row][1:]) or _has_lost_its_tabs(sheet.cell(row, 0))]
        table = _table_at(sheet, head, rows, titles_in(sheet, floor, min(head, default=0)), answers)
        parts = [table]
        if not table.having(*DATING):
            lines = [row for row in body if dates.in_line(sheet.rows[row])]
            blocks = ([row for row in rows if start < row < end] for start, end in pairwise([top, *lines, stop]))
            parts = [_table_at(sheet, head, block, table.titles, answers) for block in blocks] if lines else parts
        for part in parts:
            part.stacked, floor = len(tops) > 1 or len(parts) > 1, max(part.rows, default=floor - 1) + 1
            yield part


def _has_lost_its_tabs(line: str) -> bool:
    return line[-1:].isdigit() and not cells.year(line[-4:])


def _header_rows(sheet: Sheet, filled: list[int], answers: Mapping[str, str]) -> list[int]:
    """The rows that name a date or a place. Failing that, the row above the first dates, which is -1 for none."""
    if (given := given_header(answers)) is not None:
        return [given] if given < len(sheet.rows) else []
    named = [row for row in filled if _is_header(sheet.rows[row])]
    if any(_heads_dates(sheet, row) for row in named[:5]):
        return [row for row in named if row - 1 not in named or not _names_forms(sheet.rows[row])]
    for position, (top, first) in enumerate(pairwise([-1, *filled[:20]])):
        given_roles = roles.by_column(answers, sheet, top)
        for index, cell in enumerate(sheet.rows[first]):
            below = [sheet.cell(row, index) for row in filled[position : position + 60]]
            is_given = index in given_roles and given_roles[index].role in DATING and re.search(r"\d", cell)
            if is_given or (all(map(dates.in_cell, below[:2])) and dates.are_days(below)):
                above = (
                    row
                    for row in reversed(filled[:position])
                    if headers.role(sheet.cell(row, index)) in DATING or not _holds_data(sheet.rows[row][1:])
                )
                return [top if is_given else next(above, -1)]
    return named


def _heads_dates(sheet: Sheet, top: int) -> bool:
    """Whether a row names dates that stand below it, unlike the `Date:` of an export's details."""
    columns = [index for index, cell in enumerate(sheet.rows[top]) if headers.role(cell) in DATING]
    return any(_is_datum(row[index]) for row in sheet.rows[top + 1 : top + 9] for index in columns if row[index:])


def _holds_data(row: list[str]) -> bool:
    return any(cell[:1].isdigit() and not cells.year(cell) and _is_datum(cell) for cell in row)


def _is_header(row: list[str]) -> bool:
    if len(row) < 2 or _holds_data(row):
        return False
    return any(headers.role(cell) in (*DATING, *NAMING) for cell in row) and not dates.in_line(row)


def _is_datum(cell: str) -> bool:
    return cells.is_number(cell) or bool(dates.in_cell(cell))


def _names_forms(row: list[str]) -> bool:
    forms = [cell for cell in row if headers.count(cell).cumulative is not None and not headers.role(cell)]
    return len(forms) > 1 and not any(map(cells.is_number, row))


def _both_header_rows(sheet: Sheet, top: int, floor: int) -> list[int]:
    """`Catch` may stand over both `Daily` and `Cumulative`, and so may a year or a river."""
    if top < 0:
        return []
    if top + 1 < len(sheet.rows) and _names_forms(sheet.rows[top + 1]):
        return [top, top + 1]
    counts = [cell for cell in sheet.rows[top] if cell and not headers.role(cell)]
    spanned = len(set(counts)) < len(counts) and top > floor and sum(map(bool, sheet.rows[top - 1])) > 1
    return [top - 1, top] if spanned else [top]


def _table_at(sheet: Sheet, head: list[int], rows: list[int], titles: list[str], answers: Mapping[str, str]) -> Table:
    """A table with roles proposed for the columns that say when and where."""
    table = replace(table_at(sheet, head, rows, titles, answers), daily=True)
    for column in (column for column in table.columns if column.filled):
        role = headers.role(column.header) or headers.role(sheet.cell(head[-1], column.index) if head else "")
        if role not in DATING and dates.are_days(column.filled[:60]):
            column.propose(Role.DATE, "it holds dates")
        elif role in (Role.DATE, Role.YEAR) and all(map(cells.year, set(column.filled))):
            column.propose(Role.YEAR)
        elif role and (role != Role.YEAR or column.role in YEAR_ROLES):
            column.propose(role)
        elif column.role in (Role.STOCK, Role.DISTRICT, Role.DATE) and (column.numeric or column.role != Role.STOCK):
            column.propose(Role.LABEL)
    return table
