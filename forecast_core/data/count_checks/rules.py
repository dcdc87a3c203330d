"""What is wrong with one count, or with a whole day, given the days before it and the record.

A count that was not given is NaN, so every comparison with it is false and no rule applies to it.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isnan
from typing import NamedTuple

import numpy as np

from forecast_core.data import daily
from forecast_core.data.count_checks.record import JUMP, TIMING, Count, Day, Key, Record, Records

_REVISION = 0.1  # the share by which a cumulative count may be revised without remark
_ROUNDING = 0.005
_FEW_FISH = 20
_SLIGHT, _MATERIAL, _WELL_BEGUN = 0.005, 0.02, 0.3  # shares of a usual season's count
_NEW_RECORD, _ABOVE_RECORD, _BELOW_RECORD = 1.25, 2.5, 4  # times
_FIRST_ABOVE_RECORD = 1.75  # times, for a first count, which has no day before it to be checked against
_OFF_SEASON, _NO_RUN = 14, 1e-4  # this many days either side of a date usually bring under this share of the run
_LONG_GAP = 7  # days
_SEVERAL = 3  # series


class Fault(NamedTuple):
    text: str
    fish: float  # how many are in doubt
    certain: bool  # the counts contradict each other, and are not merely unheard of


class Tally(NamedTuple):
    """What is known of one series' cumulative count at the end of the day of its last accepted count."""

    day: int = 0
    low: float = 0.0
    high: float = 0.0
    last: Count = Count()

    def bounds(self, record: Record, day: int, count: Count) -> tuple[float, float]:
        """The least and the most that the cumulative count can be on `day`, going by all but itself."""
        given = not isnan(count.daily)
        unknown = record.most_daily[self.day + 1 : day + 1 - given]
        unseen = _ABOVE_RECORD * unknown.sum() + _MATERIAL * record.usual[-1] * bool(len(unknown))
        known = count.daily if given else 0.0
        return self.low + known, self.high + known + unseen

    def after(self, record: Record, day: int, count: Count) -> Tally:
        low, high = self.bounds(record, day, count) if isnan(count.cumulative) else (count.cumulative,) * 2
        return Tally(day, low, high, count)


@dataclass
class Ledger:
    """A season's accepted counts so far, against which the next day is checked."""

    records: Records
    year: int
    tallies: dict[Key, Tally] = field(default_factory=dict)
    days: dict[datetime.date, Day] = field(default_factory=dict)

    def tally(self, key: Key) -> Tally:
        return self.tallies.get(key, Tally())

    def fault_in(self, key: Key, day: int, counts: Day) -> Fault | None:
        """The first fault of one series' count."""
        record, count = self.records.series[key], counts[key]
        return (
            self.contradiction(key, self.tally(key), day, count)
            or next(_against_record(key, record, self.tally(key), day, count), None)
            or next(self._against_district(key, counts), None)
        )

    def contradiction(self, key: Key, tally: Tally, day: int, count: Count) -> Fault | None:
        """A cumulative count against its own row and the days before."""
        record, stated = self.records.series[key], count.cumulative
        if isnan(stated):
            return None
        low, high = tally.bounds(record, day, count)
        cell = _cell(key, "cumulative", stated)
        if count.daily > stated * (1 + _ROUNDING):
            return Fault(
                f"{cell} is less than that day's own, {count.daily:,.0f}", max(low, count.daily) - stated, True
            )
        if count == tally.last and count.daily >= _FEW_FISH:
            return Fault(f"{cell} repeats that of {self._date(tally.day)}, as does the daily count", count.daily, True)
        if not (_exceeds(low, stated, record) or _exceeds(stated, high, record)):
            return None
        before, doubted = f"the {tally.low:,.0f} of {self._date(tally.day)}", abs(stated - low)
        if stated < tally.low:
            return Fault(f"{cell} is below {before}", doubted, True)
        if stated < low or (tally.day == day - 1 and not isnan(count.daily)):
            return Fault(f"{cell} is not {before} plus that day's {count.daily:,.0f}", doubted, True)
        return Fault(f"{cell} is too far above {before}", doubted, False) if tally.day else None

    def _against_district(self, key: Key, counts: Day) -> Iterator[Fault]:
        """A river against its district, and a district against all its rivers, once the other passes its own checks."""
        for district, names in self.records.rivers.items():
            whole, parts = Key(district, key.measure), [Key(name, key.measure) for name in names]
            if whole not in counts or key not in (whole, *parts):
                continue
            for index, form in reversed(list(enumerate(Count._fields))):
                own, total = counts[key][index], counts[whole][index]
                summed = sum(counts.get(part, Count())[index] for part in parts)
                if key != whole and own > total * (1 + _ROUNDING) + _FEW_FISH:
                    yield Fault(f"{_cell(key, form, own)} is more than {district}'s {total:,.0f}", own - total, True)
                elif key == whole and form == "cumulative" and total > _BELOW_RECORD * summed + _FEW_FISH:
                    yield Fault(f"{_cell(key, form, own)} is far above its rivers' {summed:,.0f}", own - summed, True)

    def fault_of_day(self, date: datetime.date, counts: Day) -> Fault | None:
        """A fault of the counts together, which is most often their date's."""
        day, record = daily.day_number(date), self.records.of(counts)
        if (earlier := self.repeated(counts)) is not None:
            return Fault(f"the counts are the same as those of {daily.day_and_month(earlier)}", np.inf, True)
        that_day, stated = np.sum(list(counts.values()), axis=0)
        nearby = record.usual_share(max(day - _OFF_SEASON, 0), min(day + _OFF_SEASON, daily.DAYS - 1))
        gained = stated - sum(self.tally(key).low for key in counts) if isnan(that_day) else that_day
        if len(record.counted) and nearby < _NO_RUN and gained > _FEW_FISH + _SLIGHT * record.usual[-1]:
            return Fault("fish are counted far outside the usual season", np.inf, True)
        problem = next(self._against_usual_pace(record, day, counts), None)
        return Fault(problem, np.inf, False) if problem else None

    def repeated(self, counts: Day) -> datetime.date | None:
        """An earlier day with all the same counts, if they are too many to be the same by chance."""
        values = np.array(list(counts.values()))
        if np.nansum(values[:, 0]) < _FEW_FISH or (values > 0).sum() < 2:
            return None
        same = (date for date, others in self.days.items() if all(others.get(key) == counts[key] for key in counts))
        return next(same, None)

    def _against_usual_pace(self, record: Record, day: int, counts: Day) -> Iterator[str]:
        tallies, several = [self.tally(key) for key in counts], len(counts) >= _SEVERAL
        last, before = max(tally.day for tally in tallies), sum(tally.low for tally in tallies)
        that_day, stated = np.sum(list(counts.values()), axis=0)
        gained, material = that_day if isnan(stated) else stated - before, _MATERIAL * record.usual[-1]
        if last and (skipped := day - last - 1) > 0:
            expected = record.usual_share(last, day - 1) > (_SLIGHT if several else _MATERIAL)
            if expected and abs(gained - that_day) <= _ROUNDING * that_day and not isnan(stated):
                yield f"the cumulative counts follow on from those of {self._date(last)}, with no fish in between"
            if skipped >= _LONG_GAP and 0 <= 2 * gained < record.fewest(last, day) > material:
                yield f"the counts add only {gained:,.0f} fish to those of {self._date(last)}"
        if 0 in (gained, stated) and record.fewest(day - 1, day) > _SLIGHT * record.usual[-1]:
            yield "no fish at all are counted, on a date that has always had some"
        if several and that_day > 2 * (most := record.most_daily[day]) + _SLIGHT * record.usual[-1]:
            yield f"the daily counts come to {that_day:,.0f}, far above the most on record near that date, {most:,.0f}"
        if not last:
            fewest = record.fewest(0, max(day - TIMING, 0))
            if (1 + _REVISION if several else _BELOW_RECORD) * stated < fewest > material:
                yield f"the counts come to {stated:,.0f} fish, and no recent season had under {fewest:,.0f} by then"
            if material < that_day > _ABOVE_RECORD * record.fastest[day] * stated > 0:
                yield f"the day brings {that_day / stated:.0%} of the fish so far, unheard of so late in a season"

    def _date(self, day: int) -> str:
        return daily.day_and_month(daily.date_of(self.year, day))


