"""Slips in the daily counts. The checks belong to the data, so their alerts go wherever a forecast does.

They judge by the counts and by earlier seasons, never by today's date. docs/in-season.md lists them.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable

import pandas as pd

from forecast_core.cache import cached
from forecast_core.data import daily
from forecast_core.data.count_checks import marks, slips
from forecast_core.data.count_checks.findings import Finding, finding, in_season
from forecast_core.data.count_checks.record import calendar, days_of, records_before
from forecast_core.data.dataset import Dataset
from forecast_core.data.history import coming_year
from forecast_core.notes import Note, Severity

_FEW_DAYS = 7
_BEGUN, _NEARLY_OVER = 0.01, 0.95  # shares of the usual run


@cached
def findings(dataset: Dataset, year: int, day: int = daily.DAYS) -> tuple[Finding, ...]:
    """What looks wrong in one season's counts, as far as it could be known on `day`."""
    days = {date: counts for date, counts in days_of(dataset, year).items() if daily.day_number(date) <= day}
    if not days:
        return ()
    found = [misdated for meant, misdated in _in_wrong_years(dataset) if misdated.date in days]
    if all(misdated.confirmed for misdated in found):
        found += in_season(records_before(dataset, year), year, days, marks.standing(dataset))
    found += marks.reader_alerts(dataset, days)
    if day >= calendar(dataset)[year][-1]:
        found += [misdated._replace(grave=False) for meant, misdated in _in_wrong_years(dataset) if meant == year]
    return tuple(found)


def notes(dataset: Dataset, year: int, day: int = daily.DAYS) -> tuple[Note, ...]:
    return tuple(found.note for found in findings(dataset, year, day))


def in_hand(dataset: Dataset) -> tuple[Finding, ...]:
    """The findings on the season after the last run and on the latest one counted, but on none that is history."""
    coming = coming_year(dataset)
    years = sorted({coming, max([coming, *calendar(dataset)])})
    return _once(found for year in years for found in findings(dataset, year))


def new_findings(before: Dataset, after: Dataset, revising: bool = False) -> tuple[Finding, ...]:
    """The findings that a change to the counts raises. Of a file of many seasons, only the latest two are checked.

    Unless the user is knowingly `revising` a day, a few days in a season that has ended are taken for misdated.
    """
    rows = pd.concat([before.daily, before.daily, after.daily]).drop_duplicates(keep=False)
    rows = rows[rows["measure"].isin(daily.FISH)]
    changed = after.with_daily(rows)
    raised: list[Finding] = []
    for year in list(calendar(changed))[-2:]:
        known = notes(before, year)
        misdated = [] if revising else _after_the_end(before, changed, year)
        raised += misdated or [found for found in findings(after, year) if found.note not in known]
    return _once(raised)


def new_alerts(before: Dataset, after: Dataset) -> tuple[Note, ...]:
    return tuple(found.note for found in new_findings(before, after) if found.note.severity == Severity.ALERT)


def _once(found: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple({one.note: one for one in found}.values())


def _after_the_end(before: Dataset, changed: Dataset, year: int) -> list[Finding]:
    current = max([coming_year(before), *calendar(before)])
    if year >= current or len(calendar(changed)[year]) > _FEW_DAYS:
        return []
    problem = "counts are given for a season that has ended"
    return [_misdated(changed, date, current, problem) for date in days_of(changed, year)]


@cached
def _in_wrong_years(dataset: Dataset) -> tuple[tuple[int, Finding], ...]:
    """The days of each season of only a few days that seem to belong to another, with the year that was meant."""
    seasons, coming = calendar(dataset), coming_year(dataset)
    found = []
    for year, days in seasons.items():
        if len(days) > _FEW_DAYS:
            continue
        dates = days_of(dataset, year)
        if meant := _season_continued(dataset, year):
            problem = f"the counts begin in mid-season, where those of {meant} leave off"
        elif 0 < coming < year == min(other for other in (*seasons, year) if other >= coming):
            meant, problem = coming, f"counts are given, but the data have neither a run nor counts for {coming}"
        else:
            continue
        misdated = [_misdated(dataset, date, meant, problem).given(marks.standing(dataset)) for date in dates]
        # One confirmed day settles the year of them all.
        found += [(meant, day) for day in [day for day in misdated if day.confirmed] or misdated]
    return tuple(found)


def _season_continued(dataset: Dataset, year: int) -> int | None:
    """The unfinished season, among the latest two, that has a count shortly before the day on which `year` begins."""
    seasons = calendar(dataset)
    first = int(seasons[year][0])
    for other in list(seasons)[-2:]:
        if other != year and other >= coming_year(dataset):
            record = records_before(dataset, other).of(next(iter(days_of(dataset, year).values())))
            shortly_before = (first - _FEW_DAYS <= seasons[other]) & (seasons[other] < first)
            unfinished = record.usual_share(0, seasons[other][-1]) < _NEARLY_OVER
            if shortly_before.any() and unfinished and record.usual_share(0, first) > _BEGUN:
                return other
    return None


def _misdated(dataset: Dataset, date: datetime.date, year: int, problem: str) -> Finding:
    counts, meant = days_of(dataset, date.year)[date], daily.date_of(year, daily.day_number(date))
    found = finding(date, counts, problem, [slips.moved(counts, meant)], grave=True)
    return found._replace(fix=None) if meant in days_of(dataset, year) else found
