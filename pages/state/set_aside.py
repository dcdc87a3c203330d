"""Overrides that were made on another data set. They wait here, so that a change of data discards none."""

import streamlit as st


def overrides() -> dict[str, str]:
    """By the key of their data set, as they are written in the address."""
    return st.session_state.setdefault("overrides_set_aside", {})


def forget(key: str) -> None:
    overrides().pop(key, None)


def exchange(choices: dict[str, str], key: str) -> None:
    """Set aside the overrides among `choices`, and put in their place any that were made on the data set `key`."""
    if leaving := choices.pop("overrides", None):
        overrides()[choices.get("data", "")] = leaving
    if returning := overrides().pop(key, None):
        choices["overrides"] = returning
