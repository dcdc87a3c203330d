"""One slide at a time, for a projector."""

import streamlit as st

from forecast_core.display.stamp import subject_line
from forecast_core.engine.goals import proposals
from forecast_core.export import briefing
from forecast_core.topics import yields
from forecast_core.topics.what_if.numbers import has_changes, without_changes
from forecast_core.topics.what_if.sentences import effect_of_change, long_run_beside
from pages.parts.briefing import step_buttons, what_if_button, what_if_sliders
from pages.state import address, pin
from pages.state.view import current
from pages.widgets import frame, show, sidebar

view = current()
show.style("briefing.css")
# The controls come first, so that they stay within reach of a choice that gives no forecast.
bar = st.container(key="briefing_bar", horizontal=True, vertical_alignment="bottom")
buttons = bar.container(horizontal=True, vertical_alignment="center", width="content")
with bar:
    sidebar.main_choices(view, compact=True)

result = frame.forecast()
slides = briefing.slides(result)
keys = [slide.key for slide in slides]
at = keys.index(chosen) if (chosen := address.choices().get("screen", "")) in keys else 0
changing = address.choices().get("changing") == "yes"
with buttons:
    step_buttons(keys, at)
    what_if_button(changing)
    show.script(show.beside("briefing.js"))

unchanged = without_changes(view.dataset, view.settings)
pinned = pin.pinned(view) or (unchanged if has_changes(view.settings) else None)
show.text(f"{at + 1} of {len(keys)} · {slides[at].title} · {subject_line(result)}")
with show.passage(f"slide-{keys[at]}"):
    show.headline(slides[at].sentence())
effect, proposed = effect_of_change(result, pinned) if pinned else None, proposals(result.settings)
with st.container(key="remarks"):
    show.text(None if proposed else effect)
with st.container(key="briefing_chart", height="stretch"):
    show.chart(slides[at].chart.builder, *slides[at].chart.args, source=slides[at].chart.source or result, fill=True)
    if proposed:
        with st.container(key="beside_chart"):
            if remark := yields.slide_remark(result, keys[at]):
                show.text(remark)
            else:
                show.text(effect)
                show.text(long_run_beside(result, address.choices().get("river")))
if changing:
    what_if_sliders(view, result, unchanged)
