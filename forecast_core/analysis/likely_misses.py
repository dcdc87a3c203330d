"""Where a forecast is most likely to miss, by the rules behind the 1991 report's table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.explanation import predictor_name
from forecast_core.data import ages
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed
from forecast_core.models import MODELS
from forecast_core.models.base import Prediction
from forecast_core.stats.arrays import Array, earlier_range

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
    """Of the models of the method shown. The ages with the most fish come first."""
    inputs = result.inputs
    overridden = {(each.stock, each.age) for each in result.settings.overrides if each.value is not None}
    predictors = {name: _past_range(result, each) for name, each in result.members.items() if MODELS[name].predictor}
    cells = zip(*np.nonzero(inputs.scope.major[..., -1]), strict=True)
    for stock, age in sorted(cells, key=lambda cell: -result.cells[*cell, -1]):
        river, label = inputs.history.stocks[stock], inputs.ages[age]
        if (river, label) in overridden:
            continue
        cell, ordinary, directions = (stock, age, -1), [], set()
        reasons: dict[str, str] = {}  # by predictor, which several models may share
        for model, ends in predictors.items():
            prediction, name = result.members[model], predictor_name(model, label)
            dropped = "out_of_range" in prediction.rejected and prediction.rejected["out_of_range"][cell]
            used = model in result.combined.weights and result.combined.weights[model][cell] > 0
            if ends is None or not (dropped or used):
                continue
            value, low, high = ends[:, stock, age]
            if value > 0 and (value > high or value < low):
                side, end = ("above the highest", high) if value > high else ("below the lowest", low)
                effect = "so that model is left out" if dropped else "so the forecast reaches beyond its data"
                reasons.setdefault(name, f"{name} ({fish(value)}) are {side} in the fit ({fish(end)}), {effect}.")
                # A model that is left out takes its news with it. One that is kept may err either way.
                directions.add("either" if not dropped else "larger" if value > high else "smaller")
            elif value > 0:
                ordinary.append(name)
        if reasons:
            within = [name.lower() for name in dict.fromkeys(ordinary) if name not in reasons]
            sentences = [*reasons.values(), *([f"{listed(within).capitalize()} are within range."] if within else [])]
            direction = directions.pop() if len(directions) == 1 else "either"
            brief = f"a predictor{'' if label == ages.ALL else f' of age {label}'} is outside its past range"
            yield LikelyMiss(river, label, direction, " ".join(sentences), brief)


def _past_range(result: Forecast, prediction: Prediction) -> Array | None:
    """[this year's predictor, the lowest in the fit, the highest; stock, age]."""
    if prediction.predictor is None:
        return None
    fitted = np.where(np.isnan(result.inputs.returns), np.nan, prediction.predictor)
    ends = prediction.fitted_range or earlier_range(fitted)
    return np.stack([each[..., -1] for each in (prediction.predictor, *ends)])


def _biased_sides(result: Forecast) -> Iterator[LikelyMiss]:
    recent = range(result.year - result.settings.correction_years, result.year)
    for aggregate, members in result.hierarchy.groups.items():
        if (
            aggregate.level != ("side" if result.dataset.sides else "total")
            or (result.correction.factor[members, -1] != 1).any()
        ):
            continue
        record = track_record.record(result, aggregate).within(recent)
        bias, years = record.scores.mpe, int((record.actual > 0).sum())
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
