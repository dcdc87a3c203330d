"""The fitting stages, each remembered for the data and the few settings that it reads.

Every stage is a pure function. Its inputs from earlier stages are compared by identity, so changing the
correction refits nothing and changing the significance level rebuilds no arrays.
"""

from __future__ import annotations

from functools import lru_cache

from forecast_core.dataset import Dataset
from forecast_core.history import History, whole_history
from forecast_core.methods import method_named, settings_read
from forecast_core.methods.base import Combined, Method
from forecast_core.models import MODELS
from forecast_core.models.base import Prediction
from forecast_core.panel import Panel, choose_scope
from forecast_core.settings import Settings, only

# Sized for ten visitors. The early stages are small, and losing one would orphan every fit made from it.
everything = lru_cache(maxsize=16)(whole_history)
_scope = lru_cache(maxsize=64)(choose_scope)
_panel = lru_cache(maxsize=96)(Panel)


@lru_cache(maxsize=32)
def history(dataset: Dataset, year: int) -> History:
    whole = everything(dataset)
    return whole if year == whole.year else History(dataset, year)


def window_starts(dataset: Dataset, settings: Settings) -> tuple[int, ...]:
    chosen = dict(settings.river_windows)
    windows = (chosen.get(s.name, s.window) if settings.window == "mixed" else settings.window for s in dataset.stocks)
    return tuple(settings.recent_start if window == "recent" else 0 for window in windows)


def panel(dataset: Dataset, settings: Settings, minor_ages: bool = False) -> Panel:
    """`settings` must name a year and a window."""
    assert settings.year is not None
    scope = _scope(history(dataset, settings.year), settings.ages, minor_ages)
    return _panel(scope, window_starts(dataset, settings))


def predict(panel: Panel, model: str, settings: Settings) -> Prediction:
    return (_slow if MODELS[model].slow else _quick)(panel, model, only(settings, *MODELS[model].reads))


def _predict(panel: Panel, model: str, settings: Settings) -> Prediction:
    return MODELS[model].predict(panel, settings)


# Kept apart, so that browsing the quick models never pushes out one that someone waited for.
_quick, _slow = lru_cache(maxsize=256)(_predict), lru_cache(maxsize=24)(_predict)


def combine(panel: Panel, method: Method, settings: Settings) -> tuple[dict[str, Prediction], Combined]:
    return _combine(panel, method.name, only(settings, *settings_read(method)))


@lru_cache(maxsize=48)
def _combine(panel: Panel, name: str, settings: Settings) -> tuple[dict[str, Prediction], Combined]:
    method = method_named(name)
    predictions = {model: predict(panel, model, settings) for model in method.models}
    return predictions, method.combine(panel, predictions, settings)


def forget() -> None:
    """Empty the caches, as benchmarks must."""
    for cache in (everything, history, _scope, _panel, _quick, _slow, _combine):
        cache.cache_clear()
