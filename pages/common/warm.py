"""Work that the server does once, while no page is being drawn, so that the first changes are quick."""

import gc
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from forecast_core import Dataset, InputError, Settings, forecast
from forecast_core.engine import pipeline, stages
from forecast_core.models.methods import METHODS
from forecast_core.present.figures.forecast import run_history
from forecast_core.present.forecast_cards import catch_card
from forecast_core.present.tables.forecast import by_river
from forecast_core.settings import CORRECTIONS, WINDOWS
from pages.common import show
from pages.common.address import OPENING_METHOD

_FIRST_PAGE_SECONDS = 2.0  # for the browser to load Plotly
_QUIET_SECONDS = 0.3  # for it to draw a later page
_MOST_STOCKS = 20

_drawing: set[int] = set()  # threads
_last_drawn = 0.0


@contextmanager
def paused() -> Iterator[None]:
    """Around a page, so that it does not share the processor with this work."""
    global _last_drawn
    _drawing.add(threading.get_ident())
    try:
        yield
    finally:
        _last_drawn = time.monotonic()
        _drawing.discard(threading.get_ident())


@st.cache_resource(show_spinner=False)
def once(_dataset: Dataset) -> None:
    # The libraries' own objects never become garbage, and scanning them stalls a repaint for a tenth of a second.
    gc.freeze()
    if len(_dataset.stocks) <= _MOST_STOCKS:
        timer = threading.Timer(_FIRST_PAGE_SECONDS, _prepare_next_season, [_dataset])
        timer.daemon = True
        timer.start()


def _prepare_next_season(dataset: Dataset) -> None:
    for settings in _likely_views():
        with suppress(InputError):
            # A model at a time, so that a visitor's click never waits behind all of a method's models.
            method, resolved = METHODS[settings.method], pipeline.resolve(dataset, settings)
            inputs = stages.model_inputs(dataset, resolved, method.minor_ages)
            for model in method.models if inputs.ages else ():
                _wait_for_quiet()
                stages.predict(inputs, model, resolved)
            result = forecast(dataset, settings)
            catch_card(result)
            show.prepare_chart(run_history, result)
            show.prepare_table(by_river, result)


def _wait_for_quiet() -> None:
    while _drawing or time.monotonic() - _last_drawn < _QUIET_SECONDS:
        time.sleep(0.05)


def _likely_views() -> list[Settings]:
    """Those one click from the opening view come first."""
    quick = [name for name, method in METHODS.items() if not method.slow]
    return [
        *(Settings(method=OPENING_METHOD, window=window) for window in WINDOWS),
        *(Settings(method=OPENING_METHOD, correction=correction) for correction in CORRECTIONS),
        *(Settings(method=method, window=window) for window in (None, *WINDOWS) for method in quick),
    ]
