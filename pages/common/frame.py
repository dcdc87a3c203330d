"""What surrounds every page: the visitor's data and settings, the simulated label, and error handling."""

import logging
import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from forecast_core import progress, settings
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.caveats import SIMULATED
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.models.methods import METHODS
from forecast_core.paths import bundled
from forecast_core.present.export import html_table
from forecast_core.storage import sources
from pages.common import address, datasets, freshness, issued, show, slow, steps

# Our own, since Streamlit fetches its named page icons from the internet.
ICON = Path(__file__).with_name("icon.svg").read_text("utf-8")


@dataclass(frozen=True)
class View:
    key: str
    dataset: Dataset
    settings: settings.Settings

    def forecast(self) -> Forecast:
        return steps.noted(pipeline.forecast, self.dataset, self.settings)


def current() -> View:
    """The first line of every page.

    When the first request to a new server is a link to a page, Streamlit runs that page without app.py.
    The page then hands over to app.py, which runs it properly.
    """
    if "view" not in st.session_state:
        runpy.run_path(str(bundled("app.py")), run_name="__main__")
        st.stop()
    view: View = st.session_state["view"]
    return view


def forecast() -> Forecast:
    """The current forecast, with whatever must be said wherever its number appears."""
    result = current().forecast()
    with show.passage("alerts"):
        show.notes(result.alerts)
    return result


def open_view() -> View:
    """What the address asks for. A stale or invalid choice is replaced by its default, with a note."""
    newly_opened = address.follow()
    key, dataset = _open_data()
    # A link that names a setting, and a saved forecast, take the API's default method unless they name another.
    if newly_opened and not address.names_a_setting() and not datasets.contents(key).issued:
        address.put("method", address.OPENING_METHOD)
    address.put("data", key)
    chosen, dropped = settings.from_text(address.choices())
    for name in settings.changed(chosen):
        try:
            pipeline.resolve(dataset, settings.only(chosen, name))
        except InputError:
            if name == "method" and RETURN not in dataset.measures and chosen.method in METHODS:
                continue  # it is the data that cannot be forecast, and each page says so
            chosen = replace(chosen, **{name: getattr(settings.Settings(), name)})
            dropped.append(name)
    for name in dropped:
        address.put(name, None)
    address.put("method", chosen.method)  # always named, so that the address reproduces the view
    if dropped:
        show.queue_message(
            f"The choice of {listed(dropped).replace('_', ' ')} cannot be used here, so the default is shown."
        )
    st.session_state["view"] = view = View(key, dataset, chosen)
    return view


def _open_data() -> tuple[str, Dataset]:
    for key in dict.fromkeys([address.choices().get("data") or datasets.default_key(), datasets.default_key()]):
        try:
            return key, datasets.get(key)
        except InputError as error:
            show.queue_message(f"{error} Other data are shown instead.")
    return sources.SIMULATED, datasets.get(sources.SIMULATED)


def open_page(view: View) -> None:
    address.publish()
    show.start_page()
    show.style("style.css", html_table.STYLE)
    # One container whatever it holds, so that the page's own elements keep their places between reruns.
    with st.container(key="banner"):
        show.messages()
        issued.notice(view.key, view.settings)
        freshness.notice(view.key, view.settings.year)
        if view.dataset.simulated:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(SIMULATED, icon=":material/science:")
                datasets.real_data_button("real_data")
        _mend_phone_menu()


def _mend_phone_menu() -> None:
    """Once in a visit, since the script outlives its element."""
    if "menu_mended" not in st.session_state:
        script = Path(__file__).with_name("phone_menu.js").read_text("utf-8")
        st.html(f'<span class="rc-script"></span><script>{script}</script>', unsafe_allow_javascript=True)
        st.session_state["menu_mended"] = True


@contextmanager
def guarded() -> Iterator[None]:
    """No visitor sees a traceback, and no toggle starts slow work."""
    try:
        try:
            with progress.reporting(progress.refuse):
                yield
        except progress.NotPrepared as needed:
            st.info(show.plain(needed))
            slow.on_request("Run it now", "run_slow", current().forecast)
    except InputError as error:
        st.warning(show.plain(error))
    except Exception:
        logging.getLogger("runcast").exception("A page failed")
        st.error("Runcast hit a fault of its own and cannot draw the rest of this page. Your data are unharmed.")
