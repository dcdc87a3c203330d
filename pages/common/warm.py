"""Work that the server does once, after its first page is drawn, so that later changes are quick."""

import gc
import threading
from contextlib import suppress

import streamlit as st

from forecast_core import Dataset, InputError, Settings, forecast
from forecast_core.models.methods import METHODS
from forecast_core.settings import WINDOWS

_PAUSE_SECONDS = 1.0  # lets the first page reach the browser
_MOST_STOCKS = 20


@st.cache_resource(show_spinner=False)
def once(_dataset: Dataset) -> None:
    # The libraries' own objects never become garbage, and scanning them stalls a repaint for a tenth of a second.
    gc.freeze()
    if len(_dataset.stocks) <= _MOST_STOCKS:
        timer = threading.Timer(_PAUSE_SECONDS, _fit_next_season, [_dataset])
        timer.daemon = True
        timer.start()


def _fit_next_season(dataset: Dataset) -> None:
    for window in WINDOWS:
        for method in (each for each in METHODS.values() if not each.slow):
            with suppress(InputError):
                forecast(dataset, Settings(method=method.name, window=window))
