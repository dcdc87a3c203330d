"""Entries on their way from a grid into the data."""

import pandas as pd
import pytest

from forecast_core import InputError
from forecast_core.data.season import grids, merge
from forecast_core.data.season.draft import Draft

COLUMNS = ["Stock", "Escapement", "Total run", "Age 1.2"]
TABLE = pd.DataFrame([["Egegik", "", "", ""], ["Naknek", "", "", "7"], ["Wood", "", "", ""]], columns=COLUMNS)


def pasted(text, column):
    labels, draft = [*TABLE["Stock"], ""], Draft()
    rows = [dict(zip(COLUMNS[column:], line.split("|"), strict=False)) for line in text.split("\n")]
    draft.enter(TABLE, list(zip(labels, rows, strict=False)), COLUMNS[1:])
    return draft


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("1|2", 1, {("Egegik", "Escapement"): "1", ("Egegik", "Total run"): "2"}),
        ("Wood|1|2", 0, {("Wood", "Escapement"): "1", ("Wood", "Total run"): "2"}),
        ("wood river|1\nEgegik|2", 1, {("Wood", "Escapement"): "1", ("Egegik", "Escapement"): "2"}),
        ("River|1.2|Escapement\nWood|1|2", 0, {("Wood", "Age 1.2"): "1", ("Wood", "Escapement"): "2"}),
    ],
)
def test_pasted_cells_go_where_their_names_and_headings_say(text, column, expected):
    draft = pasted(text, column)
    assert (draft.typed, draft.left_out) == (expected, [])


def test_a_row_with_an_unknown_name_goes_nowhere_and_is_reported():
    draft = pasted("Wod|1\nWood|2", 0)
    assert draft.typed == {("Wood", "Escapement"): "2"} and "“Wod”" in draft.left_out[0]


def test_a_cell_that_someone_else_has_changed_is_reported_and_the_entry_kept():
    draft, theirs = pasted("Naknek|1|2|3", 0), TABLE.replace("7", "8")
    assert draft.overtaken(TABLE) == []
    assert "Naknek, Age 1.2 to 8 since you typed 3" in draft.overtaken(theirs)[0]
    assert draft.over(theirs).loc[1].tolist() == ["Naknek", "1", "2", "3"]


def test_a_season_that_is_typed_for_one_river_stays_the_one_to_enter(simulated):
    year, lacking = grids.unfinished_season(simulated)
    grid = grids.one_season(simulated, year)
    text = grid.text.copy()
    text.loc[0, "Total run"] = "1M"
    begun = merge.add(simulated, grid.changes(text)).dataset
    assert (lacking, grids.coming_year(begun)) == ([], year + 1)
    assert grids.unfinished_season(begun) == (year, [stock.name for stock in simulated.stocks[1:]])


def test_the_grid_of_temperatures_holds_and_suggests_nothing_else(bay):
    grid = grids.temperatures(bay)
    assert all("temperature" in column.lower() for column in grid.frame.columns[1:])
    assert {"Mean weight", "North Pacific pink salmon"} <= set(grids.other_series(bay).frame)
    text = grid.text.copy()
    text.iloc[0, 1] = "warm"
    with pytest.raises(InputError, match=r"“warm” is not a number. Write it like 8\.5"):
        grid.changes(text)
