"""Each method's forecast beside its track record."""

import pandas as pd

from forecast_core.analysis.comparison.methods import Runs, each_method, method_scores
from forecast_core.engine.result import Forecast
from forecast_core.formatting import spans
from forecast_core.models.methods import METHODS
from forecast_core.present import provenance
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.hindcasts import BIAS, MISS, PERCENT_MISS, SCORE_KINDS, SCORE_TERMS, SIGN

_KINDS = dict.fromkeys(["Forecast", "Low", "High"], "fish") | SCORE_KINDS | {"Rank": "whole", "Held": "percent"}
_HEADINGS = {"rank": "Rank", "mape": PERCENT_MISS, "mpe": BIAS, "mae": MISS, "held": "Held"}
_COLUMNS = ["Method", "Rank", "Forecast", "Low", "High", PERCENT_MISS, BIAS, MISS, "Held", "Made with"]


def comparison(result: Forecast, runs: Runs | None = None) -> Table:
    """Ranked by MAPE. A caller that caches the table passes `each_method(result)`, which changes with slow work."""
    runs = runs or each_method(result)
    (scores, years), by_name = method_scores(runs), dict(runs)
    rows, shown = [], []
    for position, (name, own) in enumerate(scores.rename(columns=_HEADINGS).iterrows()):
        run = by_name[name]
        row = {"Method": METHODS[name].label if isinstance(run, str) else run.method.label, **own}
        if isinstance(run, str):
            rows.append(row | {"Made with": run})
            continue
        rows.append(
            row
            | {
                "Forecast": run.total,
                "Low": run.lower,
                "High": run.upper,
                "Made with": provenance.made_with(run.settings),
            }
        )
        if run.settings == result.settings:
            shown.append(position)
    if len(years):
        note = f"Scored on hindcasts of the total run in {spans(years)}. {SIGN}"
    else:
        note = "These data are too short to score the methods."
    if result.settings.overrides:
        note += " Overrides are left out."
    frame = pd.DataFrame(rows, scores.index, _COLUMNS)
    return Table(
        f"Each method's {result.year} forecast and track record", frame, _KINDS, note, tuple(shown), terms=SCORE_TERMS
    )
