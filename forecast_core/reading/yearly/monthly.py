"""One month of a monthly series: a year-by-month grid, a NOAA file, or any table with dates."""

from __future__ import annotations

import calendar
import math
import re
from collections import Counter, defaultdict
from statistics import fmean

from forecast_core.data import ages
from forecast_core.data.dataset import ALL_STOCKS, TEMPERATURE
from forecast_core.errors import InputError
from forecast_core.formatting import spans
from forecast_core.reading.questions import DEGREES, MEASURE, MONTH, ask
from forecast_core.reading.recognise import cells, headers, roles, stocks, units
from forecast_core.reading.recognise.columns import rivers_beside_weather
from forecast_core.reading.recognise.headers import FISH_ROLES, YEAR_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table, Value
from forecast_core.reading.yearly.plan import Plan

_NOAA_TEMPERATURES = ("TAVG", "TMAX", "TMIN")
_COLDEST_FAHRENHEIT, _HOTTEST_FAHRENHEIT = -80, 125
_LEAST_DAYS = 16
_ELSE = (Role.UNKNOWN, Role.VALUE, Role.COVARIATE, Role.DERIVED)


def _grid(table: Table) -> dict[int, Column]:
    named = {month: column for column in table.columns if (month := headers.month((column.header.split() or [""])[-1]))}
    numbered = {
        int(column.header): column for column in table.columns if re.fullmatch(r"0?[1-9]|1[0-2]", column.header)
    }
    return named if len(named) >= 3 else numbered if len(numbered) == 12 else {}


def recognises(table: Table) -> bool:
    if _grid(table):
        return not table.having(*FISH_ROLES)
    dated = table.having(Role.MONTH) or (table.having(Role.DATE) and not table.having(*YEAR_ROLES))
    return bool(dated) and not table.having(*FISH_ROLES) and not any(column.age for column in table.columns)


def proposed(table: Table) -> Plan:
    warm = Role.TEMPERATURE in table.subjects or table.having(Role.TEMPERATURE)
    if table.subjects & set(FISH_ROLES) and not warm and MEASURE.key not in table.answers:
        raise InputError(f"{table.place()}: counts by month or day are not read. Add them up by year.")
    if any({"TMAX", "TMIN"} <= set(column.filled) for column in table.columns if not column.numeric):
        raise InputError(
            f"{table.place()} is a NOAA daily file with a row for each element, in tenths of a degree. "
            "Download the station's daily or monthly summary as CSV, which has a column for each."
        )
    if not _grid(table) and MEASURE.key not in table.answers and (rivers := rivers_beside_weather(table)):
        if table.alone:
            raise roles.refusal(
                f"{table.place()}: nothing says what is in {quoted(column.name for column in rivers)}. For a year's "
                "fish, give roles such as 'spawners of Wood', and the dates the role 'year'. To read the weather "
                "instead, give its column the role 'temperature' or 'covariate'."
            )
        table.set_aside(rivers, "the header does not say of what")
    name = table.answers.get(MONTH.key, "June")
    month, when, grid = list(calendar.month_name).index(name), _when(table), _grid(table)
    wanted = [row for row, (_, own) in enumerate(when) if grid or own == month]
    columns = ([grid[month]] if month in grid else []) if grid else _measured(table, wanted)
    numbers = [fmean(row) for row in zip(*map(table.numbers, columns), strict=True)]
    places = table.first(Role.STOCK, Role.DISTRICT)
    labels = places.filled_down() if places else [_about(table)] * len(table.rows)
    days = defaultdict(list)
    for row in wanted if columns else ():
        if (year := when[row][0]) and not math.isnan(numbers[row]):
            days[labels[row], year].append(row)
    daily = _is_daily(table) or any(len(own) >= _LEAST_DAYS for own in days.values())
    if daily and (short := [key for key, own in days.items() if len(own) < _LEAST_DAYS]):
        years = spans(year for _, year in short)
        table.omit(f"Left out: {name} has fewer than {_LEAST_DAYS} days in {years}.")
        for key in short:
            del days[key]
    if not days:
        raise ask(f"{table.place()} has no {name} means.", MONTH)
    column, found = columns[0], []
    if daily:
        source = " and ".join(column.name for column in columns)
        table.note(f"This is a daily series. {name} is the mean of its days, from {source}.")
    else:
        table.note(f"{name} was taken from the monthly series{'' if grid else f', column {column.name}'}.")
    for (label, year), own in days.items():
        measure = _measure(table, column, f"{stocks.tidy(label.split(',')[0].replace('_', ' '))} {name}".strip())
        means = [fmean(numbers[row] for row in own)] if daily else [numbers[row] for row in own]
        found += [
            Value(ALL_STOCKS, measure, year, ages.ALL, n, row, column) for n, row in zip(means, own, strict=False)
        ]
    for used in columns:
        used.use(Role.TEMPERATURE if found[0].measure.startswith(TEMPERATURE) else Role.COVARIATE, f"it gives {name}")
    for used in filter(None, (places, table.first(*YEAR_ROLES), table.first(Role.MONTH), table.first(Role.DATE))):
        used.use(used.role)
    table.pass_over((other for other in grid.values() if other is not column), f"only {name} is read")
    evident = _unit_of_noaa_days(table, when) if daily and column.header.upper() in _NOAA_TEMPERATURES else None
    return Plan(table, found, degrees=units.degrees(table, found, evident))


