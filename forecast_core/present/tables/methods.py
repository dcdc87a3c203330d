"""Each method's forecast beside its track record."""

import pandas as pd

from forecast_core.analysis.comparison.methods import Runs, each_method, method_scores
from forecast_core.engine.result import Forecast
from forecast_core.formatting import spans
from forecast_core.models.methods import METHODS
from forecast_core.present import provenance
from forecast_core.present.tables.base import Table

_KINDS = dict.fromkeys(["Forecast", "Low", "High", "MAE"], "fish")
_KINDS |= {"Rank": "whole", "MAPE": "score", "MPE": "signed", "Held": "percent"}
_HEADINGS = {"rank": "Rank", "mape": "MAPE", "mpe": "MPE", "mae": "MAE", "held": "Held"}
_COLUMNS = ["Method", "Rank", "Forecast", "Low", "High", "MAPE", "MPE", "MAE", "Held", "Made with"]


def comparison(result: Forecast, runs: Runs | None = None) -> Table:
    """Ranked by MAPE. A caller that caches the table passes `each_method(result)`, which changes with slow work."""
    runs = runs or each_method(result)
    (scores, years), by_name = method_scores(runs), dict(runs)
    rows, shown = [], []
    for position, (name, own) in enumerate(scores.rename(columns=_HEADINGS).iterrows()):
        run, row = by_name[name], {"Method": METHODS[name].label, **own}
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
        note = f"Scored on hindcasts of the total run in {spans(years)}. A negative MPE means that forecasts ran low."
    else:
        note = "These data are too short to score the methods."
    if result.settings.overrides:
        note += " Overrides are left out."
    frame = pd.DataFrame(rows, scores.index, _COLUMNS)
    return Table(f"Each method's {result.year} forecast and track record", frame, _KINDS, note, tuple(shown))
