"""The forecast and its distribution, against past runs."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.forecast import run_density
from forecast_core.analysis.past_runs import benchmarks, past_runs
from forecast_core.analysis.summary import Estimate, estimate
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, span
from forecast_core.present.figures.theme import BLUE, GREEN, GREY, PINK, Trace, figure, fish_axis, hover
from forecast_core.present.sentences.forecast import range_label
from forecast_core.stats.arrays import Array

SHOWN_YEARS = 30
_PAST_WIDTH = 0.7  # the share of the chart's width that past runs take; the forecast has the rest
_DENSITY_WIDTH = 0.5  # of the forecast's panel, whose axis runs from 0 to 1; its labels have the rest


def run_history(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> go.Figure:
    """Past runs as bars and, on the same scale beside them, the forecast's distribution."""
    years, runs, partial = (each[-SHOWN_YEARS:] for each in past_runs(result, aggregate))
    found = estimate(result, aggregate)
    size, unit = fish_axis(runs, found.forecast, found.upper)
    top = 1.12 * np.nanmax([*runs, found.forecast, found.upper, found.actual])
    traces = [
        *_past_bars(years, runs, partial, size),
        *_means(result, aggregate, size),
        *_distribution(result, aggregate, found, size, top),
    ]
    if not np.isnan(found.actual):
        marker = {"symbol": "diamond", "size": 13, "color": "white", "line": {"color": "black", "width": 2}}
        point = {"x": [0.12], "y": [found.actual / size], "xaxis": "x2", "mode": "markers", "marker": marker}
        traces.append({"name": "What came", **point, **hover([found.actual], "What came")})
    title = "The forecast against past runs"
    return figure(
        traces,
        title if aggregate == TOTAL_RUN else f"{aggregate.label}: {title.lower()}",
        "",
        unit,
        height=360,
        barmode="overlay",
        xaxis={"tickformat": "d", "domain": [0, _PAST_WIDTH], "dtick": 1 if len(years) < 6 else None},
        yaxis={"range": [0, top / size or 1]},
        xaxis2={
            "domain": [_PAST_WIDTH + 0.01, 1],
            "range": [0, 1],
            "tickvals": [0.62],
            "ticktext": [f"<b>{result.year} forecast</b>"],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        annotations=_forecast_labels(result, aggregate, found, size, top),
    )


def _past_bars(years: Array, runs: Array, partial: Array, size: float) -> list[Trace]:
    return [
        {
            "type": "bar",
            "name": name,
            "x": years[shown],
            "y": runs[shown] / size,
            "width": 0.8,
            "marker": {"color": GREY, "pattern": {"shape": pattern}},
            "showlegend": bool(pattern),
            **hover(runs[shown]),
        }
        for name, wanted, pattern in (("Past runs", ~partial, ""), ("Partly counted", partial, "/"))
        if (shown := wanted & ~np.isnan(runs)).any()
    ]


def _means(result: Forecast, aggregate: Aggregate, size: float) -> list[Trace]:
    styles = zip(benchmarks(result, aggregate), (GREEN, PINK), ("dash", "dot"), strict=False)
    return [
        {
            "name": past.name.capitalize(),
            "x": [max(past.first_year, result.year - SHOWN_YEARS) - 0.5, result.year - 0.5],
            "y": [past.mean / size] * 2,
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "width": 3},
            **hover([past.mean] * 2, past.label),
        }
        for past, colour, dash in styles
    ]


def _distribution(result: Forecast, aggregate: Aggregate, found: Estimate, size: float, top: float) -> list[Trace]:
    runs, density = run_density(result, aggregate, top)
    inside = (runs >= found.lower) & (runs <= found.upper)
    parts = (("Less likely", np.ones_like(inside), 0.2), (range_label(result), inside, 0.45)) if len(runs) else ()
    traces: list[Trace] = [
        {
            "name": name,
            "x": np.concatenate([[0], _DENSITY_WIDTH * density[shown], [0]]),
            "y": np.pad(runs[shown], 1, mode="edge") / size,
            "xaxis": "x2",
            "mode": "lines",
            "line": {"color": BLUE, "width": 1},
            "fill": "toself",
            "showlegend": shown is inside,
            "fillcolor": f"rgba(15, 123, 191, {opacity})",
            "hoverinfo": "skip",
        }
        for name, shown, opacity in parts
    ]
    line = {
        "name": f"{result.year} forecast",
        "x": [0, _DENSITY_WIDTH],
        "y": [found.forecast / size] * 2,
        "xaxis": "x2",
        "mode": "lines",
        "line": {"color": BLUE, "width": 4},
        "showlegend": False,
        "hovertemplate": f"{fish(found.forecast)} ({span(found.lower, found.upper)})<extra></extra>",
    }
    return [*traces, line]


def _forecast_labels(result: Forecast, aggregate: Aggregate, found: Estimate, size: float, top: float) -> list[Trace]:
    """The forecast and the ends of its range, in the axis's unit. The ends keep clear of the forecast's label."""
    gap = 0.125 * top

    def number(count: float) -> str:
        scaled = float(f"{count:.3g}") / size
        return f"{scaled:,.{0 if size == 1 or scaled >= 100 else 1 if scaled >= 10 else 2}f}"

    low = max(min(found.lower, found.forecast - gap), gap / 2)
    middle = found.forecast if np.isnan(low) else max(found.forecast, low + gap)
    labels = [(middle, f'<b style="font-size:1.4em">{number(found.forecast)}{result.mark(aggregate)}</b>')]
    if found.upper > found.lower:
        labels += [(max(found.upper, middle + gap), number(found.upper)), (low, number(found.lower))]
    place = {"xref": "x2", "x": _DENSITY_WIDTH, "xanchor": "left", "xshift": 2, "showarrow": False}
    return [{"y": height / size, "text": text, **place} for height, text in labels]
