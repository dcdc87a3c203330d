"""The data sets that a visitor can choose from."""

import streamlit as st

from forecast_core.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading import download, sources
from forecast_core.serve import served_data
from pages.common import address, show

_SERVED = "served"


@st.cache_resource(max_entries=8, show_spinner=False)
def _shared(*data: str) -> Dataset:
    return sources.load(*data)


def _own() -> dict[str, Dataset]:
    return st.session_state.setdefault("datasets", {})


def _served() -> dict[str, list[str]]:
    data = served_data()
    return {data[0] if data[0] in sources.BUILT_IN else _SERVED: data} if data else {}


def default_key() -> str:
    return next(iter(_served()), None) or sources.default_name()


def available() -> dict[str, str]:
    """Key and label."""
    shared = {
        key: label for key, label in sources.BUILT_IN.items() if key != sources.BRISTOL_BAY or download.is_stored()
    }
    served = {key: _shared(*data).name for key, data in _served().items()}
    return shared | served | {key: dataset.name for key, dataset in _own().items()}


def get(key: str) -> Dataset:
    if key in _own():
        return _own()[key]
    if key in sources.BUILT_IN or key in _served():
        return _shared(*_served().get(key, [key]))
    raise InputError("The data in this link are not on this server.")


def adopt(dataset: Dataset) -> None:
    """Make it this visitor's current data set."""
    key = dataset.fingerprint[:24]
    _own()[key] = dataset
    address.switch_data(key)


def real_data_button(key: str) -> None:
    """One click to the real data, downloading them if need be."""
    stored = download.is_stored()
    label = "Use the real Bristol Bay data" if stored else "Download the real Bristol Bay data"
    if st.button(label, key=key, type="primary") and (stored or fetch()):
        address.switch_data(sources.BRISTOL_BAY)
        st.rerun()


def fetch() -> bool:
    bar = st.progress(0.0)
    try:
        notes = download.fetch(progress=lambda done, file: bar.progress(done, show.plain(file)))
    except InputError as error:
        st.error(show.plain(error))
        return False
    finally:
        bar.empty()
    _shared.clear()
    show.later(*notes)
    return True
