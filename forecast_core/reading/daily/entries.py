"""From a table's cells to dated counts, with the checks that its totals allow."""

from __future__ import annotations

import datetime
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from forecast_core.data import daily, typed_numbers
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind
from forecast_core.reading.daily import dates, headers
from forecast_core.reading.daily.headers import Column, Role
from forecast_core.reading.daily.names import Names, is_total
from forecast_core.reading.daily.tables import Table
from forecast_core.reading.recognise import cells
from forecast_core.reading.recognise.note_collector import NoteCollector, quoted

_ROUNDING = 0.005  # a total may differ from its parts by this share


class Entry(NamedTuple):
    name: str
    measure: str
    cumulative: bool | None  # None where the heading does not say
    date: datetime.date
    value: float
    file: str


@dataclass(frozen=True)
class Context:
    """What a file may leave unsaid."""

    names: Names
    date: datetime.date | None
    year: int | None
    usual_days: range | None
    collector: NoteCollector


def entries_of(tables: list[Table], context: Context) -> list[Entry]:
    """`tables` are those of one file, which writes all its dates the same way."""
    written = [{number: _written_date(table, number) for number in _counted_rows(table)} for table in tables]
    every = [date for each in written for date in each.values() if date]
    swap = dates.needs_swapping(every, context.usual_days)
    if swap:
        example = next(each.swapped() for each in every if each.either_order and each.month != each.day)
        text = f"Dates in figures were read so that the first is day {example.day} of month {example.month}."
        context.collector.note(tables[0].sheet.file, text)
    elif swap is None and all(table.position(Role.IN_RIVER) is None for table in tables):  # ADF&G puts the month first
        example = next(each for each in every if each.either_order and each.month != each.day)
        text = f"The dates can be read two ways. Month {example.month}, day {example.day} was taken. Check that."
        context.collector.warn(tables[0].sheet.file, text, Kind.ASSUMPTION)
    entries = []
    for table, by_row in zip(tables, written, strict=True):
        _check_columns(table, context)
        dated = {number: date.swapped() if date and swap else date for number, date in by_row.items()}
        numbers = _numbers(table, context.collector)
        _check_totals(table, numbers, dated, context.collector)
        entries += _table_entries(table, numbers, _without_other_rivers(table, dated, context), context)
    return entries


def _cell(table: Table, number: int, *roles: Role) -> str:
    row, position = table.rows[number], table.position(*roles)
    return row[position] if position is not None and position < len(row) else ""


def _is_total_row(table: Table, number: int) -> bool:
    labels = (table.rows[number][0], _cell(table, number, *headers.NAMING), _cell(table, number, *headers.DATING))
    return any(is_total(label) for label in labels if label[:1].isalpha())


def _counted_rows(table: Table) -> list[int]:
    """Those that are neither totals nor comments."""
    counts = [index for index, each in enumerate(table.columns) if each.role in (Role.COUNT, Role.TOTAL_RUN)]
    return [
        number
        for number, row in table.rows.items()
        if not _is_total_row(table, number) and any(index < len(row) and row[index] for index in counts)
    ]


def _written_date(table: Table, number: int) -> dates.Written | None:
    """None if neither the row nor its table has a date."""
    if (position := table.position(*headers.DATING)) is None:
        return table.date
    cell, role = _cell(table, number, *headers.DATING), table.columns[position].role
    while not cell and number - 1 in table.rows and table.position(*headers.NAMING) is not None:
        number -= 1  # a date written once for a block of districts
        cell = _cell(table, number, *headers.DATING)
    year, month = cells.year(_cell(table, number, Role.YEAR)), _cell(table, number, Role.MONTH)
    day = cell.removesuffix(".0")
    if role == Role.DAY and month:
        found = dates.in_cell(f"{year or 2000}-{month.removesuffix('.0')}-{day}")
        found = found and found._replace(year=year)
    elif role != Role.DATE and year and day.isdecimal() and 0 < int(day[:4]) <= 366:
        found = dates.day_of_year(year, int(day[:4]))
    else:
        found = dates.in_cell(cell)
    if not found:
        raise InputError(
            f"{table.place(number, position)}: '{cell[:40]}' is not a date. Write it like 2025-07-04 or 4 July 2025."
        )
    return found._replace(year=found.year or year)


