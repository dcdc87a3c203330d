"""Controls for settings, drawn from their declarations."""

from collections.abc import Collection
from typing import Any

import streamlit as st

from forecast_core.data.dataset import ISSUED, RETURN
from forecast_core.settings import DECLARATIONS, Settings
from forecast_core.settings.declaration import Choice, Number
from pages.state import address
from pages.state.view import View
from pages.widgets import controls

_DEFAULTS = Settings()
_LAGS = range(1, 7)


def wording(name: str) -> dict[str, Any]:
    """A setting's label and help, as a widget takes them."""
    return {"label": DECLARATIONS[name].label, "help": DECLARATIONS[name].help}


def draw(view: View, names: Collection[str], place: str = "") -> None:
    """A control for each of these settings. `place` tells apart two sets on one page."""
    for name in DECLARATIONS:
        if name in names:
            control(view, name, place=place)


def control(view: View, name: str, default: Any = None, place: str = "", **more: Any) -> None:
    """`default` is what the method or the data set gives a setting that is left to it."""
    check, label, tip = DECLARATIONS[name]
    default = getattr(_DEFAULTS, name) if default is None else default
    if isinstance(check, Choice):
        controls.choose(label, name, check.options, default, place=place, help=tip, **more)
    elif isinstance(check, Number):
        scale, kind = 100 if check.percent else 1, int if check.whole else float
        limits = {"min_value": check.low, "max_value": check.high, "step": check.step}
        more |= {key: kind(round(scale * limit, 6)) for key, limit in limits.items()}
        more |= {"format": "%g"} if check.percent else {}
        chosen = getattr(view.settings, name)
        controls.number(label, name, default if chosen is None else chosen, default, scale, place, help=tip, **more)
    elif name == "covariates":
        _covariates(view, place)


def _covariates(view: View, place: str) -> None:
    dataset = view.dataset
    series = [m for m in dataset.measures if m not in dataset.named(ISSUED)]
    pairs = [*((measure, lag) for measure in series if measure != RETURN for lag in _LAGS), *view.settings.covariates]
    labels = {f"{measure}, {lag} year{'s' * (lag > 1)} before": (measure, lag) for measure, lag in pairs}
    chosen = [label for label, pair in labels.items() if pair in view.settings.covariates]

    def store(new: list[str]) -> None:
        address.put("covariates", [labels[label] for label in new] or None)

    controls.bound(
        st.multiselect,
        f"{place}covariates",
        chosen,
        store,
        options=list(labels),
        max_selections=8,
        **wording("covariates"),
    )
