"""Another number to set beside the one on show: the ensemble's, or a simple rule's where that has beaten it."""

import numpy as np

from forecast_core.analysis.comparison import track_record
from forecast_core.engine.pipeline import attempt
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, earlier_mean, lagged

_FEWEST_YEARS = 5


def simple_rules(run: Array) -> dict[str, Array]:
    return {
        "repeating last year's run": lagged(run),
        "repeating the run of four years before": lagged(run, 4),
        "the mean of the last five years": earlier_mean(run, 5),
    }


def second_opinion(result: Forecast) -> str | None:
    if result.settings.method == "ensemble":
        return _better_rule(result)
    if (other := attempt(result, method="ensemble", window=None, correction=None, overrides=())) is None:
        return None
    text = f"The Ensemble method gives {fish(other.total)}"
    records = track_record.on_common_years({"own": track_record.recent(result), "other": track_record.recent(other)})
    if len(records) < 2:
        return f"{text}."
    own, theirs = (float(scoring.mape(each.forecast, each.actual)) for each in records.values())
    if np.isnan(own):
        return f"{text}."
    years = records["own"].covered
    return f"{text}; in {years[0]}-{years[-1]} it typically missed by {theirs:.0f}%, and this one by {own:.0f}%."


def _better_rule(result: Forecast) -> str | None:
    """The rule with the smallest recent percent error, if that is smaller than this forecast's."""
    run = result.inputs.history.run[result.inputs.scope.active[:, -1]].sum(axis=0)
    rules, own = simple_rules(run), track_record.recent(result)
    made = np.stack([own.forecast, *(each[:-1] for each in rules.values())])
    scored = ~np.isnan(made.sum(axis=0)) & (run[:-1] > 0) & np.isclose(own.actual, run[:-1])
    if scored.sum() < _FEWEST_YEARS:
        return None
    ours, *theirs = np.round(scoring.mape(made[:, scored], run[:-1][scored]))
    if min(theirs) >= ours:
        return None
    name, years = list(rules)[int(np.argmin(theirs))], own.years[scored]
    gives = "" if np.isnan(rules[name][-1]) else f" The rule gives {fish(rules[name][-1])}."
    return (
        f"A simple rule has done better here: in {years[0]}-{years[-1]}, {name} typically missed by "
        f"{min(theirs):.0f}%, and this method by {ours:.0f}%.{gives}"
    )
