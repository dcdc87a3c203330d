"""What lies behind a forecast: the steps from the last run, the models that carry it, and where it may miss."""

from collections.abc import Iterator
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import stages, stand_in
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, lean, listed
from forecast_core.models import MODELS
from forecast_core.models.base import Prediction
from forecast_core.stats.arrays import Array, earlier_range
from forecast_core.topics.hindcasts.numbers import hindcast_record

_BIAS_PERCENT = 10  # a mean error this large counts as a history of bias
_LEADING_SHARE = 0.2


class Part(StrEnum):
    LAST_RUN = auto()
    AGE = auto()
    OTHER_AGES = auto()
    UNCOUNTED = auto()  # rivers that are forecast but whose last run is unknown
    CORRECTION = auto()
    OVERRIDES = auto()
    FORECAST = auto()


class Step(NamedTuple):
    part: Part
    label: str
    fish: float  # a level for the first and last steps, and a change for those between
    age: str = ages.ALL


def steps_from_last_run(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> list[Step]:
    """From the last run to the forecast of a river or a group. All but the last step add up to the last.

    There are none if no river's last run is known.
    """
    inputs = result.inputs
    members = np.array(_forecast_stocks(result, aggregate), dtype=int)
    last_run = _in_last_run(result, inputs.history.run)[members]
    counted, uncounted = members[~np.isnan(last_run)], members[np.isnan(last_run)]
    if not len(counted):
        return []
    # What the method gives before any override, so that a chosen model's effect is not credited to an age.
    own = stages.fit(result.dataset, result.settings)[1].point[..., -1]
    own = np.nan_to_num(np.where(np.isnan(result.cells[..., -1]), np.nan, own))
    corrected = own * result.correction.factor[:, -1:]
    last_returns = _in_last_run(result, inputs.by_age(inputs.history.returned))
    compared = (inputs.scope.major[..., -1] & ~np.isnan(last_returns))[counted]
    change = np.where(compared, (own - last_returns)[counted], 0)

    found = [Step(Part.LAST_RUN, _last_run_label(result, counted), float(np.nansum(last_run)))]
    for index in np.flatnonzero(compared.any(axis=0)):
        age = inputs.ages[index]
        label = "The models" if age == ages.ALL else f"Age {age}"
        found.append(Step(Part.AGE, label, float(change[:, index].sum()), age))
    rest = own[counted].sum() - np.nansum(last_run) - change.sum()
    names = listed(np.array(inputs.history.stocks)[uncounted], most=3)
    optional = (
        (Part.OTHER_AGES, _other_ages_label(result, counted, compared), rest),
        (Part.UNCOUNTED, f"{names}, with no last run", own[uncounted].sum()),
        (Part.CORRECTION, "Correction", (corrected - own)[members].sum()),
        (Part.OVERRIDES, "Overrides", (np.nan_to_num(result.cells[..., -1]) - corrected)[members].sum()),
    )
    total = float(np.nansum(result.cells[members, :, -1]))
    rounding = 1e-12 * max(total, found[0].fish)
    found += [Step(part, label, float(fish)) for part, label, fish in optional if abs(fish) > rounding]
    return [*found, Step(Part.FORECAST, f"{result.year} forecast", total)]


def last_run_year(result: Forecast, river: str) -> int:
    """Last year, or the year before for a river that does not run every year."""
    history = result.inputs.history
    return result.year - int(history.years_since_run[history.stocks.index(river)])


def model_shares(result: Forecast, river: str) -> dict[str, float]:
    """Each model's weight, averaged over ages by their size, largest first. An analyst's number is no model's."""
    stock = result.inputs.history.stocks.index(river)
    size = np.nan_to_num(result.unadjusted_cells[stock, :, -1])
    total = size.sum()
    for override in result.settings.overrides:
        if override.stock == river and override.value is not None:
            index = result.inputs.ages.index(override.age)
            total, size[index] = total - size[index] + override.value, 0
    shares = {name: float(weights[stock, :, -1] @ size) for name, weights in result.combined.weights.items()}
    return {name: shares[name] / total for name in sorted(shares, key=lambda name: -shares[name]) if shares[name]}


def stand_in_share(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> float:
    """The part of a forecast, from 0 to 1, that is the mean return because the chosen models could not be used."""
    return stand_in.share(result.method, result.combined, result.unadjusted_cells, result.hierarchy.members(aggregate))


def predictor_name(model: str, age: str) -> str:
    """What a model forecasts from. A stock with no ages has no siblings but its jacks."""
    return "Jacks" if age == ages.ALL and MODELS[model].has_sibling_predictor else MODELS[model].predictor


def siblings_behind(result: Forecast, river: str, age: str) -> tuple[float, float] | None:
    """The younger siblings behind this forecast and behind last year's return, if the forecast uses them."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    before, now = inputs.siblings[cell][-2:]
    used = (name for name, weights in result.combined.weights.items() if weights[cell][-1] > 0)
    if np.isnan(before + now) or not any(MODELS[name].has_sibling_predictor for name in used):
        return None
    return float(now), float(before)


def _forecast_stocks(result: Forecast, aggregate: Aggregate) -> list[int]:
    return [stock for stock in result.hierarchy.members(aggregate) if not np.isnan(result.cells[stock, :, -1]).all()]


def _in_last_run(result: Forecast, values: Array) -> Array:
    """The values [stock, ..., year] of every stock's last run, as [stock, ...]."""
    back = result.inputs.history.years_since_run
    return np.asarray(values[np.arange(len(back)), ..., -1 - back])


def _last_run_label(result: Forecast, stocks: Array) -> str:
    years = np.unique(result.year - result.inputs.history.years_since_run[stocks])
    return f"{years[0]} run" if len(years) == 1 else f"Last runs ({listed(years)})"


def _other_ages_label(result: Forecast, stocks: Array, compared: Array) -> str:
    if not compared.any():
        return "The models"
    return "Other ages" if (result.inputs.scope.wanted[stocks, :, -1] & ~compared).any() else "Ages not forecast"


class LikelyMiss(NamedTuple):
    where: str
    age: str
    direction: str  # whether the run is likely to be "larger" or "smaller" than forecast, or "either"
    reason: str
    brief: str  # the reason as a clause


def likely_misses(result: Forecast) -> list[LikelyMiss]:
    return [*_biased_sides(result), *_unusual_predictors(result)]


def _unusual_predictors(result: Forecast) -> Iterator[LikelyMiss]:
    """The ages whose predictor lies outside the range of its fit, those with the most fish first."""
    inputs = result.inputs
    overridden = {(choice.stock, choice.age) for choice in result.settings.overrides if choice.value is not None}
    predictors = {
        name: _past_range(result, member) for name, member in result.members.items() if MODELS[name].predictor
    }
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
    """This year's predictor and the lowest and highest in its fit, as [3, stock, age]."""
    if prediction.predictor is None:
        return None
    fitted = np.where(np.isnan(result.inputs.returns), np.nan, prediction.predictor)
    ends = prediction.fitted_range or earlier_range(fitted)
    return np.stack([values[..., -1] for values in (prediction.predictor, *ends)])


def _biased_sides(result: Forecast) -> Iterator[LikelyMiss]:
    recent = range(result.year - result.settings.correction_years, result.year)
    for aggregate, members in result.hierarchy.groups.items():
        if (
            aggregate.level != ("side" if result.dataset.sides else "total")
            or (result.correction.factor[members, -1] != 1).any()
        ):
            continue
        record = hindcast_record(result, aggregate).within(recent)
        bias, years = record.scores.mpe, int((record.actual > 0).sum())
        if years >= 3 and abs(bias) >= _BIAS_PERCENT:
            by_age = np.nansum(result.cells[members, :, -1], axis=0)
            leading = [
                age for age, n in zip(result.inputs.ages, by_age, strict=True) if n >= _LEADING_SHARE * by_age.sum()
            ]
            direction = "larger" if bias < 0 else "smaller"
            reason = f"Not corrected, and its last {years} hindcasts {lean(bias)}."
            yield LikelyMiss(aggregate.label, listed(leading), direction, reason, f"its recent hindcasts {lean(bias)}")
