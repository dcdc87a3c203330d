"""Notices about the open data: data that are simulated or out of date, and the download that mends them."""

import streamlit as st

from forecast_core import access, cache
from forecast_core.engine.caveats import SIMULATED
from forecast_core.errors import InputError
from forecast_core.reading import download
from forecast_core.storage import freshness, sources
from pages.state import address
from pages.state.datasets import _open_as_of
from pages.state.view import View
from pages.widgets import show

ADD_A_SEASON = "Add a season"  # the Data page's tab


def about_the_data(view: View) -> None:
    out_of_date(view)
    if view.dataset.simulated:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(SIMULATED, icon=":material/science:")
            if not access.is_visitor():
                real_data_button("real_data")


def real_data_button(key: str) -> None:
    """A button that switches to the real data, downloading them if necessary."""
    stored = download.is_stored()
    label = "Use the real Bristol Bay data" if stored else "Download the real Bristol Bay data"
    if st.button(label, key=key, type="primary") and (stored or fetch()):
        address.switch_data(sources.BRISTOL_BAY)
        st.rerun()


def fetch() -> bool:
    bar = st.progress(0.0)
    try:
        notes = download.fetch(progress=lambda done, file: bar.progress(done, show.plain(file)))
    except InputError as error:
        st.error(show.plain(error))
        return False
    finally:
        bar.empty()
    cache.forget(_open_as_of)
    address.queue_message(*notes)
    return True


def out_of_date(view: View) -> None:
    """Draws nothing while the data are up to date."""
    passed = freshness.season_passed(view.key, view.dataset, view.settings.year)
    offer = None if access.is_visitor() else freshness.update_offer(view.key)
    if not (passed or offer):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.info(show.plain(" ".join(filter(None, [passed, offer]))), icon=":material/update:")
        label = "Download the update" if offer else ADD_A_SEASON
        pressed = view.has_forms and st.button(label, key="bring_up_to_date", type="primary")
    if pressed and not offer:
        st.session_state["data_tab"] = ADD_A_SEASON
        st.switch_page("pages/data.py")
    elif pressed and fetch():
        st.rerun()
