"""The date of each row of daily counts: from its own cells, or from a line outside its table."""

from __future__ import annotations

import datetime
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.notes import Kind
from forecast_core.reading.daily import headers
from forecast_core.reading.daily.planning import Plan
from forecast_core.reading.recognise import cells, dates, roles
from forecast_core.reading.recognise.dates import Written
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column

_STAMP = r"\b(?:updated|printed|posted|generated|retrieved|downloaded|modified|issued|published)"
_OF_THE_RUN = r"\b(?:run date|through|thru|(?<!ed )as of)\b"
_MARGIN = 14  # days before and after the usual season


class Calendar(NamedTuple):
    """What is known of the dates, for a file that leaves some of it unsaid."""

    date: datetime.date | None
    year: int | None
    usual_days: range | None
    latest: datetime.date | None  # the day that the user gave, or else the last one counted

    @classmethod
    def of(cls, dataset: Dataset | None, date: datetime.date | None, year: int | None) -> Calendar:
        if not dataset or (fish := dataset.daily.query("measure in @daily.FISH and value > 0")).empty:
            return cls(date, year, None, None)
        days = daily.years_and_days(fish["date"])[1]
        passed = np.bincount(days, fish["value"]).cumsum()
        first, last = np.searchsorted(passed, [0.001 * passed[-1], 0.999 * passed[-1]])
        return cls(date, year, range(first - _MARGIN, last + _MARGIN + 1), date or fish["date"].max().date())


def of_file(plans: list[Plan], calendar: Calendar) -> list[dict[int, Written]]:
    """For each table of one file, its rows' dates. A file writes the month and the day in one order throughout."""
    written, outside = [], None
    for before, plan in zip([None, *plans], plans, strict=False):
        if plan.date:
            written.append(_in_column(plan, plan.date))
            continue
        sheet, rows = plan.table.sheet, plan.table.rows
        start = before.table.rows[-1] + 1 if before and before.table.sheet is sheet else 0
        outside = _outside(plan, sheet.rows[start : rows[0]], outside if start else None, calendar)
        outside = outside or _outside(plan, sheet.rows[rows[-1] + 1 :][:50], None, calendar)
        if not (date := outside or (calendar.date and Written(*calendar.date.timetuple()[:3]))):
            raise InputError(
                f"{sheet.place} has no date. Add a Date column or a line with the date, or give the date "
                "beside it (--date on the command line)."
            )
        written.append(dict.fromkeys(plan.rows, date))
    if _is_swapped(plans[0], [date for by_row in written for date in by_row.values()], calendar):
        written = [{row: date.swapped() for row, date in by_row.items()} for by_row in written]
    return [_with_years(plan, by_row, calendar) for plan, by_row in zip(plans, written, strict=True)]


def _outside(plan: Plan, lines: list[list[str]], earlier: Written | None, calendar: Calendar) -> Written | None:
    """The date in the lines above a table. The day on which a page was updated is not the day of its counts."""
    ranked: dict[int, dict[tuple[int, int], tuple[Written, str]]] = {0: {}, 1: {}, 2: {}}
    for line in (" ".join(line) for line in lines if dates.in_line(line)):
        for text in re.split(f"(?={_STAMP}|{_OF_THE_RUN})", line[:300], flags=re.I):
            if date := dates.within(text):
                rank = 2 if re.match(_STAMP, text, re.I) else 0 if re.match(_OF_THE_RUN, text, re.I) else 1
                ranked[rank].setdefault(date[1:3], (date, text.strip(" :()")))
    every = ranked[2] | ranked[1] | ranked[0]
    if not (best := ranked[0] or ranked[1] or ({} if earlier else ranked[2])):
        return earlier
    texts = quoted(text for _, text in every.values())
    if len(best) > 1 and not (calendar.date and (calendar.date.month, calendar.date.day) in best):
        raise InputError(f"{plan.table.place()} has several dates: {texts}. Delete all but the date of the counts.")
    date, text = (
        best[calendar.date.month, calendar.date.day] if len(best) > 1 and calendar.date else [*best.values()][0]
    )
    if len(every) > 1:
        plan.table.alert(f"There are different dates: {texts}. The counts were filed under '{text[:60]}'.")
    elif best is ranked[2]:
        plan.table.warn(f"The only date is '{text[:60]}'. Check that the counts are of that day.")
    return date


