"""Rows for `Dataset.daily` from any number of files. docs/input-formats.md says what is recognised."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import daily
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.errors import InputError
from forecast_core.formatting import fish, listed
from forecast_core.notes import Kind, Note, Severity
from forecast_core.reading.daily import detection, headers, row_dates
from forecast_core.reading.daily.entries import Entry, entries_of
from forecast_core.reading.daily.places import Places
from forecast_core.reading.daily.planning import Plan, planned
from forecast_core.reading.plan import Outcome, outcome
from forecast_core.reading.questions import PART_OF_DAY, PERIOD, SHEET, SPECIES, WEEKS, ask, checked
from forecast_core.reading.recognise import columns, grids, roles
from forecast_core.reading.recognise.limits import MAX_SEASONS, Budget, PastLimit, check_stocks
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.recognise.table import Table

_RISES_OF_A_CUMULATIVE = 12  # a daily count never rises this many times in a season without once falling
_LARGE_REVISION = 0.1
_SEASON = ["name", "measure", "year"]
_DAY = ["name", "measure", "cumulative", "date"]


class DailyCounts(NamedTuple):
    rows: pd.DataFrame
    notes: tuple[Note, ...]  # warnings first


def read_counts(
    files: Sequence[tuple[str, bytes]],
    dataset: Dataset | None,
    date: datetime.date | None = None,
    year: int | None = None,
    answers: Mapping[str, Any] | None = None,
) -> DailyCounts:
    """Names are matched to those of `dataset`. `date` and `year` serve where a file has none of its own."""
    if isinstance(result := examine_counts(files, dataset, date, year, answers).result, InputError):
        raise result
    return result


def examine_counts(
    files: Sequence[tuple[str, bytes]],
    dataset: Dataset | None,
    date: datetime.date | None = None,
    year: int | None = None,
    answers: Mapping[str, Any] | None = None,
) -> Outcome[DailyCounts]:
    """As `read_counts`, with the plans."""

    def read(tables: list[Table]) -> DailyCounts:
        remarks, budget, given = NoteCollector(), Budget(), checked(answers or {})
        for name, content in files:
            sheets = grids.sheets_to_read(grids.sheets(name, content, budget, remarks), given)
            found = [table for sheet in sheets for table in detection.tables(sheet, given)]
            tables += found or [columns.as_it_stands(sheet, given) for sheet in sheets]
            if not found:
                raise InputError(
                    f"{name} has no table of daily counts. Give ADF&G's run summary with its headings, or columns such "
                    "as Date, District or River, Catch Daily and Escapement Cumulative."
                )
        columns.check_instructions(tables)
        return DailyCounts(rows_of(tables, dataset, remarks, date, year), (*remarks.warnings, *remarks.notes))

    return outcome(read)


def rows_of(
    tables: list[Table],
    dataset: Dataset | None,
    remarks: NoteCollector,
    date: datetime.date | None = None,
    year: int | None = None,
) -> pd.DataFrame:
    places, calendar, answers = Places(dataset), row_dates.Calendar.of(dataset, date, year), tables[0].answers
    plans = _of_species([planned(table, places) for table in tables], answers)
    entries: list[tuple] = []
    for _, group in groupby(plans, lambda plan: plan.table.sheet.file):
        of_file = list(group)
        for plan, written in zip(of_file, row_dates.of_file(of_file, calendar), strict=True):
            source = plan.table.sheet.place, plan.species, " ".join(plan.table.contexts).lower()
            entries += [entry + source for entry in entries_of(plan, written, places)]
            remarks.extend(plan.table.remarks)
    if not entries:
        raise InputError(f"{tables[0].sheet.file} has headings or totals, but no count for a district or river.")
    table = pd.DataFrame(entries, columns=[*Entry._fields, "file", "species", "about"])
    table = table.astype({"date": "datetime64[s]"}).sort_values("date", kind="stable")
    table["year"] = table["date"].dt.year
    _check_places(table, plans, places)
    table = _without_repeats(_with_forms(table, answers.get(PERIOD.key), remarks), remarks)
    table = _with_weeks_divided(_checked_cumulatives(table, remarks), answers.get(PERIOD.key), remarks)
    _check_new_year(table[~table["cumulative"]] if not table["cumulative"].all() else _as_daily(table))
    measure = table["measure"].where(~table["cumulative"], table["measure"].map(daily.CUMULATIVE))
    rows = daily.rows(table["name"], measure, table["date"].astype("datetime64[ns]"), table["value"]).dropna()
    if rows.empty:
        raise InputError(f"{tables[0].sheet.file}: give the test fishery's daily index, not its cumulative one.")
    if not rows["measure"].isin(daily.FISH).any() and not calendar.usual_days:
        text = "A test fishery's index alone cannot be followed. Add daily counts of catch or escapement."
        remarks.warn(tables[0].sheet.file, text)
    _check_sums(table, remarks)
    if dataset:
        _check_against_runs(table, dataset, remarks)
    return rows.reset_index(drop=True)


def _of_species(plans: list[Plan], answers: Mapping[str, str]) -> list[Plan]:
    """Without the files or sheets that are of another species than the one chosen."""
    if not (answer := answers.get(SPECIES.key)):
        return plans
    if not any(plan.species or any(column.given for column in plan.counts) for plan in plans):
        plans[0].table.warn(f"No counts name their species, so the answer '{answer[:40]}' was not used.")
    spellings = answer.casefold(), headers.species(answer).casefold()
    if kept := [plan for plan in plans if not plan.species or plan.species.casefold().startswith(spellings)]:
        return kept
    raise ask(f"No counts are of '{answer[:40]}'.", SPECIES, list(dict.fromkeys(plan.species for plan in plans)))


def _check_places(table: pd.DataFrame, plans: list[Plan], places: Places) -> None:
    """Refuse too many places or seasons, two species at one place, and sheets that may be views of the same fish."""
    file, names, years = table["file"].iloc[-1], table["name"].nunique(), table["year"].nunique()
    check_stocks(file, names)
    if names * years > MAX_SEASONS:
        raise PastLimit(f"{file}: {names:,} stocks in {years:,} years, and the limit is {MAX_SEASONS:,} seasons.")
    for name, species in table[table["species"] != ""].groupby("name")["species"].unique().items():
        if len(species) > 1:
            raise ask(f"{file}: the counts of {name} are of more than one species.", SPECIES, list(species))
    first = plans[0].table
    sheets = {plan.table.sheet.name for plan in plans if not plan.place and plan.table.sheet.file == first.sheet.file}
    if len(sheets) > 1 and names > 1 and not places.rivers and SHEET.key not in first.answers:
        doubt = f"{first.sheet.file}: several sheets have daily counts. If each is a river, join their names by +."
        raise ask(doubt, SHEET, sorted(sheets))


def _with_forms(table: pd.DataFrame, period: str | None, remarks: NoteCollector) -> pd.DataFrame:
    """Counts whose header does not say are daily, unless they rise all season as only a cumulative count does."""
    table = table.assign(unsaid=table["cumulative"].isna(), cumulative=table["cumulative"].eq(True))
    for (file, total, _), rows in table[table["unsaid"]].groupby(["file", "total", "measure"]):
        counted = rows[rows["value"] > 0]  # a cumulative count may be 0 again once the season is over
        steps = counted.assign(step=counted.groupby(_SEASON)["value"].diff())
        rises, falls = steps[steps["step"] > 0].groupby(_SEASON).size(), (steps["step"] < 0).sum()
        said = total or "cumul" in rows["about"].iloc[0]
        beside = ((table["file"] == file) & table["cumulative"] & (table["measure"] == rows["measure"].iloc[0])).any()
        rising = not beside and rises.max() >= _RISES_OF_A_CUMULATIVE
        if period:
            cumulative = period == "cumulative"
        elif cumulative := falls <= rises.sum() // 8 if said else rising and falls <= rises.sum() // 50:
            if not total:
                remarks.warn(
                    file, "The counts only ever rise, so they were read as cumulative.", Kind.ASSUMPTION, PERIOD
                )
        elif rising and falls <= rises.sum() // 8:
            raise ask(f"{file}: the counts nearly always rise, so they may be cumulative.", PERIOD, PERIOD.options[:2])
        elif rows["measure"].iloc[0] != daily.TEST_FISHERY:
            remarks.note(file, "The counts were read as daily. If they are cumulative, say so.", question=PERIOD)
        table.loc[rows.index, "cumulative"] = cumulative
    return table


def _without_repeats(table: pd.DataFrame, remarks: NoteCollector) -> pd.DataFrame:
    """A later row revises an earlier one. Where that is the rule, the rows are of different things."""
    different = table.drop_duplicates([*_DAY, "value"], keep="last")
    repeats = different[different.duplicated(_DAY)]
    days = repeats.drop_duplicates(["name", "date"])
    if days["date"].nunique() > max(5, table["date"].nunique() / 5):
        row = days.iloc[0]
        raise roles.refusal(
            f"{listed(different.loc[different.duplicated(_DAY, keep=False), 'file'].unique(), 4)}: {row['name']} has "
            f"different counts for {row['date']:%Y-%m-%d}, and for {len(days) - 1:,} more days. Give the column that "
            "tells them apart the role 'stock', or 'part of the day' to add them up, or keep one series."
        )
    for this_season, rows in days.groupby(days["year"] == table["year"].max()):
        which = listed((f"{row.name} on {row.date:%Y-%m-%d}" for row in rows.itertuples()), 6)
        text = f"A day is given twice with different counts, and the later row is used: {which}."
        remarks.add(rows["file"].iloc[0], text, Kind.DOUBTFUL_DATA, Severity.ALERT if this_season else Severity.WARNING)
    return table.drop_duplicates(_DAY, keep="last")


def _checked_cumulatives(table: pd.DataFrame, remarks: NoteCollector) -> pd.DataFrame:
    """A cumulative count that falls has been revised. One that falls to nothing was not reported that day."""
    rows = table[table["cumulative"]]
    blank = rows[(rows["value"] == 0) & (rows.groupby(_SEASON)["value"].cummax() > 0)]
    for (file, name, measure), days in blank.groupby(["file", "name", "measure"])["date"]:
        which = listed((f"{day:%Y-%m-%d}" for day in days), 6)
        remarks.warn(file, f"The cumulative {measure} of {name} falls to 0, which is taken as missed, on {which}.")
    key = ["name", "measure", "date"]
    table = table[~pd.MultiIndex.from_frame(table[key]).isin(pd.MultiIndex.from_frame(blank[key]))]
    rows = rows.drop(blank.index)
    before = rows.groupby(_SEASON)["value"].shift()
    if len(fallen := rows[rows["value"] < (1 - _LARGE_REVISION) * before]) > max(2, before.count() / 5):
        first = fallen.iloc[0]
        raise roles.refusal(
            f"{first['file']}: the cumulative {first['measure']} of {first['name']} falls on {first['date']:%Y-%m-%d}, "
            f"and counts fall on {len(fallen) - 1} other days. If they are daily counts, head the column 'Daily'."
        )
    return table


def _with_weeks_divided(table: pd.DataFrame, period: str | None, remarks: NoteCollector) -> pd.DataFrame:
    """Rows that are a week or more apart may be totals, which are then spread evenly over their days."""
    has_cumulative = table.groupby(_SEASON)["cumulative"].transform("any")
    rows = table[~has_cumulative & (table["measure"] != daily.TEST_FISHERY)]
    rows = rows.assign(gap=rows.groupby(_SEASON)["date"].diff().dt.days)
    seasons = rows.assign(week=rows["gap"] % 7 == 0).groupby(_SEASON)
    weekly = seasons["week"].transform("sum") >= np.maximum(2, 0.7 * seasons["gap"].transform("count"))
    weekly |= rows.groupby("file")["gap"].transform(lambda gaps: gaps.count() > 2 and gaps.median() >= 5).eq(True)
    if period in WEEKS and not weekly.any():
        weekly |= True
    if period in ("daily", PART_OF_DAY) or not weekly.any():
        return table
    rows = rows[weekly]
    span = int(rows["gap"].fillna(7).median())
    if period not in WEEKS:
        apart = "a week" if span == 7 else f"{span} days"
        doubt = f"the rows of {rows['year'].iloc[0]} are {apart} apart, so they may be weekly totals and not days."
        raise ask(f"{rows['file'].iloc[0]}: {doubt}", PERIOD, PERIOD.options[:-1])
    step = -1 if period == "week-ending" else 1
    room = rows.groupby(_SEASON)["date"].diff(-step).dt.days.abs()
    days = room.where(room < 1.5 * span, span).astype(int)
    if days.sum() > MAX_SEASONS * 100:
        raise PastLimit(f"{rows['file'].iloc[0]}: the totals cover over {MAX_SEASONS * 100:,} days.")
    spread = rows.assign(value=rows["value"] / days).loc[rows.index.repeat(days)]
    spread["date"] += pd.to_timedelta(step * spread.groupby(level=0).cumcount(), "D")
    remarks.note(rows["file"].iloc[0], f"Each total was spread evenly over its {span} days, as told.")
    return pd.concat([table.drop(rows.index), spread], ignore_index=True).drop_duplicates(_DAY)


def _as_daily(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(value=table.groupby(_SEASON)["value"].diff().clip(lower=0).fillna(0))


def _check_new_year(table: pd.DataFrame) -> None:
    """Refuse a run of which a part comes before 1 January and a part after, counting from its quietest two months."""
    months = table.pivot_table("value", "name", table["date"].dt.month, "sum").reindex(columns=range(1, 13)).fillna(0)
    for name, counts in zip(months.index, months.to_numpy(), strict=True):
        quietest = np.argmin(counts + np.roll(counts, 1))  # the later of the two months
        if counts[0] and counts[-1] and min(counts[:quietest].sum(), counts[quietest:].sum()) > 0.02 * counts.sum():
            raise InputError(
                f"{table.loc[table['name'] == name, 'file'].iloc[0]}: the season of {name} crosses 1 January, and "
                "Runcast follows only a season that lies within one calendar year."
            )


def _check_sums(table: pd.DataFrame, remarks: NoteCollector) -> None:
    """A place whose counts are the sum of all the others' would be counted twice in the total."""
    for _, sums in table.groupby(["measure", "cumulative", "name"])["value"].sum().groupby(level=[0, 1]):
        if table["date"].nunique() >= 20 and (sums > 0).sum() > 2 and abs(2 * sums.max() / sums.sum() - 1) < 1e-5:
            text = f"The counts of {sums.idxmax()[-1]} are the sum of the others, so the total counts its fish twice."
            remarks.add(table["file"].iloc[0], text, Kind.DOUBTFUL_DATA, Severity.ALERT)


def _check_against_runs(table: pd.DataFrame, dataset: Dataset, remarks: NoteCollector) -> None:
    """Whole seasons of counts that are a tiny share of the yearly run are an index, or in another unit."""
    runs = dataset.counts[dataset.counts["measure"] == RETURN].groupby(["stock", "year"])["value"].sum()
    seasons = table[table["measure"] != daily.TEST_FISHERY].groupby(["name", "year", "cumulative"])["value"]
    counted = seasons.agg(["sum", "max", "size"]).query("size >= 20").reset_index("cumulative")
    finals = counted["max"].where(counted["cumulative"], counted["sum"]).groupby(["name", "year"]).max()
    for name, share in (finals / runs.reindex(finals.index)).groupby("name").median().items():
        if 0 < share < 0.02 or 3 < share < np.inf:
            size = f"{share:.2%} of" if share < 1 else f"{fish(share)} times"
            text = f"A season's daily counts of {name} add up to {size} its run. They may be an index, or not in fish."
            remarks.add(table["file"].iloc[0], text, Kind.DOUBTFUL_DATA, Severity.ALERT)
