"""The tables of the Rivers page."""

import numpy as np
import pandas as pd

from forecast_core.analysis import explanation, summary
from forecast_core.analysis import river as river_analysis
from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.prediction_table import STATUSES
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, level_label
from forecast_core.models import MODELS
from forecast_core.models.methods import settings_read
from forecast_core.models.methods.base import FALLBACK
from forecast_core.models.short_list import SHORT_LIST
from forecast_core.present.tables.base import Table

_FORMS = {"ricker": " (Ricker)", "log_log": " (log-log)"}


def by_age(result: Forecast, river: str) -> Table:
    rows = river_analysis.by_age(result, river)
    headings = {"unadjusted": "Unadjusted", "forecast": "Forecast", "lower": "Low", "upper": "High", "share": "Share"}
    headings |= {"last_year": f"Came in {explanation.last_run_year(result, river)}", "actual": "Actual"}
    frame = rows[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    whole = "These ages" if explanation.only_ages(result) else "All ages"
    labels = [(each.age if each.level == "age" else whole) + result.mark(each) for each in rows["aggregate"]]
    frame.insert(0, "Age", labels)
    if len(frame) == 1:
        frame = frame.drop(columns="Share", errors="ignore")
    if frame["Unadjusted"].equals(frame["Forecast"]):
        del frame["Unadjusted"]
    kinds = dict.fromkeys(frame.columns[1:], "fish") | {"Share": "percent"}
    note = f"Low and High are the ends of the {level_label(result.settings.level)}." if "Low" in frame else ""
    if len(rows) > 1 and not explanation.only_ages(result):
        if result.method.minor_ages:
            note += " All ages includes any minor ages."
        else:
            note += " This method forecasts no minor ages, but what came includes them."
    return Table(f"{river} by age", frame, kinds, note.strip(), strong=(len(rows) - 1,))


def components(result: Forecast, river: str, age: str) -> Table:
    """Counts are whole fish, since one column holds both a few jacks and millions of smolts."""
    return _components(result, river, age, river_analysis.model_predictions(result, river, age))


def leading_components(result: Forecast, river: str, age: str) -> Table:
    """Of a method with many models, those that count and those on the short list."""
    rows = river_analysis.model_predictions(result, river, age)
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
            "Status": [_status(*each) for each in rows[["n", "status", "reasons", "runaway"]].to_numpy()],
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


def descriptions(result: Forecast) -> Table:
    rows = [(MODELS[name].label, MODELS[name].summary) for name in result.method.models]
    return Table("What each model does", pd.DataFrame(rows, columns=["Model", "What it does"]))


def _status(n: int, status: str, reasons: str, runaway: bool) -> str:
    if n == 0 and status != "ages_assumed":
        return "No data for this model"
    texts = [STATUSES[reason] for reason in reasons.split() or [status]]
    return "; ".join([*texts, "Far above all earlier returns"] if runaway else texts)


def against_the_past(result: Forecast, aggregate: Aggregate) -> Table:
    frame = river_analysis.against_past_runs(result, aggregate)
    frame.columns = ["Compared with", "Mean run", "Lowest", "Highest", "Forecast against it"]
    kinds = dict.fromkeys(frame.columns[1:4], "fish") | {"Forecast against it": "signed"}
    return Table(f"{aggregate.label} against past runs", frame, kinds)
