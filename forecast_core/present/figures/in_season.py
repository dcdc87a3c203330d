"""The charts of the In season page."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import in_season
from forecast_core.analysis.in_season_record import Record
from forecast_core.analysis.run_timing import usual_timing
from forecast_core.data import daily
from forecast_core.formatting import fish, level_label, spans
from forecast_core.inseason.goals import goal_of
from forecast_core.inseason.season import Estimate, Season
from forecast_core.present.figures.theme import BLUE, GREEN, GREY, ORANGE, Trace, figure, fish_axis, hover, safe
from forecast_core.present.sentences.in_season import on
from forecast_core.stats.arrays import Array

_BAND = "rgba(15, 123, 191, 0.2)"
_DATE = "%{x|%-d %B}"
_DATE_AXIS = {"type": "date", "tickformat": "%-d %b", "nticks": 6, "tickangle": 0}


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


def label(estimate: Estimate) -> str:
    return f"{estimate.name} escapement" if estimate.place.district else estimate.name


def _title(season: Season, estimate: Estimate, text: str) -> str:
    if estimate is season.total:
        return text[:1].upper() + text[1:]
    return f"{estimate.name}: {text}"


def _goal_lines(season: Season, estimate: Estimate, dates: list[str], size: float) -> list[Trace]:
    ends = [end for end in goal_of(season, estimate) if not np.isnan(end)]
    lines = [_line("Goal", [dates[0], dates[-1]], np.full(2, end), size, color=GREEN, width=1.5) for end in ends]
    return [line | {"showlegend": index == 0} for index, line in enumerate(lines)]


def run_to_date(season: Season, estimate: Estimate, day: int) -> go.Figure:
    curves = in_season.run_curves(season, estimate, day)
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
    title = _title(season, estimate, f"{fish(estimate.to_date[day])} {verb} by {on(season, day)}")
    return figure(traces, title, "", unit, xaxis=_DATE_AXIS, yaxis={"rangemode": "tozero"})


def forecast_by_day(season: Season, estimate: Estimate, day: int) -> go.Figure:
    days = np.array(in_season.shown_days(season))
    forecast, lower, upper = (
        np.where(days <= day, each[days], np.nan) for each in (estimate.forecast, estimate.lower, estimate.upper)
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
    title = _title(season, estimate, f"the forecast up to {on(season, day)}")
    return figure(traces, title, "", unit, xaxis=_DATE_AXIS)


def arrival(season: Season) -> go.Figure:
    timing = usual_timing(season.dataset, season.year).iloc[: len(season.places_shown)]
    names = [safe(name) for name in timing["name"]]
    traces: list[Trace] = [
        {
            "name": "The middle 80% of the run",
            "x": [date for row in timing.itertuples() for date in (row.start, row.end, None)],
            "y": [each for name in names for each in (name, name, None)],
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


def record_by_date(season: Season, record: Record) -> go.Figure:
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
