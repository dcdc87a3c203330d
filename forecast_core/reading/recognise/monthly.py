"""One month of a monthly series: a year-by-month grid, a NOAA file, or any table with dates."""

from __future__ import annotations

import calendar
import math
import re
from collections import defaultdict
from statistics import fmean

from forecast_core.data import ages
from forecast_core.data.dataset import ALL_STOCKS
from forecast_core.errors import InputError
from forecast_core.reading.questions import MEASURE, MONTH
from forecast_core.reading.recognise import cells, headers, rows, stocks, units
from forecast_core.reading.recognise.headers import FISH_ROLES, YEAR_ROLES, Role
from forecast_core.reading.recognise.table import Column, Table, Value

_ELSE = (Role.UNKNOWN, Role.VALUE, Role.COVARIATE, Role.DERIVED)


def _grid(table: Table) -> dict[int, Column]:
    named = {month: each for each in table.columns if (month := headers.month((each.header.split() or [""])[-1]))}
    numbered = {int(each.header): each for each in table.columns if re.fullmatch(r"0?[1-9]|1[0-2]", each.header)}
    return named if len(named) >= 3 else numbered if len(numbered) == 12 else {}


def recognises(table: Table) -> bool:
    if _grid(table):
        return not table.having(*FISH_ROLES)
    dated = table.having(Role.MONTH) or (table.having(Role.DATE) and not table.having(*YEAR_ROLES))
    return bool(dated) and not table.having(*FISH_ROLES) and not any(column.age for column in table.columns)


def values(table: Table) -> list[Value]:
    warm = Role.TEMPERATURE in table.subjects or table.having(Role.TEMPERATURE)
    if table.subjects & set(FISH_ROLES) and not warm and MEASURE.key not in table.answers:
        raise InputError(f"{table.place()}: counts by month or day are not read. Add them up by year.")
    name = table.answers.get(MONTH.key, "June")
    month, when = list(calendar.month_name).index(name), _when(table)
    if grid := _grid(table):
        column, wanted = grid.get(month), range(len(table.rows))
    else:
        measured = [each for role in (Role.TEMPERATURE, *_ELSE) for each in table.having(role) if each.numeric]
        column = min(measured, key=lambda each: each.header.upper() != "TAVG", default=None)
        if any(each.header.upper() in ("TAVG", "TMAX", "PRCP") for each in table.columns):
            column = column if column and column.header.upper() == "TAVG" else None
        wanted = [row for row, (_, own) in enumerate(when) if own == month]  # type: ignore[assignment]
    numbers = table.numbers(column) if column else []
    places = table.first(Role.STOCK, Role.DISTRICT)
    labels = places.filled_down() if places else [_about(table)] * len(table.rows)
    days = defaultdict(list)
    for row in wanted if column else ():
        if (year := when[row][0]) and not math.isnan(numbers[row]):
            days[labels[row], year].append(row)
    if not column or not days:
        raise InputError(f"{table.place()} has no {name} means. For another month, give --{MONTH.key}.")
    table.note(f"{name} was taken from the monthly series{'' if grid else f', column {column.name}'}.")
    found = []
    for (label, year), own in days.items():
        daily = len(own) > 15
        measure = _measure(table, column, f"{stocks.tidy(label.split(',')[0].replace('_', ' '))} {name}".strip())
        means = [fmean(numbers[row] for row in own)] if daily else [numbers[row] for row in own]
        found += [
            Value(ALL_STOCKS, measure, year, ages.ALL, n, row, column) for n, row in zip(means, own, strict=False)
        ]
        if daily:
            table.note("Daily values were averaged over the month.")
    return units.in_celsius(table, rows.distinct(table, found, may_add=False))


def _when(table: Table) -> list[tuple[int | None, int | None]]:
    years, months, dates = table.first(*YEAR_ROLES), table.first(Role.MONTH), table.first(Role.DATE)
    if years and (months or _grid(table)):
        numbers = [headers.month(c) or (int(c) if re.fullmatch(r"\d\d?", c) else None) for c in (months or years).cells]
        return list(zip(map(cells.year, years.cells), numbers, strict=True))
    return [cells.year_and_month(cell) or (cells.year(cell), None) for cell in (dates or table.columns[0]).cells]


def _about(table: Table) -> str:
    general = r"(?i)(?<![a-z])(monthly|means?|average|air|grid)(?![a-z])"
    return next(filter(None, (stocks.from_text(re.sub(general, " ", text)) for text in table.contexts[1:])), "")


def _measure(table: Table, column: Column, name: str) -> str:
    """A temperature, unless the header or the title names something else."""
    other = any(headers.role(text) == Role.COVARIATE for text in [column.header, *table.contexts])
    warm = column.role == Role.TEMPERATURE or Role.TEMPERATURE in table.subjects or "sst" in column.header.lower()
    told = table.answers.get(MEASURE.key) if table.alone else None
    if told == Role.COVARIATE or (other and not warm and told != Role.TEMPERATURE):
        return name if _grid(table) or column.role == Role.VALUE else f"{name} {column.name}"
    if not warm:
        table.note("Nothing says what the monthly values are. They were read as temperatures.")
    return units.temperature_measure(f"{name} anomaly" if "anom" in column.header.lower() else name)
