"""A grid whose entries last for the visit, and go to the rows that they name."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from forecast_core.data.season.draft import Draft
from pages.state import datasets
from pages.state.view import View
from pages.widgets import show


@dataclass
class Grid:
    """Streamlit's grid holds its edits by position, and forgets them once it leaves the page. The draft does not."""

    name: str
    draft: Draft = field(default_factory=Draft)
    drawn_count: int = 0  # part of the widget's key, so that a new count draws it afresh from the draft
    table: pd.DataFrame = field(default_factory=pd.DataFrame)  # the data, as last seen
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)  # what the widget started from
    edits: dict[int, dict[str, Any]] = field(default_factory=dict)  # the widget's, by row, as last seen

    def draw(self, table: pd.DataFrame, columns: dict[str, Any], numeric: list[str]) -> pd.DataFrame:
        """The table with the visitor's entries. Its first column labels the rows."""
        if self._key not in st.session_state or not table.equals(self.table):
            self.drawn_count += 1
            self.table, self.shown, self.edits = table, self.draft.over(table), {}
        st.data_editor(
            self.shown,
            hide_index=True,
            column_config={table.columns[0]: st.column_config.TextColumn(pinned=True)} | columns,
            num_rows="add",  # so that a paste that runs past the last row is not cut short
            key=self._key,
            on_change=self._take_edits,
            args=(self._key, numeric),
            placeholder="",
        )
        with st.container():  # always there, so that a button below is not rebuilt while it is being pressed
            for sentence in (*self.draft.left_out, *self.draft.overtaken(table)):
                st.warning(show.plain(sentence))
        return self.draft.over(table)

    def clear(self) -> None:
        self.draft, self.table = Draft(), pd.DataFrame()

    @property
    def _key(self) -> str:
        return f"grid_{self.name}_{self.drawn_count}"

    def _take_edits(self, key: str, numeric: list[str]) -> None:
        state, names, entry = st.session_state[key], list(self.shown.columns), []
        edits = {int(row): dict(cells) for row, cells in state["edited_rows"].items()}
        edits |= {row: dict(cells) for row, cells in enumerate(state["added_rows"], len(self.shown))}
        for row in sorted(edits.keys() | self.edits.keys()):
            start = self.shown.iloc[row].dropna().to_dict() if row < len(self.shown) else {}
            old, new = self.edits.get(row, {}), edits.get(row, {})
            if changed := [at for at, name in enumerate(names) if old.get(name, ...) != new.get(name, ...)]:
                cells = {name: (start | new).get(name) or "" for name in names[changed[0] : changed[-1] + 1]}
                if changed == [0]:  # only the name has changed, so the row's entries move to the row that it names
                    cells |= {name: text or "" for name, text in new.items()}
                    self.draft.drop(start.get(names[0], ""), list(new))
                entry.append((start.get(names[0], ""), cells))
        self.edits = edits
        if self.draft.enter(self.table, entry, numeric) or state["added_rows"]:
            self.table = pd.DataFrame()


def named(view: View, purpose: str) -> Grid:
    name = f"{datasets.origins().get(view.key, view.key)}_{purpose}"
    grid: Grid = st.session_state.setdefault("grids", {}).setdefault(name, Grid(name))
    return grid
