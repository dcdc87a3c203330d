"""One river: a model's fit over its data, and the age mix through time."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.models import MODELS
from forecast_core.present.figures.theme import GREY, Trace, age_marker, figure, fish_axis, hover

_CURVE_POINTS = 60


def curved_models(result: Forecast, river: str, age: str) -> list[str]:
    """The method's models that have a fit to draw, the weightiest first."""
    cell = result.inputs.history.stocks.index(river), result.inputs.ages.index(age), -1
    drawn = [name for name, each in result.members.items() if each.curve and each.n[cell] >= 3]
    weights = result.combined.weights
    return sorted(drawn, key=lambda name: -weights[name][cell] if name in weights else 0)


def fitted_curve(result: Forecast, river: str, age: str, model: str) -> go.Figure:
    inputs, prediction = result.inputs, result.members[model]
    assert prediction.curve and prediction.predictor is not None
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    x, y, now, point = (
        prediction.predictor[cell],
        inputs.returns[cell],
        prediction.predictor[cell][-1],
        prediction.point[cell][-1],
    )
    known = ~np.isnan(x + y)
    reach = x[known | (inputs.years == result.year)]
    reach = reach[reach > 0] if (reach > 0).any() else np.array([1.0])
    at = np.linspace(reach.min(), reach.max(), _CURVE_POINTS)
    curve = np.maximum(prediction.curve(np.broadcast_to(at, (*inputs.shape[:2], _CURVE_POINTS)))[cell], 0)
    (x_size, x_unit), (y_size, y_unit) = fish_axis(at), fish_axis(y, curve)
    colour = age_marker(age)["color"]
    traces: list[Trace] = [
        {
            "name": "Past years",
            "x": x[known] / x_size,
            "y": y[known] / y_size,
            "mode": "markers",
            "marker": {"color": GREY, "size": 7},
            "hovertext": [
                f"{t}: {fish(b)} from {fish(a)}"
                for t, a, b in zip(inputs.years[known], x[known], y[known], strict=True)
            ],
            "hoverinfo": "text",
        },
        {
            "name": "Fit",
            "x": at / x_size,
            "y": curve / y_size,
            "mode": "lines",
            "line": {"color": colour, "width": 3},
            "hoverinfo": "skip",
        },
    ]
    if not np.isnan(now + point):
        used = not np.isnan(prediction.usable[cell][-1])
        traces.append(
            {
                "name": f"{result.year}" + ("" if used else " (rejected)"),
                "x": [now / x_size],
                "y": [max(point, 0) / y_size],
                "mode": "markers",
                "marker": {
                    "color": colour,
                    "size": 17,
                    "symbol": "star" if used else "x",
                    "line": {"color": "black", "width": 1},
                },
                "cliponaxis": False,  # a predictor of zero lies on the axis
                "hovertemplate": f"{fish(point)} from {fish(now)}",
            }
        )
    x_title = f"{MODELS[model].predictor} ({x_unit})"
    return figure(
        traces,
        f"{river}: {MODELS[model].label}, age {age}",
        x_title,
        f"Return ({y_unit})",
        xaxis={"rangemode": "tozero"},
        yaxis={"rangemode": "tozero"},
    )


def age_mix(result: Forecast, river: str) -> go.Figure:
    history = result.inputs.history
    stock = history.stocks.index(river)
    run = history.settled_run[stock]
    size, unit = fish_axis(run)
    traces, rest = [], run.copy()
    for age, major in zip(result.inputs.ages, result.inputs.scope.major[stock, :, -1], strict=True):
        if major and age in history.ages:
            returns = history.returns[stock, history.ages.index(age)]
            rest -= np.nan_to_num(returns)
            traces.append(
                {
                    "type": "bar",
                    "name": f"Age {age}",
                    "x": history.years,
                    "y": returns / size,
                    "marker": age_marker(age),
                    **hover(returns),
                }
            )
    if (rest >= 1).any():
        name = "Other ages" if traces else "All ages"
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": history.years,
                "y": np.maximum(rest, 0) / size,
                "marker": {"color": GREY},
                **hover(rest),
            }
        )
    return figure(traces, f"{river}: past runs by age", "", unit, barmode="stack", xaxis={"tickformat": "d"})
