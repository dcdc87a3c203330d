"""What every form that changes stored data ends with: a button that applies what was previewed, and the saving."""

from collections.abc import Callable

import streamlit as st

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from pages.state import changes
from pages.state.view import View
from pages.widgets import show


def apply_button(key: str, *previewed: object, label: str = "Apply") -> bool:
    """Whether it was pressed, and `previewed` is still what the visitor saw. Tables are compared by their cells."""
    now = [item.to_csv() if hasattr(item, "to_csv") else item for item in previewed]
    seen, st.session_state[f"previewed_{key}"] = st.session_state.get(f"previewed_{key}"), now
    pressed = st.button(label, type="primary", key=key)
    if pressed and seen != now:
        st.warning(f"Nothing was saved, since the entries or the data have just changed. Check, then press {label}.")
    return pressed and seen == now


def save(view: View, edited: Dataset, change: str = "") -> bool:
    """Save an edit of the view's data. If that is refused, say why and return False."""
    if saved := _succeeds(changes.revise, view, edited, change):
        st.session_state["edits_made"] = edits_made() + 1
    return saved


def make(change: Callable[..., object], *args: object) -> None:
    """Make one of the changes in `state/changes.py` and draw the page again, or else say why it was refused."""
    if _succeeds(change, *args):
        st.rerun()


def edits_made() -> int:
    """By this visitor. In a widget's key, it empties a form once that is saved, and not when a colleague saves."""
    return int(st.session_state.get("edits_made", 0))


def _succeeds(change: Callable[..., object], *args: object) -> bool:
    try:
        change(*args)
    except InputError as refusal:
        st.error(show.plain(refusal))
        return False
    return True
