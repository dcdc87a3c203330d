"""Tables and charts of the run through the season, and of the record of past seasons."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import daily
from forecast_core.data.daily import day_and_month
from forecast_core.display.blocks import Card, Cards, cards
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREEN, GREY, ORANGE, Trace, figure, fish_axis, hover, safe
from forecast_core.formatting import UNKNOWN, fish, level_label, span, spans
from forecast_core.inseason.catch import division
from forecast_core.inseason.goals import goal_of
from forecast_core.inseason.landings import landings
from forecast_core.inseason.paths import outlook
from forecast_core.inseason.season import Estimate, Season
from forecast_core.inseason.timing import usual_timing
from forecast_core.stats.arrays import Array
from forecast_core.topics.in_season import numbers
from forecast_core.topics.in_season.numbers import SeasonRecord, goal_record
from forecast_core.topics.in_season.sentences import date_of, early_or_late, late_counts

_FINAL = {"forecast": "Forecast", "lower": "Low", "upper": "High"}
_MOST_CHANGES = 200
_RECORD_STEP = 4  # days between the rows of the record
_BAND = "rgba(15, 123, 191, 0.2)"
_DATE = "%{x|%-d %B}"
_DATE_AXIS = {"type": "date", "tickformat": "%-d %b", "nticks": 6, "tickangle": 0}


def _total_row(season: Season) -> tuple[int, ...]:
    return (len(season.districts),) if len(season.districts) > 1 else ()


def key_figures(season: Season, estimate: Estimate, day: int) -> Cards:
    """The cards of a river's escapement, or of a run with the part of it that is catch."""
    ahead, is_river = outlook(season, estimate, day), bool(estimate.place.district)
    name = f"{estimate.name} {'escapement' if is_river else 'run'}"
    if not is_river and estimate is season.total and len(season.districts) > 1:
        name = "Inshore run"  # the total run on other pages includes the intercepted catch
    uncounted = is_river and not estimate.place.last_report[season.index, day]
    figures = {
        "to date": (np.nan if uncounted else estimate.to_date[day], np.nan, np.nan),
        "in all": (estimate.forecast[day], estimate.lower[day], estimate.upper[day]),
        "next three days": ahead.next_3_days,
        "next seven days": ahead.next_7_days,
    }
    catches = [np.nan] * len(figures)
    if not is_river and (parts := division(season).of(estimate)).catch.place.series:
        landed = landings(season, parts, day)
        catches = [parts.catch.to_date[day], parts.catch.forecast[day], *(landed.next_days(n).median for n in (3, 7))]
    shown = []
    for (label, (number, lower, upper)), catch in zip(figures.items(), catches, strict=True):
        lines = ("" if np.isnan(upper) else span(lower, upper), "" if np.isnan(catch) else f"Catch: {fish(catch)}")
        tip = "" if is_river else "Catch plus escapement, without fish still in the river."
        shown.append(Card(f"{name}, {label}", tip, fish(number), tuple(filter(None, lines))))
    tip = "The middle of the five days that bring the most fish."
    return cards([*shown, Card(f"{name}, likely peak", tip, date_of(season, ahead.peak.median))])


def districts(season: Season, day: int) -> Table:
    rows = numbers.by_district(season, day)
    counts = {"to_date": "To date", **_FINAL, "preseason": "Preseason"}
    ahead = {"next_3_days": "Next 3 days", "next_7_days": "Next 7 days"}
    frame = rows[["name", *counts, *ahead]].rename(columns={"name": "District", **counts, **ahead})
    frame["Timing"] = [
        UNKNOWN if pd.isna(days) else early_or_late(days, words=False).capitalize() for days in rows["days_late"]
    ]
    frame["Peak"] = rows["peak"].map(day_and_month)
    note = (
        f"Catch plus escapement in each district, whichever river the fish belong to. Low and High are the "
        f"{level_label(season.total.level)}. Timing compares the run's midpoint with that of recent seasons."
    )
    kinds = dict.fromkeys([*counts.values(), *ahead.values()], "fish")
    return Table(f"Inshore run on {date_of(season, day)}", frame, kinds, note, _total_row(season))


