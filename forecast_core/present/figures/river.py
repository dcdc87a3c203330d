"""One river: a model's fit over its data, and the age mix through time."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.river import age_history, model_curve, runs_by_age
from forecast_core.analysis.explanation import predictor_name
from forecast_core.data import ages
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.models import MODELS
from forecast_core.present.figures.models import against_returns
from forecast_core.present.figures.theme import GREY, Trace, age_marker, figure, fish_axis, hover


def fitted_curve(result: Forecast, river: str, age: str, model: str) -> go.Figure:
    fit = model_curve(result, river, age, model)
    x_size, x_unit = fish_axis(fit.curve_predictors)
    y_size, y_unit = fish_axis(fit.largest_return, fit.curve_returns)
    colour = age_marker(age)["color"]
    traces: list[Trace] = [
        {
            "name": "Past years",
            "x": fit.predictors / x_size,
            "y": fit.returns / y_size,
            "mode": "markers",
            "marker": {"color": GREY, "size": 7},
            "hovertext": [
                f"{year}: {fish(returned)} from {fish(predictor)}"
                for year, predictor, returned in zip(fit.years, fit.predictors, fit.returns, strict=True)
            ],
            "hoverinfo": "text",
        },
        {
            "name": "Fit",
            "x": fit.curve_predictors / x_size,
            "y": fit.curve_returns / y_size,
            "mode": "lines",
            "line": {"color": colour, "width": 3},
            "hoverinfo": "skip",
        },
    ]
    if not np.isnan(fit.forecast_predictor + fit.forecast):
        traces.append(
            {
                "name": f"{result.year} (rejected)" if fit.rejected else str(result.year),
                "x": [fit.forecast_predictor / x_size],
                "y": [max(fit.forecast, 0) / y_size],
                "mode": "markers",
                "marker": {
                    "color": colour,
                    "size": 17,
                    "symbol": "x" if fit.rejected else "star",
                    "line": {"color": "black", "width": 1},
                },
                "cliponaxis": False,  # a predictor of zero lies on the axis
                "hovertemplate": f"{fish(fit.forecast)} from {fish(fit.forecast_predictor)}",
            }
        )
    x_title = f"{predictor_name(model, age)} ({x_unit})"
    return figure(
        traces,
        f"{river}: {MODELS[model].label}" + ("" if age == ages.ALL else f", age {age}"),
        x_title,
        f"Return ({y_unit})",
        xaxis={"rangemode": "tozero"},
        yaxis={"rangemode": "tozero"},
    )


def age_hindcasts(result: Forecast, river: str, age: str) -> go.Figure:
    """For a method whose models have no curve to draw."""
    title = f"{river}: hindcasts" + ("" if age == ages.ALL else f", age {age}")
    return against_returns(age_history(result, river, age), age, title)


def age_mix(result: Forecast, river: str) -> go.Figure:
    runs = runs_by_age(result, river)
    size, unit = fish_axis(runs.total)
    traces = [
        {
            "type": "bar",
            "name": f"Age {age}",
            "x": runs.years,
            "y": returns / size,
            "marker": age_marker(age),
            **hover(returns),
        }
        for age, returns in runs.major_ages.items()
    ]
    if (runs.other_ages >= 1).any():
        name = "Other ages" if traces else "All ages"
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": runs.years,
                "y": np.maximum(runs.other_ages, 0) / size,
                "marker": {"color": GREY},
                **hover(runs.other_ages),
            }
        )
    return figure(traces, f"{river}: past runs by age", "", unit, barmode="stack", xaxis={"tickformat": "d"})
