"""Tables with a year on each row: wide or long, by brood or return year, for one stock or many."""

from __future__ import annotations

import math
from collections import defaultdict

from forecast_core.data import ages
from forecast_core.notes import Kind
from forecast_core.reading.recognise import stocks
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.table import Table
from forecast_core.reading.yearly import dating, goals, planning, rows, totals
from forecast_core.reading.yearly.dating import RETURNED, Counts
from forecast_core.reading.yearly.filing import Cells, Filing
from forecast_core.reading.yearly.plan import Plan
from forecast_core.reading.yearly.series import RUNS, Series


def proposed(table: Table) -> Plan:
    names, row_ages = stocks.of_rows(table), rows.row_ages(table)
    long = row_ages is not None or planning.kind_column(table) is not None
    named, plain = dating.columns(table)
    years, dropped = plain or named.get(RETURNED) or next(iter(named.values())), set[int]()
    if not long:
        names, dropped = rows.once_each(table, names, years)
    if sums := {row for row, name in enumerate(names) if stocks.is_sum(name)}:
        table.remarks.note(table.place(sums), "Passed over as sums of the stocks.", kind=Kind.LEFT_OUT)
    dropped |= sums | {row for row, age in enumerate(row_ages or []) if not age}
    chosen = totals.long_totals(table, planning.planned(table, row_ages is not None), names, years)
    numbers = {series: _numbers(table, series, dropped) for series in chosen}
    counts: Counts = defaultdict(dict)
    filing = Filing(table, names, [age or ages.ALL for age in row_ages or []], {}, counts)
    others: Counts = defaultdict(dict)
    for series, own in numbers.items():
        for row, number in own.items():
            if (year := years[row]) and series.role in RUNS:
                counts[series.stock or names[row], filing.age(series, row)][year] = number
            elif year and series.role in (Role.SPAWNERS, Role.HARVEST) and filing.age(series, row) == ages.ALL:
                others[series.stock or names[row], series.role][year] = number
    filing.dates = dating.years(table, counts, others)
    if RETURNED in filing.dates or all(age == ages.ALL for _, age in counts):  # a brood's ages come in one by one
        partial = rows.partial(table, names, years)
        numbers = {series: _whole_seasons(series, own, partial) for series, own in numbers.items()}
    for series in chosen:
        filing.file(series, numbers[series])
    for series in filing.used:
        series.record()
    return Plan(table, filing.entries + goals.of_rows(table, names, dropped), filing.dates, long)


def _whole_seasons(series: Series, cells: Cells, partial: set[int]) -> Cells:
    if series.role not in (*RUNS, Role.SPAWNERS, Role.HARVEST, Role.JACKS):
        return cells
    return {row: number for row, number in cells.items() if row not in partial}


def _numbers(table: Table, series: Series, dropped: set[int]) -> Cells:
    sums = series.numbers(table, counts=series.role in (*FISH_ROLES, Role.JACKS) and series.rows is None)
    known = {row: value for row, value in enumerate(sums) if not math.isnan(value) and row not in dropped}
    if series.rows is None:
        return known
    known = {row: value for row, value in known.items() if row in series.rows}
    negative = [row for row, value in known.items() if value < 0 and series.role in (*FISH_ROLES, Role.JACKS)]
    if negative:
        table.omit("A count cannot be negative, so left out.", negative, series.columns[0])
    return {row: value for row, value in known.items() if row not in negative}
