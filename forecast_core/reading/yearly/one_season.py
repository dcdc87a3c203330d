"""One season with the ages across: a block of rows for each river, or one row for each. No column holds the year."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import pairwise

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SPAWNERS
from forecast_core.errors import InputError
from forecast_core.notes import Kind
from forecast_core.reading.questions import SEASON, ask
from forecast_core.reading.recognise import age_labels, cells, headers, stocks, units
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import FISH_ROLES, YEAR_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table, Value
from forecast_core.reading.yearly.dating import RETURNED
from forecast_core.reading.yearly.plan import Plan
from forecast_core.reading.yearly.series import age_columns


def header_rows(sheet: Sheet) -> list[int]:
    """The rows that head a block: a name or nothing, then ages that differ, above a named row of numbers."""
    found: list[int] = []
    filled = [index for index, row in enumerate(sheet.rows) if any(row)]
    for index, below in pairwise(filled):
        row = sheet.rows[index]
        if index > 30 and not found:
            break
        if len(row) < 3 or cells.is_number(row[0]) or not _holds_counts(sheet.rows[below]):
            continue
        written = _ages(row)
        if not (len(set(written)) == len(written) > 1 and all(written)):
            continue
        # Small counts look like ages, so a header that does not repeat the first must be named, and follow a break.
        named = not is_label(row[0]) or headers.role(row[0]) not in (*FISH_ROLES, Role.TOTAL, *YEAR_ROLES)
        repeats = bool(found) and written == _ages(sheet.rows[found[0]])
        if repeats or (named and not (found and _holds_counts(sheet.rows[index - 1]))):
            found.append(index)
    return found


def _ages(row: list[str]) -> list[age_labels.Written | None]:
    return [age_labels.written(cell) for cell in row[1:] if cell and not is_label(cell)]


def is_label(cell: str) -> bool:
    return bool(cell) and not cells.is_number(cell) and not cells.is_unknown(cell) and not age_labels.written(cell)


def _holds_counts(row: list[str]) -> bool:
    return bool(row) and is_label(row[0]) and not cells.year(row[0]) and any(map(cells.is_number, row[1:]))


def body(sheet: Sheet, top: int, stop: int) -> list[int]:
    return [row for row in range(top + 1, stop) if _holds_counts(sheet.rows[row])]


def is_block(table: Table) -> bool:
    """Whether the rows are parts of one river's run, rather than rivers."""
    return any(headers.role(cell) in FISH_ROLES for cell in table.columns[0].cells) or (
        table.stacked and all(map(stocks.is_sum, table.columns[0].cells))
    )


def season(table: Table) -> int:
    if answer := table.answers.get(SEASON.key):
        return int(answer)
    said = " ".join([table.columns[0].header, *table.contexts])
    said = re.sub(r"\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}", " ", said)  # the day of an export is not its season
    years = {year for digits in re.findall(r"(?<!\d)\d{4}(?!\d)", said) if (year := cells.year(digits))}
    if len(years) != 1:
        raise ask(f"{table.place()} holds one season, and its title and name do not settle which.", SEASON)
    table.note(f"No column holds the year, so the season was taken from the title or name: {min(years)}.")
    return years.pop()


def proposed(table: Table) -> Plan:
    """A block's run is its total row, or else its catch and escapement together."""
    year, labels = season(table), table.columns[0]
    stock = stocks.from_text(labels.header) or stocks.from_text("".join(table.titles[-1:] if table.stacked else []))
    if stocks.is_sum(labels.header) and labels.header:
        table.pass_over(table.columns, "the sum of the stocks")
        return Plan(table, [])
    if len(set(labels.cells)) < len(labels.cells):
        twice = [row for row, cell in enumerate(labels.cells) if labels.cells.count(cell) > 1]
        raise InputError(f"{table.place(twice)}: rows of one block have the same name. Give each river a header row.")
    aged = [series for series in age_columns(table, Role.RETURN) if series.role != Role.SMOLTS]
    numbers = {series: series.numbers(table) for series in aged}
    run_rows, escapement_row = _run_rows(table), _row(labels, Role.SPAWNERS)
    found = []
    labels.use(Role.KIND, "it names the parts of one river's run")
    for series, own in numbers.items():
        replace(series, role=Role.RETURN).record()
        if known := [own[row] for row in run_rows if not math.isnan(own[row])]:
            age, column = series.age or ages.ALL, series.columns[0]
            found.append(Value(series.stock or stock, RETURN, year, age, math.fsum(known), run_rows[0], column))
    if negative := [value for value in found if value.value <= -1]:
        table.omit("A count cannot be negative, so left out.", run_rows, negative[0].column)
    found = [value._replace(value=max(value.value, 0)) for value in found if value not in negative]
    total = table.first(Role.TOTAL, Role.RETURN)
    if total:
        total.use(Role.RETURN)
    stated = table.numbers(total) if total else [math.nan] * len(table.rows)
    run, by_age = units.row_sum(stated[row] for row in run_rows), math.fsum(value.value for value in found)
    if total and run > 0 and abs(run - by_age) > 0.005 * run + len(found):
        found.append(Value(stock, RETURN, year, ages.ALL, run, run_rows[0], total))
    if (row := escapement_row) is not None and (total or aged):
        escaped = stated[row] if stated[row] > 0 else units.row_sum(own[row] for own in numbers.values())
        found.append(Value(stock, SPAWNERS, year, ages.ALL, max(escaped, 0), row, total or aged[0].columns[0]))
    if others := [cell for row, cell in enumerate(labels.cells) if row not in (*run_rows, escapement_row)]:
        table.note(f"Rows that are parts of the run were passed over: {quoted(others, 20)}.", Kind.LEFT_OUT)
    return Plan(table, found, {RETURNED: [year] * len(table.rows)})


def _row(labels: Column, role: Role) -> int | None:
    """The row with the shortest label of that kind: `Total` before `Inshore total`."""
    rows = [row for row, cell in enumerate(labels.cells) if headers.role(cell) == role]
    return min(
        rows, key=lambda row: (not labels.cells[row].lower().startswith("tot"), len(labels.cells[row])), default=None
    )


def _run_rows(table: Table) -> list[int]:
    labels = table.columns[0]
    other_totals = [row for row, cell in enumerate(labels.cells) if "total" in headers.words(cell).split()]
    other_totals = [row for row in other_totals if headers.role(labels.cells[row]) not in FISH_ROLES]
    for row in (_row(labels, Role.TOTAL), _row(labels, Role.RETURN), *other_totals):
        if row is not None:
            table.note(f"Each river's returns were read from its row {quoted([labels.cells[row]])}.")
            return [row]
    if set(map(headers.role, labels.cells)) == {Role.HARVEST, Role.SPAWNERS}:
        table.note("Returns by age are harvest plus escapement.")
        return list(range(len(labels.cells)))
    raise InputError(f"{table.place(range(len(labels.cells)))}: no row holds the whole run. Add a row 'Total'.")
