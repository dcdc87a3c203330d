"""A chart lettered for a projector."""

import plotly.graph_objects as go

from forecast_core.present.figures.theme import stamped


def projected(chart: go.Figure, stamp: str) -> go.Figure:
    """The chart with its stamp. The briefing's style sheet sizes its lettering to the screen."""
    chart = stamped(chart, stamp)
    room = 16 if chart.layout.xaxis.title.text else 4  # for the larger lettering of the axis
    chart.update_annotations(yshift=chart.layout.annotations[-1].yshift - room, selector={"name": "stamp"})
    # Long labels push the plot's left edge far in, so on a phone there is room only from the right.
    chart.update_annotations(x=1, xanchor="right", xshift=20, align="right", selector={"name": "stamp"})
    has_legend = chart.layout.showlegend is not False and sum(each.showlegend is not False for each in chart.data) > 1
    return chart.update_layout(
        height=None,
        font={"size": 20},
        margin={"t": 76 if has_legend else 40, "b": chart.layout.margin.b + room, "r": max(chart.layout.margin.r, 30)},
        legend={"font": {"size": 20}, "yref": "paper", "y": 1, "yanchor": "bottom", "title": {"side": "left"}},
        xaxis={"title": {"standoff": 4}},
        yaxis={"ticklabelstandoff": 8},
    )
