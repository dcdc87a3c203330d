"""Where a forecast is most likely to miss, by the rules behind the 1991 report's table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forecast_core.engine import stages
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed
from forecast_core.models import MODELS
from forecast_core.models.methods.adfg import COMPONENTS
from forecast_core.stats.scoring import mpe

_BIAS_PERCENT = 10  # a mean error this large counts as a history of bias
_LEADING_SHARE = 0.2


class LikelyMiss(NamedTuple):
    where: str
    age: str
    direction: str  # whether the run is likely to be "larger" or "smaller" than forecast, or "either"
    reason: str
    brief: str  # the reason as a clause


def likely_misses(result: Forecast) -> list[LikelyMiss]:
    return [*_biased_sides(result), *_unusual_predictors(result)]


def _unusual_predictors(result: Forecast) -> Iterator[LikelyMiss]:
    """Flagged whether or not the model was significant. The ages with the most fish come first."""
    inputs = result.inputs
    components = {model: stages.predict(inputs, model, result.settings) for model in COMPONENTS}
    cells = zip(*np.nonzero(inputs.scope.major[..., -1]), strict=True)
    for stock, age in sorted(cells, key=lambda cell: -result.cells[*cell, -1]):
        cell, reasons, ordinary, directions = (stock, age, -1), [], [], set()
        for model, each in components.items():
            if not each.fitted_range or each.predictor is None or each.rejected["too_few"][cell]:
                continue
            value, low, high = (values[cell] for values in (each.predictor, *each.fitted_range))
            name = MODELS[model].predictor
            if each.rejected["out_of_range"][cell]:
                side, end = ("above the highest", high) if value > high else ("below the lowest", low)
                directions.add("larger" if value > high else "smaller")
                reasons.append(f"{name} ({fish(value)}) are {side} in the fit ({fish(end)}).")
            elif value > 0:
                ordinary.append(name.lower())
        if reasons:
            reasons += [f"{listed(ordinary).capitalize()} are within range."] if ordinary else []
            direction = directions.pop() if len(directions) == 1 else "either"
            brief = f"a predictor of age {inputs.ages[age]} is outside its past range"
            yield LikelyMiss(inputs.history.stocks[stock], inputs.ages[age], direction, " ".join(reasons), brief)


def _biased_sides(result: Forecast) -> Iterator[LikelyMiss]:
    recent = slice(-1 - result.settings.correction_years, -1)
    for aggregate, members in result.hierarchy.groups.items():
        if (
            aggregate.level != ("side" if result.dataset.sides else "total")
            or (result.correction.factor[members, -1] != 1).any()
        ):
            continue
        row = result.hierarchy.row[aggregate]
        forecasts, actuals = result.sums.scored[row, recent], result.sums.actual[row, recent]
        bias, years = float(mpe(forecasts, actuals)), int((actuals > 0).sum())
        if years >= 3 and abs(bias) >= _BIAS_PERCENT:
            by_age = np.nansum(result.cells[members, :, -1], axis=0)
            leading = [
                age for age, n in zip(result.inputs.ages, by_age, strict=True) if n >= _LEADING_SHARE * by_age.sum()
            ]
            lean, direction = ("low", "larger") if bias < 0 else ("high", "smaller")
            reason = f"Not corrected, and its last {years} hindcasts ran {abs(bias):.0f}% {lean}."
            yield LikelyMiss(
                aggregate.label, listed(leading), direction, reason, f"its recent hindcasts ran {abs(bias):.0f}% {lean}"
            )
