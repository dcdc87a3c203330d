"""An analyst's own choice of model, or own number, for one river and age in the forecast year."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from forecast_core.data import ages
from forecast_core.engine import stages
from forecast_core.errors import InputError
from forecast_core.formatting import fish, listed
from forecast_core.models import MODELS
from forecast_core.models.base import REASONS, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import Combined
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import Override, Settings
from forecast_core.stats.arrays import Array


def with_chosen_models(
    inputs: ModelInputs, predictions: Mapping[str, Prediction], combined: Combined, settings: Settings
) -> tuple[dict[str, Prediction], Combined]:
    """A chosen model replaces the method's combination before the correction, even if it failed its checks."""
    predictions = dict(predictions)
    for override in settings.overrides:
        if override.model is None:
            continue
        cell = _cell(inputs, override)
        chosen = predictions[override.model] = stages.predict(inputs, override.model, settings)
        if not np.isfinite(chosen.point[cell]):
            raise InputError(f"{MODELS[override.model].label} has no prediction for {override.stock} {override.age}.")
        point = combined.point.copy()
        weights = {name: np.array(weight, float) for name, weight in combined.weights.items()}
        point[cell] = max(chosen.point[cell], 0)
        weights.setdefault(override.model, np.zeros(point.shape))
        for name, weight in weights.items():
            weight[cell] = name == override.model
        failures = [REASONS[reason].lower() for reason, applies in chosen.rejected.items() if applies[cell]]
        notes = combined.notes
        if failures:
            text = f"The model chosen for {override.stock} {override.age} did not pass its checks: {listed(failures)}."
            notes += (Note(text, Kind.OVERRIDE, Severity.ALERT, override.stock),)
        combined = replace(combined, point=point, weights=weights, notes=notes)
    return predictions, combined


def with_chosen_numbers(inputs: ModelInputs, adjusted: Array, settings: Settings) -> Array:
    """A number is final: it is set after the correction."""
    adjusted = adjusted.copy()
    for override in settings.overrides:
        if override.value is not None and not np.isnan(adjusted[cell := _cell(inputs, override)]):
            adjusted[cell] = override.value
    return adjusted


def describe(override: Override) -> Note:
    choice = f"the {MODELS[override.model].label} model" if override.model else f"{fish(override.value or 0)} fish"
    where = override.stock if override.age == ages.ALL else f"{override.stock}, age {override.age},"
    text = f"* Override: {where} is set to {choice}. Reason: {override.reason}"
    return Note(text, Kind.OVERRIDE, Severity.ALERT, override.stock)


def _cell(inputs: ModelInputs, override: Override) -> tuple[int, int, int]:
    if override.age in inputs.ages:
        cell = inputs.history.stocks.index(override.stock), inputs.ages.index(override.age), -1
        if inputs.scope.wanted[cell]:
            return cell
    raise InputError(
        f"There is an override for {override.stock}, age {override.age}, which these settings do not forecast. "
        "Remove it, or change the settings."
    )
