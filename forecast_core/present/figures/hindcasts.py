"""Errors by year, and the models of them: figures 2 to 10 of the 1991 report."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import track_record
from forecast_core.analysis.track_record import Record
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
from forecast_core.present.sentences import range_label
from forecast_core.settings import CORRECTIONS
from forecast_core.stats.arrays import Array, ratio
from forecast_core.stats.scoring import percent_error


def errors(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    own = {"These hindcasts": track_record.record(result, aggregate)}
    records = own | track_record.issued(result, aggregate)
    return _errors(
        records,
        f"{aggregate.label}: forecast minus actual",
        years,
        percent,
        bars=True,
    )


def against_actuals(result: Forecast, aggregate: Aggregate, years: range) -> go.Figure:
    record, row = track_record.record(result, aggregate).within(years), result.hierarchy.row[aggregate]
    known = ~np.isnan(record.forecast)
    at, point, actual = (each[known] for each in record)
    # A range is for all of a group's rivers, so it is left off a year that is scored on only some of them.
    lower, upper = (np.where(np.isnan(result.actual[row]), np.nan, each[row])[:-1][known] for each in result.limits)
    size, unit = fish_axis(point, actual, upper)
    whiskers = {"array": (upper - point) / size, "arrayminus": (point - lower) / size, "color": ORANGE, "thickness": 2}
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "What came",
            "x": at,
            "y": actual / size,
            "marker": {"color": GREY, "opacity": 0.6},
            **hover(actual),
        },
        {
            "name": f"Hindcast and {range_label(result)}",
            "x": at,
            "y": point / size,
            "mode": "markers",
            "marker": {"color": BLUE, "size": 13, "symbol": "diamond"},
            "error_y": whiskers,
            **hover(point),
        },
    ]
    return figure(traces, f"{aggregate.label}: hindcasts against what came", "", unit, xaxis={"tickformat": "d"})


def windows(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    return _errors(
        track_record.by_window(result, aggregate),
        f"{aggregate.label}: errors under each window",
        years,
        percent,
        bars=False,
    )


def left_after(result: Forecast, aggregate: Aggregate, years: range, percent: bool, kind: str) -> go.Figure:
    records = {"Corrected": track_record.error_model(result, aggregate, kind)[1]}
    return _errors(records, f"Errors left after the {CORRECTIONS[kind]} correction", years, percent, bars=True)


def error_model(result: Forecast, aggregate: Aggregate, years: range, kind: str) -> go.Figure:
    """Drawn on the scale on which it is fitted: fish for a trend, percent of the forecast for the others."""
    model, _ = track_record.error_model(result, aggregate, kind)
    forecast, scored, actual = (each[result.hierarchy.row[aggregate]] for each in result.unadjusted)
    error, fitted = (scored - actual)[:-1], model.fitted
    if kind in ("linear", "quadratic"):
        size, unit = fish_axis(error)
        error, fitted = error / size, fitted / size
    else:
        error, fitted, unit = 100 * ratio(error, scored[:-1]), 100 * ratio(fitted, forecast), "% of forecast"
    every = result.inputs.years
    shown = np.isin(every, [*years, result.year] if years.stop >= result.year else years) & ~np.isnan(forecast)
    traces = [
        _trace("Unadjusted error", every[:-1][shown[:-1]], error[shown[:-1]], type="bar", marker={"color": GREY}),
        _trace(
            f"{CORRECTIONS[kind]} model",
            every[shown],
            fitted[shown],
            mode="lines",
            line={"color": ORANGE, "width": 3},
        ),
    ]
    return figure(
        traces,
        f"{aggregate.label}: the {CORRECTIONS[kind]} model of errors",
        "",
        f"Error ({unit})",
        xaxis={"tickformat": "d"},
    )


def _errors(records: Mapping[str, Record], title: str, years: range, percent: bool, bars: bool) -> go.Figure:
    records = {name: each.within(years) for name, each in records.items()}
    size, unit = fish_axis(*(each.forecast - each.actual for each in records.values()))
    traces = []
    for index, (name, each) in enumerate(records.items()):
        values = percent_error(each.forecast, each.actual) if percent else (each.forecast - each.actual) / size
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
        known = ~np.isnan(values)
        traces.append(_trace(name, each.years[known], values[known], **style))
    y = f"Error ({'% of actual' if percent else unit})"
    return figure(traces, title, "", y, xaxis={"tickformat": "d"}, yaxis={"zerolinecolor": GREY})


def _trace(name: str, years: Array, values: Array, **style: object) -> Trace:
    return {"name": safe(name), "x": years, "y": values, "hovertemplate": "%{x}: %{y:+,.1f}", **style}
