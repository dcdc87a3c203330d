"""Buttons that take a forecast or its data away as a file. A file is built only when its button is clicked."""

import json
from base64 import b64encode
from collections.abc import Callable
from functools import partial
from uuid import uuid4

import streamlit as st

from forecast_core import access
from forecast_core.data.dataset import Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.export.formats import FORMATS, Format, file_name, file_stem
from forecast_core.settings import Settings
from forecast_core.storage import archive
from forecast_core.storage.csv_text import as_csv
from pages.state import changes
from pages.state.view import current
from pages.widgets import controls, show

_ICON = ":material/download:"


def draw(result: Forecast, ruled_off: bool = False) -> None:
    signature = changes.signature()
    buttons = st.container(horizontal=True, key="ruled_off" if ruled_off else None)
    if (fold := controls.folded("Name an author and a contact in the memo", "signature")).open:
        with fold:
            for name, text in signature.items():
                store = partial(signature.__setitem__, name)
                controls.bound(st.text_input, name, text, store, name.capitalize(), max_chars=200, width=420)
    for extension, kind in FORMATS.items():
        # Streamlit holds on to this callable for the whole visit, so it must not hold the forecast's arrays.
        build, name = partial(_build, kind, result.dataset, result.settings, signature), file_name(result, extension)
        if extension == archive.EXTENSION:
            with buttons:
                _data_button(kind.label, name, build, kind.mime)
        elif not (kind.signed and fold.open):
            with buttons:
                button(kind.label, name, build, kind.mime)
        # A download button's click can overtake the text that was just typed. A plain button's click brings it along.
        elif buttons.button(kind.label, key=f"sign_{extension}", icon=_ICON):
            with fold:
                _send(name, build(), kind.mime)


def _send(name: str, content: bytes, mime: str) -> None:
    """Have the browser save this file now. The random id makes the script a new one, which runs, on each click."""
    link = json.dumps({"download": name, "href": f"data:{mime};base64,{b64encode(content).decode()}"})
    show.script(f"Object.assign(document.createElement('a'), {link}).click(); // {uuid4()}")


def _build(kind: Format, dataset: Dataset, settings: Settings, signature: dict[str, str]) -> bytes:
    return kind.build(pipeline.forecast(dataset, settings), **signature)


def data_file(dataset: Dataset, label: str = "Data file") -> None:
    _data_button(
        label, f"{file_stem(dataset)}-data.{archive.EXTENSION}", lambda: archive.pack(archive.Contents(dataset))
    )


def data_csv(dataset: Dataset) -> None:
    name = f"{file_stem(dataset)}-data.csv"
    _data_button("Data as CSV", name, lambda: as_csv(dataset.to_long(), for_spreadsheet=True).encode("utf-8-sig"))


def _data_button(label: str, name: str, build: Callable[[], bytes], mime: str | None = None) -> None:
    """For a file that holds the whole of the open data. A visitor to a public server may take only their own."""

    def checked() -> bytes:
        access.require_editor("download data")
        return build()

    if current().opened.visitors_own:
        button(label, name, build, mime)
    elif not access.is_visitor():
        button(label, name, checked, mime)


def button(label: str, name: str, build: Callable[[], bytes], mime: str | None = None) -> None:
    build = access.with_present_rights(build)  # Streamlit calls it from a thread that has no session
    st.download_button(label, build, name, mime, key=f"download_{label}", on_click="ignore", icon=_ICON)
