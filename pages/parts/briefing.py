"""The briefing's controls: stepping through the slides, and proposing a goal or changing a predictor under a slide."""

from functools import partial

import streamlit as st

from forecast_core import settings
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers
from forecast_core.formatting import unit
from forecast_core.topics.what_if.numbers import Slider, sliders, with_change
from pages.state import address
from pages.state.view import View
from pages.widgets import controls, proposal


def step_buttons(keys: list[str], at: int) -> None:
    for label, to, shortcut in (("Back", at - 1, "Left"), ("Next", at + 1, "Right")):
        beyond = not 0 <= to < len(keys)
        step = partial(address.put, "screen", keys[at if beyond else to])
        st.button(label, key=f"slide_{label.lower()}", on_click=step, disabled=beyond, shortcut=shortcut)


def what_if_button(changing: bool) -> None:
    """A button, since Streamlit ignores the arrow keys for as long as a switch has the focus."""
    switch = partial(address.put, "changing", None if changing else "yes")
    st.button("What if", key="changing", on_click=switch, type="primary" if changing else "secondary", shortcut="W")


def what_if_sliders(view: View, result: Forecast, unchanged: Forecast) -> None:
    with st.container(key="what_if_sliders", horizontal=True, vertical_alignment="center", gap="small"):
        river = controls.choose("River", "river", {name: name for name in forecast_rivers(result)}, width=120)
        proposal.draw(result, river)
        if predictors := sliders(result, unchanged, river):
            label = controls.choose("Predictor", "count", {label: label for label in predictors}, width=195)
            with st.container(width=130):
                _slider(unchanged, predictors[label], f"slide_count_{river}_{label}")
        proposal.reset_button(view.settings)


def _slider(unchanged: Forecast, slider: Slider, key: str) -> None:
    """Each river has its own slider, and a new one after a reset, so that a press that arrives late changes nothing."""
    resets, (size, name) = proposal.reset_count(), unit(unchanged.total)
    label = f"Count, in {name.removesuffix(' of fish')}"

    def store(value: float) -> None:
        if resets == proposal.reset_count():
            changes = settings.from_text(address.choices())[0].what_if  # with any that this same click has made
            address.put("what_if", with_change(changes, slider.setting._replace(value=round(value * size))))

    limits = {"min_value": 0.0, "max_value": slider.highest / size, "step": slider.step / size}
    value = round(slider.position / size, slider.decimals(size))
    controls.bound(st.slider, f"{key}_{resets}", value, store, label, format=f"%.{slider.decimals(size)}f", **limits)