def _without_other_rivers(
    table: Table, dated: dict[int, dates.Written | None], context: Context
) -> dict[int, dates.Written | None]:
    """The table of rivers in ADF&G's summary may list some that the data do not have."""
    if table.position(Role.RIVER) is None or table.position(Role.IN_RIVER) is None:
        return dated
    names = {number: _cell(table, number, Role.RIVER) for number in dated}
    others = {number: name for number, name in names.items() if not context.names.find(name, district=False)}
    if not others or len(others) == len(names):
        return dated
    text = f"These rivers are not in the data, and were left out: {quoted(others.values())}."
    context.collector.warn(table.sheet.place, text, Kind.LEFT_OUT)
    return {number: date for number, date in dated.items() if number not in others}


def _check_columns(table: Table, context: Context) -> None:
    counts = [each for each in table.columns if each.role == Role.COUNT]
    if not counts:
        raise InputError(
            f"{table.sheet.place}: a run alone cannot be used, since it may include fish estimated in the river. "
            "Give columns of catch and escapement."
        )
    for index, each in enumerate(counts):
        if same := [other for other in counts[:index] if other[2:6] == each[2:6]]:
            raise InputError(
                f"{table.sheet.place}: the columns '{same[0].heading[:40]}' and '{each.heading[:40]}' seem to hold the "
                "same count. Keep one, or head them like 'Catch Daily' and 'Escapement Cumulative'."
            )
    if len(species := {_cell(table, number, Role.SPECIES) for number in _counted_rows(table)}) > 1:
        raise InputError(f"{table.sheet.place} counts more than one species: {quoted(sorted(species))}. Keep one.")
    others = [index for index, each in enumerate(table.columns) if each.role == Role.OTHER and each.heading]
    if unread := [i for i in others if any(i < len(row) and cells.is_number(row[i]) for row in table.rows.values())]:
        headings = quoted(table.columns[index].heading for index in unread)
        context.collector.note(table.sheet.place, f"These columns were not read: {headings}.", Kind.LEFT_OUT)


def _numbers(table: Table, collector: NoteCollector) -> dict[int, dict[int, float]]:
    """By column and row, without the unknown ones."""
    wanted = [index for index, each in enumerate(table.columns) if each.role in headers.NUMERIC]
    for number, row in table.rows.items():
        if any(map(cells.is_number, row[len(table.columns) :])):
            raise InputError(
                f"{table.place(number)} has more cells than the header. If commas separate the cells, "
                "write numbers without commas or put them in quotation marks."
            )
    texts = {i: {number: row[i] for number, row in table.rows.items() if i < len(row)} for i in wanted}
    point, comma, either = cells.decimal_evidence(cell for column in texts.values() for cell in column.values())
    numbers: dict[int, dict[int, float]] = {}
    for index, column in texts.items():
        kind = table.columns[index]
        # Fish come whole, so with no other sign the point in 361.966 separates thousands.
        whole = kind.unit == 1 and kind.measure != daily.TEST_FISHERY and not any("," in cell for cell in either)
        decimal = "," if not point and (comma or whole) else "."
        numbers[index] = {}
        for number, cell in column.items():
            value = _number(cell, decimal)
            if value is not None and 0 <= value * kind.unit <= typed_numbers.MAX_FISH:
                numbers[index][number] = value * kind.unit
            elif kind.role == Role.COUNT and (value is None or not math.isnan(value)):
                cause = "is not a number" if value is None else "is negative" if value < 0 else "is too large"
                if kind.cumulative is False and kind._replace(cumulative=True)[2:] in (c[2:] for c in table.columns):
                    collector.warn(table.place(number, index), f"'{cell[:40]}' {cause}. The cumulative count is used.")
                    continue
                advice = "Write 0 for no fish, and leave the cell empty for a day that was missed."
                raise InputError(f"{table.place(number, index)}: '{cell[:40]}' {cause}. {advice}")
    return numbers


def _number(cell: str, decimal: str) -> float | None:
    """NaN where the cell says unknown, None where it is garbled."""
    if (value := cells.number(cell, decimal)) is None and cell[-1].isalpha():
        with suppress(InputError):
            return typed_numbers.parse(cell)  # as in 1.8M
    return value


