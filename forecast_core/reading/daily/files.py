"""Rows for `Dataset.daily` from any number of files. docs/in-season.md says what is recognised."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import daily
from forecast_core.data.dataset import COLUMNS, Dataset
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note, Severity
from forecast_core.reading.daily import dates, headers
from forecast_core.reading.daily.entries import Context, Entry, entries_of
from forecast_core.reading.daily.names import Names
from forecast_core.reading.daily.tables import Table, tables_in
from forecast_core.reading.recognise import cells, grids
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.limits import Budget
from forecast_core.reading.recognise.note_collector import NoteCollector

_RISES_OF_A_CUMULATIVE = 12  # a daily count never rises this many times in a season without once falling
_LARGE_REVISION = 0.1
_TOP_ROWS = 100


class DailyCounts(NamedTuple):
    rows: pd.DataFrame
    notes: tuple[Note, ...]  # warnings first


def read_counts(
    files: Sequence[tuple[str, bytes]],
    dataset: Dataset | None,
    date: datetime.date | None = None,
    year: int | None = None,
) -> DailyCounts:
    """Names are matched to those of `dataset`. `date` and `year` serve where a file has none of its own."""
    collector, budget = NoteCollector(), Budget()
    context = Context(Names(dataset), date, year, _usual_days(dataset), collector)
    entries: list[Entry] = []
    for name, content in files:
        sheets = [sheet for sheet in grids.sheets(name, content, budget, collector) if not sheet.hidden]
        tables = [table for sheet in sheets for table in tables_in(sheet, context.names)]
        if not tables:
            raise InputError(
                f"{name} has no table of daily counts. Give ADF&G's run summary with its headings, or columns such as "
                "Date, District or River, Catch Daily and Escapement Cumulative."
            )
        if not (found := entries_of(tables, context)):
            raise InputError(f"{name} has headings or totals, but no count for a district or river.")
        entries += found
    table = pd.DataFrame(entries).astype({"date": "datetime64[ns]"})
    table = _without_repeats(_with_forms(table, collector), collector)
    table = _checked_cumulatives(table, collector)
    _check_season(table, context)
    measure = table["measure"].where(~table["cumulative"], table["measure"].map(daily.CUMULATIVE))
    rows = daily.rows(table["name"], measure, table["date"], table["value"]).dropna().reset_index(drop=True)
    if rows.empty:
        raise InputError(f"{files[0][0]}: give the test fishery's daily index, not its cumulative one.")
    return DailyCounts(rows, (*collector.warnings, *collector.notes))


def holds_daily_counts(sheets: Sequence[Sheet]) -> bool:
    """Whether a file holds daily counts and nothing else, judged by the first rows of its sheets."""
    tops = [replace(sheet, rows=sheet.rows[:_TOP_ROWS]) for sheet in sheets if sheet.rows and not sheet.hidden]
    return bool(tops) and all(any(map(_is_daily, tables_in(top, Names(None)))) for top in tops)


def _is_daily(table: Table) -> bool:
    """A yearly table may have dates too, but not several in a month or in a year."""
    if (position := table.position(*headers.DATING)) is None:
        return any(each.cumulative is False and each.measure in daily.CUMULATIVE for each in table.columns)
    rows = [row for row in table.rows.values() if position < len(row)]
    for index in range(len(table.columns)):
        years = [cells.year(row[index]) for row in rows if index < len(row)]
        if all(years) and len(set(years)) > len(rows) / 3:
            return False
    if table.position(headers.Role.YEAR) is not None:
        return True
    written = {each for row in rows if (each := dates.in_cell(row[position]))}
    months = min(len({each[:2] for each in order}) for order in (written, [each.swapped() for each in written]))
    return len(written) > 2 * months


def with_daily_files(dataset: Dataset | None, files: Sequence[tuple[str, bytes]]) -> Dataset:
    """A data set with the counts in these files, which may be all that it has."""
    new = read_counts(files, dataset)
    dataset = dataset or Dataset.from_long(pd.DataFrame(columns=COLUMNS), ", ".join(name for name, _ in files))
    return replace(
        dataset.with_daily(new.rows),
        notes=(*dataset.notes, *(note for note in new.notes if note.severity == Severity.INFO)),
        warnings=(*dataset.warnings, *(note for note in new.notes if note.severity > Severity.INFO)),
    )


def _usual_days(dataset: Dataset | None) -> range | None:
    """The days on which nearly all of the data set's own counts fall."""
    if dataset is None or not (counted := dataset.daily["measure"].isin(daily.FISH)).any():
        return None
    first, last = np.quantile(daily.years_and_days(dataset.daily.loc[counted, "date"])[1], [0.001, 0.999])
    return range(int(first) - 14, int(last) + 15)