def _against_record(key: Key, record: Record, tally: Tally, day: int, count: Count) -> Iterator[Fault]:
    material, stated = _MATERIAL * record.usual[-1], count.cumulative
    times = _ABOVE_RECORD if tally.day else _FIRST_ABOVE_RECORD
    if stated > times * (most := record.most_to_date[day]) + material:
        text = f"{_cell(key, 'cumulative', stated)} is far above the most on record near that date, {most:,.0f}"
        yield Fault(text, stated - most, False)
    if count.daily > _ABOVE_RECORD * (most := record.most_daily[day]) + material:
        text = f"{_cell(key, 'daily', count.daily)} is far above the most on record near that date, {most:,.0f}"
        yield Fault(text, count.daily - most, False)
    if isnan(count.daily) and 0 < day - tally.day <= 2 and stated >= JUMP * tally.low > JUMP * record.jumps_end:
        text = f"{_cell(key, 'cumulative', stated)} is {stated / tally.low:.0f} times the count before it"
        yield Fault(text, stated - tally.low, False)
    well_begun = record.usual_share(0, day) > _WELL_BEGUN and tally.low > _WELL_BEGUN * record.usual[-1]
    if isnan(stated) and well_begun and count.daily >= max(tally.low, _NEW_RECORD * most):
        text = f"{_cell(key, 'daily', count.daily)} is more than the whole season's before it, {tally.low:,.0f}"
        yield Fault(text, tally.low, False)
    if isnan(stated) and count.daily > max(_NEW_RECORD * most + material, _BELOW_RECORD * tally.last.daily):
        # Real runs do this now and then, so it puts no fish in doubt, and the alert goes with the next count.
        yield Fault(
            f"{_cell(key, 'daily', count.daily)} is above the most on record near that date, {most:,.0f}", 0, False
        )
    if not tally.day and _BELOW_RECORD * stated < (fewest := record.fewest(0, max(day - TIMING, 0))) > material:
        text = f"{_cell(key, 'cumulative', stated)} is far below the least of recent seasons, {fewest:,.0f}"
        yield Fault(text, record.usual[day] - stated, False)


def _exceeds(larger: float, smaller: float, record: Record) -> bool:
    """Whether two figures for one count differ by more than a revision would explain."""
    excess = larger - smaller
    slight = excess < _SLIGHT * record.usual[-1] and larger < _BELOW_RECORD * smaller
    return excess > max(_REVISION * larger, _FEW_FISH) and not slight


def _cell(key: Key, form: str, value: float) -> str:
    return f"the {form} {key.measure} of {key.name}, {value:,.0f},"
