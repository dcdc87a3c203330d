"""The tables of the Models page."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.analysis import diagnostics
from forecast_core.analysis.standings import Standings
from forecast_core.engine import overrides
from forecast_core.engine.result import Forecast
from forecast_core.formatting import spans
from forecast_core.models import MODELS
from forecast_core.present.tables.base import Table
from forecast_core.settings import MEASURES, Override
from forecast_core.stats import scoring

_LEADERS = 8
_LATEST = 3  # the Kenai memo also scores the last three years
_KINDS = {"Rank": "whole", "Weight": "percent", "MPE": "signed", "MASE": "number"}
_KINDS |= dict.fromkeys(["Forecast", "MAD", "RMSE"], "fish") | dict.fromkeys(["MAPE", "MAAPE"], "score")


def leaders(found: Standings, result: Forecast | None) -> Table:
    """The first few, and those that `result` uses."""
    models = list(dict.fromkeys([*list(found.ranks)[:_LEADERS], *_weights(found, result)]))
    table = _ranked(found, result, models, "The leading models")
    others = {measure.upper() for measure in MEASURES} - {
        "MAD",
        "MAPE",
        "MPE",
        found.base.settings.best_measure.upper(),
    }
    return replace(table, frame=table.frame.drop(columns=list(others)))


def every_model(found: Standings, result: Forecast | None) -> Table:
    table = _ranked(found, result, list(MODELS), "Every model")
    if len(found.years) <= _LATEST:
        return table
    heading = f"MAPE, last {_LATEST}"
    latest = {name: found.record(name).within(found.years[-_LATEST:]) for name in found.ranks}
    scores = pd.Series({name: float(scoring.mape(each.forecast, each.actual)) for name, each in latest.items()})
    table.frame.insert(table.frame.columns.get_loc("MAPE") + 1, heading, scores.astype(float))
    note = f"{table.note} The last {_LATEST} are {spans(found.years[-_LATEST:])}."
    return replace(table, kinds={**table.kinds, heading: "score"}, note=note)


def _overrides(found: Standings, result: Forecast | None) -> list[Override]:
    every = result.settings.overrides if result else ()
    return [each for each in every if (each.stock, each.age) == (found.river, found.age)]


def _weights(found: Standings, result: Forecast | None) -> dict[str, float]:
    if result is None or found.age not in result.inputs.ages:
        return {}
    if any(each.value is not None for each in _overrides(found, result)):
        return {}
    cell = found.cell[0], result.inputs.ages.index(found.age), -1
    return {name: 100 * each[cell] for name, each in result.combined.weights.items() if each[cell] > 0}


def _ranked(found: Standings, result: Forecast | None, models: list[str], title: str) -> Table:
    order = list(dict.fromkeys([*found.with_forecast, *MODELS]))
    models, weights = sorted(models, key=order.index), _weights(found, result)
    frame = pd.DataFrame(
        {
            "Model": [found.label(name) for name in models],
            "Rank": [found.ranks.get(name, np.nan) for name in models],
            "Forecast": [found.points[name][-1] if name in found.points else np.nan for name in models],
            **{m.upper(): [found.scores[m].get(name, np.nan) for name in models] for m in MEASURES},
            "Weight": [weights.get(name, np.nan) for name in models],
            "Remark": [found.remark(name) for name in models],
        },
        index=models,
    )
    frame = frame.drop(columns=["Weight"] * (not weights) + ["Remark"] * (not any(frame["Remark"])))
    notes = [
        f"Scored on {spans(found.years)}, the latest years that every ranked model covers." * bool(found.ranks),
        "An error is forecast minus actual, so a negative MPE means that forecasts ran low.",
        "Forecasts are before any correction. Models fitted on logarithms give the median",
    ]
    notes[-1] += ", except those marked (mean)." if found.base.settings.log_point == "mean" else "."
    if result and weights:
        notes.append(f"Weight is the share in the forecast in use ({result.method.label}).")
    notes += map(overrides.describe, _overrides(found, result))
    strong = tuple(index for index, name in enumerate(models) if name in weights)
    return Table(f"{title} for {found.river}, age {found.age}", frame, _KINDS, " ".join(notes).strip(), strong)


def error_checks(found: Standings, model: str) -> Table:
    record = found.record(model)
    rows = [
        (each.question, "" if np.isnan(each.p) else "Yes" if each.p < 0.05 else "No sign of it", each.test, each.p)
        for each in diagnostics.checks(record)
    ]
    note = f"On all {len(record.covered)} hindcast errors, in fish: {spans(record.covered)}. Yes means P < 0.05."
    frame = pd.DataFrame(rows, columns=["Question", "Answer", "Test", "P value"])
    return Table(f"Checks on the errors of {found.label(model)}", frame, {"P value": "p"}, note)