def _seasons(table: pd.DataFrame) -> list[pd.Series]:
    return [table["name"], table["measure"], table["date"].dt.year]


def _with_forms(table: pd.DataFrame, collector: NoteCollector) -> pd.DataFrame:
    """Counts whose heading does not say are daily, unless they rise all season as only a cumulative count does."""
    table = table.assign(unsaid=table["cumulative"].isna(), cumulative=table["cumulative"].eq(True))
    unsaid = table[table["unsaid"] & (table["measure"] != daily.TEST_FISHERY)].sort_values("date", kind="stable")
    for file, rows in unsaid.groupby("file"):
        steps = rows.groupby(_seasons(rows))["value"].diff()
        rises = (steps > 0).groupby(_seasons(rows)).sum()
        if rises.max() >= _RISES_OF_A_CUMULATIVE and (steps < 0).sum() <= rises.sum() // 50:
            table.loc[rows.index, "cumulative"] = True
            collector.warn(str(file), "The counts only ever rise, so they were read as cumulative.", Kind.ASSUMPTION)
        else:
            collector.note(str(file), "The counts were read as daily. If they are cumulative, say so in the heading.")
    return table


def _without_repeats(table: pd.DataFrame, collector: NoteCollector) -> pd.DataFrame:
    key = ["name", "measure", "cumulative", "date"]
    different = table.drop_duplicates([*key, "value"], keep="last")
    for row in different[different.duplicated(key)].drop_duplicates(["name", "date"]).head(100).itertuples():
        collector.warn(
            f"{row.file}, {row.name} on {row.date:%Y-%m-%d}", "The day is given twice, and the later row is used."
        )
    return table.drop_duplicates(key, keep="last").sort_values("date", kind="stable")


def _checked_cumulatives(table: pd.DataFrame, collector: NoteCollector) -> pd.DataFrame:
    """A cumulative count that falls has been revised. One that falls to nothing was not reported that day."""
    rows = table[table["cumulative"]]
    blank = (rows["value"] == 0) & (rows.groupby(_seasons(rows))["value"].cummax() > 0)
    for row in rows[blank].head(100).itertuples():
        text = "The cumulative count falls to 0, so that day is taken as missed."
        collector.warn(f"{row.file}, {row.name} {row.measure} on {row.date:%Y-%m-%d}", text)
    key = ["name", "measure", "date"]
    table = table[~pd.MultiIndex.from_frame(table[key]).isin(pd.MultiIndex.from_frame(rows.loc[blank, key]))]
    rows = rows[~blank]
    before = rows.groupby(_seasons(rows))["value"].shift()
    fallen = rows[rows["value"] < (1 - _LARGE_REVISION) * before]
    if len(fallen) > max(2, before.count() / 5):
        first = fallen.iloc[0]
        raise InputError(
            f"{first['file']}: the cumulative {first['measure']} of {first['name']} falls on {first['date']:%Y-%m-%d}, "
            f"and counts fall on {len(fallen) - 1} other days. If they are daily counts, head the column 'Daily'."
        )
    for row in fallen.head(100).itertuples():
        text = "The cumulative count is well below the one before. It is taken as a revision."
        collector.warn(f"{row.file}, {row.name} {row.measure} on {row.date:%Y-%m-%d}", text)
    return table


def _check_season(table: pd.DataFrame, context: Context) -> None:
    if context.usual_days:
        days = daily.years_and_days(table["date"])[1]
        for row in table[~np.isin(days, context.usual_days) & (table["value"] > 0)].head(1).itertuples():
            context.collector.warn(row.file, f"{row.date:%Y-%m-%d} is far outside the usual season. Check the dates.")
