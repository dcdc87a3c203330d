"""Which years the data cover, river by river."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.coverage import SeriesKind, covered_spans
from forecast_core.data import ages
from forecast_core.data.dataset import SMOLTS, SPAWNERS, Dataset, series_label
from forecast_core.present.figures import theme

MOST_ROWS = 40
# Each kind's name in the legend, its lane within a row, its colour and its pattern.
_KINDS = {
    SeriesKind.AGED_RETURNS: ("Returns by age", 0, theme.BLUE, ""),
    SeriesKind.UNAGED_RETURNS: ("Returns, no ages", 0, theme.PURPLE, "x"),
    SeriesKind.ESCAPEMENT: (series_label(SPAWNERS), 1, theme.ORANGE, "/"),
    SeriesKind.SMOLT_COUNTS: (series_label(SMOLTS), 2, theme.GREEN, "."),
    SeriesKind.REGIONAL: ("Shared series", 0, theme.GREY, ""),
}


def coverage(dataset: Dataset) -> go.Figure:
    spans = covered_spans(dataset)
    regional = sorted(spans.loc[spans["kind"] == SeriesKind.REGIONAL, "row"].unique())
    labels = [stock.name for stock in dataset.stocks] + regional
    truncation = f" (the first {MOST_ROWS} of {len(labels)} rows)" if len(labels) > MOST_ROWS else ""
    labels = list(dict.fromkeys(labels))[:MOST_ROWS]
    lanes = sorted({_KINDS[kind][1] for kind in spans["kind"]})
    traces = []
    for kind, (name, lane, colour, pattern) in _KINDS.items():
        of_kind = spans[(spans["kind"] == kind) & spans["row"].isin(labels)]
        if of_kind.empty:
            continue
        width = 0.76 / len(lanes)
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "y": [labels.index(row) for row in of_kind["row"]],
                "base": (of_kind["first"] - 0.5).tolist(),
                "x": (of_kind["last"] - of_kind["first"] + 1).tolist(),
                "width": width,
                "offset": -width / 2 if kind == SeriesKind.REGIONAL else lanes.index(lane) * width - 0.38,
                "marker": _marker(colour, pattern),
                "customdata": [
                    f"{first}-{last}" for first, last in zip(of_kind["first"], of_kind["last"], strict=True)
                ],
                "hovertemplate": "%{customdata}",
            }
        )
    ticks = [theme.safe(label if len(label) <= 32 else f"{label[:31]}…") for label in labels]
    chart = theme.figure(
        traces, f"Years covered{truncation}", "Year counted", "", 190 + 30 * len(labels), barmode="overlay"
    )
    chart.update_yaxes(tickvals=np.arange(len(labels)), ticktext=ticks, range=[len(labels) - 0.5, -0.5], zeroline=False)
    few_years = len(spans) and spans["last"].max() - spans["first"].min() < 10
    return chart.update_xaxes(tickformat="d", showgrid=True, dtick=1 if few_years else None).update_layout(
        showlegend=True
    )


def _marker(colour: str, pattern: str) -> theme.Trace:
    marker = theme.age_marker(ages.ALL)
    return {"color": colour, "pattern": marker["pattern"] | {"shape": pattern}}
