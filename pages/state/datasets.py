"""Opening the data sets that a visitor can choose from: the server's own, the named ones, and those they brought."""

from contextlib import suppress
from dataclasses import dataclass, replace

import streamlit as st

from forecast_core import access
from forecast_core.cache import cached
from forecast_core.cli.serve import served_answers, served_data
from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.errors import InputError
from forecast_core.reading import download
from forecast_core.storage import sources, store
from forecast_core.storage.archive import Contents

MAX_UPLOADS = 5  # in one visitor's menu
_SERVED = "served"


@dataclass(frozen=True)
class Opened:
    dataset: Dataset
    status: store.Status | None = None  # of a stored data set, when it was opened
    revision: int = 0  # the one that `dataset` is, or is an unsaved edit of
    saved_forecast: Issue | None = None  # if the data came from a file that holds one
    unsaved: InputError | None = None  # why these data are in this visit's memory alone
    earlier_upload: bool = False  # stored by a release that had no revisions

    @property
    def visitors_own(self) -> bool:
        """Whether a visitor to a public server brought these data, which last for the visit."""
        return isinstance(self.unsaved, access.NotAllowed)


def unsaved() -> dict[str, Opened]:
    """By key, what could not be stored. The visitor sees it in place of whatever is stored under that key."""
    return st.session_state.setdefault("unsaved", {})


def visited() -> dict[str, str]:
    """The titles of the stored data sets that this visitor has opened, by key, the latest last."""
    return st.session_state.setdefault("visited", {})


def origins() -> dict[str, str]:
    """For each data set that an edit has started in this visit, the key of the data that were first edited."""
    return st.session_state.setdefault("origins", {})


def saved_apart() -> dict[str, Issue]:
    """By key, the saved forecasts that this visitor uploaded and that did not join their data set's issues."""
    return st.session_state.setdefault("saved_apart", {})


def default_key() -> str:
    return next(iter(_served()), None) or sources.default_name()


def available(current: str) -> dict[str, str]:
    """The label of each data set, by key. Other visitors' uploads are never among them."""
    fixed = {key: name for key, name in sources.BUILT_IN.items() if key != sources.BRISTOL_BAY or download.is_stored()}
    fixed = {} if access.is_visitor() else fixed
    fixed |= {key: _server_data(data).dataset.name for key, data in _served().items() if data}
    stored = dict(visited())
    with suppress(InputError):
        for status in store.named():
            keys = [key for key in (current, *stored) if key.lower() in (status.address, str(status.name).lower())]
            stored = {key: title for key, title in stored.items() if key not in keys}
            stored[keys[0] if keys else status.address] = status.title
    stored |= {key: opened.dataset.name for key, opened in unsaved().items()}
    # A menu tells its options apart by their labels.
    titles = list(stored.values())
    return {key: f"{name} (original)" if name in titles else name for key, name in fixed.items()} | {
        key: f"{title} [{key[:4]}]" if key != current and titles.count(title) > 1 else title
        for key, title in stored.items()
    }


def open_key(key: str, revision: int | None = None) -> Opened:
    """The latest revision, unless another is asked for."""
    if key in unsaved():
        return unsaved()[key]
    if key == sources.BRISTOL_BAY and not access.may_open(key):  # the other built-in data come with Runcast
        raise InputError(store.MISSING)
    if data := _served().get(key, [key] if key in sources.BUILT_IN else []):
        return _from_contents(_server_data(data))
    visited().pop(key, None)
    if store.status(key):
        found = store.read(key, revision)
        opened = Opened(found.dataset, found.status, found.revision)
    elif upload := store.earlier_upload(key):
        opened = replace(_from_contents(upload), earlier_upload=True)
    else:
        raise InputError(store.MISSING)
    visited()[key] = opened.dataset.name
    for oldest in list(visited())[:-MAX_UPLOADS]:
        del visited()[oldest]
    return opened


def _from_contents(contents: Contents) -> Opened:
    return Opened(contents.with_saved_issue(), saved_forecast=contents.issued)


def _served() -> dict[str, list[str]]:
    """What `runcast serve` was given, by key. A stored data set has nothing to read here: it is opened by its name."""
    if not (data := served_data()):
        return {}
    if all(map(store.NAME.fullmatch, data)):  # files come as whole paths
        return {name: [name] if name in sources.BUILT_IN else [] for name in data}
    return {data[0] if data[0] in sources.BUILT_IN else _SERVED: data}


def _server_data(data: list[str]) -> Contents:
    return _open_as_of(tuple(data), download.modified_time() if data == [sources.BRISTOL_BAY] else None)


@cached
def _open_as_of(data: tuple[str, ...], downloaded: int | None) -> Contents:
    """`downloaded` makes an update miss the cache, whether a visitor or `runcast fetch` made it."""
    return sources.open_data(*data, answers=served_answers())
