"""Dates as people write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from forecast_core.cache import cached_by_text
from forecast_core.data import daily
from forecast_core.reading.recognise import cells
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR

_MONTH = r"(?P<month>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?:(?:,? +|,|(?<=[a-z]))(?P<year>\d{4})|[-/'](?P<short>\d{4}|\d\d))?"
_WITH_WORDS = (
    re.compile(rf"\b(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}\b"),
    re.compile(rf"\b{_DAY}(?: of |[-/ ]|\. ?)?{_MONTH}{_YEAR}\b"),
    re.compile(rf"\b{_MONTH}[-/, ]? ?{_DAY}{_YEAR}\b"),
)
_YEAR_FIRST = re.compile(r"\b(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)")
_YEAR_LAST = re.compile(r"\b(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b")
_NO_YEAR = re.compile(r"(?:[a-z]+,? )?(\d\d?)([-/.])(\d\d?)\.?")
SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Written(NamedTuple):
    year: int | None
    month: int  # 0 where `day` is the day of the year
    day: int
    either_order: bool = False  # as in 7/4, where the month and day may be the other way round

    def swapped(self) -> Written:
        return self._replace(month=self.day, day=self.month) if self.either_order else self

    def date(self, year: int) -> datetime.date | None:
        """The date in that year, if there is one."""
        try:
            day = datetime.date(year, self.month or 1, self.day if self.month else 1)
        except ValueError:
            return None
        day += datetime.timedelta(0 if self.month else self.day - 1)
        return day if FIRST_YEAR <= day.year == year <= LAST_YEAR else None

    def __str__(self) -> str:
        return f"{self.day} {daily.MONTHS[(self.month - 1) % 12]} {self.year or ''}".strip()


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


@cached_by_text
def in_cell(cell: str) -> Written | None:
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", cell):
        return Written(*map(int, found.groups()))  # type: ignore[arg-type]
    if found := re.fullmatch(r"([1-6]\d{4})(\.\d+)?", cell):  # a spreadsheet's date, shown as a number
        date = SPREADSHEET_EPOCH + datetime.timedelta(int(found[1]))
        return Written(date.year, date.month, date.day)
    if found := _NO_YEAR.fullmatch(cell.lower()):
        return _in_figures(None, *found.groups())
    return within(cell)


def in_line(row: list[str]) -> Written | None:
    """The date in a row that holds no counts."""
    return None if sum(cells.is_number(cell) and not cells.year(cell) for cell in row) > 1 else within(" ".join(row))


def are_days(texts: Sequence[str]) -> bool:
    """Whether cells are a run of dates, with no header to say so. Numbers such as 7.1 and ages such as 1/2 are not."""
    found = [date for text in texts if len(text) < 40 and not cells.is_number(text) and (date := in_cell(text))]
    return len(found) > 0.7 * sum(map(bool, texts)) and len(set(found)) >= 8 and any(max(d[1:3]) > 12 for d in found)


def _in_figures(year: int | None, first: str, mark: str, second: str) -> Written:
    """The month comes first, as in Alaska, except between points."""
    month, day = (second, first) if mark == "." else (first, second)
    return Written(year, int(month), int(day), either_order=True)


def _full_year(text: str | None) -> int | None:
    if not text or len(text) == 4:
        return int(text) if text else None
    return int(text) + (2000 if int(text) < 50 else 1900)
