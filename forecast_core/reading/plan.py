"""The reader's plan for a table, as the user sees it: the header row, and each column's role with its reason."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from forecast_core.errors import InputError
from forecast_core.reading.recognise import roles
from forecast_core.reading.recognise.cells import Typed
from forecast_core.reading.recognise.table import Column, Table

FIRST_ROWS = 6
_USUAL_AGES = ("2", "3", "4", "5", "6", "7", ".1", ".2", ".3", "0.2", "0.3", "1.1", "1.2", "1.3", "2.1", "2.2", "2.3")
ROLES = (*roles.NAMES.values(), *roles.DAILY_NAMES, *(f"return at age {age}" for age in _USUAL_AGES))
_DAILY_FIRST = (*roles.DAILY_NAMES, "index", roles.IGNORE, "date", "stock", "district", "species", "part of the day")


class ColumnPlan(NamedTuple):
    label: str  # its letter, or its row's number where the years run across
    address: str  # what names it, and no other column, in the answer `column`
    header: str
    role: str  # empty if the reader stopped before it came to one
    reason: str
    cells: tuple[str, ...]  # the first rows


class TablePlan(NamedTuple):
    place: str
    turned: bool  # whether the years run across, so that its columns are the sheet's rows
    header_rows: tuple[int, ...]  # counted from 1
    columns: tuple[ColumnPlan, ...]
    menu: tuple[str, ...]  # the roles to offer, the likeliest first


Result = TypeVar("Result")


class Outcome(NamedTuple, Generic[Result]):
    """The plan for each table, and what reading gives or the reason why it gives nothing."""

    plans: tuple[TablePlan, ...]
    result: Result | InputError


def outcome(read: Callable[[list[Table]], Result]) -> Outcome[Result]:
    """`read` lists the tables as it finds them, so that a refused file has plans that the user can correct."""
    tables: list[Table] = []
    try:
        result: Result | InputError = read(tables)
    except InputError as error:
        result = error.with_traceback(None)
    return Outcome(tuple(plan for table in tables if table.rows and (plan := _shown(table)).columns), result)


def check_role(role: str) -> None:
    """Raises `NeedsAnswer` for text that is not a role."""
    roles.instructions(f"A={role}")


def _shown(table: Table) -> TablePlan:
    sheet, rows = table.sheet, table.rows[:FIRST_ROWS]
    header_cell = f"${table.head[-1] + 1}" if table.stacked and table.head else ""
    columns = tuple(
        ColumnPlan(
            roles.column_label(sheet, column.index),
            f"{sheet.place}!${roles.column_label(sheet, column.index)}{header_cell}",
            column.header,
            *_role_and_reason(column),
            tuple(_short(sheet.shown(row, column.index)) for row in rows),
        )
        for column in table.columns
        if not column.made and (column.header or any(sheet.shown(row, column.index) for row in table.rows))
    )
    place = f"{sheet.place}, from row {min(table.head + table.rows) + 1}" if table.stacked else sheet.place
    menu = (*_DAILY_FIRST, *ROLES) if table.daily else ROLES
    return TablePlan(place, sheet.turned, tuple(row + 1 for row in table.head), columns, menu)


def _short(cell: str) -> str:
    """A workbook's number, without the decimals that its own display would hide."""
    return f"{float(cell):.7g}" if isinstance(cell, Typed) and "." in cell and abs(float(cell)) < 1e7 else cell


def _role_and_reason(column: Column) -> tuple[str, str]:
    if column.used_as:
        return column.used_as, column.reason
    if column.given:
        return column.given.text, "as told"
    if column.age:
        return roles.name(column.age.counted, column.age.label), "the header is an age"
    if column.role in roles.NAMES:
        return roles.NAMES[column.role], "the header says so"
    return "", "the header does not say"
