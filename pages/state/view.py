"""The visitor's view: the data set and the settings that the address asks for."""

import runpy
from dataclasses import dataclass, replace

import streamlit as st

from forecast_core import settings
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.models.methods import METHODS
from forecast_core.paths import bundled
from forecast_core.storage import sources
from pages.state import address, datasets


@dataclass(frozen=True)
class View:
    key: str
    dataset: Dataset
    settings: settings.Settings

    def forecast(self) -> Forecast:
        return pipeline.forecast(self.dataset, self.settings)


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
        address.queue_message(
            f"The choice of {listed(dropped).replace('_', ' ')} cannot be used here, so the default is shown."
        )
    st.session_state["view"] = view = View(key, dataset, chosen)
    return view


def _open_data() -> tuple[str, Dataset]:
    for key in dict.fromkeys([address.choices().get("data") or datasets.default_key(), datasets.default_key()]):
        try:
            return key, datasets.get(key)
        except InputError as error:
            address.queue_message(f"{error} Other data are shown instead.")
    return sources.SIMULATED, datasets.get(sources.SIMULATED)
