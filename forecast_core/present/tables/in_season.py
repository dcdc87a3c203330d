"""The tables of the In season page."""

from __future__ import annotations

import pandas as pd

from forecast_core.analysis import in_season
from forecast_core.analysis.in_season_record import Record, goal_record
from forecast_core.analysis.run_timing import usual_timing
from forecast_core.data.daily import day_and_month
from forecast_core.formatting import UNKNOWN, level_label, spans
from forecast_core.inseason.season import Season
from forecast_core.present.sentences.in_season import on, timing
from forecast_core.present.tables.base import Table

_FINAL = {"forecast": "Forecast", "lower": "Low", "upper": "High"}
_MOST_CHANGES = 200
_RECORD_STEP = 4  # days between the rows of the record


def _total_row(season: Season) -> tuple[int, ...]:
    return (len(season.districts),) if len(season.districts) > 1 else ()


def districts(season: Season, day: int) -> Table:
    rows = in_season.by_district(season, day)
    counts = {"to_date": "To date", **_FINAL, "preseason": "Preseason"}
    ahead = {"next_3_days": "Next 3 days", "next_7_days": "Next 7 days"}
    frame = rows[["name", *counts, *ahead]].rename(columns={"name": "District", **counts, **ahead})
    frame["Timing"] = [
        UNKNOWN if pd.isna(days) else timing(days, words=False).capitalize() for days in rows["days_late"]
    ]
    frame["Peak"] = rows["peak"].map(day_and_month)
    note = (
        f"Catch plus escapement in each district, whichever river the fish belong to. Low and High are the "
        f"{level_label(season.total.level)}. Timing compares the run's midpoint with that of recent seasons."
    )
    kinds = dict.fromkeys([*counts.values(), *ahead.values()], "fish")
    return Table(f"Inshore run on {on(season, day)}", frame, kinds, note, _total_row(season))


def arrival(season: Season) -> Table:
    dates = {"peak": "Peak", "start": "A tenth in", "end": "Nine tenths in"}
    rows = in_season.by_district(season, 0).drop(columns="peak").merge(usual_timing(season.dataset, season.year))
    frame = rows[["name", *_FINAL]].rename(columns={"name": "District", **_FINAL})
    for column, heading in dates.items():
        frame[heading] = rows[column].map(day_and_month)
    note = (
        "A district's catch includes fish bound for other districts, so its inshore run differs from the forecast for "
        "its own rivers. The shares and the dates are those of recent seasons."
    )
    kinds = dict.fromkeys(_FINAL.values(), "fish")
    return Table(f"Inshore run and its usual dates, {season.year}", frame, kinds, note, _total_row(season))


def escapement(season: Season, day: int) -> Table:
    chances = {"below": "Below goal", "within": "Within", "above": "Above"}
    counts = {"to_date": "To date", **_FINAL, "goal_lower": "Lower goal", "goal_upper": "Upper goal"}
    headings = {"name": "River", **chances, **counts}
    frame = in_season.by_river(season, day).reindex(columns=list(headings)).rename(columns=headings)
    if not day:
        frame = frame.drop(columns="To date")
    note = (
        "The chance of each ending, and the final escapement, if fishing goes as it has in past years. "
        "Closing a fishery to protect a river would lower its chance of ending below."
    )
    if frame.empty:
        note = "No river has enough seasons of daily escapement counts."
    kinds = dict.fromkeys(counts.values(), "fish") | dict.fromkeys(chances.values(), "chance")
    return Table("Escapement against goals", frame, kinds, note)


def record_by_date(season: Season, record: Record) -> Table:
    days = [0, *record.days[::_RECORD_STEP]]
    columns = {
        "Total run: average miss": record.mape,
        "Total run: bias": record.mpe,
        "Districts: average miss": record.district_mape,
        f"{level_label(record.level)}s that held": record.coverage,
    }
    frame = pd.DataFrame({"Date": _record_dates(season, days)})
    frame = frame.assign(**{heading: values[days] for heading, values in columns.items()})
    kinds = dict(zip(columns, ("score", "signed", "score", "percent"), strict=True))
    note = "Each forecast used earlier seasons and earlier days only. A negative bias means that forecasts ran low."
    return Table(f"The record by date, {spans(record.years)}", frame, kinds, note)


def goal_record_by_date(season: Season, record: Record) -> Table:
    days = [0, *record.days[_RECORD_STEP :: 2 * _RECORD_STEP]]
    headings = ["Chance given of ending below", "Ended below", "Chance given of ending above", "Ended above"]
    frame = goal_record(record, days).set_axis(headings, axis=1).reset_index(drop=True)
    frame.insert(0, "Date", _record_dates(season, days))
    note = "Averages over all rivers and seasons, against today's goals."
    return Table("The record of the goal chances", frame, dict.fromkeys(headings, "percent"), note)


def _record_dates(season: Season, days: list[int]) -> list[str]:
    return [on(season, day) if day else "Preseason" for day in days]


def changes(changed: pd.DataFrame) -> Table:
    """`changed` is from `analysis.in_season.changed_counts`."""
    shown = changed.head(_MOST_CHANGES)
    frame = pd.DataFrame(
        {
            "Date": [f"{day_and_month(date)} {date.year}" for date in shown["date"]],
            "Count": (shown["name"] + ", " + shown["measure"]).to_numpy(),
            "Was": shown["before"].to_numpy(),
            "New": shown["value"].to_numpy(),
        }
    )
    revised = int(changed["before"].notna().sum())
    note = f"The latest {_MOST_CHANGES} are shown." if len(changed) > _MOST_CHANGES else ""
    title = f"Counts: {len(changed) - revised:,} new, {revised:,} revised"
    return Table(title, frame, {"Was": "precise", "New": "precise"}, note)
