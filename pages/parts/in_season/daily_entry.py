"""The daily routine: paste, upload, type or edit counts, see what they change, and apply them."""

import datetime
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from forecast_core.data import count_checks, daily, typed_numbers
from forecast_core.data.count_checks import marks
from forecast_core.data.count_checks.findings import Finding, Fix
from forecast_core.data.dataset import Dataset
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.inseason.season import current_year, follow, without_waiting
from forecast_core.notes import Kind, Note
from forecast_core.reading.daily.files import DailyCounts
from forecast_core.reading.files import EXTENSIONS
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR
from forecast_core.topics.in_season.exhibits import count_changes
from forecast_core.topics.in_season.numbers import changed_counts, entry_grid
from forecast_core.topics.in_season.sentences import effect_of_counts
from pages.parts.in_season import daily_reading
from pages.state import address
from pages.state.view import View
from pages.widgets import saving, show

_PASTE, _UPLOAD, _TYPE, _EDIT = _WAYS = "Paste", "Upload", "Type", "Edit a day"
_EDITED = Note("Daily counts were added or revised in the dashboard.", Kind.EDITED)


def draw(view: View) -> None:
    view = replace(view, settings=without_waiting(view.dataset, view.settings))
    _standing_alerts(view)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = st.segmented_control(
            "How", _WAYS, default=_PASTE, required=True, key="daily_way", persist_state="session"
        )
        if way == _TYPE:
            date = _date_box("Date of the counts", _next_day(view))
        elif way == _EDIT:
            date = _date_box("Day to edit", _day_to_edit(view))
        else:
            date = _date_box("Date, if they have none", None)
    try:
        if way == _EDIT:
            if date and (new := _edited(view, date)):
                _preview(view, daily.without_day(view.dataset, date), new)
        elif new := _typed(view, date) if way == _TYPE else daily_reading.counts(_files(str(way)), view.dataset, date):
            _preview(view, view.dataset, new)
    except InputError as error:
        st.error(show.plain(f"{error} Your data are unchanged."))


def _key(name: str) -> str:
    """A widget's key. It changes when this visitor applies counts, which empties the form."""
    return f"daily_{name}_{st.session_state.get('daily_applied', 0)}"


def _standing_alerts(view: View) -> None:
    """The alerts on counts that have been applied. Their fixes leave whatever is typed below as it is."""
    for index, finding in enumerate(count_checks.in_hand(view.dataset)):
        show.notes([finding.note])
        with st.container(horizontal=True):
            if _answered(view, finding, f"daily_alert_{index}"):
                st.rerun()


def _answered(view: View, finding: Finding, key: str) -> bool:
    """Whether the visitor has just fixed these counts, confirmed them, or withdrawn a confirmation."""
    if finding.fix and saving.apply_button(f"{key}_fix", finding.note, label=finding.fix.label):
        return _save(view, daily.with_cells(view.dataset, finding.fix.cells))
    label = "Withdraw the confirmation" if finding.confirmed else "Confirm it as it stands"
    # The key holds the counts, so that a press cannot confirm what a colleague has changed since.
    if st.button(label, key=f"{key}_{finding.confirmed}_{hash(finding.confirmation)}"):
        return saving.save(view, (marks.withdraw if finding.confirmed else marks.confirm)(view.dataset, finding))
    return False


def _date_box(label: str, default: datetime.date | None) -> datetime.date | None:
    limits = datetime.date(FIRST_YEAR, 1, 1), datetime.date(LAST_YEAR, 12, 31)
    key = _key(label)
    return st.date_input(label, default, *limits, format="YYYY-MM-DD", key=key, width=190, persist_state="session")


def _next_day(view: View) -> datetime.date | None:
    """The day after the latest count, during a season."""
    with suppress(InputError):
        season = follow(view.dataset, view.settings, current_year(view.dataset))
        if season.last_report:
            return season.date(season.last_report + 1)
    return None


def _day_to_edit(view: View) -> datetime.date | None:
    """The first day with an alert, or else the latest day counted."""
    counted = view.dataset.daily.loc[view.dataset.daily["measure"].isin(daily.FISH), "date"]
    latest = counted.max().date() if len(counted) else None
    return next((finding.date for finding in count_checks.in_hand(view.dataset) if not finding.confirmed), latest)


def _files(way: str) -> list[tuple[str, bytes]]:
    if way == _UPLOAD:
        label = "Daily or cumulative counts, for one day or for many seasons"
        uploads = st.file_uploader(label, EXTENSIONS, accept_multiple_files=True, key=_key("files"))
        return [(upload.name, upload.getvalue()) for upload in uploads or ()]
    label = "ADF&G's daily run summary, or cells from a spreadsheet with their headings"
    text = st.text_area(label, height=170, key=_key("paste"), persist_state="session")
    st.button("See what changes")  # it takes the focus, which sends the text
    return [("Pasted counts", text.encode(errors="replace"))] if text.strip() else []


