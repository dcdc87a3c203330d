"""The open data set's title, name and link, its history, and how to save or delete it."""

from functools import partial
from urllib.parse import urljoin

import streamlit as st

from forecast_core import access
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.storage import database, store
from forecast_core.topics.inventory.exhibits import revisions_table
from pages.state import address, changes
from pages.state.view import View
from pages.widgets import controls, downloads, saving, show


def history(view: View) -> None:
    if not view.opened.status:
        show.text("These data have no history. The first edit that is saved starts one.")
        return
    revisions, signature = store.history(view.key), changes.signature()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        last = store.undoable(revisions)
        if last and saving.apply_button("undo_last", last.number, label=f"Undo revision {last.number}"):
            saving.make(changes.undo, view, last.number)
        if not access.is_public():  # there, the sign-in gives the name
            keep = partial(signature.__setitem__, "author")
            label = "Your name, for the history"
            controls.bound(st.text_input, "author", signature["author"], keep, label, max_chars=200, width=280)
    with st.container(height=380 if len(revisions) > 9 else "content", border=False):
        st.html(html_table(revisions_table(revisions)))
    if len(revisions) > 1:
        _one_revision(view, {revision.number: revision.change for revision in reversed(revisions)})


def _one_revision(view: View, described: dict[int, str]) -> None:
    show.text(
        "Undoing takes back one revision's changes and keeps the later ones. Restoring returns all the data to what",
        "they were then. Either adds a revision, so nothing is lost.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = st.selectbox(
            "Revision",
            list(described),
            None,
            format_func=lambda number: f"{number}: {described[number]}",
            key=f"revision_{view.key}",
            width=420,
        )
        st.button("View it", disabled=not number, on_click=address.put, args=("revision", number))
        if st.button("Undo it", disabled=number in (None, 1)):
            saving.make(changes.undo, view, number)
        if st.button("Restore it", disabled=number in (None, max(described))):
            saving.make(changes.restore, view, number)


def draw(view: View) -> None:
    status = view.opened.status
    with st.form(f"describe_{view.key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.text_input("Title", view.dataset.name, max_chars=store.MAX_TITLE, width=420)
        name = st.text_input("Name", status and status.name or "", placeholder="such as bay", width=220)
        pressed = st.form_submit_button("Save the title and name")
    if pressed:
        saving.make(changes.describe, view, title, name.strip())
    show.text(
        "The title heads every page and export. A name lists the data set for everyone who uses this server, and",
        "for the command line. Without one, only people who have its address can open it.",
    )
    if status:
        show.text("This link always opens the latest revision, on the issued forecast if there is one:")
        st.code(urljoin(st.context.url or "", f"./?data={status.address}"), None, wrap_lines=True)

    st.markdown("##### This forecast")
    show.text("A saved forecast holds the data, the settings and the results. Upload it above to reopen it.")
    try:
        downloads.draw(view.forecast())
    except InputError as error:
        st.info(show.plain(f"There is no forecast to save yet. {error}"))

    st.markdown("##### These data")
    cap = database.cap_mb()
    policy = f"This server stores up to {cap:g} MB of data; when that is full it refuses more, and deletes none."
    show.text(policy if cap else "This server does not store data.")
    with st.container(horizontal=True):
        downloads.data_file(view.dataset)
        downloads.data_csv(view.dataset)
        if status or view.opened.earlier_upload or view.opened.unsaved:
            with st.popover("Delete", icon=":material/delete:", key=f"delete_{view.key}"):
                show.text("This removes the data set with all its revisions and issues. No link will open it.")
                if st.button("Delete for good", type="primary"):
                    saving.make(changes.delete, view)
