"""Facts about a stock: its escapement goal, district and side."""

import math
import re

from forecast_core.data import ages
from forecast_core.reading.recognise import cells, headers, stocks
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import Column, Table, Value
from forecast_core.reading.yearly.plan import Plan

_ENDS = {"goal_lower": r"\b(low\w*|min\w*|lb|from|l)\b", "goal_upper": r"\b(up\w*|max\w*|high\w*|ub|to|u)\b"}


def proposed(table: Table) -> Plan:
    """A table with a row for each stock, and no years."""
    for column in table.columns:
        if any(re.search(pattern, headers.words(column.header)) for pattern in _ENDS.values()):
            column.propose(Role.GOAL)
    names = stocks.of_rows(table)
    return Plan(table, of_rows(table, names, {row for row, name in enumerate(names) if stocks.is_sum(name)}))


def of_rows(table: Table, names: list[str], dropped: set[int]) -> list[Value]:
    """Each stock's district, side and goal, from the latest of its rows that gives them."""
    rows = [row for row in range(len(names)) if row not in dropped]
    if years := table.first(*headers.YEAR_ROLES):
        rows.sort(key=lambda row: cells.year(years.cells[row]) or 0)
    facts: dict[tuple[str, str], Value] = {}
    for role in (Role.DISTRICT, Role.SIDE) if table.having(Role.STOCK) else ():
        named = [
            column
            for column in table.having(role)
            if column.given or (not column.numeric and role[:4] in column.header.lower())
        ]
        for column, row in ((column, row) for column in named[:1] for row in rows):
            if not cells.is_unknown(label := column.cells[row]):
                if not column.used_as:
                    column.use(role)
                facts[names[row], role] = Value(
                    names[row], f"{role}: {stocks.tidy(label)}", None, ages.ALL, 1, row, column
                )
    goals = [column for column in table.having(Role.GOAL) if any(_range(table, cell) for cell in column.filled)]
    for column in sorted(goals, key=lambda column: len(_ends(column)), reverse=True):
        column.use(Role.GOAL)
        for row in rows:
            found = _range(table, column.cells[row])
            if not found and not cells.is_unknown(column.cells[row]):
                table.omit(f"Not a goal, so left out: '{column.cells[row][:40]}'.", [row], column)
            for end, number in zip(_ends(column) if len(found) == 1 else _ENDS, found * 2, strict=False):
                facts[names[row], end] = Value(names[row], end, None, ages.ALL, number, row, column)
    for name in dict.fromkeys(names):
        lower, upper = (facts.get((name, end)) for end in _ENDS)
        if lower and upper and lower.value > upper.value:
            table.omit("Left out: the goal's lower end is above its upper end.", [lower.row])
            del facts[name, lower.measure], facts[name, upper.measure]
    return list(facts.values())


def _ends(column: Column) -> list[str]:
    return [end for end, pattern in _ENDS.items() if re.search(pattern, headers.words(column.header))][:1] or [*_ENDS]


def _range(table: Table, cell: str) -> list[float]:
    """One number, or the two ends of `800,000-2,000,000`."""
    parts = re.split(r"(?<=\d)\s*(?:-|–|—|to)\s*(?=\d)", cell)
    found = [cells.number(part if parts[1:] else cell, table.decimal) for part in parts]
    known = [number for number in found if number is not None and not math.isnan(number) and 0 <= number < 1e12]
    return known if len(known) == len(parts) <= 2 else []
