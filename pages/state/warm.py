"""While no page is being drawn, the server fits the models of the methods and windows that are one click away."""

import gc
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import streamlit as st

from forecast_core import Dataset, Settings, progress
from forecast_core.engine import pipeline, stages
from forecast_core.errors import InputError
from forecast_core.models.methods import METHODS, method_named
from forecast_core.settings import WINDOWS

_FIRST_PAGE_SECONDS = 2.0  # for the browser to load Plotly
_QUIET_SECONDS = 0.5  # for it to draw a later page
_MOST_STOCKS = 20

_drawing: set[int] = set()  # the threads that are running a page
_quiet_from = 0.0
_worker: threading.Thread | None = None  # any earlier one stops at its next step


@contextmanager
def paused() -> Iterator[None]:
    """Around a page, so that it does not share the processor with this work."""
    global _quiet_from
    _drawing.add(threading.get_ident())
    try:
        yield
    finally:
        _quiet_from = max(_quiet_from, time.monotonic() + _QUIET_SECONDS)
        _drawing.discard(threading.get_ident())


def prepare_next(dataset: Dataset, settings: Settings) -> None:
    global _worker
    _after_first_page()
    if len(dataset.stocks) <= _MOST_STOCKS:
        _worker = worker = threading.Thread(target=_work, args=[dataset, settings], daemon=True)
        worker.start()


@st.cache_resource(show_spinner=False)
def _after_first_page() -> None:
    global _quiet_from
    # The libraries' own objects never become garbage, and scanning them stalls a repaint for a tenth of a second.
    gc.freeze()
    _quiet_from = time.monotonic() + _FIRST_PAGE_SECONDS


def _work(dataset: Dataset, settings: Settings) -> None:
    """One model at a time, so that a visitor's click never waits behind all of them."""
    for choice in _one_click_from(settings):
        # The data may not allow this choice, or a model may be slow. A visitor who makes the choice is told so.
        with progress.reporting(progress.refuse), suppress(InputError):
            method = method_named(choice.method)
            for model in method.models:
                while _drawing or time.monotonic() < _quiet_from:
                    time.sleep(0.05)
                if threading.current_thread() is not _worker:
                    return
                resolved = pipeline.resolve(dataset, choice)
                if (inputs := stages.model_inputs(dataset, resolved, method.minor_ages)).ages:
                    stages.predict(inputs, model, resolved)


def _one_click_from(settings: Settings) -> list[Settings]:
    choices = [
        *(replace(settings, window=window) for window in WINDOWS),
        *(replace(settings, method=method) for method in METHODS),
    ]
    return [choice for choice in choices if not method_named(choice.method).slow]
