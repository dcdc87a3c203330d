"""Dates as people write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from forecast_core.data import daily
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR

_MONTH = r"(?P<month>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?:(?:,? +|,|(?<=[a-z]))(?P<year>\d{4})|[-/'](?P<short>\d{4}|\d\d))?"
_WITH_WORDS = (
    re.compile(rf"\b(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}\b"),
    re.compile(rf"\b{_DAY}(?: of |[-/ ]|\. ?)?{_MONTH}{_YEAR}\b"),
    re.compile(rf"\b{_MONTH}[-/ ]? ?{_DAY}{_YEAR}\b"),
)
_YEAR_FIRST = re.compile(r"\b(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)")
_YEAR_LAST = re.compile(r"\b(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b")
_NO_YEAR = re.compile(r"(?:[a-z]+,? )?(\d\d?)([-/.])(\d\d?)\.?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Written(NamedTuple):
    year: int | None
    month: int
    day: int
    either_order: bool = False  # as in 7/4, where the month and day may be the other way round

    def swapped(self) -> Written:
        return self._replace(month=self.day, day=self.month) if self.either_order else self

    def date(self, year: int) -> datetime.date | None:
        year = self.year or year
        try:
            return datetime.date(year, self.month, self.day) if FIRST_YEAR <= year <= LAST_YEAR else None
        except ValueError:
            return None


def within(text: str) -> Written | None:
    """A date anywhere in a line of text. In figures alone, it needs its year."""
    text = text[:300].lower()
    if found := _YEAR_FIRST.search(text):
        return Written(int(found[1]), int(found[2]), int(found[3]))
    if found := _YEAR_LAST.search(text):
        return _in_figures(_full_year(found[4]), found[1], found[2], found[3])
    for pattern in _WITH_WORDS:
        if found := pattern.search(text):
            month = [name[:3].lower() for name in daily.MONTHS].index(found["month"]) + 1
            return Written(_full_year(found["year"] or found.groupdict().get("short")), month, int(found["day"]))
    return None


def in_cell(cell: str) -> Written | None:
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", cell):
        return Written(*map(int, found.groups()))  # type: ignore[arg-type]
    if found := re.fullmatch(r"([1-6]\d{4})(\.\d+)?", cell):  # a spreadsheet's date, shown as a number
        date = _SPREADSHEET_EPOCH + datetime.timedelta(int(found[1]))
        return Written(date.year, date.month, date.day)
    if found := _NO_YEAR.fullmatch(cell.lower()):
        return _in_figures(None, *found.groups())
    return within(cell)


def day_of_year(year: int, day: int) -> Written:
    date = datetime.date(year, 1, 1) + datetime.timedelta(day - 1)
    return Written(date.year, date.month, date.day)


def _in_figures(year: int | None, first: str, mark: str, second: str) -> Written:
    """The month comes first, as in Alaska, except between points."""
    month, day = (second, first) if mark == "." else (first, second)
    return Written(year, int(month), int(day), either_order=True)


def _full_year(text: str | None) -> int | None:
    if not text or len(text) == 4:
        return int(text) if text else None
    return int(text) + (2000 if int(text) < 50 else 1900)


def needs_swapping(dates: Sequence[Written], usual_days: range | None) -> bool | None:
    """Whether a file's dates have the month and day the other way round. None if nothing tells.

    The better order has fewer impossible dates, then fewer outside the usual season, then the shorter season.
    """
    doubtful = {each for each in dates if each.either_order and each.month != each.day}
    if not doubtful:
        return False
    faults = []
    for reading in (doubtful, {each.swapped() for each in doubtful}):
        possible = [date for each in reading if (date := each.date(2000))]
        days = daily.years_and_days(possible)[1].tolist()
        outside = sum(day not in usual_days for day in days) if usual_days else 0
        faults.append((len(reading) - len(possible), outside, max(days, default=0) - min(days, default=0)))
    return None if faults[0] == faults[1] else faults[1] < faults[0]
