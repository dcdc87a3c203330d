"""Which years the data cover, river by river."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.data.dataset import ALL_STOCKS, RETURN, SMOLTS, SPAWNERS, Dataset, series_label
from forecast_core.present.figures import theme

MOST_ROWS = 40
_AGED, _UNAGED, _SHARED = "Returns by age", "Returns, no ages", "Shared series"
# Each kind's lane within a row, its colour and its pattern.
_KINDS = {
    _AGED: (0, theme.BLUE, ""),
    _UNAGED: (0, theme.PURPLE, "x"),
    series_label(SPAWNERS): (1, theme.ORANGE, "/"),
    series_label(SMOLTS): (2, theme.GREEN, "."),
    _SHARED: (0, theme.GREY, ""),
}


def coverage(dataset: Dataset) -> go.Figure:
    spans = _spans(dataset.counts)
    labels = [stock.name for stock in dataset.stocks] + sorted(spans.loc[spans["kind"] == _SHARED, "row"].unique())
    cut = f" (the first {MOST_ROWS} of {len(labels)} rows)" if len(labels) > MOST_ROWS else ""
    labels = list(dict.fromkeys(labels))[:MOST_ROWS]
    lanes = sorted({_KINDS[kind][0] for kind in spans["kind"]})
    traces = []
    for kind, (lane, colour, pattern) in _KINDS.items():
        part = spans[(spans["kind"] == kind) & spans["row"].isin(labels)]
        if part.empty:
            continue
        width = 0.76 / len(lanes)
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": kind,
                "y": [labels.index(row) for row in part["row"]],
                "base": (part["min"] - 0.5).tolist(),
                "x": (part["max"] - part["min"] + 1).tolist(),
                "width": width,
                "offset": -width / 2 if kind == _SHARED else lanes.index(lane) * width - 0.38,
                "marker": _marker(colour, pattern),
                "customdata": [f"{first}-{last}" for first, last in zip(part["min"], part["max"], strict=True)],
                "hovertemplate": "%{customdata}",
            }
        )
    ticks = [theme.safe(label if len(label) <= 32 else f"{label[:31]}…") for label in labels]
    drawn = theme.figure(traces, f"Years covered{cut}", "Year counted", "", 190 + 30 * len(labels), barmode="overlay")
    drawn.update_yaxes(tickvals=np.arange(len(labels)), ticktext=ticks, range=[len(labels) - 0.5, -0.5], zeroline=False)
    few = len(spans) and spans["max"].max() - spans["min"].min() < 10
    return drawn.update_xaxes(tickformat="d", showgrid=True, dtick=1 if few else None).update_layout(showlegend=True)


def _marker(colour: str, pattern: str) -> theme.Trace:
    marker = theme.age_marker(ages.ALL)
    return {"color": colour, "pattern": marker["pattern"] | {"shape": pattern}}


def _spans(counts: pd.DataFrame) -> pd.DataFrame:
    """The first (`min`) and last (`max`) year of each unbroken stretch, by `row` and `kind`."""
    shared = counts["stock"] == ALL_STOCKS
    counts = counts[shared | counts["measure"].isin([RETURN, SPAWNERS, SMOLTS])]
    years = counts.assign(aged=counts["age"] != ages.ALL).groupby(["stock", "measure", "year"])["aged"].any()
    years = years.reset_index()
    shared, label = years["stock"] == ALL_STOCKS, years["measure"].map(series_label)
    kind = np.select([shared, years["measure"] != RETURN, years["aged"]], [_SHARED, label, _AGED], _UNAGED)
    years = years.assign(row=label.where(shared, years["stock"]), kind=kind)
    stretch = (years["year"] - years.groupby(["row", "kind"]).cumcount()).rename("stretch")
    return years.groupby(["row", "kind", stretch])["year"].agg(["min", "max"]).reset_index()
