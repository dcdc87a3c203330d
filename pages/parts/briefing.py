"""The briefing's controls: stepping through the slides, and changing a river's goal or predictor under a slide."""

from functools import partial

import streamlit as st

from forecast_core import settings
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers
from forecast_core.formatting import unit
from forecast_core.topics.what_if.numbers import Slider, sliders, with_change
from pages.state import address
from pages.state.view import View
from pages.widgets import controls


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
    with st.container(key="what_if_sliders", horizontal=True, vertical_alignment="center", gap="medium"):
        river = controls.choose("River", "river", {name: name for name in forecast_rivers(result)}, width=150)
        goal, predictors = sliders(result, unchanged, river)
        with st.container(key="goal_slider", width=300):
            _slider(unchanged, goal, "Goal", f"slide_goal_{river}")
        if predictors:
            label = controls.choose("Predictor", "count", {label: label for label in predictors}, width=220)
            with st.container(width=260):
                _slider(unchanged, predictors[label], "Count", f"slide_count_{river}_{label}")
        st.button("Reset changes", on_click=_reset, disabled=not view.settings.what_if)


def _reset() -> None:
    address.put("what_if", None)
    st.session_state["resets"] = _resets() + 1


def _resets() -> int:
    return int(st.session_state.get("resets", 0))


def _slider(unchanged: Forecast, slider: Slider, label: str, key: str) -> None:
    """Each river has its own slider, and a new one after a reset, so that a press that arrives late changes nothing."""
    resets, (size, name) = _resets(), unit(unchanged.total)
    label += f", in {name.removesuffix(' of fish')}"
    if slider.goal_range:
        lower, upper = (end / size for end in slider.goal_range)
        label += f" (its range: {lower:g} to {upper:g})" if upper > lower else f" (it is {lower:g})"
        start, end = (100 * limit / slider.highest for limit in slider.goal_range)
        st.html(f"<style>.st-key-goal_slider {{ --from: {start:.1f}%; --width: {end - start:.1f}%; }}</style>")

    def store(value: float) -> None:
        if resets == _resets():
            changes = settings.from_text(address.choices())[0].what_if  # with any that this same click has made
            address.put("what_if", with_change(changes, slider.setting._replace(value=round(value * size))))

    limits = {"min_value": 0.0, "max_value": slider.highest / size, "step": slider.step / size}
    value = round(slider.position / size, slider.decimals(size))
    controls.bound(st.slider, f"{key}_{resets}", value, store, label, format=f"%.{slider.decimals(size)}f", **limits)
