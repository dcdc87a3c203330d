"""Find the tables on a sheet: their titles, headers and rows of data."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from forecast_core.data.dataset import COLUMNS
from forecast_core.errors import InputError
from forecast_core.formatting import spans
from forecast_core.notes import Kind
from forecast_core.reading.recognise import age_labels, cells, headers, one_season
from forecast_core.reading.recognise.grids import Sheet, letter
from forecast_core.reading.recognise.headers import YEAR_ROLES, Role
from forecast_core.reading.recognise.limits import impossible_year
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table

SEARCHED = 200  # rows in which a header is looked for
_KINDS_OF_YEAR = ("brood", "parent", "return", "run", "calendar", "outmigration", "smolt", "ocean entry")
_SUMMARY = re.compile(
    r"\b(sub|grand)?(totals?|sum|means?|averages?|avg|median|min(imum)?|max(imum)?|s[dt]|stdev|cv|n|percent\w*)\b", re.I
)


class NoTable(InputError):
    pass


def tables(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    if table := _without_years(sheet, answers):
        return [table]
    if anchor := _named_years(sheet):
        return _stack(sheet, *anchor, answers)
    if blocks := _one_season(sheet, answers):
        return blocks
    if anchor := _bare_years(sheet):
        return _stack(sheet, *anchor, answers)
    if len(sheet.rows) <= SEARCHED and (anchor := _named_years(turned := sheet.transposed()) or _bare_years(turned)):
        return [replace(each, titles=_titles(sheet, 0, anchor[1])) for each in _stack(turned, *anchor, answers)]
    start = next((row for row in sheet.rows if any(row)), [])
    raise NoTable(
        f"{sheet.place}: no table was found. One needs a column of four-digit years under a header such as 'Year', "
        f"'Brood year' or 'Return year'. It begins: {quoted(filter(None, start), 6) or 'nothing'}."
    )


def _without_years(sheet: Sheet, answers: Mapping[str, str]) -> Table | None:
    """Runcast's own format, in which a year may be empty, or a list of stocks and their goals."""
    for top, row in enumerate(sheet.rows[:20]):
        roles = {headers.role(cell) for cell in row}
        own = set(COLUMNS) <= {cell.lower() for cell in row}
        listing = Role.STOCK in roles and not roles & {*YEAR_ROLES, Role.DATE}
        about = Role.GOAL in roles or "goal" in f"{sheet.file} {sheet.name}".lower()
        if own or (listing and (about or (roles <= {Role.STOCK, Role.DISTRICT, Role.SIDE, Role.LABEL} and all(row)))):
            body = [
                index
                for index in range(top + 1, len(sheet.rows))
                if sheet.rows[index] != row and sum(map(bool, sheet.rows[index])) > 1
            ]
            if body and (own or not any(cells.year(sheet.cell(index, 0)) for index in body)):
                return _table(sheet, [top], body, _titles(sheet, 0, top), answers)
    return None


