"""Slow work runs only from a button, with a progress bar."""

from collections.abc import Callable

import streamlit as st

from forecast_core import progress
from pages.common import show


def on_request(label: str, key: str, work: Callable[[], object]) -> None:
    """`work` must leave its result in a cache: the page is then drawn again, and finds it there."""
    if st.button(label, key=key, type="primary"):
        bar = st.progress(0.0)
        with progress.reporting(lambda fraction, text: bar.progress(min(max(fraction, 0.0), 1.0), show.plain(text))):
            work()
        st.rerun()
