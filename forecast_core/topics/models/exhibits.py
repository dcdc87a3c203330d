"""Tables that rank the models for one river and age, and charts of one model's hindcasts and errors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.display.table import Table
from forecast_core.display.theme import GREY, Trace, age_marker, figure, fish_axis, hover, safe
from forecast_core.engine import overrides
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, spans
from forecast_core.models import MODELS
from forecast_core.settings import MEASURES
from forecast_core.topics.hindcasts.exhibits import BIAS, PERCENT_MISS, SCORE_TERMS
from forecast_core.topics.models import numbers
from forecast_core.topics.models.numbers import ModelHistory, Standings, error_autocorrelation, model_history
from forecast_core.topics.models.sentences import why_years_are_skipped

_LEADERS = 8
_LATEST = 3  # the Kenai memo also scores the last three years
# Each measure's heading: plain words, and the abbreviation that a biometrician would look for.
HEADINGS = {
    "mad": "Miss in fish (MAD)",
    "mape": PERCENT_MISS,
    "mpe": BIAS,
    "rmse": "Miss with big ones stressed (RMSE)",
    "mase": "Miss over yearly change (MASE)",
    "maape": "Capped miss (MAAPE)",
}
_MEASURE_KINDS = {"mad": "whole", "mape": "score", "mpe": "signed", "rmse": "whole", "mase": "number", "maape": "score"}
# Whole fish, since among every model one runaway forecast would set the unit for the rest.
_KINDS = {"Rank": "whole", "Weight": "percent", "Forecast": "whole"}
_TERMS = {heading: measure.upper() for measure, heading in HEADINGS.items()} | SCORE_TERMS
_KINDS |= {HEADINGS[measure]: kind for measure, kind in _MEASURE_KINDS.items()}


def leaders(ranking: Standings, result: Forecast | None) -> Table:
    """The best few models, and those that `result` uses."""
    models = list(dict.fromkeys([*list(ranking.ranks)[:_LEADERS], *ranking.weights_in(result)]))
    table = _ranked(ranking, result, models, "The leading models")
    shown = {"mad", "mape", "mpe", ranking.base.settings.best_measure}
    frame = table.frame.drop(columns=[HEADINGS[measure] for measure in MEASURES if measure not in shown])
    return replace(
        table, frame=frame, kinds=_KINDS | dict.fromkeys(["Forecast", HEADINGS["mad"], HEADINGS["rmse"]], "fish")
    )


def every_model(ranking: Standings, result: Forecast | None) -> Table:
    table = _ranked(ranking, result, list(MODELS), "Every model")
    table = replace(table, note=f"{table.note} {why_years_are_skipped(ranking) or ''}".strip())
    if len(ranking.years) <= _LATEST:
        return table
    heading = f"Typical miss, last {_LATEST} years"
    table.frame.insert(
        table.frame.columns.get_loc(PERCENT_MISS) + 1, heading, pd.Series(ranking.latest_mape(_LATEST), dtype=float)
    )
    note = f"{table.note} The last {_LATEST} are {spans(ranking.years[-_LATEST:])}."
    return replace(table, kinds={**table.kinds, heading: "score"}, note=note)


def _ranked(ranking: Standings, result: Forecast | None, models: list[str], title: str) -> Table:
    order = list(dict.fromkeys([*ranking.with_forecast, *MODELS]))
    models, weights = sorted(models, key=order.index), ranking.weights_in(result)
    frame = pd.DataFrame(
        {
            "Model": [ranking.label(name) for name in models],
            "Rank": [ranking.ranks.get(name, np.nan) for name in models],
            "Forecast": [ranking.points[name][-1] if name in ranking.points else np.nan for name in models],
            **{HEADINGS[m]: [ranking.scores[m].get(name, np.nan) for name in models] for m in MEASURES},
            "Weight": [weights.get(name, np.nan) for name in models],
            "Remark": [ranking.remark(name) for name in models],
        },
        index=models,
    )
    if not weights:
        del frame["Weight"]
    if not any(frame["Remark"]):
        del frame["Remark"]
    notes = []
    if ranking.ranks:
        notes.append(f"Scored on {spans(ranking.years)}, the latest years that every ranked model covers.")
    exception = ", except those marked (mean)" if ranking.base.settings.log_point == "mean" else ""
    notes.append("An error is forecast minus actual, so a negative bias means that forecasts ran low.")
    notes.append(f"Forecasts are uncorrected. Models fitted on logarithms give the median{exception}.")
    if result and weights:
        notes.append(f"Weight is the share in the forecast in use ({result.method.label}).")
    notes += map(overrides.describe, ranking.overrides_in(result))
    strong = tuple(index for index, name in enumerate(models) if name in weights)
    return Table(
        f"{title} for {ages.of_stock(ranking.river, ranking.age)}", frame, _KINDS, " ".join(notes), strong, terms=_TERMS
    )


def error_checks(ranking: Standings, model: str) -> Table:
    record = ranking.record(model)
    rows = [
        (check.question, "" if np.isnan(check.p) else "Yes" if check.p < 0.05 else "No sign of it", check.test, check.p)
        for check in numbers.diagnose_errors(record)
    ]
    note = f"On all {len(record.covered)} hindcast errors, in fish: {spans(record.covered)}. Yes means P < 0.05."
    frame = pd.DataFrame(rows, columns=["Question", "Answer", "Test", "P value"])
    return Table(f"Checks on the errors of {ranking.label(model)}", frame, {"P value": "p"}, note)


def model_hindcasts(ranking: Standings, model: str) -> go.Figure:
    history, title = model_history(ranking, model), f"{ages.of_stock(ranking.river, ranking.age)}: hindcasts"
    return against_returns(history, ranking.age, title, ranking.label(model), ranking.years.tolist())


def against_returns(
    history: ModelHistory, age: str, title: str, made_by: str = "Hindcast", ranked_on: Sequence[int] = ()
) -> go.Figure:
    years, actual, points = history
    # An early hindcast from a few points can be so far off that it would flatten the rest.
    axis_limit = 1.08 * np.fmax(
        np.nanmax(actual), np.fmin(np.nanmax(points), np.fmax(2 * np.nanmax(actual), points[-1]))
    )
    size, unit = fish_axis(axis_limit)
    colour = age_marker(age)["color"]
    traces: list[Trace] = [
        {"type": "bar", "name": "Actual", "x": years, "y": actual / size, "marker": {"color": GREY}, **hover(actual)},
        {
            "name": made_by,
            "x": years[:-1],
            "y": points[:-1] / size,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2.5},
            **hover(points[:-1]),
        },
        {
            "name": safe(f"{years[-1]} forecast: {fish(points[-1])}"),
            "x": years[-1:],
            "y": points[-1:] / size,
            "mode": "markers",
            "marker": {"color": colour, "size": 17, "symbol": "star", "line": {"color": "black", "width": 1}},
            **hover(points[-1:]),
        },
    ]
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": colour, "opacity": 0.15, "layer": "below"}
    ranked_years = [
        band
        | {"x0": year - 0.5, "x1": year + 0.5, "line": {"width": 0}, "name": "Years ranked on", "showlegend": not i}
        for i, year in enumerate(ranked_on)
    ]
    return figure(
        traces,
        title,
        "",
        unit,
        shapes=ranked_years,
        xaxis={"tickformat": "d"},
        yaxis={"range": [0, axis_limit / size or 1]},
    )


def errors_by_size(ranking: Standings, model: str) -> go.Figure:
    years, forecast, actual = ranking.record(model)
    size, unit = fish_axis(forecast, actual)
    trace = {
        "x": forecast / size,
        "y": (forecast - actual) / size,
        "mode": "markers",
        "marker": {"color": age_marker(ranking.age)["color"], "size": 8},
        "hovertext": [
            f"{year}: {fish(predicted)} forecast, {fish(returned)} came"
            for year, predicted, returned in zip(years, forecast, actual, strict=True)
        ],
        "hoverinfo": "text",
    }
    return figure([trace], "Errors against the hindcast", f"Hindcast ({unit})", f"Error ({unit})")


def autocorrelation_chart(ranking: Standings, model: str) -> go.Figure:
    lags, correlations, bound = error_autocorrelation(ranking, model)
    ends = [0.5, len(lags) + 0.5]
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "Correlation",
            "x": lags,
            "y": correlations,
            "marker": {"color": age_marker(ranking.age)["color"]},
            "hovertemplate": "%{y:.2f}",
        },
        {
            "name": "95% bounds of chance",
            "x": [*ends, None, *ends],
            "y": [bound, bound, None, -bound, -bound],
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
            "hoverinfo": "skip",
        },
    ]
    return figure(traces, "Errors against earlier errors", "Years apart", "Correlation", yaxis={"range": [-1, 1]})
