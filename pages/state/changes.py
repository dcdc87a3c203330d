"""Every change that a page makes to stored data. Each is made within `_editing`, or raises an `InputError`."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from forecast_core import access
from forecast_core.data.dataset import Dataset
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.reading.files import EXTENSIONS
from forecast_core.storage import database, store
from forecast_core.storage.archive import Contents
from forecast_core.storage.snapshot import Side
from forecast_core.topics.review.issuing import make_issue
from pages.state import address, datasets
from pages.state.datasets import Opened
from pages.state.view import View, use_settings_of

# What a file's name, or an earlier release, adds to a title.
_NOT_OF_TITLE = re.compile(rf"\.({'|'.join(EXTENSIONS)})\b| \((edited|saved [\d-]+)\)", re.IGNORECASE)


def signature() -> dict[str, str]:
    """Who the visitor says they are. Not widget state, which a change of page loses, nor in the shared address."""
    return st.session_state.setdefault("signature", {"author": "", "contact": ""})


def last_saved() -> store.Status | None:
    """The data set as this visitor's latest edit left it."""
    return st.session_state.get("last_saved")


@contextmanager
def _editing() -> Iterator[str]:
    """Gives the author of the change."""
    yield editor.name if (editor := access.editor()) else signature()["author"].strip()


def adopt(contents: Contents) -> None:
    """Start a data set and switch to it, with its own settings if it is a saved forecast."""
    dataset = contents.with_saved_issue()
    with _editing() as author:
        try:
            key = store.create(dataset, title=_title(dataset), author=author).address
        except (database.NotStored, access.NotAllowed) as refusal:
            key = _keep_unsaved(None, Opened(replace(dataset, name=_title(dataset))), refusal)
    address.switch_data(key)
    if contents.issued:
        use_settings_of(contents.issued, dataset)
        if dataset.issues == contents.dataset.issues:
            datasets.saved_apart()[key] = contents.issued


def revise(view: View, edited: Dataset, change: str = "", keep: Side | None = None) -> None:
    """Save an edit of the view's data. One that storage refuses, or that conflicts, is kept for the visit.

    A visitor to a public server can edit only their own file.
    """
    key, opened = view.key if view.opened.status or view.opened.unsaved else None, view.opened
    with _editing() as author:
        try:
            if not opened.status:
                key, opened = _started(view, author)
            assert opened.status and key
            status = store.edit(key, edited, opened.revision, author=author, change=change, keep=keep)
        except (database.NotStored, store.Conflict, access.NotAllowed) as refusal:
            if isinstance(refusal, access.NotAllowed) and not opened.visitors_own:
                raise
            edited = replace(edited, name=opened.dataset.name if opened.status else _title(opened.dataset))
            _continue_at(view, _keep_unsaved(key, replace(opened, dataset=edited), refusal))
            return
    _show_latest(key, f"Saved as revision {status.revision}: {status.change}.")
    st.session_state["last_saved"] = status


def discard_unsaved(view: View) -> None:
    datasets.unsaved().pop(view.key, None)
    if not view.opened.status:
        address.switch_data(datasets.default_key())


def undo(view: View, revision: int) -> None:
    with _editing() as author:
        _show_latest(view.key, f"{store.undo(_stored(view, author), revision, author=author).change}.")


def restore(view: View, revision: int) -> None:
    with _editing() as author:
        _show_latest(view.key, f"{store.restore(_stored(view, author), revision, author=author).change}.")


def issue(view: View, result: Forecast, issuer: str) -> None:
    with _editing() as author:
        frozen = make_issue(result, issuer)
        store.add_issue(key := _stored(view, author), frozen, view.opened.revision or 1)
    address.put("revised", None)
    _show_latest(key, f"The {frozen.season} forecast is issued.")


def describe(view: View, title: str, name: str) -> None:
    """Set the title, and the name, which a blank takes away."""
    with _editing() as author:
        if view.opened.unsaved and not view.opened.status and not name and title.strip():
            datasets.unsaved()[view.key] = replace(view.opened, dataset=replace(view.dataset, name=title.strip()))
            return
        status = store.set_title(_stored(view, author), title)
        if name != (status.name or ""):
            store.set_name(status.address, name or None)
            datasets.visited().pop(view.key, None)
            address.put("data", status.address)


def delete(view: View) -> None:
    with _editing():
        if view.opened.status or view.opened.earlier_upload:
            store.delete(view.key)
    datasets.unsaved().pop(view.key, None)
    datasets.visited().pop(view.key, None)
    address.switch_data(datasets.default_key())
    address.queue_message(f"{view.dataset.name} was deleted.")


def _stored(view: View, author: str) -> str:
    """The key of the stored data set that the view shows, which is started if there is none."""
    if view.opened.status and view.opened.unsaved:
        raise InputError("Save or discard your unsaved changes first.")
    return view.key if view.opened.status else _started(view, author)[0]


def _started(view: View, author: str) -> tuple[str, Opened]:
    """Make a data set of the view's data as they are, so that the first edit can be undone too. Settings stay."""
    status = store.create(view.dataset, title=_title(view.dataset), author=author)
    datasets.unsaved().pop(view.key, None)
    _continue_at(view, status.address)
    address.queue_message(f"{status.title} is now a data set of your own, at this page's address. Bookmark it.")
    return status.address, Opened(replace(view.dataset, name=status.title), status, status.revision)


def _continue_at(view: View, key: str) -> None:
    """The same data under another key, with the settings and whatever is typed in other grids."""
    datasets.origins()[key] = datasets.origins().get(view.key, view.key)
    address.put("data", key)


def _keep_unsaved(key: str | None, opened: Opened, refusal: InputError) -> str:
    """Under a new key if there is none. Nothing unsaved is dropped to make room, so there is a limit."""
    if key not in datasets.unsaved() and len(datasets.unsaved()) >= datasets.MAX_UPLOADS:
        raise InputError(f"This visit can hold no more unsaved data sets: discard one first. {refusal}")
    key = key or secrets.token_hex(16)
    datasets.unsaved()[key] = replace(opened, unsaved=refusal.with_traceback(None), earlier_upload=False)
    return key


def _show_latest(key: str, confirmation: str) -> None:
    datasets.unsaved().pop(key, None)
    address.put("revision", None)
    st.session_state["confirmation"] = confirmation


def _title(dataset: Dataset) -> str:
    return _NOT_OF_TITLE.sub("", dataset.name).strip()[: store.MAX_TITLE] or "Untitled"
