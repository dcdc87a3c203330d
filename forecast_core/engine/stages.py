"""The fitting stages, each remembered for the data and the few settings that it reads.

Every stage is a pure function. Its inputs from earlier stages are compared by identity, so changing the
correction refits nothing and changing the significance level rebuilds no arrays.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.dataset import Dataset
from forecast_core.data.history import history_before
from forecast_core.models import MODELS
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs, choose_scope
from forecast_core.models.methods import method_named, settings_read
from forecast_core.models.methods.base import Combined, Method
from forecast_core.settings import Settings, only

_scope = cached(choose_scope)
_model_inputs = cached(ModelInputs)


def window_starts(dataset: Dataset, settings: Settings) -> tuple[int, ...]:
    chosen = dict(settings.river_windows)
    windows = (chosen.get(s.name, s.window) if settings.window == "mixed" else settings.window for s in dataset.stocks)
    return tuple(settings.recent_start if window == "recent" else 0 for window in windows)


def model_inputs(dataset: Dataset, settings: Settings, minor_ages: bool = False) -> ModelInputs:
    """`settings` must name a year and a window."""
    assert settings.year is not None
    scope = _scope(history_before(dataset, settings.year, settings.ages), settings.ages, minor_ages)
    return _model_inputs(scope, window_starts(dataset, settings))


def predict(inputs: ModelInputs, model: str, settings: Settings) -> Prediction:
    return (_slow if MODELS[model].slow else _quick)(inputs, model, only(settings, *MODELS[model].reads))


def _predict(inputs: ModelInputs, model: str, settings: Settings) -> Prediction:
    prediction = MODELS[model].predict(inputs, settings)
    if MODELS[model].uses_siblings and inputs.history.ages_assumed.any():
        # Such a stock has no siblings in `inputs`, so nothing was fitted. This gives the reason.
        assumed = inputs.history.ages_assumed[:, None, None] & np.isnan(prediction.usable)
        rejected = {reason: applies & ~assumed for reason, applies in prediction.rejected.items()}
        return replace(prediction, rejected=rejected | {"ages_assumed": assumed})
    return prediction


# Browsing the quick models must not push out one that someone waited for.
_quick, _slow = cached(_predict), cached(_predict, protected=True)


def combine(inputs: ModelInputs, method: Method, settings: Settings) -> tuple[dict[str, Prediction], Combined]:
    return _combine(inputs, method.name, only(settings, *settings_read(method)))


def fit(dataset: Dataset, settings: Settings) -> tuple[dict[str, Prediction], Combined]:
    """The method's predictions and their combination, before any override. `settings` must be resolved."""
    method = method_named(settings.method)
    return combine(model_inputs(dataset, settings, method.minor_ages), method, settings)


@cached
def _combine(inputs: ModelInputs, name: str, settings: Settings) -> tuple[dict[str, Prediction], Combined]:
    method = method_named(name)
    predictions = {model: predict(inputs, model, settings) for model in method.models}
    return predictions, method.combine(inputs, predictions, settings)
