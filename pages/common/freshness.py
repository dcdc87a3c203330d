"""Say when the data are behind the calendar or the public download, with a button that starts to mend it."""

import streamlit as st

from forecast_core.storage import freshness
from pages.common import datasets, show

ADD_A_SEASON = "Add a season"  # the Data page's tab


def notice(key: str, chosen_year: int | None) -> None:
    """Draws nothing while the data set `key` is up to date."""
    passed, offer = (
        freshness.season_passed(key, datasets.contents(key).dataset, chosen_year),
        freshness.update_offer(key),
    )
    if not (passed or offer):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.info(show.plain(" ".join(filter(None, [passed, offer]))), icon=":material/update:")
        pressed = st.button("Download the update" if offer else ADD_A_SEASON, key="bring_up_to_date", type="primary")
    if pressed and not offer:
        st.session_state["data_tab"] = ADD_A_SEASON
        st.switch_page("pages/data.py")
    elif pressed and datasets.fetch():
        st.rerun()
