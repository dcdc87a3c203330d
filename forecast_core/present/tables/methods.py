"""Each method's forecast beside its track record."""

import numpy as np
import pandas as pd

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.methods import Runs, each_method, past_ranges
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.formatting import spans
from forecast_core.models.methods import METHODS
from forecast_core.present import provenance
from forecast_core.present.tables.base import Table
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array

_KINDS = dict.fromkeys(["Forecast", "Low", "High", "MAE"], "fish")
_KINDS |= {"Rank": "whole", "MAPE": "score", "MPE": "signed", "Held": "percent"}


def comparison(result: Forecast, runs: Runs | None = None) -> Table:
    """Ranked by MAPE. A caller that caches the table passes `each_method(result)`, which changes with slow work."""
    every = dict(runs or each_method(result))
    made = {name: each for name, each in every.items() if isinstance(each, Forecast)}
    records = {name: track_record.recent(each) for name, each in made.items()}
    # A slow method has few hindcasts, and must not shorten the others' records.
    quick = track_record.on_common_years({name: each for name, each in records.items() if not METHODS[name].slow})
    years = next(iter(quick.values())).covered if quick else np.array([], dtype=int)

    rows = {}
    for name, run in every.items():
        row: dict[str, object] = {"Method": METHODS[name].label}
        if isinstance(run, str):
            rows[name] = row | {"Made with": run}
            continue
        row["Made with"] = provenance.made_with(run.settings)
        row |= {"Forecast": run.total, "Low": run.lower, "High": run.upper}
        rows[name] = row | (_scores(run, years) if len(years) and set(years) <= set(records[name].covered) else {})
    columns = ["Method", "Rank", "Forecast", "Low", "High", "MAPE", "MPE", "MAE", "Held", "Made with"]
    frame = pd.DataFrame(list(rows.values()), list(rows), columns).sort_values("MAPE", kind="stable")
    frame["Rank"] = frame["MAPE"].astype(float).round(9).rank(method="min")
    note = (
        f"Scored on hindcasts of the total run in {spans(years)}. A negative MPE means that forecasts ran low."
        if len(years)
        else "These data are too short to score the methods."
    )
    note += " Overrides are left out." * bool(result.settings.overrides)
    shown = tuple(i for i, name in enumerate(frame.index) if name in made and made[name].settings == result.settings)
    return Table(f"Each method's {result.year} forecast and track record", frame, _KINDS, note, shown)


def _scores(run: Forecast, years: Array) -> dict[str, object]:
    _, forecast, actual = track_record.record(run, TOTAL_RUN).within(years)
    return {
        "MAPE": float(scoring.mape(forecast, actual)),
        "MPE": float(scoring.mpe(forecast, actual)),
        "MAE": float(scoring.mae(forecast, actual)),
        "Held": float(scoring.coverage(*past_ranges(run, TOTAL_RUN, years))),
    }
