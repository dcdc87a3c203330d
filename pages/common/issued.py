"""While a saved forecast is open: what was issued, and whether the page still shows those numbers."""

import streamlit as st

from forecast_core.engine import pipeline
from forecast_core.errors import InputError
from forecast_core.settings import Settings
from forecast_core.storage import saved
from pages.common import controls, datasets, show


def notice(key: str, settings: Settings) -> None:
    """Draws nothing unless the data set `key` is a saved forecast."""
    dataset, issued = datasets.contents(key)
    if not issued:
        return
    verdict = saved.check(dataset, issued)
    try:
        moved = pipeline.resolve(dataset, settings) != pipeline.resolve(dataset, saved.saved_settings(issued))
    except InputError:
        moved = False
    with st.container(horizontal=True, vertical_alignment="center"):
        rest = " The settings have since been changed, so the pages show another forecast." if moved else ""
        (st.success if verdict.result and not moved else st.warning)(show.plain(verdict.sentence + rest))
        if moved:
            st.button("Restore its settings", on_click=datasets.restore, args=(issued,))
    if (fold := controls.folded("The numbers as issued", "issued")).open:
        with fold:
            show.table(saved.as_issued, issued, source=issued.stamp)
