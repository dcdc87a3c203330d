"""Where the current data are kept, and how to save or delete them."""

import streamlit as st

from forecast_core.errors import InputError
from forecast_core.storage import archive, store
from forecast_core.storage.csv_text import as_csv
from pages.parts.data import intake
from pages.state import address, datasets
from pages.state.view import View
from pages.widgets import downloads, show


def storage_status(view: View) -> str | None:
    if datasets.is_stored(view.key):
        return "Stored on this server. Bookmark this page's address to come back: only people who have it can open it."
    return "Not stored: a refresh loses these data, unless you save a file." if datasets.is_own(view.key) else None


def draw(view: View) -> None:
    st.markdown("##### This forecast")
    show.text("A saved forecast holds the data, the settings and the results as issued. Upload it above to reopen it.")
    try:
        downloads.draw(view.forecast())
    except InputError as error:
        st.info(show.plain(f"There is no forecast to save yet. {error}"))

    st.markdown("##### These data")
    cap = store.cap_mb()
    policy = f"This server stores up to {cap:g} MB of uploads; when that is full it refuses more, and deletes none."
    show.text(policy if cap else "This server does not store uploads.")
    with st.container(horizontal=True):
        downloads.button("Data file", f"data.{archive.EXTENSION}", lambda: archive.pack(archive.Contents(view.dataset)))
        downloads.button(
            "Data as CSV", "data.csv", lambda: as_csv(view.dataset.to_long(), for_spreadsheet=True).encode("utf-8-sig")
        )
        if datasets.is_own(view.key):
            with st.popover("Delete", icon=":material/delete:", key=f"delete_{view.key}"):
                show.text("Every link to these data will stop working. Other versions of them are not deleted.")
                if st.button("Delete for good", type="primary"):
                    datasets.delete(view.key)
                    intake.at("upload").clear()
                    address.queue_message(f"{view.dataset.name} was deleted.")
                    st.rerun()
