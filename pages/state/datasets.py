"""The data sets that a visitor can choose from: the server's own, and those that this visitor brought."""

from typing import NamedTuple

import streamlit as st

from forecast_core import cache, settings
from forecast_core.cache import cached
from forecast_core.cli.serve import served_answers, served_data
from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading import download
from forecast_core.reading.files import File
from forecast_core.storage import archive, sources, store
from forecast_core.storage.archive import Contents, Issued
from pages.state import address

MAX_UPLOADS = 5  # in one visitor's menu, which also bounds the memory that a visit can hold
_SERVED = "served"


class _Upload(NamedTuple):
    name: str
    unstored: Contents | None = None


def _open_server_data(*data: str) -> Contents:
    return _open_as_of(data, download.modified_time() if data == (sources.BRISTOL_BAY,) else None)


@cached
def _open_as_of(data: tuple[str, ...], downloaded: int | None) -> Contents:
    """`downloaded` makes an update miss the cache, whether a visitor or `runcast fetch` made it."""
    return sources.open_data(*data, answers=served_answers())


@cached
def _load_stored(key: str, written: int | None) -> Contents:
    """`written` makes a file that has since been deleted or changed miss the cache."""
    return store.load(key)


def _uploads() -> dict[str, _Upload]:
    return st.session_state.setdefault("datasets", {})


def _served() -> dict[str, list[str]]:
    data = served_data()
    return {data[0] if data[0] in sources.BUILT_IN else _SERVED: data} if data else {}


def default_key() -> str:
    return next(iter(_served()), None) or sources.default_name()


def available() -> dict[str, str]:
    """The label of each data set, by key. Other visitors' uploads are never among them."""
    built_in = {
        key: label for key, label in sources.BUILT_IN.items() if key != sources.BRISTOL_BAY or download.is_stored()
    }
    served = {key: _open_server_data(*data).dataset.name for key, data in _served().items()}
    labels = built_in | served | {key: upload.name for key, upload in _uploads().items()}
    # A menu tells its options apart by their labels.
    names, current = list(labels.values()), address.choices().get("data")
    return {k: f"{name} [{k[:4]}]" if k != current and names.count(name) > 1 else name for k, name in labels.items()}


def get(key: str) -> Dataset:
    dataset, issued = contents(key)
    if issued and "data" not in address.choices():  # a saved forecast named to `serve`, at its bare address
        from_address = dict(address.choices())
        restore(issued)
        address.choices().update(from_address)
    return dataset


def contents(key: str) -> Contents:
    if key in sources.BUILT_IN or key in _served():
        return _open_server_data(*_served().get(key, [key]))
    if key in _uploads() and (unstored := _uploads()[key].unstored):
        return unstored
    try:
        found = _load_stored(key, store.modified_time(key))
    except InputError:
        _uploads().pop(key, None)
        raise
    if key not in _uploads():
        _remember(key, _Upload(found.dataset.name))
    return found


def is_own(key: str) -> bool:
    return key in _uploads()


def is_stored(key: str) -> bool:
    return is_own(key) and not _uploads()[key].unstored


def adopt(new: Contents) -> str:
    """Make it this visitor's current data, with its own settings if it is a saved forecast. Returns its key."""
    address.switch_data(key := _store_upload(new))
    if new.issued:
        restore(new.issued)
    return key


def revise(dataset: Dataset) -> None:
    """Switch to an edited copy of the current data, with the settings as they are."""
    address.put("data", _store_upload(Contents(dataset)))


def restore(issued: Issued) -> None:
    for name in settings.NAMES:
        address.put(name, issued.settings.get(name))


def delete(key: str) -> None:
    if is_stored(key):
        store.delete(key)
        cache.forget(_load_stored)
    _uploads().pop(key, None)
    address.switch_data(default_key())


def _store_upload(new: Contents) -> str:
    packed = archive.pack(new)
    # Read back first, so that nothing is stored that would fail to open after a restart.
    key, new = store.key_of(packed), archive.unpack(File(new.dataset.name, packed))
    try:
        store.save(packed)
        _remember(key, _Upload(new.dataset.name))
    except InputError as refusal:
        _remember(key, _Upload(new.dataset.name, new))
        address.queue_message(
            f"{refusal} These data last for this visit only: a refresh loses them, unless you save a file."
        )
    return key


def _remember(key: str, upload: _Upload) -> None:
    _uploads().pop(key, None)
    _uploads()[key] = upload
    for oldest in list(_uploads())[:-MAX_UPLOADS]:
        del _uploads()[oldest]
