"""Carry out the plan for a table of daily counts, with the checks that its totals allow."""

from __future__ import annotations

import datetime
import math
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from forecast_core.data import daily
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind, Severity
from forecast_core.reading.daily import doubts, headers
from forecast_core.reading.daily.places import Places
from forecast_core.reading.daily.planning import Count, Plan, unit_of
from forecast_core.reading.questions import DECIMAL, PART_OF_DAY, PERIOD, STOCK, NeedsAnswer, ask
from forecast_core.reading.recognise import cells, roles, stocks, units
from forecast_core.reading.recognise.dates import Written
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import Column, Table

_ROUNDING = 0.005  # a total may differ from its parts by this share
_MEASURES = {Role.HARVEST: daily.CATCH, Role.INDEX: daily.TEST_FISHERY}
_ABOUT_COUNTING = r"(?i)(?<![a-z])(daily|days?|cum(ulative)?|(weir|tower|report|fishcount)s?|sonar|passage)(?![a-z])"


class Entry(NamedTuple):
    name: str
    measure: str
    cumulative: bool | None  # None where nothing says
    date: datetime.date
    total: bool  # whether the header says "total", and neither daily nor cumulative
    value: float


def entries_of(plan: Plan, written: dict[int, Written], places: Places) -> list[Entry]:
    table, names = plan.table, _row_places(plan, places)
    numbers = {column: _numbers(plan, column) for column in plan.counts}
    fish = {column: count.role for column, count in plan.counts.items() if count.role != Role.INDEX}
    unstated = {column: role for column, role in fish.items() if not unit_of(table, column)}
    doubts.check_whole(table, unstated, [numbers[column][row] for column in unstated for row in plan.rows])
    _check_totals(plan, numbers, written)
    days: dict[Entry, list[tuple[int, float]]] = defaultdict(list)
    for column, count in plan.counts.items():
        total = count.cumulative is None and headers.count(column.heading).total
        place = count.place and _known(plan, count.place, places, district=count.role == Role.HARVEST)
        for row, date in written.items():
            if not math.isnan(value := numbers[column][row]) and (name := place or names.get(row)):
                role, cumulative = _of_row(plan, count, row)
                if role == Role.VALUE and places.has_catch and name in places.districts:
                    doubt = f"it is not clear whether this is the catch or the escapement of {name}."
                    raise roles.refusal(f"{table.place((), column)}: {doubt} Head it like 'Catch Daily'.")
                name, day = places.test_fishery if role == Role.INDEX else name, _day(plan, row, date, count.year)
                days[Entry(name, _MEASURES.get(role, daily.ESCAPEMENT), cumulative, day, total, 0)].append((row, value))
    return _added_up(plan, days)


def _of_row(plan: Plan, count: Count, row: int) -> tuple[Role, bool | None]:
    if not plan.kind:
        return count.role, count.cumulative
    said = headers.count(plan.kind.cells[row])
    if said.rest or not said.counts:
        raise InputError(f"{plan.table.place([row], plan.kind)}: the cell names neither catch nor escapement.")
    cumulative = count.cumulative if said.cumulative is None else said.cumulative
    return count.role if said.role == Role.VALUE else said.role, cumulative


def _day(plan: Plan, row: int, date: Written, year_of_column: int | None) -> datetime.date:
    if not (year := year_of_column or date.year):
        raise InputError(f"{plan.table.place([row])}: the date has no year. Write it in full, or add a Year column.")
    if not (day := date.date(year)):
        month = f" in month {date.month}" if date.month else ""
        raise InputError(f"{plan.table.place([row])}: there is no day {date.day}{month} of {year}.")
    return day


def _row_places(plan: Plan, places: Places) -> dict[int, str]:
    """Each row's river or district, as the data set spells it."""
    table, column = plan.table, plan.place
    if all(count.place or count.role == Role.INDEX for count in plan.counts.values()):
        return dict.fromkeys(plan.rows, places.test_fishery)
    # A name ends at a tab or a line break, which a careless copy leaves in a cell.
    texts = {row: column.cells[row].partition("\t")[0].partition("\n")[0] for row in plan.rows} if column else {}
    distinct = dict.fromkeys(filter(None, texts.values()))
    if len(distinct) <= 1 and (given := table.answers.get(STOCK.key)) and (table.alone or not distinct):
        return dict.fromkeys(plan.rows, _known(plan, given, places))
    if not column or not distinct:
        return dict.fromkeys(plan.rows, _from_context(plan, places))
    with_catch = any(count.role == Role.HARVEST for count in plan.counts.values())
    district = column.role == Role.DISTRICT or (with_catch and not headers.says(headers.RIVER, column.header))
    if len(distinct) == 1:
        return dict.fromkeys(plan.rows, _known(plan, next(iter(distinct)), places, district, only=True))
    if nameless := [row for row, text in texts.items() if not text]:
        raise InputError(f"{table.place(nameless[:1], column)}: the name is missing.")
    unknown = [text for text in distinct if not places.find(text, district)]
    in_summary = not district and any(headers.says(headers.IN_RIVER, other.header) for other in table.columns)
    if in_summary and 0 < len(unknown) < len(distinct):  # ADF&G lists rivers that the data may not have
        table.omit(f"These rivers are not in the data, and were left out: {listed(unknown)}.")
        distinct = {text: None for text in distinct if text not in unknown}
    spellings: dict[str, str] = {}
    names = {text: _known(plan, spellings.setdefault(text.casefold(), text), places, district) for text in distinct}
    return {row: names[text] for row, text in texts.items() if text in names}


