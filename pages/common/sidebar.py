"""The sidebar, the same on every page."""

import streamlit as st

from forecast_core import settings
from forecast_core.data.dataset import RETURN, TEMPERATURE
from forecast_core.data.history import next_season, whole_history
from forecast_core.engine import pipeline
from forecast_core.engine.correction import corrected_groups
from forecast_core.models import MODELS
from forecast_core.models.methods import METHODS, method_named, settings_read
from forecast_core.settings import Settings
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
        coming = str(next_season(whole_history(view.dataset)))
        controls.choose(name="year", options=years, default=coming, **options.wording("year"))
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
    options.control(view, "window", method.window, buttons=True)
    options.control(view, "correction", method.correction, buttons=True, wrap=True)


def _models(view: View) -> None:
    stocks, chosen = view.dataset.stocks, dict(view.settings.river_windows)
    options.control(view, "recent_start")

    def store(recent: list[str]) -> None:
        windows = {stock: "recent" if stock.name in recent else "all" for stock in stocks}
        changed = [(stock.name, window) for stock, window in windows.items() if window != stock.window]
        address.put("river_windows", changed or None)

    recent = [stock.name for stock in stocks if chosen.get(stock.name, stock.window) == "recent"]
    names = [stock.name for stock in stocks]
    controls.bound(
        st.multiselect,
        "river_windows",
        recent,
        store,
        options=names,
        placeholder="None",
        **options.wording("river_windows"),
    )
    if ages := list(whole_history(view.dataset).ages):
        _several("ages", ages, list(view.settings.ages or ()), None, "5% or more of returns")
    options.draw(view, settings_read(method_named(view.settings.method)))


def _several(name: str, offered: list[str], chosen: list[str], default: list[str] | None, placeholder: str) -> None:
    _, label, tip = settings.DECLARATIONS[name]
    controls.several(label, name, offered, chosen, default, placeholder=placeholder, help=tip)


def _correction(view: View) -> None:
    if sides := list(view.dataset.sides):
        now, usual = (
            [side for side in corrected_groups(view.dataset, each) if side] for each in (view.settings, _DEFAULTS)
        )
        _several("corrected_sides", sides, now, usual, "None")
    options.draw(view, ["correction_years", "level"])
    if not method_named(view.settings.method).distribution:
        options.control(view, "interval_errors")


def _harvest(view: View) -> None:
    options.control(view, "goal")
    options.control(view, "interception_share", view.dataset.interception.share)
    options.control(view, "interception_basis", view.dataset.interception.basis)
    if len(temperatures := view.dataset.named(TEMPERATURE)) > 1:
        controls.choose(name="temperature", options=temperatures, **options.wording("temperature"))


def _reset() -> None:
    for name in settings.NAMES:
        address.put(name, None)