def _in_column(plan: Plan, column: Column) -> dict[int, Written]:
    table, found, undated = plan.table, {}, []
    texts = column.filled_down() if plan.place or plan.parts else column.cells  # a date may head a block of rows
    months = plan.month.filled_down() if plan.month else None
    numbered = cells.is_number(texts[plan.rows[0]]) if plan.rows else False
    for row in plan.rows:
        text = texts[row].removesuffix(".0")
        if months and text.isdecimal():
            date = dates.in_cell(f"2000-{months[row].removesuffix('.0')}-{text}")
            date = date and date._replace(year=None)
        elif headers.says("mmdd|monthday", column.header) and re.fullmatch(r"[0-9]{3,4}", text):
            date = Written(None, *divmod(int(text), 100))
        elif column.role != Role.DATE and text.isdecimal() and len(text) <= 3:
            date = Written(None, 0, int(text))
        else:  # among dates that are written out, a number is no spreadsheet's date
            date = dates.in_cell(text) if numbered or not re.fullmatch(r"\d{5}(\.\d+)?", text) else None
        if date and (column.cells[row] or any(label and label.cells[row] for label in (plan.place, *plan.parts))):
            found[row] = date
        else:
            undated.append(row)
    for row in undated:
        if row < max(found, default=row + 1) or re.match(r".{0,12}\d\D", column.cells[row]):
            cause = f"'{column.cells[row][:40]}' is not a date. Write it like 2025-07-04 or 4 July 2025."
            raise InputError(f"{table.place([row], column)}: {cause}")
    steps = [(later.year or 0) - (earlier.year or 0) for earlier, later in pairwise(found.values())]
    if steps.count(1) > max(10, 0.7 * len(steps)) and re.fullmatch(r"\d\d(\D\d\d){2}", texts[plan.rows[0]]):
        raise InputError(f"{table.place((), column)}: the year may come first in these dates. Give it four digits.")
    days = [date.day for date in found.values() if not date.month]
    if column.role == Role.DAY and days and min(days) <= 10 and max(days) < 300:
        doubt = "these may be days of a month or a season. Add dates, or give the column the role 'day of year'"
        raise roles.refusal(f"{table.place((), column)}: {doubt}.")
    if undated:
        table.omit("Left out: these rows have no date.", undated)
    return found


def _is_swapped(plan: Plan, written: list[Written], calendar: Calendar) -> bool:
    """The better order has fewer impossible dates, then fewer outside the usual season, then the shorter season.

    Between equals, it is the one nearer to the last day counted.
    """
    if not (doubtful := list({date: None for date in written if date.either_order and date.month != date.day})):
        return False
    faults, is_summary = [], bool(plan.table.having(Role.RETURN))  # ADF&G's summary puts the month first
    last = None if is_summary else calendar.latest
    for order in (doubtful, [date.swapped() for date in doubtful]):
        possible = [day for date in order if (day := date.date(date.year or calendar.year or 2000))]
        days = daily.years_and_days(possible)[1].tolist()
        outside = sum(day not in calendar.usual_days for day in days) if calendar.usual_days else 0
        gaps = [abs((day - last).days) for day in possible if last and last.year == day.year]
        faults.append((len(order) - len(possible), outside, np.ptp(days or [0]), min(gaps, default=0)))
    swapped = bool(faults[1] < faults[0])
    taken, other = (doubtful[0].swapped(), doubtful[0])[:: 1 if swapped else -1]
    if faults[0] == faults[1] and not is_summary:
        plan.table.warn(f"The dates can be read two ways. {taken} was taken, not {other}.", kind=Kind.ASSUMPTION)
    elif swapped and len(doubtful) <= 2 and not faults[0][0]:
        why = "is outside the season" if faults[0][1] else "is far from the other counts"
        plan.table.alert(f"The date was read as {taken}, with the month and day swapped, since {other} {why}.")
    elif swapped:
        plan.table.note(f"Dates in figures were read so that the first is {taken}.")
    return swapped


def _with_years(plan: Plan, by_row: dict[int, Written], calendar: Calendar) -> dict[int, Written]:
    """A spreadsheet adds the current year to a date typed without one, so a column of years overrules such dates."""
    table = plan.table
    if not plan.year:
        titled, written = table.named_year, {date.year for date in by_row.values()}
        if titled and None in written:
            table.note(f"Dates with no year were taken to be of {titled}, going by the title or name.")
        elif titled and plan.date and len(written) == 1 and written != {titled}:
            table.warn(f"The title or name says {titled}, but the dates are of {written.pop()}. The dates were used.")
        year = titled or calendar.year
        return {row: date if date.year else date._replace(year=year) for row, date in by_row.items()}
    years = [cells.year(cell) for cell in plan.year.filled_down()]
    at_odds = [row for row, date in by_row.items() if date.year and years[row] and date.year != years[row]]
    one_year = len({date.year for date in by_row.values()}) == 1 < len(set(years))
    if at_odds and (one_year or plan.year.given):
        table.note(f"The years were read from '{plan.year.name}', and not from the dates.")
        return {row: date._replace(year=years[row]) for row, date in by_row.items()}
    if at_odds and not {by_row[row].month for row in at_odds} & {1, 12} and len(at_odds) > len(by_row) / 10:
        raise roles.refusal(
            f"{table.place(at_odds[:1])}: the date is not in the year that '{plan.year.name}' gives. "
            "Give that column the role 'year' to use it, or 'ignore' to use the dates."
        )
    if at_odds:
        table.warn(f"The date is not in the year that '{plan.year.name}' gives. The date was used.", at_odds)
    return {row: date._replace(year=date.year or years[row]) for row, date in by_row.items()}
