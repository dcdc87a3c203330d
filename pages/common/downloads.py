"""Buttons that take a forecast away as a file. A file is built only when its button is clicked."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from forecast_core.data.dataset import Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.settings import Settings
from forecast_core.storage.downloads import FORMATS, Format, file_name


def draw(result: Forecast) -> None:
    with st.container(horizontal=True):
        for extension, kind in FORMATS.items():
            # Streamlit holds on to this callable for the whole visit, so it must not hold the forecast's arrays.
            build = partial(_build, kind, result.dataset, result.settings)
            button(kind.label, file_name(result, extension), build, kind.mime)


def _build(kind: Format, dataset: Dataset, settings: Settings) -> bytes:
    return kind.build(pipeline.forecast(dataset, settings))


def button(label: str, name: str, build: Callable[[], bytes], mime: str | None = None) -> None:
    st.download_button(label, build, name, mime, key=f"download_{label}", on_click="ignore", icon=":material/download:")
