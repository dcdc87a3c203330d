"""Years that were saved as dates, as seasons such as 2005/06, or with two digits."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from forecast_core.reading.recognise import age_labels, cells, dates, headers, roles
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import FISH_ROLES, YEAR_ROLES, Role

_SEASON = re.compile(r"(\d{4}) ?[-–/] ?(\d{4}|\d\d)\*?")


def as_plain_years(sheet: Sheet, answers: Mapping[str, str], searched: int) -> Sheet:
    """The sheet with four-digit years in each column whose header, or the user, says that it holds years."""
    changed: dict[tuple[int, int], str] = {}
    notes, done = [], set[int]()
    for top, row in [(-1, []), *enumerate(sheet.rows[:searched])]:
        given_roles = roles.by_column(answers, sheet, top) if top < 20 else {}
        named = {index: headers.role(cell) for index, cell in enumerate(row) if cell and not cell[0].isdigit()}
        for column, role in (named | {index: given.role for index, given in given_roles.items()}).items():
            if column in done or (role not in YEAR_ROLES and not (role == Role.DATE and _counts_fish(row))):
                continue
            below = {index: cell for index in range(top + 1, len(sheet.rows)) if (cell := sheet.cell(index, column))}
            years, note = _converted(below, role, column in given_roles)
            if years:
                changed |= {(index, column): str(year) for index, year in years.items()}
                notes.append(note)
                done.add(column)
    if not changed:
        return sheet
    rows = [[changed.get((r, c), cell) for c, cell in enumerate(row)] for r, row in enumerate(sheet.rows)]
    return replace(sheet, rows=rows, as_written={place: sheet.cell(*place) for place in changed}, notes=tuple(notes))


def _counts_fish(header: list[str]) -> bool:
    return any(headers.role(cell) in FISH_ROLES or age_labels.written(cell) for cell in header)


def _converted(column: dict[int, str], role: Role, is_given: bool) -> tuple[dict[int, int], str]:
    """The year of each row that needs converting, and a sentence that says how."""
    ways: list[tuple[Callable[[str], int | None], str]] = [(_of_date, "Dates were read as years: {} is {}.")]
    if role != Role.DATE:
        ways.append((_of_season, "A season is filed under the year in which it begins: {} is {}."))
    if is_given and role != Role.DATE:
        ways.append((_of_two_digits, "Years of two digits were given their century: {} is {}."))
    numbered = [cell for cell in column.values() if any(map(str.isdigit, cell))]
    for convert, note in ways:
        if not any(map(convert, numbered[:50])):
            continue
        years = {row: year for row, cell in column.items() if (year := convert(cell))}
        days_a_year = len({column[row] for row in years}) / len(set(years.values()))
        if len(years) * 2 > len(numbered) and days_a_year <= (1 if role == Role.DATE else 3):
            return years, note.format(column[min(years)], years[min(years)])
    return {}, ""


def _of_date(cell: str) -> int | None:
    written = dates.in_cell(cell)
    if not (day := written and written.year and (written.date(written.year) or written.swapped().date(written.year))):
        return None
    if cells.is_number(cell):  # a spreadsheet's number for the first of January
        return day.year if (day.month, day.day) == (1, 1) else None
    # A spreadsheet shows the number 2006, formatted as a date, as a day in 1905.
    return cells.year(str((day - dates.SPREADSHEET_EPOCH).days)) if day.year == 1905 else day.year


def _of_season(cell: str) -> int | None:
    found = _SEASON.fullmatch(cell)
    return cells.year(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


def _of_two_digits(cell: str) -> int | None:
    if not (found := re.fullmatch(r"['’]?([0-9]{1,2})", cell)):
        return None
    year = 2000 + int(found[1])
    return year if year <= datetime.date.today().year + 1 else year - 100
