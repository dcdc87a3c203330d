"""What every form that edits the data ends with: a button that applies what was previewed, and the saving."""

import streamlit as st

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from pages.state import datasets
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
    try:
        datasets.revise(edited)
    except InputError as refusal:
        st.error(show.plain(refusal))
        return False
    st.session_state["edits_made"] = edits_made() + 1
    return True


def edits_made() -> int:
    """By this visitor. In a widget's key, it empties a form once that is saved, and not when a colleague saves."""
    return int(st.session_state.get("edits_made", 0))
