from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecast_core import InputError, forecast
from forecast_core.data import stock_table
from forecast_core.data.dataset import COLUMNS
from forecast_core.data.season import grids, merge, names
from forecast_core.topics.inventory.exhibits import changes_table, coverage, models_allowed
from forecast_core.topics.inventory.sentences import missing
from tests.support import dataset_of, only_rows, series

AGES = series("Creek", "1.2", 2020, [100, 200, 300]) + series("Creek", "1.3", 2020, [300, 200, 100])
TOTALS = series("Creek", "all", 2020, [400, 400, 400])


def added(base, *rows):
    return merge.add(dataset_of(base), pd.DataFrame(rows, columns=COLUMNS))


def changes(addition):
    return {row[3]: row[4:6] for row in changes_table(addition).text}


def test_typing_the_last_real_season_back_in_gives_the_same_forecast(bay):
    counts = bay.counts
    earlier = only_rows(bay, (counts["year"] < 2026) | ~counts["measure"].isin(["return", "spawners"]))
    assert grids.coming_year(earlier) == 2026
    grid, typed = grids.one_season(earlier, 2026), grids.one_season(bay, 2026).frame
    addition = merge.add(earlier, grid.changes(typed[grid.frame.columns]))
    assert addition.dataset == bay and addition.changes.empty
    assert addition.cautions == ("No 2026 returns are given for Togiak.",)
    assert forecast(addition.dataset).total == forecast(bay).total
    assert addition.dataset.name == "Bristol Bay sockeye (edited)"


def test_a_grid_gives_only_what_changed_and_an_emptied_cell_removes_its_value():
    dataset = dataset_of(AGES)
    grid = grids.one_season(dataset, 2022)
    assert grid.changes(grid.frame).empty
    addition = merge.add(dataset, grid.changes(grid.frame.assign(**{"Escapement": 50, "Age 1.3": None})))
    assert addition.sentence == "This adds 1 value and changes 1 existing value."
    assert changes(addition) == {"1.3": ["100", "–"]}


def test_typed_smolts_and_temperatures_unlock_their_models():
    dataset = dataset_of(AGES)
    for grid in (grids.smolts(dataset, "Creek"), grids.temperatures(dataset)):
        typed = grid.frame.copy()
        typed.iloc[1, 1] = 7.5
        dataset = merge.add(dataset, grid.changes(typed)).dataset
    assert dataset.counts[dataset.counts["value"] == 7.5].to_numpy().tolist() == [
        ["Creek", "smolts", 2022, "1", 7.5],
        ["all", "temperature: typed in", 2022, "all", 7.5],
    ]
    assert missing(dataset) == ["spawners", "goals"]


def test_new_ages_remove_a_stale_total():
    assert changes(added(AGES + TOTALS, ("Creek", "return", 2022, "1.2", 900))) == {
        "1.2": ["300", "900"],
        "all": ["400", "–"],
    }


def test_a_total_stays_when_its_first_few_ages_arrive():
    base = [*AGES, ("Creek", "return", 2023, "all", 500)]
    assert added(base, ("Creek", "return", 2023, "1.2", 120)).changes.empty


@pytest.mark.parametrize("base", [AGES, AGES + TOTALS])
def test_a_new_total_rescales_stale_ages(base):
    found = changes(added(base, ("Creek", "return", 2022, "all", 800)))
    assert (found["1.2"], found["1.3"]) == (["300", "600"], ["100", "200"])


@pytest.mark.parametrize(
    ("rows", "caution"),
    [
        ([(2023, "1.2", 100), (2023, "1.3", 100), (2023, "all", 900)], "total disagrees with its ages for Creek 2023"),
        ([(2023, "1.2", 100)], "Too few ages"),
        ([(2023, "all", 500)], "a total but no ages"),
        ([(2023, "1.2", 2), (2023, "1.3", 1)], "far outside anything on record: Creek 2023 (3)"),
        ([(2025, "1.2", 200), (2025, "1.3", 100)], "no returns at all for 2023 and 2024"),
    ],
)
def test_cautions(rows, caution):
    (found,) = added(AGES, *(("Creek", "return", *row) for row in rows)).cautions
    assert caution in found


def test_ages_written_another_way_are_refused():
    with pytest.raises(InputError, match="same fish twice"):
        added(AGES, ("Creek", "return", 2022, "4", 300))


def test_simulated_and_real_rows_together_are_labelled_simulated():
    real, new = dataset_of(AGES), dataset_of(series("Creek", "all", 2022, [90], "spawners"))
    denial = pd.DataFrame([("all", "simulated", None, "all", 0)], columns=COLUMNS)
    for addition in (
        merge.add(replace(real, simulated=True), pd.concat([new.to_long(), denial])),
        merge.add(real, replace(new, simulated=True).to_long()),
    ):
        assert addition.dataset.simulated and "simulated" in addition.cautions[0]


def test_a_name_that_matches_no_river_must_be_placed():
    dataset = dataset_of(AGES)
    new = dataset_of(series("CREEK river 2023", "1.2", 2023, [5]) + series("Crick", "1.2", 2023, [6]))
    strangers = names.unknown_names(dataset, new)
    assert {name: names.likely(name, known) for (_, name), known in strangers.items()} == {
        "CREEK river 2023": "Creek",
        "Crick": None,
    }
    addition = merge.add(dataset, names.renamed(new, {("stock", "CREEK river 2023"): "Creek"}), new)
    assert [stock.name for stock in addition.dataset.stocks] == ["Creek", "Crick"]
    assert "Crick would be added" in addition.cautions[0]
    with pytest.raises(InputError, match="both fill"):
        merge.add(dataset, names.renamed(new, dict.fromkeys(strangers, "Creek")), new)


def test_edited_goals_reach_the_harvest():
    dataset = dataset_of(AGES)
    table = stock_table.editable(dataset).assign(**{"Lower goal": 100.0, "Upper goal": 200.0, "Side": " North "})
    edited = stock_table.apply(dataset, table)
    assert (forecast(edited).total_harvest, edited.sides) == (400 - 150, ("North",))
    with pytest.raises(InputError, match="lower end above"):
        stock_table.apply(dataset, table.assign(**{"Lower goal": 300.0}))


def test_the_coverage_picture_shows_a_gap():
    rows = series("Creek", "1.2", 2000, [1, 2, np.nan, 4]) + series("Creek", "all", 2004, [9])
    bars = {bar.name: list(bar.customdata) for bar in coverage(dataset_of(rows)).data}
    assert bars == {"Returns by age": ["2000-2001", "2003-2003"], "Returns, no ages": ["2004-2004"]}


def test_models_allowed_says_what_is_lacking(simulated):
    assert models_allowed(simulated).text[0][:2] == ["Bristol Bay 1991", "4 of 4"]
    assert models_allowed(dataset_of(AGES)).text[0][1:] == ["2 of 4", "Escapements and smolt counts"]
