"""Every choice, as text, in one place: kept for the visitor across pages and mirrored in the address."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from forecast_core.settings import NAMES, as_text
from pages.state import set_aside

OPENING_METHOD = "ensemble"
# Choices that name something in one data set, and mean nothing in another.
_DATASET_CHOICES = [
    *("year", "ages", "corrected_sides", "river_windows", "temperature"),
    *("interception_share", "interception_basis", "what_if", "covariates", "first_brood"),
    *("river", "age", "where", "from", "to", "pin", "count", "threshold", "levels"),
    *("broods_from", "broods_to", "season", "day", "place", "proposal", "start_from", "revision", "revised"),
]


def choices() -> dict[str, str]:
    return st.session_state.setdefault("choices", {})


def put(name: str, value: object) -> None:
    """`None` returns the choice to its default."""
    if value is None:
        choices().pop(name, None)
    else:
        choices()[name] = as_text(value)


def switch_data(key: str) -> None:
    set_aside.exchange(choices(), key)
    for name in _DATASET_CHOICES:
        put(name, None)
    put("data", key)
    st.session_state["switched_data"] = True


def forget_files() -> None:
    """The Data page names the files that it is reading, so that a reload finds them. Other pages' links must not."""
    for name in [name for name in choices() if name.endswith("_files")]:
        put(name, None)


def follow() -> bool:
    """Take up the address if the visitor has just opened it or gone back or forward to it, and say whether they have.

    At any other time the choices here are the truth. The browser sends its address with every click, and while the
    server is busy that address lags behind them.
    """
    requested, context = st.query_params.to_dict(), get_script_run_ctx()
    opened = "published" not in st.session_state
    if requested and (opened or (context and context.is_history_navigation)):
        st.session_state["choices"] = requested
        return True
    return opened


def names_a_setting() -> bool:
    """A pin is a set of settings too."""
    return any(name in choices() for name in (*NAMES, "pin"))


def publish() -> None:
    st.session_state["published"] = True
    if st.query_params.to_dict() != choices():
        st.query_params.from_dict(choices())


def queue_message(*messages: str) -> None:
    """Show these once, at the top of the page, when it is next drawn."""
    st.session_state.setdefault("messages", []).extend(messages)
