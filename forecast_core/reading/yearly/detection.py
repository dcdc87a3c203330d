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
from forecast_core.reading.questions import HEADER_ROW, ask
from forecast_core.reading.recognise import age_labels, cells, headers, roles, sheet_xml
from forecast_core.reading.recognise.cells import letter
from forecast_core.reading.recognise.columns import SEARCHED, SUMMARY, given_header, table_at, titles_in
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import YEAR_ROLES, Role
from forecast_core.reading.recognise.limits import impossible_year
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.yearly import one_season, year_cells

_SPAN_OF_YEARS = r"\d{4} ?(-|–|to) ?\d{2,4}"
_KINDS_OF_YEAR = ("brood", "parent", "return", "run", "calendar", "outmigration", "smolt", "ocean entry")


class NoTable(InputError):
    pass


def tables(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    plain = year_cells.as_plain_years(sheet, answers, SEARCHED)
    if anchor := _given_years(plain, answers):
        return _stack(plain, *anchor, answers)
    if table := _without_years(sheet, answers):
        return [table]
    if anchor := _named_years(plain, answers):
        return _stack(plain, *anchor, answers)
    if anchor := _bare_years(sheet, answers):
        return _stack(sheet, *anchor, answers)
    if blocks := _one_season(sheet, answers):
        return blocks
    if len(sheet.rows) <= SEARCHED:
        turned = year_cells.as_plain_years(sheet.transposed(), answers, SEARCHED)
        if anchor := _named_years(turned, answers) or _bare_years(turned, answers):
            return [replace(table, titles=titles_in(sheet, 0, anchor[1])) for table in _stack(turned, *anchor, answers)]
    start = next((row for row in sheet.rows if any(row)), [])
    faults = "".join(f" {text}" for text in sheet_xml.described(sheet.faults))
    raise NoTable(
        f"{sheet.place}: no table was found. One needs a column of four-digit years under a header such as 'Year', "
        f"'Brood year' or 'Return year', or a column that is given one of those roles. "
        f"It begins: {quoted(filter(None, start), 6) or 'nothing'}.{faults}"
    )


def _given_years(sheet: Sheet, answers: Mapping[str, str]) -> tuple[int, int] | None:
    """The header row and the column of years, where the user has given either."""
    if (top := given_header(answers)) is not None and top >= len(sheet.rows) - 1:
        raise ask(f"{sheet.place} has no rows below row {top + 1}.", HEADER_ROW)
    if top is None and not any(instruction.given.role in YEAR_ROLES for instruction in roles.instructions_in(answers)):
        return None
    found = None if top is not None else _named_years(sheet, answers)
    for row in [top] if top is not None else [*(found or ())[:1], *range(min(len(sheet.rows), SEARCHED))]:
        given_roles = roles.by_column(answers, sheet, row)
        columns = [index for index, given in given_roles.items() if given.role in YEAR_ROLES]
        if top is not None:
            others = [
                index for index in range(max(map(len, sheet.rows[row + 1 : row + 20]))) if index not in given_roles
            ]
            columns += sorted(others, key=lambda index: row < 0 or not _names_years(sheet, row, index))
        for column in columns:
            dated = [index for index in range(row + 1, len(sheet.rows))[:40] if cells.year(sheet.cell(index, column))]
            if dated and (top is not None or (found and row == found[0])):
                return row, column
            if dated and cells.year(sheet.cell(row, column)):
                return -1, column
            if dated:
                return max(index for index in range(row, dated[0]) if index == row or sheet.cell(index, column)), column
    return None


def _is_free(sheet: Sheet, answers: Mapping[str, str], top: int, column: int) -> bool:
    """Whether the user has left a column to hold years."""
    given = roles.by_column(answers, sheet, top).get(column)
    return not given or given.role in (*YEAR_ROLES, Role.DATE)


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
                return table_at(sheet, [top], body, titles_in(sheet, 0, top), answers)
    return None


def _one_season(sheet: Sheet, answers: Mapping[str, str]) -> list[Table]:
    tops, found, floor = one_season.header_rows(sheet), list[Table](), 0
    for top, stop in pairwise([*tops, len(sheet.rows)]):
        table = table_at(sheet, [top], one_season.body(sheet, top, stop), titles_in(sheet, floor, top), answers)
        table.titles = [*titles_in(sheet, 0, tops[0]), *(table.titles if found else [])]
        table.stacked, floor = len(tops) > 1, table.rows[-1] + 1
        table.one_season = one_season.is_block(table)
        if not table.one_season:
            if table.having(*YEAR_ROLES):
                return []
            table.columns[0].propose(Role.STOCK)
            years = [str(one_season.season(table))] * len(table.rows)
            table.columns.append(Column(len(table.columns), "Season", years, Role.RETURN_YEAR, made=True))
        found.append(table)
    return found


def _is_when(cell: str) -> bool:
    return bool(cells.year(cell) or cells.year_and_month(cell))


def _names_years(sheet: Sheet, row: int, column: int) -> bool:
    cell = sheet.cell(row, column)
    return bool(cell) and not cell[0].isdigit() and headers.role(cell) in (*YEAR_ROLES, Role.DATE)


def _named_years(sheet: Sheet, answers: Mapping[str, str]) -> tuple[int, int] | None:
    """The row and column of the first header that names years and has some below it."""
    for top, row in enumerate(sheet.rows[:SEARCHED]):
        for column in range(len(row)):
            if not _names_years(sheet, top, column) or (len(row) > column + 1 and cells.year(row[column + 1])):
                continue
            below = [cell for index in range(top + 1, len(sheet.rows))[:40] if (cell := sheet.cell(index, column))]
            if below and _names_years(sheet, top + 1, column):
                continue  # "Brood" over "Year"
            dated = headers.role(row[column]) == Role.DATE
            years = any(_is_when(cell) or (not dated and re.fullmatch(r"(19|20)\d{3,}", cell)) for cell in below[:6])
            if years and _is_free(sheet, answers, top, column):
                return top, column
    return None


def _bare_years(sheet: Sheet, answers: Mapping[str, str]) -> tuple[int, int] | None:
    """A column of successive years under any header or none. Its row is -1 if the years start the sheet."""
    head = range(min(len(sheet.rows), SEARCHED))
    for column in range(max((len(sheet.rows[row]) for row in head), default=0)):
        years = {row: year for row in head if (year := cells.year(sheet.cell(row, column)))}
        steps = [abs(later - earlier) for earlier, later in pairwise(years.values())]
        if len(steps) >= 2 and any(steps) and sum(step <= 2 for step in steps) >= 0.7 * len(steps):
            above = [row for row in range(min(years)) if any(sheet.rows[row])]
            above = [row for row in above if not re.fullmatch(_SPAN_OF_YEARS, sheet.cell(row, column))]
            if _is_free(sheet, answers, top := above[-1] if above else -1, column):
                return top, column
    return None


def _stack(sheet: Sheet, top: int, column: int, answers: Mapping[str, str]) -> list[Table]:
    """One table for each time that the header comes round."""
    tops = [top, *(row for row in range(top + 2, len(sheet.rows)) if _names_years(sheet, row, column))]
    found: list[Table] = []
    floor = 0
    for start, stop in pairwise([*tops, len(sheet.rows)]):
        is_given = start == given_header(answers)
        head = [start] if is_given and start >= 0 else _header_rows(sheet, start, column, floor)
        body = range(max(head, default=start) + 1, stop)
        if start == top or any(_is_when(sheet.cell(row, column)) for row in body):
            titles = titles_in(sheet, floor, min(head, default=start + 1))
            if found and re.search(r"\b(continued|cont'd|page \d)", " ".join(titles), re.I):
                titles = found[-1].titles
            head = _labels_of_rows(sheet, head, column) if sheet.turned and not is_given else head
            found.append(_dated(sheet, head, body, column, titles, answers))
            floor = max(found[-1].rows, default=start) + 1
    for table in found:
        table.stacked = len(found) > 1
    return found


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
        is_mean = re.fullmatch(_SPAN_OF_YEARS, sheet.cell(row, column))
        if is_mean or len(filled) == 1 and sheet.rows[row][0] or all(map(cells.is_unknown, filled)):
            break
        rows.append(row)
    return rows


def _labels_of_rows(turned: Sheet, head: list[int], years: int) -> list[int]:
    """Where the years run across: the columns next to them, or if those are no names, the texts that differ."""
    first = max(head, default=-1) + 1
    counted = {row for own in turned.rows[first:] for row, cell in enumerate(own) if cells.is_number(cell)}
    rows = [row for row in counted if row > years]
    labels = {index: [turned.cell(index, row) for row in rows] for index in range(first)}
    texts = [index for index, own in labels.items() if all(map(age_labels.written, filter(cells.is_number, own)))]
    if set(head) <= set(texts) and len(set(zip(*map(labels.__getitem__, head), strict=True))) == len(rows):
        return head
    varying = [index for index in texts if len(set(labels[index])) > 1]
    return [index for index in varying if len(set(labels[index])) == len(rows)][:1] or varying or head


def _continues_header(row: list[str], column: int) -> bool:
    """Whether the row above a header is its upper half, and not a title."""
    filled = [cell for cell in row if cell]
    if not filled or any(len(cell) > 45 or re.search(r":$|^#|^\(?units?:", cell, re.I) for cell in filled):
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
    is_long = bool(table_at(sheet, head, list(body[:40]), [], answers).having(Role.AGE, Role.OCEAN_AGE))
    others = [index for row in named[-1:] for index, cell in enumerate(row) if headers.role(cell) in YEAR_ROLES]
    last = max((row for row in body if _is_when(sheet.cell(row, column))), default=body.start)
    rows, undated, overlong, summaries = (list[int]() for _ in range(4))
    for row in body:
        line, cell = sheet.rows[row], sheet.cell(row, column)
        if any(_is_when(sheet.cell(row, index)) for index in {column, *(others if is_long else ())}):
            spills = head and sheet.delimiter and not sheet.turned and any(map(cells.is_number, line[width:]))
            (overlong if spills else rows).append(row)
        elif not any(cells.is_number(text) for index, text in enumerate(line) if index != column):
            continue
        elif is_long and not cell and rows and rows[-1] == row - 1 and not SUMMARY.search(" ".join(line)):
            rows.append(row)
        elif SUMMARY.search(" ".join(line)) or re.fullmatch(_SPAN_OF_YEARS, cell):
            summaries.append(row)
        elif re.fullmatch(r"\d{3,}", cell) and row <= last + 1:
            raise impossible_year(f"{sheet.place}, row {row + 1}, column {letter(column)}", cell)
        else:
            (undated if row <= last + bool(cell) else summaries).append(row)
    table = table_at(sheet, head, rows, titles, answers)
    for skipped, report, text in (
        (undated, table.remarks.warn, f"Left out: no year could be read in column {letter(column)}."),
        (overlong, table.remarks.warn, "Left out: more cells than the header has. Look for a separator in a number."),
        (summaries, table.remarks.note, "Passed over as summaries, not years."),
    ):
        if skipped:
            noun = "rows" if len(skipped) > 1 else "row"
            report(f"{sheet.place}, {noun} {spans(row + 1 for row in skipped)}", text, Kind.LEFT_OUT)
    if column < len(table.columns) and (years := table.columns[column]).role not in (*YEAR_ROLES, Role.DATE):
        years.propose(Role.YEAR, "it holds years")
    if (better := _keep_one_of_several(table, column)) != column:
        return _dated(sheet, head, body, better, titles, answers)
    _name_sections(table, body, column)
    unnamed = [column for column in table.having(Role.LABEL) if not column.header and column.numeric]
    table.leave_out((column for column in unnamed if not _counts_rows(column)), "no header says what it holds")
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
        table.columns.append(Column(len(table.columns), "Stock", stocks, Role.STOCK, made=True))


def _counts_rows(column: Column) -> bool:
    numbers = [int(cell) for cell in column.filled if re.fullmatch(r"\d{1,9}", cell)]
    return len(numbers) == len(column.filled) and sum(b - a == 1 for a, b in pairwise(numbers)) >= len(numbers) / 2 - 1


def _keep_one_of_several(table: Table, anchor: int) -> int:
    """Of tables that stand side by side, keep the one whose years are in column `anchor`.

    Returns that column, or the years of a later table if only it has ages.
    """
    starts = [0, *(column.index for column in table.having(*YEAR_ROLES) if _starts_another(table, column))]
    parts = [table.columns[start:stop] for start, stop in pairwise([*starts, len(table.columns)])]
    own = parts[bisect(starts, anchor) - 1]
    aged = [part for part in parts if any(column.age for column in part)]
    if own is parts[0] and aged and own not in aged and not any(column.given for column in own):
        return aged[0][0].index
    for part in (part for part in parts if part is not own):
        others = [column for column in part if column.filled and not column.given]
        table.set_aside(others, f"they belong to another table, which starts in column {part[0].letter}")
    return anchor


def _starts_another(table: Table, years: Column) -> bool:
    """Years that come again and differ, or come after ages or an empty column and before more counts."""
    before, after = table.columns[: years.index], table.columns[years.index + 1 :]
    earlier = [column for column in before if column.role in YEAR_ROLES and column.filled]
    same = [column for column in earlier if column.role == years.role]
    aged = any(column.age for column in before)
    if same and (same[-1].cells != years.cells or aged):
        return True
    apart = bool(earlier) and not before[-1].header and not before[-1].filled
    counts = all(any(column.age or column.role in headers.FISH_ROLES for column in side) for side in (before, after))
    return bool(earlier) and counts and (apart or (aged and any(column.age for column in after)))
