"""Widgets tied to a choice in the address. Having no state of their own, they survive a change of page."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from forecast_core import access, progress
from forecast_core.data import typed_numbers
from forecast_core.errors import InputError
from pages.state import address
from pages.widgets import show

_FISH_EXAMPLE = "1,800,000 or 1.8M"


def bound(
    widget: Callable[..., Any], key: str, value: Any, store: Callable[[Any], None], /, *args: Any, **options: Any
) -> None:
    """Draw a widget showing `value`, and call `store` when the visitor changes it."""
    key = f"control_{key}"
    # The browser redraws every widget whose state is set, even to what it was, which adds a tenth to a repaint.
    # It also drops whatever the visitor has pressed or typed there while the page was being drawn.
    if st.session_state.get(key, value) == value and (start := _starting_at(value, widget, args)):
        options |= start
    else:
        st.session_state[key] = value
    widget(*args, key=key, on_change=lambda: store(st.session_state[key]), **options)


def _starting_at(value: Any, widget: Callable[..., Any], args: tuple[Any, ...]) -> dict[str, Any] | None:
    """What a widget must be told, to show `value` in a browser that has yet to draw it."""
    if widget is st.selectbox:
        _label, offered = args
        return {"index": offered.index(value)}
    if widget is st.segmented_control:
        return {"default": value}
    return {"value": value} if widget in (st.checkbox, st.toggle, st.slider, st.text_input) else None


def choose(
    label: str,
    name: str,
    options: Mapping[str, str],
    default: str | None = None,
    *,
    buttons: bool = False,
    place: str = "",
    **widget_options: Any,
) -> str:
    """One of `options` (value: label). Buttons read Markdown in their labels, so users' text takes a menu."""
    default = default if default in options else next(iter(options))
    value = address.choices().get(name, default)
    value = value if value in options else default
    widget: Any = st.segmented_control if buttons else st.selectbox
    widget_options |= {"required": True} if buttons else {}

    def store(new: str) -> None:
        address.put(name, None if new == default else new)

    bound(widget, place + name, value, store, label, list(options), format_func=options.__getitem__, **widget_options)
    return str(value)


def number(
    label: str,
    name: str,
    value: float | None,
    default: float | None,
    scale: float = 1,
    place: str = "",
    **widget_options: Any,
) -> None:
    """A number shown multiplied by `scale`, as for a percentage."""

    def store(new: float | None) -> None:
        new = new if scale == 1 or new is None else round(new / scale, 8)
        address.put(name, None if new == default else new)

    shown = value if scale == 1 or value is None else round(value * scale, 6)
    widget_options |= {"value": None} if default is None else {}
    bound(st.number_input, place + name, shown, store, label, **widget_options)


def fish_input(label: str, key: str, value: float | None = None, **widget_options: Any) -> float | None:
    """A number of fish, as people type it. `None` while it is blank, or unreadable, which it says. Works in a form."""
    widget_options = {"placeholder": _FISH_EXAMPLE} | widget_options
    text = st.text_input(label, typed_numbers.shown(value), key=key, **widget_options)
    try:
        return typed_numbers.parse_fish(text)
    except InputError as error:
        st.error(show.plain(error))
        return None


def bound_fish_input(
    label: str, key: str, value: float | None, store: Callable[[float | None], None], **widget_options: Any
) -> None:
    """As `bound`, for a number of fish. A blank stores `None`. Unreadable text stores nothing, and it says so."""

    def read(text: str) -> None:
        try:
            store(typed_numbers.parse_fish(text))
        except InputError as error:
            st.session_state[f"refusal_{key}"] = str(error)

    widget_options = {"placeholder": _FISH_EXAMPLE} | widget_options
    bound(st.text_input, key, typed_numbers.shown(value), read, label, **widget_options)
    if refusal := st.session_state.pop(f"refusal_{key}", None):
        st.error(show.plain(refusal))


def number_column(tip: str | None = None) -> Any:
    """A grid's column of numbers, held as text: a number column would drop a pasted `1,800,000` without a word."""
    return st.column_config.TextColumn(help=tip, alignment="right")


def several(
    label: str, name: str, options: list[str], value: list[str], default: list[str] | None, **widget_options: Any
) -> None:
    def store(new: list[str]) -> None:
        address.put(name, None if set(new) == set(default or ()) else new)

    bound(st.multiselect, name, value, store, label, options, **widget_options)


def folded(label: str, key: str) -> Any:
    """An expander whose contents are computed only while it is `.open`."""
    return st.expander(label, key=f"fold_{key}", on_change="rerun")


def tabs(name: str, sections: Mapping[str, str], label: str = "Show", width: str = "stretch") -> str:
    """Which section of a page to show. Only that section is computed, and the address says which it is."""
    return choose(label, name, sections, buttons=True, label_visibility="collapsed", width=width)


def on_request(label: str, key: str, work: Callable[[], object]) -> None:
    """`work` must leave its result in a cache: the page is then drawn again, and finds it there."""
    if access.is_visitor():
        show.text(f"“{label}” is for editors only on this server.")
    elif st.button(label, key=key, type="primary"):
        bar = st.progress(0.0)
        with progress.reporting(lambda fraction, text: bar.progress(min(max(fraction, 0.0), 1.0), show.plain(text))):
            work()
        st.rerun()
