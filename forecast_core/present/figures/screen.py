"""A chart as the dashboard sends it to the browser.

Streamlit hands each new chart to Plotly twice. Plotly draws it all again if it has a template, as Streamlit's own theme
is, or any packed array, which costs a sixth of a repaint. So the look is written into the layout, and arrays are lists.
"""

import hashlib
from typing import Any

import numpy as np
import plotly.graph_objects as go

from forecast_core.present.figures.theme import BLUE, GREY, SERIES, Trace, merged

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
        return {name: _as_lists(each) for name, each in value.items()}
    if isinstance(value, np.ndarray):
        return value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    return value
