"""The tables of the Models page."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.analysis import diagnostics
from forecast_core.analysis.comparison.standings import Standings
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


def leaders(ranking: Standings, result: Forecast | None) -> Table:
    """The first few, and those that `result` uses."""
    models = list(dict.fromkeys([*list(ranking.ranks)[:_LEADERS], *_weights(ranking, result)]))
    table = _ranked(ranking, result, models, "The leading models")
    others = {measure.upper() for measure in MEASURES} - {
        "MAD",
        "MAPE",
        "MPE",
        ranking.base.settings.best_measure.upper(),
    }
    return replace(table, frame=table.frame.drop(columns=list(others)))


def every_model(ranking: Standings, result: Forecast | None) -> Table:
    table = _ranked(ranking, result, list(MODELS), "Every model")
    if len(ranking.years) <= _LATEST:
        return table
    heading = f"MAPE, last {_LATEST}"
    latest = {name: ranking.record(name).within(ranking.years[-_LATEST:]) for name in ranking.ranks}
    scores = pd.Series({name: float(scoring.mape(each.forecast, each.actual)) for name, each in latest.items()})
    table.frame.insert(table.frame.columns.get_loc("MAPE") + 1, heading, scores.astype(float))
    note = f"{table.note} The last {_LATEST} are {spans(ranking.years[-_LATEST:])}."
    return replace(table, kinds={**table.kinds, heading: "score"}, note=note)


def _overrides(ranking: Standings, result: Forecast | None) -> list[Override]:
    every = result.settings.overrides if result else ()
    return [each for each in every if (each.stock, each.age) == (ranking.river, ranking.age)]


def _weights(ranking: Standings, result: Forecast | None) -> dict[str, float]:
    if result is None or ranking.age not in result.inputs.ages:
        return {}
    if any(each.value is not None for each in _overrides(ranking, result)):
        return {}
    cell = ranking.cell[0], result.inputs.ages.index(ranking.age), -1
    return {name: 100 * each[cell] for name, each in result.combined.weights.items() if each[cell] > 0}


def _ranked(ranking: Standings, result: Forecast | None, models: list[str], title: str) -> Table:
    order = list(dict.fromkeys([*ranking.with_forecast, *MODELS]))
    models, weights = sorted(models, key=order.index), _weights(ranking, result)
    frame = pd.DataFrame(
        {
            "Model": [ranking.label(name) for name in models],
            "Rank": [ranking.ranks.get(name, np.nan) for name in models],
            "Forecast": [ranking.points[name][-1] if name in ranking.points else np.nan for name in models],
            **{m.upper(): [ranking.scores[m].get(name, np.nan) for name in models] for m in MEASURES},
            "Weight": [weights.get(name, np.nan) for name in models],
            "Remark": [ranking.remark(name) for name in models],
        },
        index=models,
    )
    frame = frame.drop(columns=["Weight"] * (not weights) + ["Remark"] * (not any(frame["Remark"])))
    notes = [
        f"Scored on {spans(ranking.years)}, the latest years that every ranked model covers." * bool(ranking.ranks),
        "An error is forecast minus actual, so a negative MPE means that forecasts ran low.",
        "Forecasts are before any correction. Models fitted on logarithms give the median",
    ]
    notes[-1] += ", except those marked (mean)." if ranking.base.settings.log_point == "mean" else "."
    if result and weights:
        notes.append(f"Weight is the share in the forecast in use ({result.method.label}).")
    notes += map(overrides.describe, _overrides(ranking, result))
    strong = tuple(index for index, name in enumerate(models) if name in weights)
    return Table(f"{title} for {ranking.river}, age {ranking.age}", frame, _KINDS, " ".join(notes).strip(), strong)


def error_checks(ranking: Standings, model: str) -> Table:
    record = ranking.record(model)
    rows = [
        (each.question, "" if np.isnan(each.p) else "Yes" if each.p < 0.05 else "No sign of it", each.test, each.p)
        for each in diagnostics.checks(record)
    ]
    note = f"On all {len(record.covered)} hindcast errors, in fish: {spans(record.covered)}. Yes means P < 0.05."
    frame = pd.DataFrame(rows, columns=["Question", "Answer", "Test", "P value"])
    return Table(f"Checks on the errors of {ranking.label(model)}", frame, {"P value": "p"}, note)
