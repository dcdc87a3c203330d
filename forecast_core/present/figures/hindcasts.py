"""Hindcast errors by year, and the corrections fitted to them: figures 2 to 10 of the 1991 report."""

from collections.abc import Mapping

import plotly.graph_objects as go

from forecast_core.analysis.chart_data import hindcasts as chart_data
from forecast_core.analysis.comparison import calibration, track_record
from forecast_core.analysis.comparison.ranges import scored_with_rivers
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.present.figures.theme import (
    BLUE,
    DASHES,
    GREY,
    ORANGE,
    SERIES,
    SYMBOLS,
    Trace,
    figure,
    fish_axis,
    hover,
    safe,
)
from forecast_core.present.sentences.forecast import range_label
from forecast_core.settings import CORRECTIONS
from forecast_core.stats.arrays import Array


def errors(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    own = {"These hindcasts": track_record.record(result, aggregate)}
    records = own | track_record.issued(result, aggregate)
    return _error_chart(
        records,
        f"{aggregate.label}: forecast minus actual",
        years,
        percent,
        bars=True,
    )


def against_actuals(result: Forecast, aggregate: Aggregate, years: range) -> go.Figure:
    shown_years, point, actual, lower, upper = chart_data.hindcast_ranges(result, aggregate, years)
    size, unit = fish_axis(point, actual, upper)
    whiskers = {"array": (upper - point) / size, "arrayminus": (point - lower) / size, "color": ORANGE, "thickness": 2}
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "What came",
            "x": shown_years,
            "y": actual / size,
            "marker": {"color": GREY, "opacity": 0.6},
            **hover(actual),
        },
        {
            "name": f"Hindcast and {range_label(result)}",
            "x": shown_years,
            "y": point / size,
            "mode": "markers",
            "marker": {"color": BLUE, "size": 13, "symbol": "diamond"},
            "error_y": whiskers,
            **hover(point),
        },
    ]
    return figure(traces, f"{aggregate.label}: hindcasts against what came", "", unit, xaxis={"tickformat": "d"})


def reliability(result: Forecast, aggregate: Aggregate, years: range) -> go.Figure:
    line = {"color": GREY, "dash": "dot"}
    traces: list[Trace] = [
        {"name": "Right odds", "x": [0, 100], "y": [0, 100], "mode": "lines", "line": line, "hoverinfo": "skip"}
    ]
    for index, (label, place) in enumerate(scored_with_rivers(result, aggregate).items()):
        traces.append(
            {
                "name": safe(label),
                "x": calibration.PERCENTS,
                "y": calibration.percent_below(result, place, years),
                "mode": "lines+markers",
                "marker": {"color": SERIES[index], "symbol": SYMBOLS[index], "size": 9},
                "hovertemplate": "Given a %{x}% chance, it happened %{y:.0f}% of the time",
            }
        )
    chart = figure(traces, "Did the odds come true?", "The chance that was given", "How often it happened")
    axis = {"range": [-2, 102], "ticksuffix": "%", "dtick": 20, "showgrid": True}
    return chart.update_layout(xaxis=axis, yaxis=axis)


def windows(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    return _error_chart(
        track_record.by_window(result, aggregate),
        f"{aggregate.label}: errors under each window",
        years,
        percent,
        bars=False,
    )


def corrected_errors(result: Forecast, aggregate: Aggregate, years: range, percent: bool, kind: str) -> go.Figure:
    records = {"Corrected": track_record.by_correction(result, aggregate)[CORRECTIONS[kind]]}
    return _error_chart(
        records, f"{aggregate.label}: errors left after the {CORRECTIONS[kind]} correction", years, percent, bars=True
    )


def error_model(result: Forecast, aggregate: Aggregate, years: range, kind: str) -> go.Figure:
    observed, fitted, in_fish, largest_error = chart_data.fitted_errors(result, aggregate, years, kind)
    size, unit = fish_axis(largest_error) if in_fish else (1, "% of forecast")
    line = {"color": ORANGE, "width": 3}
    traces = [
        _trace("Unadjusted error", observed.years, observed.values / size, type="bar", marker={"color": GREY}),
        _trace(f"{CORRECTIONS[kind]} model", fitted.years, fitted.values / size, mode="lines", line=line),
    ]
    return figure(
        traces,
        f"{aggregate.label}: the {CORRECTIONS[kind]} model of errors",
        "",
        f"Error ({unit})",
        xaxis={"tickformat": "d"},
    )


def _error_chart(records: Mapping[str, Record], title: str, years: range, percent: bool, bars: bool) -> go.Figure:
    by_name = {name: chart_data.errors(record, years, percent) for name, record in records.items()}
    size, unit = (1, "% of actual") if percent else fish_axis(*(series.values for series in by_name.values()))
    traces = []
    for index, (name, series) in enumerate(by_name.items()):
        marker = {
            "color": SERIES[index % len(SERIES)],
            "symbol": SYMBOLS[index % len(SYMBOLS)],
            "size": 9,
            "line": {"color": "white", "width": 1},
        }
        if bars and index == 0:
            style: Trace = {"type": "bar", "marker": {"color": BLUE}}
        else:
            line = {"dash": DASHES[index % len(DASHES)], "width": 1.5}
            style = {"mode": "markers" if bars else "lines+markers", "marker": marker, "line": line}
        traces.append(_trace(name, series.years, series.values / size, **style))
    return figure(traces, title, "", f"Error ({unit})", xaxis={"tickformat": "d"}, yaxis={"zerolinecolor": GREY})


def _trace(name: str, years: Array, values: Array, **style: object) -> Trace:
    return {"name": safe(name), "x": years, "y": values, "hovertemplate": "%{x}: %{y:+,.1f}", **style}
