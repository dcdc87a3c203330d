"""One screen at a time, for a projector."""

import streamlit as st

from forecast_core.display.stamp import subject_line
from forecast_core.export import briefing
from forecast_core.topics.what_if.numbers import without_changes
from forecast_core.topics.what_if.sentences import effect_of_change
from pages.parts.briefing import what_if_sliders
from pages.state import address, pin
from pages.state.view import current
from pages.widgets import controls, frame, show, sidebar

view = current()
show.style("briefing.css")
# The controls come first, so that they stay within reach of a choice that gives no forecast.
bar = st.container(key="briefing_bar", horizontal=True, vertical_alignment="bottom")
buttons = bar.container(horizontal=True, vertical_alignment="center", width="content")
with bar:
    sidebar.main_choices(view, compact=True)

result = frame.forecast()
screens = briefing.slides(result)
keys = [screen.key for screen in screens]
at = keys.index(chosen) if (chosen := address.choices().get("screen", "")) in keys else 0
for label, to, shortcut in (("Back", at - 1, "Left"), ("Next", at + 1, "Right")):
    beyond = not 0 <= to < len(keys)
    target = keys[at if beyond else to]
    buttons.button(label, on_click=address.put, args=("screen", target), disabled=beyond, shortcut=shortcut)

unchanged = without_changes(view.dataset, view.settings)
pinned = pin.pinned(view) or (unchanged if view.settings.what_if else None)
show.text(f"{at + 1} of {len(keys)} · {screens[at].title} · {subject_line(result)}")
show.headline(screens[at].sentence())
with st.container(key="remarks"):
    show.text(effect_of_change(result, pinned) if pinned else None)
changing = address.choices().get("changing") == "yes"
with buttons:
    controls.bound(
        st.toggle, "changing", changing, lambda on: address.put("changing", "yes" if on else None), "What if"
    )
with st.container(key="briefing_chart", height="stretch"):
    show.chart(screens[at].chart.builder, *screens[at].chart.args, source=result, fill=True)


if changing:
    what_if_sliders(view, result, unchanged)
