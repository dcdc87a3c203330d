"""Change the current data: add a season or a series, or edit goals, districts, sides and places."""

import pandas as pd
import streamlit as st

from forecast_core.data import stock_table, typed_numbers
from forecast_core.data.dataset import Dataset, series_label
from forecast_core.data.season import checks, grids, merge, names
from forecast_core.display.glossary import TERMS
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.notes import Kind, of_kind
from forecast_core.topics.inventory.exhibits import changes_table
from forecast_core.topics.inventory.sentences import ensemble_temperature
from pages.parts.data import intake
from pages.state import address, datasets
from pages.state.view import View
from pages.widgets import controls, show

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
        show.text(ensemble_temperature(view.dataset))
        _entry_grid(view, grids.temperatures(view.dataset), way, first=series_label(view.dataset.ensemble_temperature))
    elif way == _SMOLTS:
        stock = row.selectbox("Stock", [stock.name for stock in view.dataset.stocks], width=260)
        _entry_grid(view, grids.smolts(view.dataset, stock), f"{way}_{stock}")
    else:
        coming = min(grids.coming_year(view.dataset), 2200)
        year = row.number_input("Season", 1800, 2200, coming, width=160, key=f"season_{view.key}")
        _entry_grid(view, grids.one_season(view.dataset, year), f"{way}_{year}")


def stocks(view: View) -> None:
    show.text(
        "Goals are in fish, such as 1,800,000 or 1.8M. Give one end alone for a single goal, and neither if a river",
        "has none. Under Contains, name any stocks whose fish this one's count includes, with commas between them:",
        "the total then counts those fish once. Places are for the map, in decimal degrees, with west and south",
        "negative.",
    )
    show.text(*of_kind(view.dataset.notes, Kind.GOALS))
    columns = {name: st.column_config.TextColumn(help=TERMS[name]) for name in stock_table.NAMES}
    columns |= {name: controls.number_column(TERMS["Goal"]) for name in stock_table.GOALS}
    columns |= {name: st.column_config.TextColumn() for name in stock_table.CONTAINS}
    columns |= {name: controls.number_column() for name in stock_table.PLACES}
    edited = _editor(typed_numbers.as_text(stock_table.editable(view.dataset)), f"stock_table_{view.key}", columns)
    dataset = view.dataset
    with st.container():  # always there, so that the button is not rebuilt while it is being pressed
        try:
            dataset = stock_table.apply(view.dataset, edited)
        except InputError as error:
            st.error(show.plain(error))
        show.notes(cautions := list(checks.goal_cautions(view.dataset, dataset)))
    if st.button("Apply", type="primary", key="apply_stocks") and dataset != view.dataset:
        _apply(dataset, *cautions)


def _entry_grid(view: View, grid: grids.Grid, name: str, first: str = "") -> None:
    """The column headed `first`, if there is one, is shown before the others."""
    show.text(
        "Type, or paste a block from a spreadsheet.",
        "Temperatures are in °C." if name == _TEMPERATURES else "Counts are in fish, such as 1,800,000 or 1.8M.",
        "An empty cell is unknown, not zero.",
    )
    columns = {label: controls.number_column() for label in sorted(grid.frame.columns[1:], key=first.__ne__)}
    edited = _editor(grid.text, f"grid_{view.key}_{name}", columns)
    try:
        rows = grid.changes(edited)
    except InputError as error:
        st.error(show.plain(error))
        return
    if len(rows):
        _preview(view.dataset, rows)


def _editor(frame: pd.DataFrame, key: str, columns: dict) -> pd.DataFrame:
    """The frame's first column labels the rows, and the others are shown in the order of `columns`."""
    columns = {frame.columns[0]: st.column_config.TextColumn(pinned=True, disabled=True)} | columns
    return st.data_editor(
        frame, hide_index=True, column_config=columns, column_order=list(columns), key=key, placeholder=""
    )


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
            options, guess = dict(zip(known, known, strict=True)) | {name: f"A new {kind}"}, names.likely(name, known)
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
        _apply(addition.dataset)


def _apply(dataset: Dataset, *cautions: str) -> None:
    datasets.revise(dataset)
    address.queue_message(f"{dataset.notes[-1]} The earlier data are still in the Data set menu.", *cautions)
    st.rerun()
