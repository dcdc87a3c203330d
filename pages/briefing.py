"""One screen at a time, for a projector."""

import streamlit as st

from forecast_core.present import briefing
from forecast_core.present.sentences.what_if import change_from_pinned
from pages.common import address, frame, pin, show, sidebar

view = frame.current()
show.style("briefing.css")
# The controls come first, so that they stay within reach of a choice that gives no forecast.
bar = st.container(key="briefing_bar", horizontal=True, vertical_alignment="bottom")
steps = bar.container(horizontal=True, vertical_alignment="center", width="content")
with bar:
    sidebar.main_choices(view, compact=True)

result = frame.forecast()
screens = briefing.screens(result)
keys = [screen.key for screen in screens]
at = keys.index(chosen) if (chosen := address.choices().get("screen", "")) in keys else 0
for label, to, shortcut in (("Back", at - 1, "Left"), ("Next", at + 1, "Right")):
    beyond = not 0 <= to < len(keys)
    target = keys[at if beyond else to]
    steps.button(label, on_click=address.put, args=("screen", target), disabled=beyond, shortcut=shortcut)

pinned = pin.pinned(view)
show.text(
    f"{at + 1} of {len(keys)} · {screens[at].title}",
    f"· {change_from_pinned(result, pinned)}" if pinned else None,
)
show.headline(screens[at].sentence)
with st.container(key="briefing_chart", height="stretch"):
    show.chart(screens[at].figure, result, fill=True)
