"""What is typed into the Data page's grids."""

import pytest

from forecast_core import InputError
from forecast_core.data import stock_table, typed_numbers
from forecast_core.data.season import checks, grids, merge
from forecast_core.notes import Kind, of_kind


def typed_season(dataset, year, **cells):
    grid = grids.one_season(dataset, year)
    text = grid.text.set_index("Stock")
    for column, cell in cells.items():
        text.loc["Kvichak", column] = cell
    return grid.changes(text.reset_index())


def typed_stocks(dataset, *cells):
    text = typed_numbers.as_text(stock_table.editable(dataset)).set_index("Stock")
    for stock, column, cell in cells:
        text.loc[stock, column] = cell
    return stock_table.apply(dataset, text.reset_index())


def stock(dataset, name):
    return next(each for each in dataset.stocks if each.name == name)


def test_a_season_takes_commas_spaces_and_millions_and_leaves_other_cells_exact(bay):
    assert typed_season(bay, 2026).empty
    rows = typed_season(bay, 2026, **{"Escapement": "1,800,000", "Age 1.2": "2 100 000", "Age 1.3": "4.1M"})
    assert rows["value"].tolist() == [1_800_000, 2_100_000, 4_100_000]
    with pytest.raises(InputError, match="Kvichak, Escapement: “1,80,000” is not a number"):
        typed_season(bay, 2026, Escapement="1,80,000")


@pytest.mark.parametrize("year", [2026, 2027])
@pytest.mark.parametrize(
    ("column", "cell"), [("Total run", "4.5"), ("Escapement", "4.5"), ("Age 1.2", "4.5"), ("Age 1.2", "4,500")]
)
def test_a_count_in_another_unit_gets_one_caution(bay, year, column, cell):
    cautions = merge.add(bay, typed_season(bay, year, **{column: cell})).cautions
    (caution,) = [each for each in cautions if "Counts are in fish" in each]
    assert "Kvichak" in caution and cell in caution


@pytest.mark.parametrize(("goal", "cautioned"), [("3", True), ("2,000", True), ("1.8M", False)])
def test_a_goal_in_another_unit_gets_a_caution(bay, goal, cautioned):
    cautions = list(checks.goal_cautions(bay, typed_stocks(bay, ("Kvichak", "Lower goal", goal))))
    assert [each.startswith(f"A goal of {goal} fish for Kvichak") for each in cautions] == ([True] if cautioned else [])


def test_no_note_calls_an_edited_goal_the_original(bay):
    assert typed_stocks(bay) is bay
    (source,) = of_kind(bay.notes, Kind.GOALS)
    assert source in typed_stocks(bay, ("Wood", "Latitude", "59.3")).notes
    edited = typed_stocks(bay, ("Wood", "Upper goal", "3M"), ("Alagnak", "Lower goal", "185k"))
    edited = typed_stocks(edited, ("Wood", "Upper goal", "2.5M"))
    assert stock(edited, "Wood").goal_upper == 2_500_000 and edited.daily.equals(bay.daily)
    rest, *named = of_kind(edited.notes, Kind.GOALS)
    assert rest != source and rest.startswith("Goals that were not edited")
    assert named == ["Alagnak's goal was edited to 185,000 fish.", "Wood's goal was edited to 700,000-2,500,000 fish."]


def test_a_district_has_one_place(bay):
    moved = typed_stocks(bay, ("Wood", "District latitude", "58.8"), ("Togiak", "District", "Egegik"))
    assert [stock(moved, name).district_latitude for name in ("Igushik", "Wood", "Togiak")] == [58.8, 58.8, 58.23]
    with pytest.raises(InputError, match="Nushagak district is given two places"):
        typed_stocks(bay, ("Wood", "District latitude", "58.8"), ("Igushik", "District latitude", "58.9"))
    with pytest.raises(InputError, match="Wood, Latitude: Give decimal degrees"):
        typed_stocks(bay, ("Wood", "Latitude", "-158.62"))


def test_an_alert_is_previewed_with_a_slip_and_goes_with_its_correction(bay):
    slip = merge.add(bay, typed_season(bay, 2026, Escapement="30M"))
    (alert,) = slip.dataset.warnings
    assert alert.startswith("The run is smaller than its own spawners: Kvichak in 2026") and alert in slip.cautions
    assert merge.add(slip.dataset, typed_season(slip.dataset, 2026, Escapement="3M")).dataset.warnings == ()