def _one_season(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    tops, found, floor = one_season.header_rows(sheet), [], 0
    for top, stop in pairwise([*tops, len(sheet.rows)]):
        table = _table(sheet, [top], one_season.body(sheet, top, stop), _titles(sheet, floor, top), answers)
        table.titles = [*_titles(sheet, 0, tops[0]), *(table.titles if found else [])]
        table.stacked, floor = len(tops) > 1, table.rows[-1] + 1
        table.one_season = one_season.is_block(table)
        if not table.one_season:
            if table.having(*YEAR_ROLES):
                return []
            table.columns[0].role = Role.STOCK
            years = [str(one_season.season(table))] * len(table.rows)
            table.columns.append(Column(len(table.columns), "Season", years, Role.RETURN_YEAR))
        found.append(table)
    return found


def _is_when(cell: str) -> bool:
    return bool(cells.year(cell) or cells.year_and_month(cell))


def _names_years(sheet: Sheet, row: int, column: int) -> bool:
    cell = sheet.cell(row, column)
    return bool(cell) and not cell[0].isdigit() and headers.role(cell) in (*YEAR_ROLES, Role.DATE)


def _named_years(sheet: Sheet) -> tuple[int, int] | None:
    """The row and column of the first header that names years and has some below it."""
    for top, row in enumerate(sheet.rows[:SEARCHED]):
        for column in range(len(row)):
            if not _names_years(sheet, top, column) or (len(row) > column + 1 and cells.year(row[column + 1])):
                continue
            below = [cell for index in range(top + 1, len(sheet.rows))[:40] if (cell := sheet.cell(index, column))]
            if below and _names_years(sheet, top + 1, column):
                continue  # "Brood" over "Year"
            dated = headers.role(row[column]) == Role.DATE
            if any(_is_when(cell) or (not dated and re.fullmatch(r"(19|20)\d{3,}", cell)) for cell in below[:6]):
                return top, column
    return None


def _bare_years(sheet: Sheet) -> tuple[int, int] | None:
    """A column of successive years under any header or none. Its row is -1 if the years start the sheet."""
    head = range(min(len(sheet.rows), SEARCHED))
    for column in range(max((len(sheet.rows[row]) for row in head), default=0)):
        years = {row: year for row in head if (year := cells.year(sheet.cell(row, column)))}
        steps = [abs(later - earlier) for earlier, later in pairwise(years.values())]
        if len(steps) >= 2 and any(steps) and sum(step <= 2 for step in steps) >= 0.7 * len(steps):
            above = [row for row in range(min(years)) if any(sheet.rows[row])]
            return (above[-1] if above else -1), column
    return None


def _stack(sheet: Sheet, top: int, column: int, answers: Mapping[str, str]) -> list[Table]:
    """One table for each time that the header comes round."""
    tops = [top, *(row for row in range(top + 2, len(sheet.rows)) if _names_years(sheet, row, column))]
    found: list[Table] = []
    floor = 0
    for start, stop in pairwise([*tops, len(sheet.rows)]):
        head = _header_rows(sheet, start, column, floor)
        body = range(max(head, default=start) + 1, stop)
        if start == top or any(_is_when(sheet.cell(row, column)) for row in body):
            found.append(
                _dated(sheet, head, body, column, _titles(sheet, floor, min(head, default=start + 1)), answers)
            )
            floor = max(found[-1].rows, default=start) + 1
    for table in found:
        table.stacked = len(found) > 1
    return found


def _titles(sheet: Sheet, start: int, stop: int) -> list[str]:
    rows = (row for row in sheet.rows[start:stop] if sum(map(cells.is_number, row)) < 2)
    return [text for row in rows if (text := " ".join(cell for cell in row if cell and ":\\" not in cell))]


def _header_rows(sheet: Sheet, top: int, column: int, floor: int) -> list[int]:
    if top < 0 or sum(map(bool, sheet.rows[top])) < 2 and not _names_years(sheet, top, column):
        return []
    rows = [top]
    while len(rows) < 3 and rows[0] > floor and _continues_header(sheet.rows[rows[0] - 1], column):
        rows.insert(0, rows[0] - 1)
    for row in range(top + 1, min(top + 3, len(sheet.rows))):
        filled = [cell for cell in sheet.rows[row] if cell]
        numbers = [cell for cell in filled if cells.is_number(cell)]
        if not filled or any(map(_is_when, filled)) or not all(map(age_labels.written, numbers)):
            break
        if len(filled) == 1 and sheet.rows[row][0] or all(map(cells.is_unknown, filled)):
            break
        rows.append(row)
    return rows


def _continues_header(row: list[str], column: int) -> bool:
    """Whether the row above a header is its upper half, and not a title."""
    filled = [cell for cell in row if cell]
    if not filled or any(len(cell) > 45 or cell.endswith(":") or cell.startswith("#") for cell in filled):
        return False
    if all(re.fullmatch(r"(v|x|column|field|unnamed:?) ?\d+", cell, re.I) for cell in filled) or any(
        map(_is_when, row)
    ):
        return False
    if len(filled) <= 2 and row[0]:
        over_years = row[column] if column < len(row) else ""
        return over_years.lower() in _KINDS_OF_YEAR or headers.role(row[0]) in YEAR_ROLES
    return True


def _dated(
    sheet: Sheet, head: list[int], body: range, column: int, titles: list[str], answers: Mapping[str, str]
) -> Table:
    named = [sheet.rows[row] for row in head]
    width = max(map(len, named), default=0)
    is_long = any(headers.role(cell) in (Role.AGE, Role.OCEAN_AGE) for row in named[-1:] for cell in row)
    others = [index for row in named[-1:] for index, cell in enumerate(row) if headers.role(cell) in YEAR_ROLES]
    last = max((row for row in body if _is_when(sheet.cell(row, column))), default=body.start)
    rows, undated, overlong, summaries = (list[int]() for _ in range(4))
    for row in body:
        line, cell = sheet.rows[row], sheet.cell(row, column)
        if any(_is_when(sheet.cell(row, index)) for index in {column, *(others if is_long else ())}):
            spills = head and sheet.delimiter and not sheet.turned and any(map(cells.is_number, line[width:]))
            (overlong if spills else rows).append(row)
        elif not any(cells.is_number(each) for index, each in enumerate(line) if index != column):
            continue
        elif is_long and not cell and rows and rows[-1] == row - 1 and not _SUMMARY.search(" ".join(line)):
            rows.append(row)
        elif _SUMMARY.search(" ".join(line)) or re.fullmatch(r"\d{4} ?(-|–|to) ?\d{2,4}", cell):
            summaries.append(row)
        elif re.fullmatch(r"\d{3,}", cell) and row <= last + 1:
            raise impossible_year(f"{sheet.place}, row {row + 1}, column {letter(column)}", cell)
        else:
            (undated if row <= last + bool(cell) else summaries).append(row)
    table = _table(sheet, head, rows, titles, answers)
    for skipped, report, text in (
        (undated, table.remarks.warn, f"Left out: no year could be read in column {letter(column)}."),
        (overlong, table.remarks.warn, "Left out: more cells than the header has. Look for a separator in a number."),
        (summaries, table.remarks.note, "Passed over as summaries, not years."),
    ):
        if skipped:
            noun = "rows" if len(skipped) > 1 else "row"
            report(f"{sheet.place}, {noun} {spans(row + 1 for row in skipped)}", text, Kind.LEFT_OUT)
    if column < len(table.columns) and (years := table.columns[column]).role not in (*YEAR_ROLES, Role.DATE):
        years.role, years.age = Role.YEAR, None
    _cut_at_second_table(table)
    _name_sections(table, body, column)
    unnamed = [each for each in table.having(Role.LABEL) if not each.header and each.numeric]
    table.leave_out((each for each in unnamed if not _counts_rows(each)), "no header says what it holds")
    return table


def _name_sections(table: Table, body: range, column: int) -> None:
    """Under one header, the years may start again below each stock's name."""
    sheet = table.sheet
    years = [sheet.cell(row, column) for row in table.rows]
    names = {}
    for row in body:
        filled = [cell for cell in sheet.rows[row] if cell]
        if len(filled) == 1 and not _is_when(filled[0]) and len(filled[0]) < 40 and row < max(table.rows[-1:] or [0]):
            names[row] = filled[0]
    if len(names) > 1 and min(names) < table.rows[0] and len(set(years)) < len(years) and not table.having(Role.STOCK):
        starts = list(names)
        stocks = [names[starts[bisect(starts, row) - 1]] for row in table.rows]
        table.columns.append(Column(len(table.columns), "Stock", stocks, Role.STOCK))


def _counts_rows(column: Column) -> bool:
    numbers = [int(cell) for cell in column.filled if re.fullmatch(r"\d{1,9}", cell)]
    return len(numbers) == len(column.filled) and sum(b - a == 1 for a, b in pairwise(numbers)) >= len(numbers) / 2 - 1


def _table(sheet: Sheet, head: list[int], rows: list[int], titles: list[str], answers: Mapping[str, str]) -> Table:
    columns, group = [], ""
    for index in range(max((len(sheet.rows[row]) for row in [*head, *rows]), default=0)):
        parts = [part for row in head if (part := sheet.cell(row, index))]
        if len(head) > 1:
            group = sheet.cell(head[0], index) or (group if parts else "")
        header = " ".join(dict.fromkeys(parts))
        role = headers.role(header)
        if role not in YEAR_ROLES and parts and headers.role(parts[-1]) in (*YEAR_ROLES, Role.STOCK):
            role = headers.role(parts[-1])
        age = None
        if role not in (*YEAR_ROLES, Role.PREDICTOR):
            tried = [f"{group} {parts[-1]}", header, *reversed(parts)] if parts else []
            age = next(filter(None, map(age_labels.written, tried)), None)
            if parts and (own := age_labels.written(parts[-1])) and (not age or own.digits != age.digits):
                age = own
        columns.append(Column(index, header, [sheet.cell(row, index) for row in rows], role, age, group))
    for column in columns:
        if not head and column.numeric:
            column.role = Role.UNKNOWN
        elif column.role == Role.DATE and all(map(cells.year, column.filled)):
            column.role = Role.YEAR
        elif column.role in YEAR_ROLES and not any(map(cells.year, column.filled)):
            column.role = Role.LABEL
    return Table(sheet, rows, columns, titles, answers)


def _cut_at_second_table(table: Table) -> None:
    """Years that come again and differ, or end a table of ages, start another table to the right."""
    for role in YEAR_ROLES:
        for first, column in pairwise(table.having(role)):
            if first.cells != column.cells or any(each.age for each in table.columns[: column.index]):
                beyond = [each for each in table.columns[column.index + 1 :] if each.header and each.filled]
                table.leave_out(beyond, f"column {letter(column.index)} starts a second table")
                del table.columns[column.index :]
                break