def arrival(season: Season) -> Table:
    dates = {"peak": "Peak", "start": "A tenth in", "end": "Nine tenths in"}
    rows = numbers.by_district(season, 0).drop(columns="peak").merge(usual_timing(season.dataset, season.year))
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
    frame = numbers.by_river(season, day).reindex(columns=list(headings)).rename(columns=headings)
    if not day:
        frame = frame.drop(columns="To date")
    note = (
        "The chance of each ending, and the final escapement, if fishing goes as it has in past years. "
        "Closing a fishery to protect a river would lower its chance of ending below."
    )
    if day and frame["To date"].isna().any():
        note += " A river with no count to date is forecast from its district."
    if frame.empty:
        note = "No river has enough seasons of daily escapement counts."
    kinds = dict.fromkeys(counts.values(), "fish") | dict.fromkeys(chances.values(), "chance")
    title = f"Escapement against goals on {date_of(season, day)}" if day else "Escapement against goals"
    return Table(title, frame, kinds, f"{note} {late_counts(season, day)}".strip())


def record_by_date(season: Season, record: SeasonRecord) -> Table:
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


def goal_record_by_date(season: Season, record: SeasonRecord) -> Table:
    days = [0, *record.days[_RECORD_STEP :: 2 * _RECORD_STEP]]
    headings = ["Chance given of ending below", "Ended below", "Chance given of ending above", "Ended above"]
    frame = goal_record(record, days).set_axis(headings, axis=1).reset_index(drop=True)
    frame.insert(0, "Date", _record_dates(season, days))
    note = "Averages over all rivers and seasons, against the goals in force, or today's where those are not known."
    return Table("The record of the goal chances", frame, dict.fromkeys(headings, "percent"), note)


def _record_dates(season: Season, days: list[int]) -> list[str]:
    return [date_of(season, day) if day else "Preseason" for day in days]


def count_changes(changed: pd.DataFrame) -> Table:
    """The counts that are new, revised or removed, from `numbers.changed_counts`."""
    shown = changed.head(_MOST_CHANGES)
    frame = pd.DataFrame(
        {
            "Date": [f"{day_and_month(date)} {date.year}" for date in shown["date"]],
            "Count": (shown["name"] + ", " + shown["measure"]).to_numpy(),
            "Was": shown["before"].to_numpy(),
            "New": shown["value"].to_numpy(),
        }
    )
    new, removed = (int(changed[column].isna().sum()) for column in ("before", "value"))
    note = f"The latest {_MOST_CHANGES} are shown." if len(changed) > _MOST_CHANGES else ""
    title = f"Counts: {new:,} new, {len(changed) - new - removed:,} revised"
    title += f", {removed:,} removed" if removed else ""
    return Table(title, frame, {"Was": "precise", "New": "precise"}, note)


def _dates(season: Season, days: Array) -> list[str]:
    return list(np.datetime_as_string(daily.dates_of(season.year, days), "D"))


def _line(name: str, dates: list[str], counts: Array, size: float, **line: object) -> Trace:
    style = {"mode": "lines", "line": line, "connectgaps": True}
    return {"name": name, "x": dates, "y": counts / size, **style, **hover(counts, _DATE)}


def _band(estimate: Estimate, dates: list[str], lower: Array, upper: Array, size: float) -> Trace:
    known = np.flatnonzero(~np.isnan(lower))
    return {
        "name": level_label(estimate.level),
        "x": [dates[index] for index in (*known, *known[::-1])],
        "y": np.concatenate([lower[known], upper[known][::-1]]) / size,
        "mode": "none",
        "fill": "toself",
        "fillcolor": _BAND,
        "hoverinfo": "skip",
        "legendrank": 2000,
    }


def _title(season: Season, estimate: Estimate, text: str) -> str:
    if estimate is season.total:
        return text[:1].upper() + text[1:]
    return f"{estimate.name}: {text}"


def _goal_lines(season: Season, estimate: Estimate, dates: list[str], size: float) -> list[Trace]:
    ends = [end for end in goal_of(season, estimate) if not np.isnan(end)]
    lines = [_line("Goal", [dates[0], dates[-1]], np.full(2, end), size, color=GREEN, width=1.5) for end in ends]
    return [line | {"showlegend": index == 0} for index, line in enumerate(lines)]


