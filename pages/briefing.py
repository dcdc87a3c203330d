"""One screen at a time, for a projector."""

import streamlit as st

from forecast_core.analysis import what_if
from forecast_core.present import briefing
from forecast_core.present.sentences.forecast import subject_line
from pages.common import address, controls, frame, pin, show, sidebar, steps, what_if_sliders

view = frame.current()
show.style("briefing.css")
# The controls come first, so that they stay within reach of a choice that gives no forecast.
bar = st.container(key="briefing_bar", horizontal=True, vertical_alignment="bottom")
buttons = bar.container(horizontal=True, vertical_alignment="center", width="content")
with bar:
    sidebar.main_choices(view, compact=True)

result = frame.forecast()
screens = steps.noted(briefing.screens, result)
keys = [screen.key for screen in screens]
at = keys.index(chosen) if (chosen := address.choices().get("screen", "")) in keys else 0
for label, to, shortcut in (("Back", at - 1, "Left"), ("Next", at + 1, "Right")):
    beyond = not 0 <= to < len(keys)
    target = keys[at if beyond else to]
    buttons.button(label, on_click=address.put, args=("screen", target), disabled=beyond, shortcut=shortcut)

unchanged = what_if.without_changes(view.dataset, view.settings)
pinned = pin.pinned(view) or (unchanged if view.settings.what_if else None)
show.text(f"{at + 1} of {len(keys)} · {screens[at].title} · {subject_line(result)}")
show.headline(steps.noted(screens[at].sentence, result))
with st.container(key="remarks"):
    show.text(briefing.effect_of_change(result, pinned) if pinned else None)
changing = address.choices().get("changing") == "yes"
with buttons:
    controls.bound(
        st.toggle, "changing", changing, lambda on: address.put("changing", "yes" if on else None), "What if"
    )
with st.container(key="briefing_chart", height="stretch"):
    show.chart(screens[at].figure, result, fill=True)


if changing:
    what_if_sliders.draw(view, result, unchanged)
