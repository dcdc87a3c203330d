"""The ensemble's allowance for sea temperature, fitted to its own earlier errors."""

from typing import NamedTuple

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import TEMPERATURE, series_name
from forecast_core.formatting import listed, spans
from forecast_core.models.inputs import ModelInputs
from forecast_core.notes import Kind, Note, Severity
from forecast_core.stats.arrays import Array, earlier_sum, exp_weighted_mean, ratio
from forecast_core.stats.scoring import known_mean

_CLIMATE_DISCOUNT = 0.9  # a temperature is warm or cold against about the last ten years
_VARIANCE_DISCOUNT = 0.95
_PRIOR_CASES = 50  # of temperature having no effect
_OUTLIER = 3  # standard deviations
_EARNED = 2.58  # standard errors: the slope of a series that nobody chose must be significant at 1%


class Allowance(NamedTuple):
    effect: Array  # [stock, age, year]: what to add to a forecast's square root
    measure: str | None  # the series that moved the forecast year, if any did
    notes: tuple[Note, ...]


def allowance(inputs: ModelInputs, root: Array, sd: Array, chosen: str | None) -> Allowance:
    """For forecasts with these square roots, whose errors have had the standard deviation `sd`.

    The series is the `chosen` one, or else the one that the data set names. Failing both, each year takes the series
    that has best explained the errors before it, if any has done so beyond doubt.
    """
    offered = [measure for measure in inputs.history.measures if measure.partition(":")[0] == TEMPERATURE]
    choices = [measure for measure in (chosen, inputs.history.ensemble_temperature) if measure]
    named = next((measure for measure in choices if measure in offered), None)
    error = np.clip(ratio(np.sqrt(inputs.returns) - root, sd), -_OUTLIER, _OUTLIER)
    size = np.where(inputs.scope.major & ~np.isnan(error), sd * root, 0)  # big ages count for more
    weight = np.sqrt(np.nan_to_num(ratio(size * (size > 0).sum(axis=(0, 1)), size.sum(axis=(0, 1)))))

    effect, source = np.zeros(inputs.shape), None
    to_beat = np.full(len(inputs.years), -np.inf if named else _EARNED)
    for measure in [named] if named else offered:
        warmth = _warmth(inputs, measure)
        slope, evidence = _slope(warmth, error, weight)
        effect = np.where(evidence > to_beat, sd * warmth * slope, effect)
        source = measure if evidence[-1] > to_beat[-1] else source
        to_beat = np.maximum(to_beat, evidence)

    moved = bool(np.nan_to_num(effect[..., -1])[inputs.scope.wanted[..., -1]].any())
    notes = [_unknown_choice(choices[0]) if choices and choices[0] != named else None]
    if source:
        notes.append(_missing_years(inputs, source, moved))
    elif offered:
        notes.append(_none_earned(offered))
    return Allowance(effect, source if moved else None, tuple(filter(None, notes)))


def _slope(warmth: Array, error: Array, weight: Array) -> tuple[Array, Array]:
    """[year]: one slope for all rivers and ages of earlier errors on warmth, and its size in standard errors.

    Rivers share an ocean, so the standard error takes each year as one case.
    """
    products, squares = (np.nansum(weight * warmth * values, axis=(0, 1)) for values in (error, warmth))
    evidence = ratio(np.abs(earlier_sum(products)), np.sqrt(earlier_sum(products**2)))
    return earlier_sum(products) / (earlier_sum(squares) + _PRIOR_CASES), np.nan_to_num(evidence)


def _years_at_sea(inputs: ModelInputs) -> Array:
    """[age]. Two are assumed where the ocean age is unknown."""
    return np.array([ages.ocean(age) or 2 for age in inputs.ages])


def _warmth(inputs: ModelInputs, measure: str) -> Array:
    """How warm each age's years at sea were, from those of them that are known. Zero where none is."""
    counts, of_age = np.unique(_years_at_sea(inputs), return_inverse=True)
    earlier = np.stack([inputs.history.series(measure, lag=lag + 1) for lag in range(counts.max())], axis=-1)
    values = np.stack([known_mean(earlier[..., :count]) for count in counts], axis=1)
    return np.asarray(np.nan_to_num(_standardised(values))[:, of_age])


def _standardised(values: Array) -> Array:
    """Each year's departure from the years before it, in standard deviations."""
    departure = np.round(values - exp_weighted_mean(values, _CLIMATE_DISCOUNT), 9)
    score = ratio(departure, np.sqrt(exp_weighted_mean(departure**2, _VARIANCE_DISCOUNT)))
    return np.asarray(np.clip(score, -_OUTLIER, _OUTLIER))


def _missing_years(inputs: ModelInputs, measure: str, moved: bool) -> Note | None:
    """The major ages' years at sea that the series lacks, for the stocks that have the series at all."""
    history = inputs.history
    longest = (inputs.scope.major[..., -1] * _years_at_sea(inputs)).max(axis=1)
    longest = np.where(np.isnan(history.series(measure)).all(axis=1), 0, longest)
    missing = [
        history.year - lag
        for lag in range(longest.max(), 0, -1)
        if np.isnan(history.series(measure, lag=lag)[longest >= lag, -1]).any()
    ]
    if not missing:
        return None
    outcome = "uses the other years that these fish spent at sea" if moved else "makes no allowance for temperature"
    them = "it" if len(missing) == 1 else "them"
    remedy = (
        f"Type {them} in on the Data page, under Add a season, Temperatures."
        if history.is_shared(measure)
        else f"Add {them} from a file on the Data page, under Add a season."
    )
    text = f"The temperature series '{series_name(measure)}' lacks {spans(missing)}, so the forecast {outcome}."
    return Note(f"{text} {remedy}", Kind.METHOD, Severity.WARNING, measure)


def _none_earned(offered: list[str]) -> Note:
    names = listed(f"'{series_name(measure)}'" for measure in offered)
    return Note(
        f"The forecast makes no allowance for temperature: no series was chosen, and {names} "
        f"{'has' if len(offered) == 1 else 'have'} not clearly explained the errors of earlier hindcasts. "
        "To use one anyway, choose it as the Temperature series.",
        Kind.METHOD,
        Severity.INFO,
    )


def _unknown_choice(chosen: str) -> Note:
    text = f"The data have no series '{chosen[:80]}', so that choice of temperature was ignored."
    return Note(text, Kind.METHOD, Severity.WARNING)