def _measured(table: Table, wanted: list[int]) -> list[Column]:
    """The column that holds the series. For NOAA's days, the high and the low if they cover more than the mean does."""
    measured = [column for role in (Role.TEMPERATURE, *_ELSE) for column in table.having(role) if column.numeric]
    if given := [column for column in measured if column.given]:
        return given[:1]
    if not any(column.header.upper() in (*_NOAA_TEMPERATURES, "PRCP") for column in table.columns):
        return measured[:1]
    named = {column.header.upper(): column for column in measured}
    options = [["TAVG"], ["TMAX", "TMIN"]] if _is_daily(table) else [["TAVG"]]
    present = [[named[name] for name in option] for option in options if set(option) <= set(named)]
    return max(present, key=lambda own: sum(all(column.cells[row] for column in own) for row in wanted), default=[])


def _is_daily(table: Table) -> bool:
    dates = table.first(Role.DATE)
    months = Counter(map(cells.year_and_month, set(dates.filled[:400]))) if dates else Counter()
    return any(month and count > 2 for month, count in months.items())


def _unit_of_noaa_days(table: Table, when: list[tuple[int | None, int | None]]) -> str | None:
    """NOAA gives days in tenths of a degree Celsius, in whole °F or in °C with a decimal, without saying which."""
    columns = [column for column in table.columns if column.header.upper() in _NOAA_TEMPERATURES and column.numeric]
    numbers = [number for column in columns for number in table.peek(column) if abs(number) < 900]
    if DEGREES.key in table.answers or any(number % 1 for number in numbers):
        return None
    if max(numbers) > _HOTTEST_FAHRENHEIT or min(numbers) < _COLDEST_FAHRENHEIT:
        return units.TENTHS
    if any(column.header.upper() == "TMAX" for column in columns) and len({month for _, month in when}) >= 12:
        return "F"  # in tenths, some day of the year would pass one of those limits
    raise ask(f"{table.place()} is a NOAA daily file, which may be in tenths of a degree Celsius or in °F.", DEGREES)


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
    warm = warm or column.header.upper() in _NOAA_TEMPERATURES
    answer = table.answers.get(MEASURE.key) if table.alone else None
    answer = column.given.role if column.given else answer
    if answer == Role.COVARIATE or (other and not warm and answer != Role.TEMPERATURE):
        return name if _grid(table) or column.role == Role.VALUE else f"{name} {column.name}"
    if not warm:
        table.note("Nothing says what the monthly values are. They were read as temperatures.")
    return units.temperature_measure(f"{name} anomaly" if "anom" in column.header.lower() else name)
