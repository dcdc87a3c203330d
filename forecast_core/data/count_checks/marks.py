"""What is stored beside a day's counts: the reader's alerts on them, and an editor's word that they are right."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator

import pandas as pd

from forecast_core.cache import cached
from forecast_core.data import daily
from forecast_core.data.count_checks.findings import Finding, Row
from forecast_core.data.dataset import DAILY_COLUMNS, Dataset
from forecast_core.notes import Kind, Note, Severity


@cached
def standing(dataset: Dataset) -> frozenset[Row]:
    """The marks whose counts are as they were when marked."""
    table = daily.without_lapsed_marks(dataset.daily)
    rows = table[daily.is_mark(table)].to_numpy()
    return frozenset((name, measure, date.date(), value) for name, measure, date, value in rows)


def with_reader_alerts(dataset: Dataset, rows: pd.DataFrame, notes: Iterable[Note]) -> Dataset:
    """Keep the alerts that reading `rows` raised with the last day of those rows, which the data set now holds."""
    alerts = [note for note in notes if note.severity == Severity.ALERT and note.kind != Kind.SIMULATED]
    if not alerts or (fish := rows[rows["measure"].isin(daily.FISH)]).empty:
        return dataset
    name, _, date, _ = fish.sort_values("date").iloc[-1]
    checksum = daily.checksum(dataset.daily, date)
    return _with(dataset, [(name, daily.ALERT + alert, date.date(), checksum) for alert in alerts])


def reader_alerts(dataset: Dataset, dates: Iterable[datetime.date]) -> Iterator[Finding]:
    marks, wanted = standing(dataset), set(dates)
    for name, measure, date, checksum in sorted(marks):
        if measure.startswith(daily.ALERT) and date in wanted:
            problem = f"The counts of {daily.day_and_month(date)} {date.year} were read with an alert. "
            problem += measure.removeprefix(daily.ALERT)
            confirmation = frozenset({(name, daily.CONFIRMED + measure, date, checksum)})
            found = Finding(date, Note(problem, Kind.DOUBTFUL_DATA, Severity.ALERT), problem, confirmation)
            yield found.given(marks)


def confirm(dataset: Dataset, finding: Finding) -> Dataset:
    return _with(dataset, finding.confirmation)


def withdraw(dataset: Dataset, finding: Finding) -> Dataset:
    return _with(dataset, [(*row[:3], float("nan")) for row in finding.confirmation])


def _with(dataset: Dataset, marks: Iterable[Row]) -> Dataset:
    return daily.with_cells(dataset, pd.DataFrame(list(marks), columns=DAILY_COLUMNS))
