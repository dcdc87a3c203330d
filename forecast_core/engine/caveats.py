"""What a reader of a forecast must be told about how it was made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from forecast_core.data import ages
from forecast_core.data.off_years import parity
from forecast_core.engine import overrides, stand_in
from forecast_core.engine.correction import Correction, why_not_applied
from forecast_core.engine.goals import proposal_note, proposals
from forecast_core.formatting import fish, listed, span
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import MIN_YEARS, STALE_YEARS, ModelInputs
from forecast_core.models.methods import METHODS
from forecast_core.models.methods.base import FALLBACK, Combined, Method
from forecast_core.notes import Kind, Note, Severity, as_notes
from forecast_core.settings import CORRECTIONS, Settings, WhatIf
from forecast_core.stats.arrays import Array, lagged

SIMULATED = Note("Simulated data: these rivers and numbers are invented.", Kind.SIMULATED, Severity.ALERT)
NO_RANGE = Note("There are too few earlier hindcasts to give a range.", Kind.RANGE, Severity.WARNING)


def about_method(
    method: Method, inputs: ModelInputs, predictions: dict[str, Prediction], combined: Combined, cells: Array
) -> tuple[Note, ...]:
    """Where the running mean stood in for the method, and the method's own notes on anything else."""
    standing_in = tuple(stand_in.notes(method, inputs, predictions, combined, cells))
    already_said = {note.kind for note in standing_in}
    return (*standing_in, *(note for note in as_notes(combined.notes, Severity.ALERT) if note.kind not in already_said))


def about_ages(inputs: ModelInputs) -> Iterator[Note]:
    history = inputs.history
    if history.only_ages:
        both = ~np.isnan(history.run + history.run_of_all_ages)
        share = 100 * history.run[both].sum() / max(history.run_of_all_ages[both].sum(), 1)
        yield Note(
            f"This forecast is for {ages.in_words(history.only_ages)} only, {share:.0f}% of past runs. Every run "
            "shown leaves out the other ages.",
            Kind.LEFT_OUT,
            Severity.ALERT,
        )
    if (assumed := history.ages_assumed & inputs.scope.active[:, -1]).any():
        where = listed(np.array(history.stocks)[assumed])
        text = f"No sibling model is fitted for {where}: the ages were assumed, not sampled."
        yield Note(text, Kind.ASSUMPTION, Severity.WARNING, where)


def about_choices(settings: Settings) -> tuple[Note, ...]:
    counts = (change for change in settings.what_if if change.measure != "goal")
    proposed = map(proposal_note, proposals(settings))
    return (*map(overrides.describe, settings.overrides), *map(what_if, counts), *proposed)


def what_if(change: WhatIf) -> Note:
    age = "" if change.age == ages.ALL else f" at age {change.age}"
    when = f" in {change.year}" if change.year else ""
    text = f"What if: {change.stock} {change.measure}{age}{when} set to {fish(change.value)}, whatever the data say."
    return Note(text, Kind.WHAT_IF, Severity.ALERT, change.stock)


def about_models(
    settings: Settings, inputs: ModelInputs, predictions: Mapping[str, Prediction], combined: Combined
) -> Iterator[Note]:
    out_of_range, doubtful = np.zeros((2, *inputs.shape[:2]), dtype=bool)
    for name, prediction in predictions.items():
        used = combined.weights.get(name, np.zeros(inputs.shape))[..., -1] > 0
        out_of_range |= used & _extrapolated(prediction)
        doubtful |= prediction.rejected.get("placeholder", np.zeros(inputs.shape, dtype=bool))[..., -1]
    if where := inputs.named(out_of_range & inputs.scope.major[..., -1]):
        yield Note(
            f"Extrapolated for {where}: a predictor is outside the range of its fit.",
            Kind.EXTRAPOLATION,
            Severity.WARNING,
            where,
        )
    if where := inputs.named(doubtful & inputs.scope.major[..., -1]):
        yield Note(
            f"The count of 1 behind {where} looks like a placeholder, so nothing is forecast from it.",
            Kind.DOUBTFUL_DATA,
            Severity.WARNING,
            where,
        )
    if (line := predictions.get("sibling")) and line.p is not None and "sibling" in combined.weights:
        weak = (combined.weights["sibling"][..., -1] > 0) & (line.p[..., -1] > settings.significance)
        if where := inputs.named(weak & np.equal(inputs.ages, ages.ALL)):
            text = f"Jacks have been a weak guide to the next run for {where}: the slope is not significant."
            yield Note(text, Kind.METHOD, Severity.WARNING, where)
    if settings.method not in METHODS and settings.method != FALLBACK:
        yield from _own_limits(inputs, predictions[settings.method], settings.level)


