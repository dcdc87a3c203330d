"""Menus for a river and an age. Where there is only one, there is no menu."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from forecast_core.display.glossary import TERMS
from pages.state import address
from pages.widgets import controls, show


def river(names: Sequence[str], year: int, width: int = 320) -> str:
    """The address may name one, as a click on the map does."""
    if (asked := address.choices().get("river")) and asked not in names:
        st.info(show.plain(f"There is no {year} forecast for {asked[:60]}, so {names[0]} is shown."))
    if len(names) == 1:
        return names[0]
    return controls.choose("River", "river", {name: name for name in names}, width=width)


def age(ages: Sequence[str], default: str, **widget_options: Any) -> str:
    """The age shown is written to the address, since the default differs by page and moves with an override."""
    if len(ages) == 1:
        return ages[0]
    if (asked := address.choices().get("age")) and asked not in ages:
        st.info(show.plain(f"This river has no forecast at age {asked[:10]}, so age {default} is shown."))
    shown = controls.choose("Age", "age", {age: age for age in ages}, default, help=TERMS["Age"], **widget_options)
    address.put("age", shown)
    return shown
