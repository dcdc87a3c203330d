"""While no page is being drawn, the server prepares the views that are one click from the latest one."""

import gc
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import streamlit as st

from forecast_core import Dataset, Settings, progress
from forecast_core.engine import pipeline, stages
from forecast_core.models.methods import METHODS, method_named
from forecast_core.settings import CORRECTIONS, WINDOWS
from pages.common.steps import Steps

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


def prepare_next(dataset: Dataset, settings: Settings, steps: Steps) -> None:
    global _worker
    _after_first_page()
    if steps.made and len(dataset.stocks) <= _MOST_STOCKS:
        _worker = worker = threading.Thread(target=_work, args=[dataset, settings, steps], daemon=True)
        worker.start()


@st.cache_resource(show_spinner=False)
def _after_first_page() -> None:
    global _quiet_from
    # The libraries' own objects never become garbage, and scanning them stalls a repaint for a tenth of a second.
    gc.freeze()
    _quiet_from = time.monotonic() + _FIRST_PAGE_SECONDS


def _work(dataset: Dataset, settings: Settings, steps: Steps) -> None:
    with progress.reporting(progress.refuse):
        for _ in _pieces(dataset, settings, steps):
            while _drawing or time.monotonic() < _quiet_from:
                time.sleep(0.05)
            if threading.current_thread() is not _worker:
                return


def _pieces(dataset: Dataset, settings: Settings, steps: Steps) -> Iterator[None]:
    """Yields before each short piece of work, so that a visitor's click never waits behind all of it."""
    for chosen, other in steps.swaps:
        yield from steps.with_swap(chosen, other)
    for choice in _one_click_from(settings):
        with suppress(Exception):  # a visitor who makes this choice meets any fault
            yield from _fits(dataset, choice)
            yield from steps.with_swap(settings, choice)


def _one_click_from(settings: Settings) -> list[Settings]:
    choices = [
        *(replace(settings, window=window) for window in WINDOWS),
        *(replace(settings, method=method) for method in METHODS),
        *(replace(settings, correction=correction) for correction in CORRECTIONS),
    ]
    return [each for each in choices if not method_named(each.method).slow]


def _fits(dataset: Dataset, settings: Settings) -> Iterator[None]:
    """A forecast is too long for one piece, so its models are fitted first, one at a time."""
    yield
    resolved = pipeline.resolve(dataset, settings)
    inputs = stages.inputs_to_fit(dataset, resolved)
    for model in method_named(settings.method).models if inputs.ages else ():
        stages.predict(inputs, model, resolved)
        yield
