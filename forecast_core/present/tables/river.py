"""The tables of the Rivers page."""

import numpy as np
import pandas as pd

from forecast_core.analysis.past_runs import benchmarks
from forecast_core.analysis.summary import forecast_rivers as forecast_rivers
from forecast_core.analysis.summary import leading_age as leading_age
from forecast_core.analysis.summary import major_ages as major_ages
from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.prediction_table import STATUSES, prediction_table
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.models import MODELS
from forecast_core.models.methods import settings_read
from forecast_core.present.tables.base import Table
from forecast_core.stats.arrays import ratio

_FORMS = {"ricker": " (Ricker)", "log_log": " (log-log)"}


def by_age(result: Forecast, river: str) -> Table:
    labels = major_ages(result, river)
    aggregates = [Aggregate("age", river, age) for age in labels if age != ages.ALL] + [Aggregate("river", river)]
    rows = [result.hierarchy.row[aggregate] for aggregate in aggregates]
    point = result.sums.forecast[rows, -1]
    frame = pd.DataFrame(
        {
            "Age": [
                (aggregate.age if aggregate.level == "age" else "All ages") + result.mark(aggregate)
                for aggregate in aggregates
            ],
            "Unadjusted": result.unadjusted.forecast[rows, -1],
            "Forecast": point,
            "Low": result.limits[0][rows, -1],
            "High": result.limits[1][rows, -1],
            "Share": 100 * ratio(point, point[-1]),
            f"Came in {result.year - 1}": result.actual[rows, -2],
            "Actual": result.actual[rows, -1],
        }
    ).dropna(axis=1, how="all")
    if frame["Unadjusted"].equals(frame["Forecast"]):
        del frame["Unadjusted"]
    kinds = dict.fromkeys(frame.columns[1:], "count") | {"Share": "percent"}
    note = "All ages includes the minor ages." if result.method.minor_ages and len(aggregates) > 1 else ""
    return Table(f"{river} by age", frame, kinds, note, strong=(len(aggregates) - 1,))


def components(result: Forecast, river: str, age: str) -> Table:
    rows = prediction_table(result.inputs, result.members, result.combined.weights, slice(-1, None))
    rows = rows[(rows["stock"] == river) & (rows["age"] == age)].sort_values("weight", ascending=False, kind="stable")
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
    combined = fish(result.unadjusted.forecast[result.hierarchy.row[Aggregate("age", river, age)], -1])
    centre = "mean" if result.settings.log_point == "mean" and "log_point" in settings_read(result.method) else "median"
    note = f"{result.method.summary} That gives {combined}, before any correction. Log models give the {centre}."
    return Table(f"Models for {river}, age {age}", frame, kinds, note, tuple(np.flatnonzero(rows["weight"] > 0)))


def against_the_past(result: Forecast, aggregate: Aggregate) -> Table:
    point = result.sums.forecast[result.hierarchy.row[aggregate], -1]
    rows = [
        (b.label, b.mean, b.lowest, b.highest, 100 * (ratio(point, b.mean).item() - 1))
        for b in benchmarks(result, aggregate)
    ]
    frame = pd.DataFrame(rows, columns=["Compared with", "Mean run", "Lowest", "Highest", "Forecast against it"])
    kinds = dict.fromkeys(frame.columns[1:4], "count") | {"Forecast against it": "signed"}
    return Table(f"{aggregate.label} against past runs", frame, kinds)
