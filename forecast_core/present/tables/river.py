"""The tables of the Rivers page."""

import numpy as np
import pandas as pd

from forecast_core.analysis import river as river_analysis
from forecast_core.analysis import summary
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.prediction_table import STATUSES
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.models import MODELS
from forecast_core.models.methods import settings_read
from forecast_core.present.tables.base import Table

_FORMS = {"ricker": " (Ricker)", "log_log": " (log-log)"}


def by_age(result: Forecast, river: str) -> Table:
    rows = river_analysis.by_age(result, river)
    headings = {"unadjusted": "Unadjusted", "forecast": "Forecast", "lower": "Low", "upper": "High", "share": "Share"}
    headings |= {"last_year": f"Came in {result.year - 1}", "actual": "Actual"}
    frame = rows[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    labels = [(each.age if each.level == "age" else "All ages") + result.mark(each) for each in rows["aggregate"]]
    frame.insert(0, "Age", labels)
    if frame["Unadjusted"].equals(frame["Forecast"]):
        del frame["Unadjusted"]
    kinds = dict.fromkeys(frame.columns[1:], "count") | {"Share": "percent"}
    note = "All ages includes the minor ages." if result.method.minor_ages and len(rows) > 1 else ""
    return Table(f"{river} by age", frame, kinds, note, strong=(len(rows) - 1,))


def components(result: Forecast, river: str, age: str) -> Table:
    rows = river_analysis.model_predictions(result, river, age)
    frame = pd.DataFrame(
        {
            "Model": [
                MODELS[m].label + _FORMS.get(f, f" ({f})" if f else "")
                for m, f in zip(rows["model"], rows["form"], strict=True)
            ],
            "Predictor": rows["predictor"],
            "Prediction": rows["point"],
            "P": rows["p"],
            "n": rows["n"],
            "Weight": 100 * rows["weight"],
            "Status": [
                "No data for this model" if n == 0 else "; ".join(STATUSES[r] for r in reasons.split() or [status])
                for n, status, reasons in zip(rows["n"], rows["status"], rows["reasons"], strict=True)
            ],
        }
    )
    frame = frame.dropna(axis=1, how="all")
    kinds = {"Predictor": "count", "Prediction": "count", "P": "p", "n": "whole", "Weight": "percent"}
    combined = fish(summary.estimate(result, Aggregate("age", river, age)).unadjusted)
    centre = "mean" if result.settings.log_point == "mean" and "log_point" in settings_read(result.method) else "median"
    note = f"{result.method.summary} That gives {combined}, before any correction. Log models give the {centre}."
    return Table(f"Models for {river}, age {age}", frame, kinds, note, tuple(np.flatnonzero(rows["weight"] > 0)))


def against_the_past(result: Forecast, aggregate: Aggregate) -> Table:
    frame = river_analysis.against_past_runs(result, aggregate)
    frame.columns = ["Compared with", "Mean run", "Lowest", "Highest", "Forecast against it"]
    kinds = dict.fromkeys(frame.columns[1:4], "count") | {"Forecast against it": "signed"}
    return Table(f"{aggregate.label} against past runs", frame, kinds)
