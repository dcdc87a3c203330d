"""A chart as the dashboard sends it to the browser or a projector.

Streamlit hands each new chart to Plotly twice. Plotly draws it all again if it has a template, as Streamlit's own theme
is, or any packed array, which costs a sixth of a repaint. So the look is written into the layout, and arrays are lists.
"""

import hashlib
from typing import Any

import numpy as np
import plotly.graph_objects as go

from forecast_core.display.theme import BLUE, GREY, SERIES, Trace, merged, stamped

# On the page, the style sheet gives this colour the theme's own and clears the paper. A saved picture keeps both.
_INK = "47, 45, 43"
_STRONG, _MUTED, _FAINT = (f"rgba({_INK}, {opacity})" for opacity in (1, 0.7, 0.1))
_CLEAR = "rgba(0, 0, 0, 0)"
_FAMILY = '"Source Sans", sans-serif'
_SMALL = {"size": 12, "color": _MUTED}
_LAYOUT = {
    "colorway": SERIES,
    "paper_bgcolor": "white",
    "plot_bgcolor": _CLEAR,
    "font": {"family": _FAMILY, **_SMALL},
    "title": {"xanchor": "left", "font": {"size": 16, "color": _STRONG, "weight": 700}},
    "legend": {
        "bgcolor": _CLEAR,
        "valign": "top",
        "font": {"size": 12, "color": _STRONG},
        "title": {"font": _SMALL, "side": "top"},
    },
    "margin": {"pad": 8},
    "modebar": {"bgcolor": _CLEAR, "color": GREY, "activecolor": BLUE},
    "hoverlabel": {
        "bgcolor": "white",
        "bordercolor": GREY,
        "font": {"family": _FAMILY, "size": 12, "color": "#222"},
    },
}
_AXIS = {"automargin": True, "gridcolor": _FAINT, "tickfont": _SMALL, "title": {"font": {"size": 14, "color": _MUTED}}}
_AXES = {
    "xaxis": merged(_AXIS, {"showgrid": False, "zeroline": False, "zerolinecolor": _FAINT, "title": {"standoff": 20}}),
    "yaxis": merged(_AXIS, {"zerolinecolor": _FAINT, "title": {"standoff": 24}}),
}


def for_screen(chart: go.Figure) -> go.Figure:
    traces = [_as_lists(trace.to_plotly_json()) for trace in chart.data]
    own: Trace = chart.layout.to_plotly_json()
    own.pop("template", None)
    axes = {name: _AXES[name[:5]] for name in own if name[:5] in _AXES}
    # Without a revision, Plotly takes a copy of a list for new data.
    revision = {"datarevision": hashlib.sha256(repr(traces).encode()).hexdigest()[:16]}
    shown = go.Figure(traces, merged(_LAYOUT | axes | revision, own))
    shown.layout.template = None
    return shown


def _as_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _as_lists(inner) for name, inner in value.items()}
    if isinstance(value, np.ndarray):
        return value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    return value


def projected(chart: go.Figure, stamp: str) -> go.Figure:
    """The chart with its stamp. The briefing's style sheet sizes its lettering to the screen."""
    chart = stamped(chart, stamp)
    room = 16 if chart.layout.xaxis.title.text else 4  # for the larger lettering of the axis
    chart.update_annotations(yshift=chart.layout.annotations[-1].yshift - room, selector={"name": "stamp"})
    # Long labels push the plot's left edge far in, so on a phone there is room only from the right.
    chart.update_annotations(x=1, xanchor="right", xshift=20, align="right", selector={"name": "stamp"})
    # An upright legend has been given a place inside the plot.
    keyed = chart.layout.showlegend is not False and sum(trace.showlegend is not False for trace in chart.data) > 1
    if legend_above := keyed and chart.layout.legend.orientation != "v":
        chart.update_layout(legend={"yref": "paper", "y": 1, "yanchor": "bottom", "title": {"side": "left"}})
    margin = chart.layout.margin
    return chart.update_layout(
        height=None,
        font={"size": 20},
        margin={"t": 76 if legend_above else 40, "b": margin.b + room, "r": max(margin.r, 30)},
        legend={"font": {"size": 20}},
        xaxis={"title": {"standoff": 4}},
        yaxis={"ticklabelstandoff": 8},
    )
