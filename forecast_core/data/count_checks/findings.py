"""A season's counts checked day by day, with what is wrong put into words."""

from __future__ import annotations

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from math import inf, isnan
from typing import NamedTuple

import pandas as pd

from forecast_core.data import daily
from forecast_core.data.count_checks import slips
from forecast_core.data.count_checks.record import Day, Key, Records
from forecast_core.data.count_checks.rules import Fault, Ledger, Tally
from forecast_core.data.dataset import DAILY_COLUMNS
from forecast_core.notes import Kind, Note, Severity

# Shares of the fish counted so far. A count that is merely unheard of stays an alert only above the first.
_ALERT_SHARE, _GRAVE_SHARE = 0.05, 0.15
_EARLY_SHARE = 0.1  # of a usual season, which stands for the fish counted so far until they reach it
_RECENT_DAYS = 6  # the update reads the fish of this many days, so it still sees a count that was overruled in them
_NAMED = 2  # faults that a finding spells out

Row = tuple[str, str, datetime.date, float]  # of `Dataset.daily`


class Fix(NamedTuple):
    label: str
    edits: tuple[Row, ...]  # with NaN to remove a count

    @property
    def cells(self) -> pd.DataFrame:
        return pd.DataFrame(self.edits, columns=DAILY_COLUMNS).astype({"date": "datetime64[ns]"})

    def applied_to(self, rows: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([rows, self.cells], ignore_index=True).drop_duplicates(DAILY_COLUMNS[:3], keep="last").dropna()


class Finding(NamedTuple):
    date: datetime.date
    note: Note  # names the cell and the likely slip
    problem: str  # the note, without the likely slip
    confirmation: frozenset[Row]  # the marks that say that these counts are right
    fix: Fix | None = None  # where one slip alone explains it
    grave: bool = False  # whether it makes the forecast worthless
    confirmed: bool = False

    def given(self, marks: frozenset[Row]) -> Finding:
        """The finding as it stands with these marks. Once confirmed, it is a warning and withholds nothing."""
        if not self.confirmation <= marks:
            return self
        note = Note(f"{self.problem} An editor has confirmed that this is right.", self.note.kind, Severity.WARNING)
        return self._replace(note=note, fix=None, grave=False, confirmed=True)


def finding(
    date: datetime.date,
    counts: Day,
    problem: str,
    causes: list[slips.Slip],
    grave: bool,
    severity: Severity = Severity.ALERT,
    keys: Collection[Key] = (),
) -> Finding:
    """`keys` are the series in doubt, if that is not the whole day."""
    problem, fix = f"On {daily.day_and_month(date)} {date.year} {problem}.", None
    if len(causes) == 1:
        wrong, right = _cells(date, counts), _cells(causes[0].date, causes[0].counts)
        edits = dict.fromkeys(wrong, float("nan")) | right
        fix = Fix(causes[0].remedy, tuple((*cell, value) for cell, value in edits.items() if wrong.get(cell) != value))
    advice = f"The likely slip is {', or '.join(slip.name for slip in causes)}." if causes else "Check the source."
    doubted = _cells(date, {key: counts[key] for key in keys or counts})
    marks = frozenset((name, daily.CONFIRMED + measure, date, value) for (name, measure, _), value in doubted.items())
    return Finding(date, Note(f"{problem} {advice}", Kind.DOUBTFUL_DATA, severity), problem, marks, fix, bool(grave))


def _cells(date: datetime.date, counts: Day) -> dict[tuple[str, str, datetime.date], float]:
    return {
        (key.name, measure, date): value
        for key, count in counts.items()
        for measure, value in zip((key.measure, daily.CUMULATIVE[key.measure]), count, strict=True)
        if not isnan(value)
    }


@dataclass(eq=False)
class _Doubt:
    """Counts that were not accepted, and what later days have made of them."""

    date: datetime.date
    counts: Day
    keys: tuple[Key, ...]
    faults: list[Fault]
    causes: list[slips.Slip]
    tallies: dict[Key, Tally]  # as they would be if the counts were right, until a later cumulative count settles it
    overruled: int = 0  # the day of a later count that did not follow on from them

    @property
    def certain(self) -> bool:
        return any(fault.certain for fault in self.faults)

    @property
    def fish(self) -> float:
        return sum(fault.fish for fault in self.faults)

    @property
    def problem(self) -> str:
        texts = [fault.text for fault in self.faults]
        return "; ".join(texts) if len(texts) <= _NAMED else f"{texts[0]}, and {len(texts) - 1} more counts do not fit"

    def finding(self, grave: bool = False, severity: Severity = Severity.ALERT) -> Finding:
        return finding(self.date, self.counts, self.problem, self.causes, grave, severity, self.keys)


class Review:
    """One season's counts, taken a day at a time."""

    def __init__(
        self, records: Records, year: int, taken: Collection[datetime.date], marks: frozenset[Row] = frozenset()
    ) -> None:
        self.ledger, self.taken, self.marks = Ledger(records, year), taken, marks
        self.confirmed: list[Finding] = []
        self.doubts: list[_Doubt] = []
        self.latest = datetime.date.min

    def add(self, date: datetime.date, counts: Day) -> None:
        ledger, day = self.ledger, daily.day_number(date)
        self.latest = date
        for doubt in self.doubts:
            _reconsider(doubt, ledger, day, counts)
        new = []
        for doubt in _doubts_on(ledger, date, counts, self.taken):
            if (found := doubt.finding().given(self.marks)).confirmed:
                self.confirmed.append(found)
            else:
                new.append(doubt)
        self.doubts = [doubt for doubt in self.doubts if doubt.overruled or doubt.tallies] + new
        doubted = {key for doubt in new for key in doubt.tallies}
        for key in counts.keys() - doubted:
            ledger.tallies[key] = ledger.tally(key).after(ledger.records.series[key], day, counts[key])
            ledger.days[date] = counts

    def findings(self) -> list[Finding]:
        """Those that stand after the last day added."""
        tallies = self.ledger.tallies
        usual = sum(self.ledger.records.series[key].usual[-1] for key in tallies)
        counted = max(sum(tally.low for tally in tallies.values()), _EARLY_SHARE * usual)
        found = list(self.confirmed)
        for doubt in self.doubts:
            share = doubt.fish / max(counted, 1)
            still_read = doubt.overruled and daily.day_number(self.latest) - doubt.overruled < _RECENT_DAYS
            grave = share > _ALERT_SHARE if still_read else bool(doubt.tallies) and share > _GRAVE_SHARE
            alert = doubt.certain or doubt.overruled or doubt.date == self.latest or share > _ALERT_SHARE
            found.append(doubt.finding(grave, Severity.ALERT if alert else Severity.WARNING))
        return found


def in_season(
    records: Records, year: int, days: dict[datetime.date, Day], marks: frozenset[Row] = frozenset()
) -> list[Finding]:
    review = Review(records, year, days, marks)
    for date, counts in days.items():
        review.add(date, counts)
    return review.findings()


def _reconsider(doubt: _Doubt, ledger: Ledger, day: int, counts: Day) -> None:
    """A later count that follows on from a doubted one bears it out. One that does not overrules it."""
    for key in doubt.tallies.keys() & counts.keys():
        count, tally = counts[key], doubt.tallies[key]
        if isnan(count.cumulative):
            # A doubted daily count stays in the count to date, until it is a small part of it.
            if doubt.certain or _GRAVE_SHARE * ledger.tally(key).low < doubt.fish < inf:
                continue
        elif ledger.contradiction(key, tally, day, count) or (
            doubt.certain and not ledger.contradiction(key, ledger.tally(key), day, count)
        ):
            doubt.overruled = day
            del doubt.tallies[key]
            continue
        if tally.day > ledger.tally(key).day:
            ledger.tallies[key] = tally
        del doubt.tallies[key]


def _doubts_on(ledger: Ledger, date: datetime.date, counts: Day, taken: Collection[datetime.date]) -> list[_Doubt]:
    """One doubt where a single slip explains the day's faults or they are many, and otherwise one for each."""
    day = daily.day_number(date)

    def doubt(faults: list[Fault], keys: Collection[Key]) -> _Doubt:
        tallies = {key: ledger.tally(key).after(ledger.records.series[key], day, counts[key]) for key in keys}
        return _Doubt(date, counts, tuple(keys), faults, slips.explaining(ledger, date, counts, keys, taken), tallies)

    faults = {key: fault for key in counts if (fault := ledger.fault_in(key, day, counts))}
    apart = [doubt([fault], [key]) for key, fault in faults.items()]
    if len(faults) == 1 and apart[0].causes and len(counts) > 1:
        return apart
    if of_day := ledger.fault_of_day(date, counts):
        return [doubt([of_day], counts)]
    if len(faults) < 2:
        return apart
    if 2 * len(faults) > len(counts) and (whole := doubt(list(faults.values()), counts)).causes:
        return [whole]
    together = doubt(list(faults.values()), faults)
    return [together] if together.causes or len(faults) > _NAMED else apart