def run_to_date(season: Season, estimate: Estimate, day: int) -> go.Figure:
    curves = numbers.run_curves(season, estimate, day)
    dates, (size, unit) = _dates(season, curves.days), fish_axis(curves.upper, curves.usual)
    counted = _line("Counted", dates, curves.counted, size, color=BLUE, width=4)
    traces = [
        _band(estimate, dates, curves.lower, curves.upper, size),
        counted | {"mode": "lines+markers", "marker": {"size": 5}},
        _line("Forecast", dates, curves.median, size, color=BLUE, dash="dash"),
        _line("Usual curve", dates, curves.usual, size, color=GREY, dash="dot"),
        *_goal_lines(season, estimate, dates, size),
    ]
    verb = "escaped" if estimate.place.district else "in"
    title = _title(season, estimate, f"{fish(estimate.to_date[day])} {verb} by {date_of(season, day)}")
    return figure(traces, title, "", unit, xaxis=_DATE_AXIS, yaxis={"rangemode": "tozero"})


def forecast_by_day(season: Season, estimate: Estimate, day: int) -> go.Figure:
    days = np.array(numbers.shown_days(season))
    forecast, lower, upper = (
        np.where(days <= day, values[days], np.nan) for values in (estimate.forecast, estimate.lower, estimate.upper)
    )
    dates, (size, unit) = _dates(season, days), fish_axis(upper)
    ends = [dates[0], dates[-1]]
    traces = [
        _band(estimate, dates, lower, upper, size),
        _line("Forecast", dates, forecast, size, color=BLUE, width=3),
        _line("Preseason", ends, np.full(2, estimate.forecast[0]), size, color=GREY, dash="dot"),
    ]
    if not np.isnan(actual := season.actual(estimate.place)):
        traces.append(_line("What came", ends, np.full(2, actual), size, color=ORANGE, dash="dash"))
    title = _title(season, estimate, f"the forecast up to {date_of(season, day)}")
    return figure(traces, title, "", unit, xaxis=_DATE_AXIS)


def arrival_chart(season: Season) -> go.Figure:
    timing = usual_timing(season.dataset, season.year).iloc[: len(season.places_shown)]
    names = [safe(name) for name in timing["name"]]
    traces: list[Trace] = [
        {
            "name": "The middle 80% of the run",
            "x": [date for row in timing.itertuples() for date in (row.start, row.end, None)],
            "y": [row for name in names for row in (name, name, None)],
            "mode": "lines",
            "line": {"color": BLUE, "width": 12},
            "hovertemplate": f"%{{y}}: {_DATE}<extra></extra>",
        },
        {
            "name": "Peak",
            "x": list(timing["peak"]),
            "y": names,
            "mode": "markers+text",
            "text": [daily.day_and_month(date) for date in timing["peak"]],
            "textposition": "top center",
            "marker": {"color": ORANGE, "size": 16, "symbol": "diamond", "line": {"color": "white", "width": 1}},
            "hoverinfo": "skip",
        },
    ]
    rows = {"type": "category", "range": [len(names) - 0.5, -0.9], "showgrid": False}
    height = 190 + 44 * len(names)
    return figure(
        traces, "When the run usually arrives", "", "", height, xaxis=_DATE_AXIS | {"showgrid": True}, yaxis=rows
    )


def record_chart(season: Season, record: SeasonRecord) -> go.Figure:
    days = np.array(record.days)
    lines = {
        "In season": (record.mape[days], {"color": BLUE, "width": 4}),
        "Preseason": (np.full(len(days), record.mape[0]), {"color": GREY, "dash": "dot"}),
    }
    tip = f"{_DATE}: %{{y:.1f}}%"
    traces: list[Trace] = [
        {"name": name, "x": _dates(season, days), "y": values, "mode": "lines", "line": line, "hovertemplate": tip}
        for name, (values, line) in lines.items()
    ]
    axis = {"rangemode": "tozero", "ticksuffix": "%"}
    return figure(
        traces, f"The total run's miss, {spans(record.years)}", "", "Average miss", xaxis=_DATE_AXIS, yaxis=axis
    )
