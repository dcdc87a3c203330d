"""Tables and charts of one river: its ages, the models behind each age, and its past runs."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.table import Table
from forecast_core.display.theme import GREY, Trace, age_marker, figure, fish_axis, hover
from forecast_core.engine import summary
from forecast_core.engine.prediction_table import STATUSES
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, level_label
from forecast_core.models import MODELS
from forecast_core.models.blend.rules import RULES
from forecast_core.models.methods import settings_read
from forecast_core.models.methods.base import FALLBACK
from forecast_core.models.short_list import SHORT_LIST
from forecast_core.topics.models.exhibits import against_returns
from forecast_core.topics.rivers import numbers
from forecast_core.topics.rivers.numbers import age_history, model_curve, rule_forecasts, runs_by_age
from forecast_core.topics.run.explanation import last_run_year, predictor_name

_FORMS = {"ricker": " (Ricker)", "log_log": " (log-log)"}
_BLEND_NOTE = (
    "A rule counts for more where it has missed by less at this river and age, and where it has served other "
    "salmon stocks well. Rules that lack a count are left out."
)


def ages_table(result: Forecast, river: str) -> Table:
    rows = numbers.age_estimates(result, river)
    headings = {"unadjusted": "Unadjusted", "forecast": "Forecast", "lower": "Low", "upper": "High", "share": "Share"}
    headings |= {"last_year": f"Came in {last_run_year(result, river)}", "actual": "Actual"}
    frame = rows[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    has_ages = numbers.has_ages(result, river)
    whole = river if not has_ages else "These ages" if summary.only_ages(result) else "All ages"
    labels = [(place.age if place.level == "age" else whole) + result.mark(place) for place in rows["aggregate"]]
    frame.insert(0, "Age" if has_ages else "Stock", labels)
    if len(frame) == 1:
        frame = frame.drop(columns="Share", errors="ignore")
    if frame["Unadjusted"].equals(frame["Forecast"]):
        del frame["Unadjusted"]
    kinds = dict.fromkeys(frame.columns[1:], "fish") | {"Share": "percent"}
    note = f"Low and High are the ends of the {level_label(result.settings.level)}." if "Low" in frame else ""
    if len(rows) > 1 and not summary.only_ages(result):
        if result.method.minor_ages:
            note += " All ages includes any minor ages."
        else:
            note += " This method forecasts no minor ages, but what came includes them."
    title = f"{river} by age" if has_ages else f"{river}: the {result.year} forecast"
    return Table(title, frame, kinds, note.strip(), strong=(len(rows) - 1,))


def components(result: Forecast, river: str, age: str) -> Table:
    """The method's models at one age, in whole fish, since one column holds a few jacks and millions of smolts."""
    return _components(result, river, age, numbers.model_predictions(result, river, age))


def leading_components(result: Forecast, river: str, age: str) -> Table:
    """The models that have any weight or are on the short list, for a method with many."""
    rows = numbers.model_predictions(result, river, age)
    return _components(result, river, age, rows[(rows["weight"] > 0) | rows["model"].isin(SHORT_LIST)])


def _components(result: Forecast, river: str, age: str, rows: pd.DataFrame) -> Table:
    frame = pd.DataFrame(
        {
            "Model": [
                MODELS[m].label + _FORMS.get(f, f" ({f})" if f else "")
                for m, f in zip(rows["model"], rows["form"].where(rows["n"] > 0, ""), strict=True)
            ],
            "Prediction": rows["point"],
            "Weight": 100 * rows["weight"],
            "Status": [_status(*row) for row in rows[["n", "status", "reasons", "runaway"]].to_numpy()],
            "Predictor": rows["predictor"],
            "P value": rows["p"],
            "Years fitted": rows["n"],
        }
    )
    frame = frame.dropna(axis=1, how="all")
    kinds = dict.fromkeys(["Predictor", "Prediction", "Years fitted"], "whole") | {"P value": "p", "Weight": "percent"}
    combined = fish(summary.estimate(result, Aggregate("age", river, age)).unadjusted)
    only_the_mean = list(rows["model"][rows["weight"] > 0]) == [FALLBACK]
    summary_text = MODELS[FALLBACK].summary if only_the_mean else result.method.summary
    note = f"{summary_text} That gives {combined} fish, before any correction."
    if "log_point" in settings_read(result.method):
        note += f" Models fitted on logarithms give the {result.settings.log_point}."
    strong = tuple(np.flatnonzero(rows["weight"] > 0).tolist())
    terms = {"P value": "P", "Years fitted": "n"}
    return Table(f"Models for {ages.of_stock(river, age)}", frame, kinds, note, strong, terms=terms)


def model_descriptions(result: Forecast) -> Table:
    rows = [(MODELS[name].label, MODELS[name].summary) for name in result.method.models]
    return Table("What each model does", pd.DataFrame(rows, columns=["Model", "What it does"]))


def _status(n: int, status: str, reasons: str, runaway: bool) -> str:
    if n == 0 and status != "ages_assumed":
        return "No data for this model"
    texts = [STATUSES[reason] for reason in reasons.split() or [status]]
    return "; ".join([*texts, "Far above all earlier returns"] if runaway else texts)


def against_the_past(result: Forecast, aggregate: Aggregate) -> Table:
    frame = numbers.against_past_runs(result, aggregate)
    frame.columns = ["Compared with", "Mean run", "Lowest", "Highest", "Forecast against it"]
    kinds = dict.fromkeys(frame.columns[1:4], "fish") | {"Forecast against it": "signed"}
    return Table(f"{aggregate.label} against past runs", frame, kinds)


@cached
def blend_is_used(result: Forecast, river: str, age: str) -> bool:
    return not rule_forecasts(result, river, age).empty


def blend_rules(result: Forecast, river: str, age: str) -> Table:
    rules = rule_forecasts(result, river, age)
    frame = pd.DataFrame(
        {
            "Rule": [RULES[name] for name in rules.index],
            "Prediction": rules["forecast"].to_numpy(),
            "Weight in the blend": rules["weight"].to_numpy(),
        }
    )
    kinds = {"Prediction": "fish", "Weight in the blend": "percent"}
    return Table("Inside the blend of simple rules", frame, kinds, _BLEND_NOTE)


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
    """The hindcasts at one age, for a method whose models have no curve to draw."""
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
    title = f"{river}: past runs by age" if runs.major_ages else f"{river}: past runs"
    return figure(traces, title, "", unit, barmode="stack", xaxis={"tickformat": "d"})
