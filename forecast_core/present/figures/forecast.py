"""The forecast against past runs, and the steps from run to harvest."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.forecast import run_to_harvest
from forecast_core.analysis.past_runs import benchmarks, past_runs
from forecast_core.analysis.summary import estimate
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, signed_fish, span
from forecast_core.present.figures.theme import BLUE, GREEN, GREY, ORANGE, PINK, Trace, figure, fish_axis, hover
from forecast_core.present.sentences.forecast import range_label

SHOWN_YEARS = 40


def run_history(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> go.Figure:
    years, runs, partial = (each[-SHOWN_YEARS:] for each in past_runs(result, aggregate))
    point, lower, upper, _, actual = estimate(result, aggregate)
    size, unit = fish_axis(runs, point, upper)
    traces: list[Trace] = []
    for name, shown, pattern in (("Past runs", ~partial, ""), ("Not every river counted", partial, "/")):
        if (shown := shown & ~np.isnan(runs)).any():
            marker: Trace = {"color": GREY, "pattern": {"shape": pattern}}
            traces.append(
                {
                    "type": "bar",
                    "name": name,
                    "x": years[shown],
                    "y": runs[shown] / size,
                    "marker": marker,
                    **hover(runs[shown]),
                }
            )
    whisker = {
        "array": [(upper - point) / size],
        "arrayminus": [(point - lower) / size],
        "thickness": 2.5,
        "color": ORANGE,
    }
    traces.append(
        {
            "type": "bar",
            "name": f"{result.year} forecast{result.mark(aggregate)}"
            + ("" if np.isnan(upper) else f" and {range_label(result)}"),
            "x": [result.year],
            "y": [point / size],
            "marker": {"color": BLUE},
            "error_y": whisker,
            "hovertemplate": f"{fish(point)} ({span(lower, upper)})",
        }
    )
    for past, count, colour, dash in zip(
        benchmarks(result, aggregate), (10, 20), (GREEN, PINK), ("dash", "dot"), strict=False
    ):
        ends = [past.first_year - 0.5, result.year + 0.5]
        line = {"color": colour, "dash": dash, "width": 3}
        name = f"{count}-year mean"
        traces.append(
            {
                "name": name,
                "x": ends,
                "y": [past.mean / size] * 2,
                "mode": "lines",
                "line": line,
                **hover([past.mean] * 2, past.label),
            }
        )
    if not np.isnan(actual):
        marker = {"symbol": "diamond", "size": 13, "color": "white", "line": {"color": "black", "width": 2}}
        traces.append(
            {
                "name": "What came",
                "x": [result.year],
                "y": [actual / size],
                "mode": "markers",
                "marker": marker,
                **hover([actual]),
            }
        )
    title = (
        "The forecast against past runs"
        if aggregate == TOTAL_RUN
        else f"{aggregate.label}: the forecast against past runs"
    )
    return figure(traces, title, "", unit, barmode="overlay", xaxis={"tickformat": "d"})


def steps(result: Forecast) -> go.Figure:
    rows = run_to_harvest(result)
    values = np.array([step.fish for step in rows])
    size, unit = fish_axis(values)
    trace = {
        "type": "waterfall",
        "x": [step.name for step in rows],
        "y": values / size,
        "measure": ["absolute" if step.is_total else "relative" for step in rows],
        "text": [fish(step.fish) if step.is_total else signed_fish(step.fish) for step in rows],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "x+text",
        "totals": {"marker": {"color": BLUE}},
        "increasing": {"marker": {"color": GREEN}},
        "decreasing": {"marker": {"color": ORANGE}},
        "connector": {"line": {"color": GREY, "width": 1}},
    }
    return figure([trace], "From run to harvest", "", unit, height=340)