def _check_totals(
    table: Table, numbers: dict[int, dict[int, float]], dated: dict[int, dates.Written | None], collector: NoteCollector
) -> None:
    """A total that disagrees with its parts shows that a row was lost in copying, or a number mistyped."""
    block: list[int] = []
    for number in table.rows:
        if number in dated:
            block.append(number)
        elif block and _is_total_row(table, number):
            last_day = [row for row in block if dated[row] == dated[block[-1]]]
            for index, column in numbers.items():
                sums = [sum(column.get(row, 0) for row in rows) for rows in (last_day, block)]
                if table.columns[index].role == Role.COUNT and number in column and not _near(column[number], sums):
                    collector.warn(table.place(number, index), "The total is not the sum of the rows above it.")
            block = []
    total, in_river = table.position(Role.TOTAL_RUN), table.position(Role.IN_RIVER)
    parts = [numbers[index] for index, each in enumerate(table.columns) if each.cumulative and each.measure]
    if total is not None and len(parts) == 2:
        for number in numbers[total].keys() & dated.keys():
            counted = sum(part.get(number, 0) for part in parts)
            estimated = numbers[in_river].get(number, 0) if in_river is not None else 0
            if not _near(numbers[total][number], [counted, counted + estimated]):
                text = "The run is not the sum of the catch, the escapement and the in-river estimate."
                collector.warn(table.place(number), text)


def _near(total: float, sums: list[float]) -> bool:
    return any(abs(total - each) <= _ROUNDING * total + 1 for each in sums)


def _table_entries(
    table: Table, numbers: dict[int, dict[int, float]], dated: dict[int, dates.Written | None], context: Context
) -> list[Entry]:
    entries, found_names = [], {}
    for index, column in enumerate(table.columns):
        for number, value in numbers[index].items() if column.role == Role.COUNT else ():
            if number in dated:
                text = _cell(table, number, *headers.NAMING)
                if (index, text) not in found_names:
                    found_names[index, text] = _name_and_measure(table, number, column, text, context)
                date = _date(table, number, dated[number], column, context)
                entries.append(Entry(*found_names[index, text], column.cumulative, date, value, table.sheet.file))
    if any(numbers.get(table.position(Role.IN_RIVER) or -1, {}).values()):
        text = "The in-river estimate is left out, because those fish are counted when they pass as escapement."
        context.collector.note(table.sheet.file, text)
    return entries


def _name_and_measure(table: Table, number: int, column: Column, text: str, context: Context) -> tuple[str, str]:
    names = context.names
    if column.measure == daily.TEST_FISHERY:
        return names.test_fishery, daily.TEST_FISHERY
    name = column.name or _name(table, number, text, context)
    if column.measure is None and names.is_district(name) and names.has_catch:
        raise InputError(
            f"{table.sheet.place}: it is not clear whether the column '{column.heading[:40]}' is the catch or the "
            f"escapement of {name}. Head it like 'Catch Daily' or 'Escapement Cumulative'."
        )
    return name, column.measure or daily.ESCAPEMENT


def _name(table: Table, number: int, text: str, context: Context) -> str:
    names, position = context.names, table.position(*headers.NAMING)
    if position is None:
        if len(names.rivers) <= 1:
            return next(iter(names.rivers), "Stock")
        if found := names.find(table.sheet.name or table.sheet.file.rpartition(".")[0], district=False):
            return found
        raise InputError(
            f"{table.sheet.place} does not say where the fish were counted. Add a River or District column."
        )
    if not text:
        raise InputError(f"{table.place(number, position)}: the name is missing.")
    role = table.columns[position].role
    with_catch = any(each.measure == daily.CATCH for each in table.columns)
    if found := names.find(text, district=role == Role.DISTRICT or (role == Role.NAME and with_catch)):
        return found
    if not names.every:
        return text
    if len(names.rivers) == 1 and len({_cell(table, row, role) for row in _counted_rows(table)}) == 1:
        context.collector.note(table.sheet.place, f"'{text[:40]}' was taken to be {names.rivers[0]}.")
        return names.rivers[0]
    raise InputError(
        f"{table.place(number, position)}: '{text[:40]}' is not in the data, which have {listed(names.every, 16)}."
    )


def _date(table: Table, number: int, written: dates.Written | None, column: Column, context: Context) -> datetime.date:
    if written is None:
        if context.date is None:
            raise InputError(
                f"{table.sheet.place} has no date. Add a Date column or a line with the date, or give the date "
                "beside it (--date on the command line)."
            )
        return context.date
    year = column.year or written.year or (table.date and table.date.year) or context.year
    if not year:
        raise InputError(f"{table.place(number)}: the date has no year. Write it in full, or add a Year column.")
    if not (date := written._replace(year=year).date(year)):
        raise InputError(f"{table.place(number)}: there is no day {written.day} in month {written.month} of {year}.")
    return date
