"""Change the current data: add a season or a series, or edit goals, districts and sides."""

import pandas as pd
import streamlit as st

from forecast_core.data import stock_table
from forecast_core.data.dataset import Dataset
from forecast_core.data.season import grids, merge, names
from forecast_core.errors import InputError
from forecast_core.present.export.html_table import html_table
from forecast_core.present.glossary import TERMS
from forecast_core.present.tables.season import changes_table
from pages.common import address, datasets, intake, show
from pages.common.frame import View

_SEASON, _SMOLTS, _TEMPERATURES, _FILE = (
    "Returns and escapement",
    "Smolts",
    "Temperatures",
    "From a file or pasted cells",
)


def add_season(view: View) -> None:
    ways = [_SEASON, _SMOLTS, _TEMPERATURES, _FILE] if view.dataset.stocks else [_TEMPERATURES, _FILE]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    way = row.segmented_control("What to add", ways, default=ways[0], required=True)
    if way == _FILE:
        _from_file(view.dataset)
    elif way == _TEMPERATURES:
        _entry_grid(view, grids.temperatures(view.dataset), way, "localized")
    elif way == _SMOLTS:
        stock = row.selectbox("Stock", [each.name for each in view.dataset.stocks], width=260)
        _entry_grid(view, grids.smolts(view.dataset, stock), f"{way}_{stock}")
    else:
        coming = min(grids.coming_year(view.dataset), 2200)
        year = row.number_input("Season", 1800, 2200, coming, width=160, key=f"season_{view.key}")
        _entry_grid(view, grids.one_season(view.dataset, year), f"{way}_{year}")


def stocks(view: View) -> None:
    show.text(
        "Goals are in fish. Give one end alone for a single goal, and neither to leave a river out of the harvest."
    )
    columns = {name: st.column_config.TextColumn(help=TERMS[name]) for name in ("District", "Side")} | {
        name: st.column_config.NumberColumn(help=TERMS["Goal"], min_value=0, format="%,.0f")
        for name in ("Lower goal", "Upper goal")
    }
    with st.form(f"stocks_{view.key}", border=False):
        edited = _editor(stock_table.editable(view.dataset), f"stock_table_{view.key}", columns)
        if st.form_submit_button("Apply", type="primary"):
            try:
                if (dataset := stock_table.apply(view.dataset, edited)) != view.dataset:
                    _apply(dataset, "The goals, districts and sides are changed.")
            except InputError as error:
                st.error(show.plain(error))


def _entry_grid(view: View, grid: grids.Grid, name: str, style: str = "%,.0f") -> None:
    show.text("Type, or paste a block from a spreadsheet. Counts are in fish. An empty cell is unknown, not zero.")
    columns = {label: st.column_config.NumberColumn(format=style) for label in grid.frame.columns[1:]}
    if len(rows := grid.changes(_editor(grid.frame, f"grid_{view.key}_{name}", columns))):
        _preview(view.dataset, rows)


def _editor(frame: pd.DataFrame, key: str, columns: dict) -> pd.DataFrame:
    columns = columns | {frame.columns[0]: st.column_config.TextColumn(pinned=True, disabled=True)}
    return st.data_editor(frame, hide_index=True, column_config=columns, key=key, placeholder="")


def _from_file(dataset: Dataset) -> None:
    upload = intake.at("season")
    upload.uploader("New returns, escapements, smolts or temperatures, in any layout")
    upload.paste_box()
    upload.show_problem()
    if upload.contents:
        new = upload.contents.dataset
        intake.remarks(new)
        upload.reading_options()
        if (chosen := _match_names(dataset, new, upload.read_count)) is not None:
            _preview(dataset, names.renamed(new, chosen), new)


def _match_names(dataset: Dataset, new: Dataset, read_count: int) -> dict[tuple[str, str], str] | None:
    """`None` until every name that the data set lacks has been matched."""
    chosen = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for (column, name), known in names.unknown_names(dataset, new).items():
            kind = "stock" if column == "stock" else "series"
            options, guess = {each: each for each in known} | {name: f"A new {kind}"}, names.likely(name, known)
            chosen[column, name] = st.selectbox(
                show.plain(f"Which {kind} is “{name}”?"),
                list(options),
                known.index(guess) if guess else None,
                format_func=options.__getitem__,
                key=f"match_{read_count}_{column}_{name}",
                width=360,
            )
    matched = {unknown: name for unknown, name in chosen.items() if name is not None}
    return matched if matched == chosen else None


def _preview(dataset: Dataset, rows: pd.DataFrame, source: Dataset | None = None) -> None:
    try:
        addition = merge.add(dataset, rows, source)
    except InputError as error:
        st.error(show.plain(error))
        return
    show.text(addition.sentence)
    show.notes(addition.cautions)
    if len(addition.changes):
        with st.container(height=340 if len(addition.changes) > 8 else "content", border=False):
            st.html(html_table(changes_table(addition)))
    if addition.dataset != dataset and st.button("Apply", type="primary", key="apply_season"):
        intake.at("season").clear()
        address.put("year", None)
        _apply(addition.dataset, addition.dataset.notes[-1])


def _apply(dataset: Dataset, message: str) -> None:
    datasets.revise(dataset)
    show.queue_message(f"{message} The earlier data are still in the Data set menu.")
    st.rerun()
