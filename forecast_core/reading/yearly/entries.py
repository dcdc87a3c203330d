"""Tables with a year on each row: wide or long, by brood or return year, for one stock or many."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from forecast_core.data import ages
from forecast_core.notes import Kind
from forecast_core.reading.recognise import stocks, units
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.table import Table, Value
from forecast_core.reading.yearly import age_shares, dating, goals, planning, rows, totals
from forecast_core.reading.yearly.dating import RETURNED, Counts
from forecast_core.reading.yearly.filing import Cells, Entry, Filing
from forecast_core.reading.yearly.series import RUNS, Series


class _Plan(NamedTuple):
    filing: Filing  # each row's stock, age and years
    entries: list[Entry]
    dropped: set[int]  # rows
    long: bool  # whether a stock's year takes several rows


def values(table: Table) -> list[Value]:
    plan = _planned(table)
    dates = plan.filing.dates
    found = [value for entry in plan.entries for value in _carried_out(plan.filing, entry)]
    found = age_shares.mark_shares(table, found, dates)
    found = units.in_fish(table, found + goals.of_rows(table, plan.filing.names, plan.dropped))
    found = rows.distinct(table, units.in_celsius(table, found), may_add=plan.long)
    found = age_shares.given_ages(table, totals.reconciled(table, found, dates))
    if plan.long:
        rows.warn_of_gaps(table, found)
    return found


def _planned(table: Table) -> _Plan:
    names, row_ages = stocks.of_rows(table), rows.row_ages(table)
    long = row_ages is not None or planning.kind_column(table) is not None
    named, plain = dating.columns(table)
    years, dropped = plain or named.get(RETURNED) or next(iter(named.values())), set[int]()
    if not long:
        names, dropped = rows.once_each(table, names, years)
    if sums := {row for row, name in enumerate(names) if stocks.is_sum(name)}:
        table.remarks.note(table.place(sums), "Passed over as sums of the stocks.", kind=Kind.LEFT_OUT)
    dropped |= sums | {row for row, age in enumerate(row_ages or []) if not age}
    plan = totals.long_totals(table, planning.planned(table, row_ages is not None), names, years)
    numbers = {series: _numbers(table, series, dropped) for series in plan}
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
    entries = [entry for series in plan for entry in filing.entries(series, numbers[series])]
    for entry in entries:
        entry.series.record()
    return _Plan(filing, entries, dropped, long)


def _whole_seasons(series: Series, cells: Cells, partial: set[int]) -> Cells:
    if series.role not in (*RUNS, Role.SPAWNERS, Role.HARVEST, Role.JACKS):
        return cells
    return {row: number for row, number in cells.items() if row not in partial}


def _numbers(table: Table, series: Series, dropped: set[int]) -> Cells:
    counts = series.role in (*FISH_ROLES, Role.JACKS) and series.rows is None
    sums = map(math.fsum, zip(*(table.numbers(column, counts) for column in series.columns), strict=True))
    known = {row: value for row, value in enumerate(sums) if not math.isnan(value) and row not in dropped}
    if series.rows is None:
        return known
    known = {row: value for row, value in known.items() if row in series.rows}
    negative = [row for row, value in known.items() if value < 0 and series.role in (*FISH_ROLES, Role.JACKS)]
    if negative:
        table.omit("A count cannot be negative, so left out.", negative, series.columns[0])
    return {row: value for row, value in known.items() if row not in negative}


def _carried_out(filing: Filing, entry: Entry) -> Iterable[Value]:
    series, found = entry.series, []
    for row, number in entry.cells.items():
        age = entry.age or filing.age(series, row)
        year = filing.dates[entry.dated_by][row] if entry.dated_by else dating.return_year(filing.dates, row, age)
        if year:
            stock = series.stock or filing.names[row]
            found.append(Value(stock, entry.measure, year + entry.later, age, number, row, series.columns[0]))
    return {(value.key, value.value): value for value in found}.values() if entry.once else found