def _known(plan: Plan, text: str, places: Places, district: bool = False, only: bool = False) -> str:
    """The data set's name for a place. `only`: whether the table has no other."""
    if found := places.find(text, district) if places.rivers else str(text):
        return found
    if only and len(places.rivers) == 1:
        plan.table.note(f"'{text[:40]}' was taken to be {places.rivers[0]}.")
        return places.rivers[0]
    known = listed([*places.districts, *places.rivers], 16)
    raise InputError(f"{plan.table.place((), plan.place)}: '{text[:40]}' is not in the data, which have {known}.")


def _from_context(plan: Plan, places: Places) -> str:
    """The place of a table that has no column for it: the only river, or the one that its sheet or file names."""
    if len(places.rivers) == 1:
        return places.rivers[0]
    texts = plan.table.contexts[1:]
    names = [name for text in texts if (name := stocks.from_text(re.sub(_ABOUT_COUNTING, " ", text)))]
    if not places.rivers:
        plan.table.note(f"No column names the stock, so it was named '{next(iter(names), stocks.UNNAMED)}'.")
        return next(iter(names), stocks.UNNAMED)
    if found := next(filter(None, map(places.find, filter(None, [*texts, *names]))), None):
        return found
    doubt = f"{plan.table.place()} does not say where the fish were counted. Add a River or District column."
    raise NeedsAnswer(doubt, [STOCK._replace(options=tuple(places.rivers))], "Or give --stock on the command line.")


def _numbers(plan: Plan, column: Column) -> list[float]:
    """In fish. A few faulty cells are left out and named. More than a few, as in a short paste, are refused."""
    table, count = plan.table, plan.counts[column]
    size = 1 if count.role == Role.INDEX else units.SIZES[unit_of(table, column) or "fish"]
    if size > 1:
        table.note(f"Counts were read as {unit_of(table, column)}.")
    decimal = _decimal(plan, whole=size == 1 and count.role != Role.INDEX)
    values = table.numbers(column, counts=True, decimal=decimal, rows=plan.rows)
    faulty = [row for row in plan.rows if math.isnan(values[row]) and not cells.is_unknown(column.cells[row])]
    garbled = [row for row in faulty if not cells.is_number(column.cells[row])]
    covered = not count.cumulative and count._replace(cumulative=True) in plan.counts.values()
    if not covered and (len(garbled) > len(plan.rows) / 10 or (faulty and len(plan.rows) < 10 * min(len(faulty), 2))):
        cell = column.cells[row := (garbled or faulty)[0]]
        cause = "is not a number" if garbled else "is negative" if cell[0] in "-−" else "is too large"
        advice = "Write 0 for no fish, and leave the cell empty for a day that was missed."
        raise InputError(f"{table.place([row], column)}: '{cell[:40]}' {cause}. {advice}")
    return [value if cells.has_unit(cell) else value * size for value, cell in zip(values, column.cells, strict=True)]


def _decimal(plan: Plan, whole: bool) -> str:
    """Fish come whole, so with no other sign the point in 361.966 separates thousands."""
    table, (point, comma, either) = plan.table, plan.decimal_evidence
    if DECIMAL.key in table.answers:
        return table.decimal
    if point or comma or not whole or not either or any("," in cell for cell in either):
        return "," if comma and not point else "."
    if any(cell.isdigit() and len(cell) > 3 for column in plan.counts for cell in column.filled):
        return "."
    if table.sheet.delimiter == ",":
        raise ask(f"{table.place()}: {either[0]} can be read in two ways.", DECIMAL)
    table.note(f"The mark in numbers such as {either[0]} was taken to separate thousands.")
    return ","


