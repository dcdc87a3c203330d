"""Notices about the open data: a saved forecast, data that are out of date, and the download that mends them."""

import streamlit as st

from forecast_core import cache
from forecast_core.engine import pipeline
from forecast_core.engine.caveats import SIMULATED
from forecast_core.errors import InputError
from forecast_core.reading import download
from forecast_core.settings import Settings
from forecast_core.storage import freshness, sources
from forecast_core.topics.review.exhibits import as_issued
from forecast_core.topics.review.numbers import check_saved, saved_settings
from pages.state import address, datasets
from pages.state.datasets import _open_as_of
from pages.state.view import View
from pages.widgets import controls, show

ADD_A_SEASON = "Add a season"  # the Data page's tab


def about_the_data(view: View) -> None:
    saved_forecast(view.key, view.settings)
    out_of_date(view.key, view.settings.year)
    if view.dataset.simulated:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(SIMULATED, icon=":material/science:")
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


def saved_forecast(key: str, settings: Settings) -> None:
    """Draws nothing unless the data set `key` is a saved forecast."""
    dataset, issued = datasets.contents(key)
    if not issued:
        return
    verdict = check_saved(dataset, issued)
    try:
        settings_changed = pipeline.resolve(dataset, settings) != pipeline.resolve(dataset, saved_settings(issued))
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
            show.table(as_issued, issued, source=issued.stamp)


def out_of_date(key: str, chosen_year: int | None) -> None:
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
    elif pressed and fetch():
        st.rerun()
