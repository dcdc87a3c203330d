"""The outlook's chart and tables."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.stamp import range_label
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, hover
from forecast_core.engine.outlook import Horizon, Outlook
from forecast_core.formatting import fish, period, span
from forecast_core.topics.outlook import numbers, sentences

_PAST_YEARS = 12


def by_river(outlook: Outlook) -> Table:
    result, rows = outlook.result, numbers.outlook_places(outlook)
    columns = {}
    for horizon in outlook.horizons:
        found = pd.DataFrame([numbers.estimate(horizon, place.aggregate) for place in rows])
        for field, word in (("forecast", ""), ("lower", " low"), ("upper", " high")):
            columns[f"{horizon.year}{word}"] = found[field]
    frame = pd.DataFrame(columns).dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "fish")
    frame.insert(0, "Where", [place.aggregate.label + result.mark(place.aggregate) for place in rows])
    indented = tuple(index for index, place in enumerate(rows) if place.nested)
    strong = tuple(i for i, place in enumerate(rows) if not place.nested and (indented or place.aggregate == TOTAL_RUN))
    ranges = f"Low and high bound the {range_label(result)}, from the errors of hindcasts made as far ahead."
    basis = sentences.basis(outlook) if len(outlook.horizons) > 1 else None
    note = " ".join(filter(None, [basis, sentences.before_correction(outlook), ranges, *outlook.notes]))
    return Table(
        sentences.title(outlook) + (", by river" if len(rows) > 1 else ""), frame, kinds, note, strong, indented
    )


def record_by_horizon(outlook: Outlook) -> Table:
    kinds = {"Typical miss": "score", "Bias": "signed", "Held": "percent"}
    kinds |= {"Rivers' typical miss": "fish", "Rivers' ranges held": "percent"}
    rows = [
        (f"{ahead} year{'s' * (ahead > 1)}", period(years), *scores)
        for ahead, years, *scores in numbers.records(outlook)
    ]
    frame = pd.DataFrame(rows, columns=["Ahead", "Hindcasts of", *kinds])
    note = f"Held is how often the run fell inside the {range_label(outlook.result)}."
    if len(numbers.outlook_places(outlook)) > 1:
        note = f"Typical miss, Bias and Held are the total's. {note}"
    else:
        frame = frame.iloc[:, :-2]
    terms = {"Rivers' typical miss": "MAE", "Rivers' ranges held": "Held"}
    return Table(f"{sentences.title(outlook)}: its record by years ahead", frame, kinds, note, terms=terms)


def chart(outlook: Outlook) -> go.Figure:
    """Past runs as bars, and then each year's forecast with its range."""
    horizons = numbers.with_a_run(outlook)
    past = slice(-_PAST_YEARS - 1, -1)
    years, runs = horizons[0].years[past], numbers.counted_runs(outlook)[past]
    partly_counted = np.isnan(horizons[0].actual[-1, past])
    forecasts, _, uppers, _, came = np.array([numbers.estimate(horizon) for horizon in horizons]).T
    size, unit = fish_axis(runs, forecasts, uppers)
    traces: list[Trace] = [
        {"type": "bar", "name": name, "x": years[shown], "y": runs[shown] / size, "width": 0.8}
        | {"marker": {"color": GREY, "pattern": {"shape": pattern}}, **hover(runs[shown])}
        for name, wanted, pattern in (("Past runs", ~partly_counted, ""), ("Partly counted", partly_counted, "/"))
        if (shown := wanted & ~np.isnan(runs)).any()
    ]
    ranged = f", with its {range_label(outlook.result)}" if not np.isnan(uppers).all() else ""
    if outlook.from_spawners:
        traces.append(_points(horizons[:1], f"Forecast{ranged}", BLUE, "circle", size))
        traces.append(_points(horizons[1:], "From spawners alone", ORANGE, "square", size))
    else:
        traces.append(_points(horizons, f"Forecast{ranged}", BLUE, "circle", size))
    if not np.isnan(came).all():
        marker = {"symbol": "diamond", "size": 11, "color": "white", "line": {"color": "black", "width": 2}}
        where = {"x": [horizon.year for horizon in horizons], "y": came / size}
        traces.append({"name": "What came", **where, "mode": "markers", "marker": marker, **hover(came)})
    axes = {"xaxis": {"tickformat": "d"}, "yaxis": {"rangemode": "tozero"}}
    return figure(traces, sentences.title(outlook), "", unit, height=360, barmode="overlay", **axes)


def _points(horizons: list[Horizon], name: str, colour: str, symbol: str, size: float) -> Trace:
    found = [numbers.estimate(horizon) for horizon in horizons]
    forecast, lower, upper, _, _ = np.array(found).T / size
    return {
        "name": name,
        "x": [horizon.year for horizon in horizons],
        "y": forecast,
        "mode": "markers",
        "marker": {"color": colour, "size": 13, "symbol": symbol},
        "error_y": {"array": upper - forecast, "arrayminus": forecast - lower, "color": colour, "thickness": 3},
        "customdata": [f"{fish(total.forecast)} ({span(total.lower, total.upper)})" for total in found],
        "hovertemplate": "%{x}: %{customdata}<extra></extra>",
    }