def _check_totals(plan: Plan, numbers: dict[Column, list[float]], written: dict[int, Written]) -> None:
    """A total that disagrees with its parts shows that a row was lost in copying, or a number mistyped."""
    table, block = plan.table, list[int]()
    severity = Severity.ALERT if len(set(written.values())) == 1 else Severity.WARNING

    def compare(row: int, column: Column, stated: float, sums: list[float], parts: str) -> None:
        if not math.isnan(stated) and all(abs(stated - found) > _ROUNDING * stated + 1 for found in sums):
            text = f"The total of {stated:,.0f} is not the sum of {parts}, which is {sums[-1]:,.0f}."
            table.remarks.add(table.place([row], column), text, Kind.DOUBTFUL_DATA, severity)

    for row in range(len(table.rows)):
        if row in written:
            block.append(row)
        elif block and plan.is_total(row):
            last_day = [other for other in block if written[other] == written[block[-1]]]
            for column, own in numbers.items():
                sums = [units.row_sum(own[other] for other in rows) for rows in (last_day, block)]
                compare(row, column, own[row], sums, "the rows above it")
            block = []
    cumulatives = [numbers[column] for column, count in plan.counts.items() if count.cumulative]
    if len(cumulatives) != 2 or not (runs := table.having(Role.RETURN)):
        return
    decimal = _decimal(plan, whole=not any(unit_of(table, column) in list(units.SIZES)[1:] for column in numbers))
    in_river = [table.peek(column, decimal) for column in runs if headers.says(headers.IN_RIVER, column.header)]
    for column in runs:
        stated = table.peek(column, decimal)
        for row in written if headers.says("(total|cumulative|inshore)?run(todate)?", column.header) else ():
            sums = [units.row_sum(part[row] for part in parts) for parts in (cumulatives, cumulatives + in_river)]
            compare(row, column, stated[row], sums, "the catch, the escapement and the in-river estimate")


def _without_copies(table: Table, by_row: dict[int, float]) -> list[float]:
    """A day's counts. A row that comes twice is counted once, unless it is one fish."""
    single = [count for count in by_row.values() if count == 1]
    others = {tuple(table.sheet.rows[table.rows[row]]): count for row, count in by_row.items() if count != 1}
    return [*single, *others.values()]


def _added_up(plan: Plan, days: dict[Entry, list[tuple[int, float]]]) -> list[Entry]:
    """One entry a day where hours, banks or the user's roles divide it. Other repeats stay, for the caller to judge."""
    table, parts = plan.table, plan.parts
    several = sum(len({row for row, _ in values}) > 1 for values in days.values())
    if plan.date and several > len(days) / 2:
        parts = [*parts, plan.date]  # its cells may hold the time of day
    entries, unexplained, sizes = [], [], Counter[int]()
    period, repeats, tied = table.answers.get(PERIOD.key), Counter[int](), list[int]()
    for day, values in days.items():
        by_row: dict[int, float] = defaultdict(float)
        for row, value in values:
            by_row[row] += value
        labels = {tuple(part.cells[row] for part in parts) for row in by_row}
        if period == PART_OF_DAY:
            labels = {(str(row),) for row in by_row}
        repeats[len(by_row) - len(labels)] += 1
        if len(labels) > 1 and not day.cumulative:
            counts = list(by_row.values()) if period == PART_OF_DAY else _without_copies(table, by_row)
            entries.append(day._replace(value=math.fsum(counts)))
            if len(labels) < len(counts):
                tied += by_row
        elif len(labels) == 1 or all(count.cumulative for count in plan.counts.values()):
            entries += [day._replace(value=value) for value in by_row.values()]
        sizes[len(labels)] += 1
        if len(labels) < len({tuple(table.sheet.rows[table.rows[row]]) for row in by_row}):
            unexplained.append((day.date, list(by_row)))
    if not period and len(repeats) > 2 and repeats[0] < 0.8 * len(days):  # rows that were pasted twice repeat evenly
        doubt = "many days have several rows, which may each be some of the day's fish."
        raise ask(f"{table.place()}: {doubt}", PERIOD, [PART_OF_DAY, "daily"])
    if len({date for date, _ in unexplained}) > max(5, len({day.date for day in days}) / 5):
        raise roles.refusal(
            f"{table.place(unexplained[0][1])}: {unexplained[0][0]} has several rows, as many days do. Give the column "
            "that tells them apart the role 'part of the day' to add them up, or 'stock' to keep them apart."
        )
    if tied:
        table.warn(f"Some of a day's rows have the same '{parts[0].name}'. All were counted.", tied)
    if period == PART_OF_DAY:
        table.note("The rows of a day were added up, as told.")
    elif max(sizes, default=0) > 1:
        table.note(f"The rows of a day that '{parts[0].name}' tells apart were added up.")
        usual = sizes.most_common(1)[0][0]
        if short := sum(count for size, count in sizes.items() if size < usual):
            table.warn(f"{short:,} of the days have fewer than the usual {usual} rows, so their counts may be low.")
    return entries
