"""A table's columns, each with the role that its header suggests or that the user gave it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, takewhile

from forecast_core.formatting import listed
from forecast_core.reading.questions import HEADER_ROW
from forecast_core.reading.recognise import age_labels, cells, headers, roles
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import YEAR_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table

SEARCHED = 200  # rows in which a header is looked for
SUMMARY = re.compile(
    r"\b(sub|grand)?(totals?|sum|means?|averages?|avg|median|min(imum)?|max(imum)?|s[dt]|stdev|cv|n|percent\w*)\b", re.I
)
_SINGLE = (*YEAR_ROLES, Role.STOCK, Role.AGE, Role.FRESH_AGE, Role.OCEAN_AGE, Role.KIND, Role.DATE, Role.MONTH)
_PERCENTILES = {1, 2.5, 5, 10, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90, 95, 97.5, 99, 975}
_NAMED_PERCENTILES = {"lwr": "2.5", "med": "50", "median": "50", "upr": "97.5"}
_WEATHER = (
    r"humid|wind ?(sp|dir|gust|$)|press|snow ?(fall|$)|cloud|depth|level|stage|height|ga(u)?ge|dew ?p|solar|turbid|"
    r"oxygen|\b(rh|ph|do|cfs|min|max|high|low|hours?|days|week|obs|samples|snwd|awnd)\b"
)


def table_at(sheet: Sheet, head: list[int], rows: list[int], titles: list[str], answers: Mapping[str, str]) -> Table:
    columns, group = list[Column](), ""
    for index in range(max((len(sheet.rows[row]) for row in [*head, *rows]), default=0)):
        parts = [part for row in head if (part := sheet.cell(row, index))]
        if len(head) > 1:  # a heading spans the next columns only if its own has a header below it
            spans = parts and columns and columns[-1].header != group
            group = sheet.cell(head[0], index) or (group if spans else "")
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
    table = Table(sheet, rows, columns, titles, answers, head)
    for column in columns:
        _check_against_cells(table, column)
    _recognise_percentiles(table)
    _apply_given_roles(table)
    for _, spanned in groupby(columns, lambda column: column.group):
        _under_a_heading(table, [column for column in spanned if column.filled])
    return table


def as_it_stands(sheet: Sheet, answers: Mapping[str, str]) -> Table:
    """For a sheet on which no table was found: its fullest early row as the header, so that roles can be given."""
    top = given_header(answers)
    if top is None or top >= len(sheet.rows):
        top = max(range(min(len(sheet.rows), 20)), key=lambda row: sum(map(bool, sheet.rows[row])), default=-1)
    rows = [row for row in range(top + 1, len(sheet.rows)) if any(sheet.rows[row])][:SEARCHED]
    return table_at(sheet, [top] if top >= 0 else [], rows, [], answers)


def given_header(answers: Mapping[str, str]) -> int | None:
    return int(answers[HEADER_ROW.key]) - 1 if HEADER_ROW.key in answers else None


def titles_in(sheet: Sheet, start: int, stop: int) -> list[str]:
    rows = (row for row in sheet.rows[start:stop] if sum(map(cells.is_number, row)) < 2)
    return [text for row in rows if (text := " ".join(cell for cell in row if cell and ":\\" not in cell))]


def rivers_beside_weather(table: Table) -> list[Column]:
    """Unnamed columns that may count fish, beside a temperature or a flow that the user has not said is the subject."""
    weather = table.having(Role.TEMPERATURE, Role.COVARIATE)
    if not weather or any(column.given or column.header.upper() in ("TAVG", "TMAX") for column in weather):
        return []
    return [column for column in table.having(Role.UNKNOWN) if column.numeric and _may_be_a_river(column)]


def _may_be_a_river(column: Column) -> bool:
    """Whole numbers that vary as a run does, under a header that is not of weather."""
    numbers = [number for cell in column.filled if (number := cells.number(cell)) and number > 0]
    is_whole = sum(number % 1 > 0 for number in numbers) < len(numbers) / 4
    return is_whole and max(numbers) > 1.1 * min(numbers) and not re.search(_WEATHER, headers.words(column.header))


def check_instructions(every: list[Table]) -> None:
    """Refuse a role for a column that no table has, or that several files have under different headers."""
    for instruction in roles.instructions_in(every[0].answers):
        obeying = [table for table in every if instruction in table.instructions]
        if not obeying:
            names = quoted((column.name for table in every for column in table.columns if not column.made), 40)
            where = instruction.place or listed(dict.fromkeys(table.sheet.file for table in every))
            raise roles.refusal(f"{where} has no column '{instruction.column[:80]}'. The columns are {names}.")
        headings = {column.header for table in obeying for column in table.columns if column.given is instruction.given}
        if len({table.sheet.file for table in obeying}) > 1 and len(set(map(str.casefold, headings))) > 1:
            example = f"{obeying[0].sheet.file}!{instruction.column}"
            raise roles.refusal(f"Several files have a column {instruction.column}. Name one, as in '{example}'.")


def _check_against_cells(table: Table, column: Column) -> None:
    """A header is believed only if the cells below could be what it says."""
    if not table.head and column.numeric:
        column.propose(Role.UNKNOWN)
    elif column.role == Role.DATE and all(map(cells.year, column.filled)):
        column.propose(Role.YEAR)
    elif column.role in YEAR_ROLES and not any(map(cells.year, column.filled)):
        column.propose(Role.LABEL)
    elif column.role == Role.BROOD_YEAR and "spawn" in column.header.lower():  # such a row may hold that year's run
        if not any(other.role in (Role.RECRUITS, Role.RETURN_YEAR, Role.YEAR) for other in table.columns):
            column.propose(Role.YEAR)
    elif column.header.lower() == "stock" and column.numeric and (years := table.first(*YEAR_ROLES)):
        if min(len(set(column.filled)), len(set(years.filled))) > max(5, 0.8 * len(column.filled)):
            column.propose(Role.SPAWNERS, "a stock that is another number each year is the spawning stock")
    elif column.role == Role.SPAWNERS and column.header.lower() == "sp" and not column.numeric:
        column.propose(Role.SPECIES)
    elif column.role in (Role.AGE, Role.FRESH_AGE, Role.OCEAN_AGE) and not column.age:
        texts = set(column.filled)
        wide = (
            sum(bool(column.age and column.age.counted == Role.RETURN and column.numeric) for column in table.columns)
            > 1
        )
        readable = any(age_labels.written(text) or headers.role(text) == Role.TOTAL for text in texts)
        if (wide and column.role == Role.AGE) or (texts and not readable and not column.numeric):
            column.propose(Role.LABEL)


def _under_a_heading(table: Table, spanned: list[Column]) -> None:
    """`Harvest` may stand over ages, or over `Sport`, `Commercial` and their `Total`."""
    role = headers.role(group := spanned[0].group if spanned[1:] else "")
    if role not in (Role.HARVEST, Role.SPAWNERS) and (role != Role.RETURN or spanned[0].age):
        return
    others = set(headers.FISH_ROLES) - {role}
    spanned = [spanned[0], *takewhile(lambda column: column.age or column.role not in others, spanned[1:])]
    own = {column: column.header.removeprefix(group) for column in spanned if not column.given}
    totals = [column for column in own if headers.role(own[column]) == Role.TOTAL]
    parts = [column for column in own if re.search(headers.PARTS, headers.words(own[column])) and not column.age]
    if spanned[0].age and any(column.age for column in table.columns if column not in spanned):
        for column in (column for column in own if column.age and not column.age.share):
            column.age = column.age and column.age._replace(counted=role)
    elif spanned[0] not in parts:
        return
    for column in totals[:1] or parts:
        column.propose(role, f"it stands under '{group}'")
        column.header = group if totals else column.heading
    for column in parts if totals else ():
        table.pass_over([column], f"they are parts of '{group}'")
        column.empty()


def _recognise_percentiles(table: Table) -> None:
    """`p10` beside `p90` is no age. Of `recruit25`, `recruit50` and `recruit75`, the median stands for the recruits."""
    families: dict[str, dict[Column, float]] = defaultdict(dict)
    for column in table.columns:
        header = re.sub(r"(?<![a-z])(med|median|lwr|upr)$", lambda end: _NAMED_PERCENTILES[end[0]], column.header)
        if found := re.fullmatch(r"(\D*)(\d{1,3}(?:[._]5)?)(\D*)", header):
            families[headers.words(f"{found[1]} {found[3]}")][column] = float(found[2].replace("_", "."))
    for stem, family in families.items():
        is_doubtful = any(column.age for column in family) or 97.5 in family.values()
        if set(family.values()) <= _PERCENTILES and max(family.values()) >= 50 and is_doubtful:
            role = headers.role(stem) if headers.role(stem) in headers.FISH_ROLES else Role.VALUE
            is_stated = any(column not in family for column in table.having(role))
            for column, percent in family.items():
                if percent == 50 and not is_stated:
                    column.propose(role, "it is the median of the estimate")
                else:
                    column.propose(Role.DERIVED)
                    table.pass_over([column], "percentiles of an estimate, not ages")


def _apply_given_roles(table: Table) -> None:
    """Give columns the roles that the user named, and take a role that only one can have from any other."""
    top = table.head[-1] if table.head else -1
    names = [
        [column.header, *(table.sheet.cell(row, column.index) for row in table.head[-1:])] for column in table.columns
    ]
    for instruction, indices in roles.for_columns(table.answers, table.sheet, top, names).items():
        table.instructions.add(instruction)
        for index in indices:
            table.columns[index].given = instruction.given
    given_roles = {column.given.role for column in table.columns if column.given}
    for column in table.columns:
        if not (given := column.given):
            if column.role in given_roles and column.role in _SINGLE and not column.age:
                table.pass_over([column], "another column was given that role")
                column.empty()
            continue
        column.age, column.used_as, column.left_out = given.age_of(column.age), "", None
        if given.role == Role.LABEL:
            table.pass_over([column], "as told")
            column.empty()
        elif given.needs_age and not column.age and not any(column.role == Role.AGE for column in table.columns):
            table.refusal = roles.refusal(f"{table.place((), column)}: say which age, as in 'return at age 1.2'.")
        elif given.role in YEAR_ROLES and not any(map(cells.year, column.filled)):
            table.refusal = roles.refusal(f"{table.place((), column)}: it holds no years.")
