"""A worksheet on the page: its editable tables, kept for the visitor across pages, and its answer."""

import pandas as pd
import streamlit as st

from forecast_core.cache import cached
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.reports import charts
from forecast_core.reports.base import Answer, Sheet, Worksheet
from pages.widgets import controls, show

_MAX_VISIBLE_ROWS = 22


@cached
def _unedited(worksheet: Worksheet) -> Answer:
    return worksheet.answer()


def _applied() -> dict[str, tuple[dict[str, pd.DataFrame], Answer]]:
    return st.session_state.setdefault("worksheets", {})


def is_edited(worksheet: Worksheet) -> bool:
    return worksheet.title in _applied()


def answer(worksheet: Worksheet) -> Answer:
    return _applied()[worksheet.title][1] if is_edited(worksheet) else _unedited(worksheet)


def editors(worksheet: Worksheet, clearable: bool = False) -> None:
    """Edits that give no answer stay in their tables, with the reason, and the last good answer stands."""
    title, revisions = worksheet.title, st.session_state.setdefault("worksheet_revisions", {})
    tables = _applied()[title][0] if is_edited(worksheet) else {}
    show.text(worksheet.guide)
    with st.form(f"worksheet_{title}", border=False):
        edits = {
            name: _editor(sheet, tables.get(name, sheet.text), f"sheet_{title}_{name}_{revisions.get(title, 0)}")
            for name, sheet in worksheet.sheets.items()
        }
        with st.container(horizontal=True):
            apply, reset = st.form_submit_button("Recompute", type="primary"), st.form_submit_button("Reset")
            clear = clearable and st.form_submit_button("Clear", help="So that no example row stays among yours.")
    if not (apply or reset or clear):
        return
    if clear:
        _applied()[title] = {k: v.cleared for k, v in worksheet.sheets.items()}, Answer("Enter your numbers above.")
    elif reset or all(edits[name].equals(sheet.text) for name, sheet in worksheet.sheets.items()):
        _applied().pop(title, None)
    else:
        try:
            _applied()[title] = {k: v.reset_index(drop=True) for k, v in edits.items()}, worksheet.answer(edits)
        except InputError as error:
            st.error(f"{show.plain(error)} Nothing was recomputed.")
            return
    # An editor holds its changes relative to the table that it started with, so a new table needs a new key.
    revisions[title] = revisions.get(title, 0) + 1
    st.rerun()


def _editor(sheet: Sheet, table: pd.DataFrame, key: str) -> pd.DataFrame:
    numbers = sheet.start.select_dtypes("number")
    st.caption(show.plain(sheet.title))
    return st.data_editor(
        table,
        key=key,
        hide_index=True,
        width="content",
        height="content" if len(table) < _MAX_VISIBLE_ROWS else 35 * _MAX_VISIBLE_ROWS,
        num_rows="dynamic" if sheet.grows else "fixed",
        disabled=() if sheet.grows else sheet.keys,
        placeholder="",
        column_config={name: controls.number_column() for name in numbers},
    )


def _already_built(table: Table) -> Table:
    return table


def tables(source: show.Source, *built: Table) -> None:
    for table in built:
        show.table(_already_built, table, source=source)


def chart(result: Answer, source: show.Source) -> None:
    if result.chart:
        show.chart(charts.draw, result.chart, source=source)


def whole(result: Answer, source: show.Source) -> None:
    show.text(result.sentence)
    show.notes(result.warnings)
    chart(result, source)
    tables(source, *result.tables)
