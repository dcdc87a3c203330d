"""Change the current data: add a season or a series, or edit goals, districts, sides and places."""

import pandas as pd
import streamlit as st

from forecast_core.data import stock_table, typed_numbers
from forecast_core.data.dataset import Dataset
from forecast_core.data.season import checks, grids, merge, names
from forecast_core.display.glossary import TERMS
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind, of_kind
from forecast_core.topics.inventory.exhibits import changes_table
from forecast_core.topics.inventory.sentences import ensemble_temperature
from pages.parts.data import goal_history, grid, intake
from pages.state import address
from pages.state.view import View
from pages.widgets import controls, saving, show

_SEASON, _SMOLTS, _TEMPERATURES, _OTHERS, _FILE = (
    "Returns and escapement",
    "Smolts",
    "Temperatures",
    "Weights and other series",
    "From a file or pasted cells",
)
_IN_FISH = "Counts are in fish, such as 1,800,000 or 1.8M."


def add_season(view: View) -> None:
    dataset, upload = view.dataset, intake.at("season")
    ways = [_SEASON, _SMOLTS, _TEMPERATURES, _OTHERS, _FILE] if dataset.stocks else [_TEMPERATURES, _FILE]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    first = _FILE if upload.files else ways[0]
    way = row.segmented_control("What to add", ways, default=first, required=True, key="way", persist_state="session")
    if way == _FILE:
        _from_file(view, upload)
    elif way == _TEMPERATURES:
        show.text(ensemble_temperature(dataset))
        _entry_grid(view, grids.temperatures(dataset), way, "Temperatures are in °C.")
    elif way == _OTHERS:
        _entry_grid(view, grids.other_series(dataset), way, "Mean weight is in pounds a fish, and counts are in fish.")
    elif way == _SMOLTS:
        offered = [stock.name for stock in dataset.stocks]
        stock = row.selectbox("Stock", offered, width=260, key=f"smolts_{view.key}", persist_state="session")
        _entry_grid(view, grids.smolts(dataset, stock), f"{way}_{stock}", _IN_FISH)
    else:
        unfinished, lacking = grids.unfinished_season(dataset)
        start, key = min(unfinished, 2200), f"season_{view.key}"
        year = row.number_input("Season", 1800, 2200, start, width=160, key=key, persist_state="session")
        still = f"{year} has no returns yet for {listed(lacking, 8)}. " if lacking and year == unfinished else ""
        _entry_grid(view, grids.one_season(dataset, year), f"{way}_{year}", still + _IN_FISH)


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
    table, entries = typed_numbers.as_text(stock_table.editable(view.dataset)), grid.named(view, "stocks")
    edited = entries.draw(table, columns, [*stock_table.GOALS, *stock_table.PLACES])
    dataset = view.dataset
    with st.container():  # always there, so that the button is not rebuilt while it is being pressed
        try:
            dataset = stock_table.apply(view.dataset, edited)
        except InputError as error:
            st.error(show.plain(error))
        show.notes(cautions := list(checks.goal_cautions(view.dataset, dataset)))
    pressed = saving.apply_button("apply_stocks", entries.draft.overtaken(table))
    if pressed and dataset != view.dataset and saving.save(view, dataset):
        entries.clear()
        address.queue_message(*cautions)
        st.rerun()
    goal_history.editor(view)


def _entry_grid(view: View, held: grids.Grid, name: str, units: str) -> None:
    show.text(
        "Type, or paste a block from a spreadsheet, with or without its names and headings.",
        units,
        "An empty cell is unknown, not zero.",
    )
    columns, entries = list(held.frame.columns[1:]), grid.named(view, name)
    edited = entries.draw(held.text, dict.fromkeys(columns, controls.number_column()), columns)
    try:
        rows = held.changes(edited)
    except InputError as error:
        st.error(show.plain(error))
        return
    if len(rows) and _previewed_and_saved(view, rows):
        entries.clear()
        st.rerun()


def _from_file(view: View, upload: intake.Intake) -> None:
    upload.uploader("New returns, escapements, smolts or temperatures, in any layout")
    upload.paste_box()
    upload.show_problem()
    if upload.contents:
        new = upload.contents.dataset
        intake.remarks(new)
        upload.reading_options()
        chosen = _match_names(view.dataset, new, upload.read_count)
        if chosen is not None and _previewed_and_saved(view, names.renamed(new, chosen), new):
            upload.clear()
            st.rerun()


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
                persist_state="session",
            )
    matched = {unknown: name for unknown, name in chosen.items() if name is not None}
    return matched if matched == chosen else None


def _previewed_and_saved(view: View, rows: pd.DataFrame, source: Dataset | None = None) -> bool:
    try:
        addition = merge.add(view.dataset, rows, source)
    except InputError as error:
        st.error(show.plain(error))
        return False
    show.text(addition.sentence)
    show.notes(addition.cautions)
    with st.container(height=340 if len(addition.changes) > 8 else "content", border=False):
        if len(addition.changes):
            st.html(html_table(changes_table(addition)))
    if addition.dataset == view.dataset or not saving.apply_button("apply_season", rows, addition.changes):
        return False
    if saved := saving.save(view, addition.dataset):
        address.put("year", None)
    return saved
