"""Buttons that take a forecast away as a file. A file is built only when its button is clicked."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.storage.downloads import FORMATS, file_name


def draw(result: Forecast) -> None:
    with st.container(horizontal=True):
        for extension, kind in FORMATS.items():
            button(kind.label, file_name(result, extension), partial(kind.build, result), kind.mime)


def button(label: str, name: str, build: Callable[[], bytes], mime: str | None = None) -> None:
    st.download_button(label, build, name, mime, key=f"download_{label}", on_click="ignore", icon=":material/download:")
