"""Propose a goal, or change a count or a setting, and see the difference by river."""

import math

import streamlit as st

from forecast_core.engine.summary import forecast_rivers
from forecast_core.errors import InputError
from forecast_core.topics import what_if
from forecast_core.topics.what_if.numbers import changeable_counts, has_changes, with_change, without_changes
from pages.state import address, pin
from pages.state.view import current
from pages.widgets import controls, frame, proposal, show

view = current()
try:
    result = frame.forecast()
except InputError:
    if has_changes(view.settings):
        proposal.reset_button(view.settings)
    raise
pinned = pin.pinned(view)
before = pinned or (without_changes(view.dataset, view.settings) if has_changes(view.settings) else None)

show.blocks(what_if.opening(result, before, pinned))
with st.container(horizontal=True, vertical_alignment="bottom"):
    river = controls.choose("River", "river", {name: name for name in forecast_rivers(result)}, width=180)
    proposal.draw(result, river)
if counts := changeable_counts(result, river):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = counts[controls.choose("Suppose that", "count", {label: label for label in counts}, width=240)]

        def suppose(value: float | None) -> None:
            """A blank gives this count its own value back."""
            changed = with_change(view.settings.what_if, count._replace(value=value or 0))
            address.put("what_if", (changed[:-1] if value is None else changed) or None)

        now = None if math.isnan(count.value) else round(count.value)
        controls.bound_fish_input("were (fish)", "supposed", now, suppose, width=200)
with st.container(horizontal=True):
    st.button("Pin this forecast instead" if pinned else "Pin this forecast", on_click=pin.hold, args=(view,))
    if pinned:
        st.button("Unpin", on_click=pin.release)
    if has_changes(view.settings):
        proposal.reset_button(view.settings)
show.blocks(what_if.changes_by_river(result, before))