def _typed(view: View, date: datetime.date | None) -> DailyCounts | None:
    forms = ["That day's", "Cumulative"]
    form = st.radio("The counts are", forms, horizontal=True, key="daily_form", persist_state="session")
    show.text("Write 0 where there was no fishing. An empty box is a missed count. A test fishery is always daily.")
    rows = _boxes(dict.fromkeys(entry_grid(view.dataset), ""), "typed")
    if rows.empty:
        return None
    if date is None:
        raise InputError("Choose the date of the counts.")
    measures = rows["measure"].replace(daily.CUMULATIVE if form == "Cumulative" else {})
    return DailyCounts(rows.assign(measure=measures, date=pd.Timestamp(date)), ())


def _edited(view: View, date: datetime.date) -> DailyCounts | None:
    """The day's counts as they are to be, which may be none."""
    held = daily.counts_on(view.dataset, date)
    if held.empty:
        st.info(f"There are no counts for {daily.day_and_month(date)} {date.year}.")
        return None
    if st.checkbox("Remove this day", key=_key(f"remove {date}")):
        return DailyCounts(held[:0], ())
    show.text("Change a count, or empty its box to remove it.")
    texts = {(name, measure): f"{value:,}".removesuffix(".0") for name, measure, _, value in held.to_numpy()}
    moved_to = _date_box(f"Move {daily.day_and_month(date)} {date.year} to", None)
    # The key holds the day's counts, so that the boxes follow a fix or a colleague's edit of that day.
    rows = _boxes(texts, f"{date} {held['value'].sum()}")
    return DailyCounts(rows.assign(date=pd.Timestamp(moved_to or date)), ())


def _boxes(texts: dict[tuple[str, str], str], form: str) -> pd.DataFrame:
    """A box for each name and measure. Those that are filled in come back as rows with no date."""
    typed = {}
    with st.container(horizontal=True):
        for (name, measure), text in texts.items():
            label, key = show.plain(f"{name} {measure}"), _key(f"{form} {name} {measure}")
            typed[name, measure] = st.text_input(label, text, key=key, width=230, persist_state="session")
    st.button("See what changes")
    rows = [(*count, typed_numbers.parse_fish(text or "", " ".join(count))) for count, text in typed.items()]
    return pd.DataFrame(rows, columns=["name", "measure", "value"]).astype({"value": float}).dropna()


def _preview(view: View, base: Dataset, new: DailyCounts) -> None:
    """`base` is the data set that the counts join: the view's own, or that without a day being edited."""
    fixes, rows = _fixes_taken(new.rows), new.rows
    for fix in fixes:
        rows = fix.applied_to(rows)
    if fixes:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(f"Fixed below: {'; '.join(fix.label for fix in fixes)}.")
            st.button("Take back", on_click=fixes.__delitem__, args=(-1,), icon=":material/undo:")
    dataset = daily.with_days_added(base, rows)
    changed = changed_counts(view.dataset, dataset)
    if changed.empty:
        st.info("The data already hold all these counts." if len(rows) else "There is nothing left to add.")
        return
    year = int(rows["date"].max().year) if len(rows) else current_year(dataset)
    before = None
    with suppress(InputError):
        before = follow(view.dataset, view.settings, year)
    try:
        show.text(effect_of_counts(before, follow(dataset, view.settings, year)))
    except InputError as refusal:
        show.text(str(refusal))
    findings = count_checks.new_findings(view.dataset, dataset, revising=base is not view.dataset)
    for index, finding in enumerate(findings):
        show.notes([finding.note])
        if finding.fix and (rows["date"] == pd.Timestamp(finding.date)).any():
            st.button(finding.fix.label, key=f"daily_fix_{index}", on_click=fixes.append, args=(finding.fix,))
    show.notes(new.notes)
    if not fixes:  # a fix changes the counts that the reader's alerts were about
        dataset = marks.with_reader_alerts(dataset, rows, new.notes)
    if saving.apply_button("daily_apply", changed) and _save(view, dataset):
        for name, value in {"season": year, "day": None, "section": None}.items():
            address.put(name, value)
        del st.session_state["daily_fixes"]
        st.session_state["daily_applied"] = st.session_state.get("daily_applied", 0) + 1
        st.rerun()
    with st.container(height=340 if len(changed) > 8 else "content", border=False):
        st.html(html_table(count_changes(changed)))


def _fixes_taken(rows: pd.DataFrame) -> list[Fix]:
    """The list of fixes that the visitor has taken for these rows, which is emptied when the rows change."""
    held = st.session_state.get("daily_fixes")
    if held is None or not held[0].equals(rows):
        held = st.session_state["daily_fixes"] = rows, []
    fixes: list[Fix] = held[1]
    return fixes


def _save(view: View, dataset: Dataset) -> bool:
    return saving.save(view, replace(dataset, notes=tuple(dict.fromkeys([*dataset.notes, _EDITED]))))
