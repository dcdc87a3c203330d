"""Bring data in, see what was understood, add a season, issue the forecast, and look after the data set."""

from functools import partial

import streamlit as st

from forecast_core import access
from forecast_core.reading import download, templates
from forecast_core.storage import sources
from forecast_core.storage.archive import Contents
from forecast_core.topics import inventory
from forecast_core.topics.inventory.sentences import holdings
from pages.parts.data import editing, intake, issuing, stored_data
from pages.state import address, changes, datasets, sign_in
from pages.state.view import current
from pages.widgets import downloads, notices, show
from pages.widgets.notices import ADD_A_SEASON

view = current()
dataset = view.dataset


def adopt(contents: Contents) -> None:
    """Reading the same files another way revises the data set that they made."""
    if upload.became:
        changes.revise(view, contents.dataset, "Read the files again, with other roles or answers")
    else:
        changes.adopt(contents)
    key = address.choices()["data"]
    upload.became = key, datasets.open_key(key).revision
    st.session_state["show_upload"] = True


def offer_download() -> None:
    with st.popover("Public Bristol Bay data", icon=":material/cloud_download:"):
        show.text("Needs a network. It checks every file, and brings the Cold Bay temperatures up to date.")
        label = "Download"
        if download.is_stored():
            label = "Download the update" if download.update_adds() else "Download again"
        if st.button(label, key="fetch") and notices.fetch():
            address.switch_data(sources.BRISTOL_BAY)
            address.queue_message("The Bristol Bay files are downloaded and checked.")
            st.rerun()


show.headline(holdings(dataset))
upload = intake.at("upload")
upload.on_read = adopt
if upload.became not in (None, (view.key, view.opened.revision)):  # to read them again would undo later edits
    upload.clear()
with st.container():
    upload.uploader("Upload your own data, or a saved forecast")
with st.container(horizontal=True):
    upload.paste_box()
    with st.popover("Templates", icon=":material/table:"):
        show.text("Most files open as they are. These show two plain layouts, filled with one simulated river.")
        for layout, label in templates.LAYOUTS.items():
            for extension in ("xlsx", "csv"):
                build = partial(templates.template, layout, extension)
                downloads.button(f"{label} ({extension.upper()})", f"{layout}.{extension}", build)
    if not access.is_visitor():
        offer_download()
with st.container():
    upload.show_problem()

forms = {ADD_A_SEASON: editing.add_season, "Goals, districts and sides": editing.stocks} if view.has_forms else {}
if sign_in.sees_forms():
    forms |= {"Issue": issuing.draw, "History": stored_data.history, "Name, save or delete": stored_data.draw}
TABS = ["What was understood", *forms]
if st.session_state.pop("show_upload", False) or st.session_state.get("data_tab", TABS[0]) not in TABS:
    st.session_state["data_tab"] = TABS[0]
if intake.at("season").files and forms:
    st.session_state.setdefault("data_tab", ADD_A_SEASON)
understood, *others = st.tabs(TABS, key="data_tab", on_change="rerun")
if understood.open:
    with understood:
        public = view.key in sources.BUILT_IN  # its notes are credits, which can wait for the end of the page
        just_read = upload.contents if upload.became else None
        as_read = just_read.dataset if just_read else dataset  # whose notes still know which control would help
        if not public:
            intake.warnings(as_read, bool(just_read))
        if just_read:
            upload.reading_options()
        if not public and as_read.notes:
            st.markdown("##### How it was read")
            intake.notes(as_read, bool(just_read))
        show.blocks(inventory.what_was_understood(dataset))
        if public and dataset.notes:
            st.markdown("##### Sources and credit")
            intake.remarks(dataset)
for tab, draw in zip(others, forms.values(), strict=True):
    if tab.open:
        with tab:
            draw(view)
