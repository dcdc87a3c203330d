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
        settings_changed = pipeline.resolve(dataset, settings) != pipeline.resolve(
            dataset, saved.saved_settings(issued)
        )
    except InputError:
        settings_changed = False
    with st.container(horizontal=True, vertical_alignment="center"):
        caution = ""
        if settings_changed:
            caution = " The settings have since been changed, so the pages show another forecast."
        elif not verdict.result:
            caution = " The pages show this version's numbers. Those issued are in the table below."
        (st.success if verdict.result and not settings_changed else st.warning)(show.plain(verdict.sentence + caution))
        if settings_changed:
            st.button("Restore its settings", on_click=datasets.restore, args=(issued,))
    if (expander := controls.folded("The numbers as issued", "issued")).open:
        with expander:
            show.table(saved.as_issued, issued, source=issued.stamp)
