"""The tables of the Models page."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.analysis import diagnostics
from forecast_core.analysis.comparison.standings import Standings
from forecast_core.data import ages
from forecast_core.engine import overrides
from forecast_core.engine.result import Forecast
from forecast_core.formatting import spans
from forecast_core.models import MODELS
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.hindcasts import BIAS, PERCENT_MISS, SCORE_TERMS
from forecast_core.settings import MEASURES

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
_KINDS |= {HEADINGS[measure]: kind for measure, kind in _MEASURE_KINDS.items()}
_TERMS = {heading: measure.upper() for measure, heading in HEADINGS.items()} | SCORE_TERMS


def leaders(ranking: Standings, result: Forecast | None) -> Table:
    """The first few, and those that `result` uses."""
    models = list(dict.fromkeys([*list(ranking.ranks)[:_LEADERS], *ranking.weights_in(result)]))
    table = _ranked(ranking, result, models, "The leading models")
    shown = {"mad", "mape", "mpe", ranking.base.settings.best_measure}
    frame = table.frame.drop(columns=[HEADINGS[each] for each in MEASURES if each not in shown])
    return replace(
        table, frame=frame, kinds=_KINDS | dict.fromkeys(["Forecast", HEADINGS["mad"], HEADINGS["rmse"]], "fish")
    )


def every_model(ranking: Standings, result: Forecast | None) -> Table:
    table = _ranked(ranking, result, list(MODELS), "Every model")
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
        (each.question, "" if np.isnan(each.p) else "Yes" if each.p < 0.05 else "No sign of it", each.test, each.p)
        for each in diagnostics.checks(record)
    ]
    note = f"On all {len(record.covered)} hindcast errors, in fish: {spans(record.covered)}. Yes means P < 0.05."
    frame = pd.DataFrame(rows, columns=["Question", "Answer", "Test", "P value"])
    return Table(f"Checks on the errors of {ranking.label(model)}", frame, {"P value": "p"}, note)
