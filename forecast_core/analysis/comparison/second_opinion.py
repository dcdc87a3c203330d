"""Another number to set beside the one on show: the ensemble's, or a simple rule's where that has beaten it."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.comparison import track_record
from forecast_core.engine.pipeline import attempt
from forecast_core.engine.result import Forecast
from forecast_core.models import long_level
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, earlier_mean, lagged

_FEWEST_YEARS = 5


def simple_rules(run: Array, two_lines: bool = False) -> dict[str, Array]:
    """Where odd and even years are `two_lines`, as with pink salmon, the last run is that of two years before."""
    last, years = ("the run of two years before", 2) if two_lines else ("last year's run", 1)
    return {
        f"repeating {last}": lagged(run, years),
        "repeating the run of four years before": lagged(run, 4),
        "the mean of the last five years": earlier_mean(run, 5),
    }


class Rival(NamedTuple):
    """Another forecast of the total, with both MAPEs over the same years. They are NaN if there are none."""

    name: str
    forecast: float
    years: Array
    mape: float
    own_mape: float


def ensemble_rival(result: Forecast) -> Rival | None:
    if (other := attempt(result, method="ensemble", window=None, correction=None, overrides=())) is None:
        return None
    records = track_record.on_common_years({"own": track_record.recent(result), "other": track_record.recent(other)})
    if len(records) < 2:
        return Rival(other.method.label, other.total, np.array([]), np.nan, np.nan)
    own, theirs = records.values()
    return Rival(other.method.label, other.total, own.covered, theirs.scores.mape, own.scores.mape)


def better_simple_rule(result: Forecast) -> Rival | None:
    """The rule with the smallest recent percent error, if that is smaller than this forecast's."""
    run = result.inputs.history.run[result.inputs.scope.active[:, -1]].sum(axis=0)
    apart = long_level.two_lines(result.inputs, result.settings.odd_even)[result.inputs.scope.major[..., -1], -1]
    rules, own, actual = simple_rules(run, apart.all()), track_record.recent(result), run[:-1]
    hindcasts = np.stack([own.forecast, *(each[:-1] for each in rules.values())])
    scored = scoring.common_years(hindcasts, actual) & (actual > 0) & np.isclose(own.actual, actual)
    if scored.sum() < _FEWEST_YEARS:
        return None
    ours, *theirs = np.round(scoring.mape(hindcasts[:, scored], actual[scored]))
    if min(theirs) >= ours:
        return None
    name = list(rules)[int(np.argmin(theirs))]
    return Rival(name, rules[name][-1], own.years[scored], min(theirs), ours)