def _extrapolated(prediction: Prediction) -> Array:
    out_of_range = np.zeros(prediction.point.shape[:2], dtype=bool)
    if prediction.extrapolated is not None:
        out_of_range |= prediction.extrapolated[..., -1]
    if prediction.fitted_range and prediction.predictor is not None:
        x, low, high = (values[..., -1] for values in (prediction.predictor, *prediction.fitted_range))
        out_of_range |= (x > 0) & ((x < low) | (x > high))
    return out_of_range


def _own_limits(inputs: ModelInputs, prediction: Prediction, level: float) -> Iterator[Note]:
    """Where a stock is one regression, as pink salmon are, readers expect that regression's limits."""
    wanted = inputs.scope.wanted[..., -1]
    only_age = wanted & (wanted.sum(axis=1, keepdims=True) == 1) & ~np.isnan(prediction.usable[..., -1])
    if prediction.limits and only_age.any():
        lower, upper = (limit[..., -1] for limit in prediction.limits(level))
        spans = (f"{inputs.history.stocks[s]} {span(lower[s, a], upper[s, a])}" for s, a in np.argwhere(only_age))
        yield Note(
            f"The model's own {100 * level:g}% prediction limits, before any correction: {listed(spans)}.",
            Kind.RANGE,
            Severity.INFO,
        )


def about_stocks(inputs: ModelInputs) -> Iterator[Note]:
    names, active = np.array(inputs.history.stocks), inputs.scope.active[:, -1]
    history = inputs.history
    off = history.off_years.expected[:, -1] & lagged(inputs.scope.active, fill=False)[:, -1]
    if off.any():
        where = listed(names[off])
        text = f"No run in {parity(history.year)} years, and so no {history.year} forecast, for {where}."
        yield Note(text, Kind.LEFT_OUT, Severity.WARNING, where)
    if (left_out := ~active & ~off).any():
        yield Note(
            f"Left out of the total: {listed(names[left_out])}. A stock needs {MIN_YEARS} years of returns "
            f"at each major age, one of them in the last {STALE_YEARS} years.",
            Kind.LEFT_OUT,
            Severity.WARNING,
            listed(names[left_out]),
        )
    if (late := active & np.isnan(lagged(history.run)[:, -1]) & (history.years_since_run == 1)).any():
        yield Note(
            f"No {inputs.history.year - 1} run is in the data for {listed(names[late])}: it is forecast from "
            "the predictors that it has, and that year is scored without it.",
            Kind.OUT_OF_DATE,
            Severity.WARNING,
            listed(names[late]),
        )


def about_correction(settings: Settings, correction: Correction) -> Iterator[Note]:
    kind = str(settings.correction)
    for side, model in correction.sides.items():
        where, reason = f" for the {side} side" if side else "", why_not_applied(kind, model)
        if not np.isnan(model.withheld[-1]):
            yield Note(f"The forecast{where} is not corrected: {reason}.", Kind.CORRECTION, Severity.ALERT, side)
        elif reason:
            yield Note(
                f"No {CORRECTIONS[kind]} correction was made{where}: {reason}.", Kind.CORRECTION, Severity.WARNING, side
            )
        elif not 0.5 <= model.factor[-1] <= 2:
            yield Note(
                f"The correction{where} multiplies the forecast by {model.factor[-1]:.2f}: treat it with caution.",
                Kind.CORRECTION,
                Severity.ALERT,
                side,
            )
