"""The daily routine: paste, upload or type counts, see what they change, and apply them."""

import datetime
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from forecast_core.data import daily, typed_numbers
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.inseason.season import current_year, follow, without_waiting
from forecast_core.notes import Kind, Note
from forecast_core.reading.daily.files import DailyCounts, read_counts
from forecast_core.reading.files import EXTENSIONS
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR
from forecast_core.topics.in_season.exhibits import count_changes
from forecast_core.topics.in_season.numbers import changed_counts, entry_grid, surprises
from forecast_core.topics.in_season.sentences import effect_of_counts
from pages.state import address, datasets
from pages.state.view import View
from pages.widgets import show

_PASTE, _UPLOAD, _TYPE = "Paste", "Upload", "Type"
_EDITED = Note("Daily counts were added or revised in the dashboard.", Kind.EDITED)


def draw(view: View) -> None:
    view = replace(view, settings=without_waiting(view.dataset, view.settings))
    # Each key holds the data's own, so that applying the counts empties the form.
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = st.segmented_control("How", [_PASTE, _UPLOAD, _TYPE], default=_PASTE, required=True, key="daily_way")
        limits = datetime.date(FIRST_YEAR, 1, 1), datetime.date(LAST_YEAR, 12, 31)
        label, date = ("Date of the counts", _next_day(view)) if way == _TYPE else ("Date, if they have none", None)
        date = st.date_input(label, date, *limits, format="YYYY-MM-DD", key=f"daily_date_{way}_{view.key}", width=190)
    try:
        if new := _typed(view, date) if way == _TYPE else _read(view, _files(view, str(way)), date):
            _preview(view, new)
    except InputError as error:
        st.error(show.plain(f"{error} Your data are unchanged."))


def _next_day(view: View) -> datetime.date | None:
    """The day after the latest count, during a season."""
    with suppress(InputError):
        season = follow(view.dataset, view.settings, current_year(view.dataset))
        if season.last_report:
            return season.date(season.last_report + 1)
    return None


def _files(view: View, way: str) -> list[tuple[str, bytes]]:
    if way == _UPLOAD:
        label = "Daily or cumulative counts, for one day or for many seasons"
        uploads = st.file_uploader(label, EXTENSIONS, accept_multiple_files=True, key=f"daily_files_{view.key}")
        return [(upload.name, upload.getvalue()) for upload in uploads or ()]
    with st.form(f"daily_paste_{view.key}", border=False):
        text = st.text_area("ADF&G's daily run summary, or cells from a spreadsheet with their headings", height=170)
        st.form_submit_button("See what changes")
    return [("Pasted counts", text.encode(errors="replace"))] if text.strip() else []


def _read(view: View, files: list[tuple[str, bytes]], date: datetime.date | None) -> DailyCounts | None:
    if not files:
        return None
    return read_counts(files, view.dataset, date, date.year if date else current_year(view.dataset))


def _typed(view: View, date: datetime.date | None) -> DailyCounts | None:
    counts = entry_grid(view.dataset)
    with st.form(f"daily_typed_{view.key}", border=False):
        form = st.radio("The counts are", ["That day's", "Cumulative"], horizontal=True)
        show.text("Write 0 where there was no fishing. An empty box is a missed count. A test fishery is always daily.")
        with st.container(horizontal=True):
            texts = [st.text_input(show.plain(f"{name} {measure}"), width=230) for name, measure in counts]
        st.form_submit_button("See what changes")
    measures = daily.CUMULATIVE if form == "Cumulative" else {}
    rows = [
        (name, measures.get(measure, measure), value)
        for (name, measure), text in zip(counts, texts, strict=True)
        if (value := typed_numbers.parse_fish(text, f"{name} {measure}")) is not None
    ]
    if not rows:
        return None
    if date is None:
        raise InputError("Choose the date of the counts.")
    names, kinds, values = zip(*rows, strict=True)
    return DailyCounts(daily.rows(names, kinds, pd.Timestamp(date), values), ())


def _preview(view: View, new: DailyCounts) -> None:
    changed = changed_counts(view.dataset, new.rows)
    if changed.empty:
        st.info("The data already hold all these counts.")
        return
    dataset, year = daily.with_days_added(view.dataset, new.rows), int(new.rows["date"].max().year)
    before, cautions = None, list(new.notes)
    with suppress(InputError):
        before = follow(view.dataset, view.settings, year)
    try:
        after = follow(dataset, view.settings, year)
        show.text(effect_of_counts(before, after))
        cautions = [*surprises(before, after, changed), *cautions]
    except InputError as refusal:
        show.text(str(refusal))
    show.notes(cautions)
    if st.button("Apply", type="primary", key="daily_apply"):
        datasets.revise(replace(dataset, notes=tuple(dict.fromkeys([*dataset.notes, _EDITED]))))
        for name, value in {"season": year, "day": None, "section": None}.items():
            address.put(name, value)
        if datasets.is_stored(address.choices()["data"]):
            address.queue_message("The counts are added. Bookmark this address to come back to them.")
        st.rerun()
    with st.container(height=340 if len(changed) > 8 else "content", border=False):
        st.html(html_table(count_changes(changed)))
