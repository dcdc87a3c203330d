"""The sidebar: the data set, and those settings that change the page beside it."""

from dataclasses import replace
from zlib import crc32

import streamlit as st

from forecast_core import settings
from forecast_core.data.dataset import RETURN, TEMPERATURE
from forecast_core.data.history import next_season, whole_history
from forecast_core.engine import pipeline
from forecast_core.engine.correction import corrected_sides
from forecast_core.engine.uncertainty import interval_shape
from forecast_core.models import MODELS
from forecast_core.models.methods import METHODS, method_named, settings_read
from forecast_core.models.short_list import SHORT_LIST
from forecast_core.settings import Settings
from pages.state import address, datasets
from pages.state.view import View
from pages.widgets import controls, options

_DEFAULTS = Settings()
_EVERY_GROUP = ("year", "method", "window", "correction", "range", "harvest")
# The groups of controls that act on a page, for the pages where some do not.
_GROUPS = {
    "rivers": ("year", "method", "window", "correction", "range"),
    "in_season": ("method", "window", "correction", "range", "harvest"),
    "productivity": ("year", "method", "window"),
    "models": ("year", "method", "window", "correction", "range"),
    "state_space": ("year", "window", "range"),
    "data": (),
    "reports": (),
    "glossary": (),
}


def draw(view: View, page: str) -> None:
    groups = _GROUPS.get(page, _EVERY_GROUP)
    with st.sidebar:
        labels = datasets.available(view.key)
        labels.setdefault(view.key, view.dataset.name)
        # The browser knows its choice by the label. After a change of title, that could be another data set's.
        controls.bound(
            st.selectbox,
            f"data_{crc32(labels[view.key].encode())}",
            view.key,
            address.switch_data,
            "Data set",
            list(labels),
            format_func=labels.__getitem__,
        )
        if not groups or RETURN not in view.dataset.measures:
            return
        if "year" in groups:
            _year(view)
        main_choices(view, groups=groups)
        if (more := controls.folded("More settings", "settings")).open:
            with more:
                _more_settings(view, groups, comparing=page == "hindcasts")
                st.button("Reset all settings", on_click=_reset)


def main_choices(view: View, compact: bool = False, groups: tuple[str, ...] = _EVERY_GROUP) -> None:
    """`compact` keeps them to one row, with no single model in the menu but the one in use."""
    method = method_named(view.settings.method)
    if "method" in groups:
        _method(view, compact)
    # The State-space page takes no method, so there the window is its own method's unless one is chosen.
    window = method.window if "method" in groups else METHODS["state-space"].window
    options.control(view, "window", window, buttons=True)
    if "correction" in groups:
        options.control(view, "correction", method.correction, buttons=True, wrap=True)


def _year(view: View) -> None:
    years = {str(year): str(year) for year in [*pipeline.forecast_years(view.dataset), view.settings.year] if year}
    coming = str(next_season(whole_history(view.dataset)))
    controls.choose(name="year", options=years, default=coming, **options.wording("year"))


def _method(view: View, compact: bool) -> None:
    method, all_models = method_named(view.settings.method), address.choices().get("menu") == "all"
    models = () if compact else MODELS if all_models else SHORT_LIST
    labels = {name: offered.label for name, offered in METHODS.items()}
    labels |= {name: f"One model: {MODELS[name].label}" for name in (*models, method.name) if name not in METHODS}
    controls.choose(
        "Method", "method", labels, _DEFAULTS.method, help=method.summary, width=190 if compact else "stretch"
    )
    if not compact:

        def store(wanted: bool) -> None:
            address.put("menu", "all" if wanted else None)

        tip = "Adds every other model to the menu. Some are there for comparison alone, and forecast very badly."
        controls.bound(st.checkbox, "menu", all_models, store, "List all models", help=tip)


def _more_settings(view: View, groups: tuple[str, ...], comparing: bool) -> None:
    """A setting shows while it acts or has been changed. A `comparing` page uses every window and correction."""
    method, changed = method_named(view.settings.method), settings.changed(view.settings)
    window, correction = view.settings.window or method.window, view.settings.correction or method.correction

    def shown(name: str, acts: bool) -> bool:
        return acts or comparing or name in changed

    if shown("recent_start", window != "all"):
        options.control(view, "recent_start")
    if shown("river_windows", window == "mixed"):
        _river_windows(view)
    if "method" in groups:
        if len(ages := list(whole_history(view.dataset).ages)) > 1:
            _several("ages", ages, list(view.settings.ages or ()), None, "5% or more of returns")
        options.draw(view, settings_read(method))
        if (temperatures := view.dataset.named(TEMPERATURE)).keys() - {view.dataset.ensemble_temperature}:
            offered = {"": "As the data set or the method has it"} | temperatures
            controls.choose(name="temperature", options=offered, **options.wording("temperature"))
    if "correction" in groups:
        if view.dataset.sides and shown("corrected_sides", correction != "none"):
            _corrected_sides(view)
        if shown("correction_years", correction == "average"):
            options.control(view, "correction_years")
    if "range" in groups:
        options.control(view, "level")
    if "range" in groups and "method" in groups and not method.draws:
        _range_shape(view)
    if "harvest" in groups:
        _harvest(view)


def _river_windows(view: View) -> None:
    stocks, chosen = view.dataset.stocks, dict(view.settings.river_windows)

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


def _several(name: str, offered: list[str], chosen: list[str], default: list[str] | None, placeholder: str) -> None:
    _, label, tip = settings.DECLARATIONS[name]
    controls.several(label, name, offered, chosen, default, placeholder=placeholder, help=tip)


def _corrected_sides(view: View) -> None:
    usual = corrected_sides(view.dataset, replace(view.settings, corrected_sides=None))
    _several("corrected_sides", list(view.dataset.sides), corrected_sides(view.dataset, view.settings), usual, "None")


def _range_shape(view: View) -> None:
    options.control(view, "interval", interval_shape(replace(view.settings, interval=None)))
    if interval_shape(view.settings) == "symmetric" and view.settings.method != "weighted":
        options.control(view, "interval_errors")


def _harvest(view: View) -> None:
    if any(stock.goal_lower is not None and stock.goal_upper is not None for stock in view.dataset.stocks):
        options.control(view, "goal")
    options.control(view, "interception_share", view.dataset.interception.share)
    if view.settings.interception_share or view.dataset.interception.share:
        options.control(view, "interception_basis", view.dataset.interception.basis)


def _reset() -> None:
    """Overrides are an analyst's own work, with their reasons, so only their own buttons remove them."""
    for name in set(settings.NAMES) - {"overrides"}:
        address.put(name, None)
    if "overrides" in address.choices():
        address.queue_message("The settings are reset. Overrides are kept: each has its own Remove button.")
    address.put("method", address.OPENING_METHOD)
