"""Choose, download or upload data, and see what was understood."""

import streamlit as st

from forecast_core import inventory, stock_table
from forecast_core.errors import InputError
from forecast_core.reading import download, files, templates
from pages.common import datasets, frame, show

view = frame.current()
dataset = view.dataset

show.headline(inventory.summary(dataset))
uploads = st.file_uploader("Upload your own data", type=list(files.EXTENSIONS), accept_multiple_files=True)
if uploads and st.session_state.get("last_upload") != (ids := [each.file_id for each in uploads]):
    try:
        datasets.adopt(files.read([files.File(each.name, each.getvalue()) for each in uploads]))
        st.session_state["last_upload"] = ids
        st.rerun()
    except InputError as error:
        st.error(show.plain(error))
with st.container(horizontal=True):
    for layout, label in templates.LAYOUTS.items():
        for extension in ("csv", "xlsx"):
            st.download_button(
                f"{label} template ({extension.upper()})",
                lambda layout=layout, extension=extension: templates.template(layout, extension),  # type: ignore[misc]
                f"{layout}.{extension}",
                on_click="ignore",
            )
if not dataset.simulated and not download.is_stored():
    datasets.real_data_button("data_page_download")

show.table(inventory.contents, dataset)
show.notes([*dataset.warnings, *(inventory.UNLOCKS[key] for key in inventory.missing(dataset))])
show.text(*dataset.notes)

st.subheader("Goals, districts and sides")
with st.form("stocks", border=False):
    edited = st.data_editor(
        stock_table.editable(dataset), hide_index=True, disabled=["Stock"], key=f"stocks_{view.key}"
    )
    if st.form_submit_button("Apply"):
        datasets.adopt(stock_table.apply(dataset, edited))
        st.rerun()
