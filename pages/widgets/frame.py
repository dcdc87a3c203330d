"""What surrounds every page: the banners, the alerts and the handling of errors."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from forecast_core import access, progress
from forecast_core.display.html import STYLE
from forecast_core.engine import pipeline
from forecast_core.engine.issued import has_issued_settings
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.topics import review
from pages.state import address
from pages.state.view import View, current, leading_issue
from pages.widgets import account, controls, notices, overrides, show, status_line

# Our own, since Streamlit fetches its named page icons from the internet.
ICON = show.beside("icon.svg")


def forecast() -> Forecast:
    """The current forecast, with whatever must be said wherever its number appears."""
    overrides.listing(view := current())  # first, since an override may prevent the forecast
    result = view.forecast()
    with show.passage("alerts"):
        show.notes(overrides.unlisted(result))
    return result


def open_page(view: View, page: str) -> None:
    address.publish()
    show.start_page()
    show.style("style.css", STYLE)
    # One container whatever it holds, so that the page's own elements keep their places between reruns.
    with st.container(key="banner"):
        account.notice_of_expiry()
        if page != "reports":  # it does not show the open data set
            status_line.draw(view, page)
            notices.about_the_data(view)
        show.messages()
        overrides.ask_about_set_aside(view)
        show.script(show.beside("phone_menu.js") + show.beside("size_limits.js"))


@contextmanager
def guarded() -> Iterator[None]:
    """No visitor sees a traceback, and no toggle starts slow work."""
    try:
        try:
            with progress.reporting(progress.refuse):
                yield
        except progress.NotPrepared as needed:
            st.info(show.plain(needed))
            if access.is_visitor():
                _numbers_as_issued(current())
            else:
                controls.on_request("Run it now", "run_slow", current().forecast)
    except InputError as error:
        st.warning(show.plain(error))
    except Exception:
        logging.getLogger("runcast").exception("A page failed")
        st.error("Runcast hit a fault of its own and cannot draw the rest of this page. Your data are unharmed.")


def _numbers_as_issued(view: View) -> None:
    """For a visitor who cannot start the slow fit that the issued forecast needs."""
    issue = leading_issue(view.opened)
    if issue and has_issued_settings(pipeline.resolve(view.dataset, view.settings), issue):
        show.blocks(review.as_issued(view.dataset, issue))
