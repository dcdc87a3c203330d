"""The sidebar, the same on every page."""

from typing import Any

import streamlit as st

from forecast_core import settings
from forecast_core.data.dataset import RETURN, TEMPERATURE
from forecast_core.data.history import next_season, whole_history
from forecast_core.engine import harvest, pipeline
from forecast_core.engine.correction import corrected_groups
from forecast_core.models import MODELS
from forecast_core.models.methods import METHODS, method_named, settings_read
from forecast_core.present.glossary import TERMS
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings
from pages.common import address, controls, datasets, options
from pages.common.frame import View

_DEFAULTS = Settings()


def draw(view: View) -> None:
    with st.sidebar:
        labels = datasets.available() | {view.key: view.dataset.name}
        controls.bound(
            st.selectbox,
            "data",
            view.key,
            address.switch_data,
            "Data set",
            list(labels),
            format_func=labels.__getitem__,
        )
        if RETURN not in view.dataset.measures:
            return
        years = {str(year): str(year) for year in [*pipeline.forecast_years(view.dataset), view.settings.year] if year}
        tip = "A past year is forecast from the years before it, and shown beside what came."
        controls.choose("Forecast year", "year", years, str(next_season(whole_history(view.dataset))), help=tip)
        main_choices(view)
        if (more := controls.folded("More settings", "settings")).open:
            with more:
                _models(view)
                _correction(view)
                _harvest(view)
                st.button("Reset all settings", on_click=_reset)


def main_choices(view: View, compact: bool = False) -> None:
    method = method_named(view.settings.method)
    methods = {name: each.label for name, each in METHODS.items()}
    methods |= {name: f"One model: {each.label}" for name, each in MODELS.items() if not compact or name == method.name}
    controls.choose(
        "Method", "method", methods, _DEFAULTS.method, help=method.summary, width=190 if compact else "stretch"
    )
    controls.choose("Window", "window", WINDOWS, method.window, buttons=True, help=TERMS["Window"])
    controls.choose(
        "Correction", "correction", CORRECTIONS, method.correction, buttons=True, wrap=True, help=TERMS["Correction"]
    )


def _number(view: View, label: str, name: str, scale: float = 1, **more: Any) -> None:
    controls.number(label, name, getattr(view.settings, name), getattr(_DEFAULTS, name), scale, **more)


def _models(view: View) -> None:
    stocks, chosen = view.dataset.stocks, dict(view.settings.river_windows)
    _number(view, "Recent window starts in", "recent_start", min_value=1800, max_value=2201)

    def store(recent: list[str]) -> None:
        windows = [(s.name, "recent" if s.name in recent else "all") for s in stocks]
        address.put(
            "river_windows",
            [pair for pair, s in zip(windows, stocks, strict=True) if pair[1] != s.window] or None,
        )

    recent = [stock.name for stock in stocks if chosen.get(stock.name, stock.window) == "recent"]
    controls.bound(
        st.multiselect,
        "river_windows",
        recent,
        store,
        "Recent rivers under Mixed",
        [s.name for s in stocks],
        placeholder="None",
    )
    if ages := list(whole_history(view.dataset).ages):
        tip = "The ages that are forecast. By default, those making 5% or more of earlier returns."
        controls.several(
            "Major ages",
            "ages",
            ages,
            list(view.settings.ages or ()),
            None,
            placeholder="5% or more of returns",
            help=tip,
        )
    options.draw(view, settings_read(method_named(view.settings.method)))


def _correction(view: View) -> None:
    if sides := list(view.dataset.sides):
        now, usual = (
            [side for side in corrected_groups(view.dataset, each) if side] for each in (view.settings, _DEFAULTS)
        )
        controls.several(
            "Sides to correct", "corrected_sides", sides, now, usual, placeholder="None", help=TERMS["Side"]
        )
    _number(view, "Years in the Average correction", "correction_years", min_value=3, max_value=50)
    _number(
        view,
        "Range (%)",
        "level",
        100,
        min_value=50.0,
        max_value=99.0,
        step=5.0,
        format="%g",
        help=TERMS["Range"],
    )
    if not method_named(view.settings.method).distribution:
        controls.choose(
            "Range from",
            "interval_errors",
            {"adjusted": "Corrected errors", "unadjusted": "Unadjusted errors"},
        )


def _harvest(view: View) -> None:
    controls.choose(
        "Escapement goal",
        "goal",
        {"middle": "Middle of its range", "lower": "Lower end of its range"},
        help=TERMS["Goal"],
    )
    share, usual = harvest.interception(view.dataset, view.settings).share, view.dataset.interception
    limits: dict[str, Any] = {"min_value": 0.0, "max_value": 100.0, "step": 0.5, "format": "%g"}
    controls.number(
        "Intercepted (%)", "interception_share", share, usual.share, 100, help=TERMS["Intercepted"], **limits
    )
    controls.choose(
        "That is a share of", "interception_basis", {"run": "The run", "harvest": "The harvest"}, usual.basis
    )
    if len(temperatures := view.dataset.named(TEMPERATURE)) > 1:
        controls.choose("Temperature series", "temperature", temperatures)


def _reset() -> None:
    for name in settings.NAMES:
        address.put(name, None)
