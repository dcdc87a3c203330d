"""Pin a forecast, change anything, and see the difference by river."""

import math

import streamlit as st

from forecast_core.analysis import what_if
from forecast_core.analysis.summary import forecast_rivers
from forecast_core.formatting import fish
from forecast_core.present.figures import by_river
from forecast_core.present.sentences.what_if import change_from_pinned
from forecast_core.present.tables import what_if as tables
from pages.common import address, controls, frame, pin, show

result, view = frame.forecast(), frame.current()
pinned = pin.pinned(view)
if pinned is None and not view.settings.what_if:
    show.headline(f"The run is forecast at {fish(result.total)} fish. Pin it, then see what a change would do.")
    show.text("Change the method, window or correction in the sidebar, or a goal or predictor here.")
    st.button("Pin this forecast", on_click=pin.hold, args=(view,), type="primary")
    st.stop()
pinned = pinned or what_if.without_changes(view.dataset, view.settings)

show.headline(change_from_pinned(result, pinned))
with st.container(horizontal=True, vertical_alignment="bottom"):
    river = controls.choose("River", "river", {name: name for name in forecast_rivers(result)}, width=180)
    counts = what_if.predictors(result, river)
    count = counts[controls.choose("Suppose that", "count", {label: label for label in counts}, width=240)]

    def suppose(value: float | None) -> None:
        if value is not None:
            address.put("what_if", what_if.with_change(view.settings.what_if, count._replace(value=value)))

    now = None if math.isnan(count.value) else round(count.value)
    controls.bound(st.number_input, "supposed", now, suppose, "were (fish)", 0, 10**12, None, 1000, width=180)
with st.container(horizontal=True):
    st.button("Reset changes", on_click=address.put, args=("what_if", None), disabled=not view.settings.what_if)
    st.button("Pin this forecast instead", on_click=pin.hold, args=(view,))
    st.button("Unpin", on_click=pin.release)
show.chart(by_river.changes, result, pinned)
show.table(tables.changes, result, pinned)
