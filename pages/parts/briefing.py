"""Sliders that change a river's goal or one of its predictors while a briefing's slide stays in view."""

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers
from forecast_core.formatting import unit
from forecast_core.topics.what_if.numbers import Slider, sliders, with_change
from pages.state import address
from pages.state.view import View
from pages.widgets import controls


def what_if_sliders(view: View, result: Forecast, unchanged: Forecast) -> None:
    with st.container(key="what_if_sliders", horizontal=True, vertical_alignment="center", gap="medium"):
        river = controls.choose("River", "river", {name: name for name in forecast_rivers(result)}, width=150)
        goal, predictors = sliders(result, unchanged, river)
        with st.container(key="goal_slider", width=300):
            _slider(view, result, goal, "Goal", "slide_goal")
        if predictors:
            label = controls.choose("Predictor", "count", {label: label for label in predictors}, width=220)
            with st.container(width=260):
                _slider(view, result, predictors[label], "Count", "slide_count")
        st.button("Reset changes", on_click=address.put, args=("what_if", None), disabled=not view.settings.what_if)


def _slider(view: View, result: Forecast, slider: Slider, label: str, key: str) -> None:
    size, name = unit(result.total)
    label += f", in {name.removesuffix(' of fish')}"
    if slider.goal_range:
        lower, upper = (end / size for end in slider.goal_range)
        label += f" (its range: {lower:g} to {upper:g})" if upper > lower else f" (it is {lower:g})"
        start, end = (100 * each / slider.highest for each in slider.goal_range)
        st.html(f"<style>.st-key-goal_slider {{ --from: {start:.1f}%; --width: {end - start:.1f}%; }}</style>")

    def store(value: float) -> None:
        change = slider.setting._replace(value=round(value * size))
        address.put("what_if", with_change(view.settings.what_if, change))

    limits = {"min_value": 0.0, "max_value": slider.highest / size, "step": slider.step / size}
    value = round(slider.position / size, slider.decimals(size))
    controls.bound(st.slider, key, value, store, label, format=f"%.{slider.decimals(size)}f", **limits)
