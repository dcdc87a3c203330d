"""One season with the ages across, as a block or a row for each river."""

import pytest

from forecast_core import load
from forecast_core.data.season import merge
from forecast_core.reading.questions import NeedsAnswer
from tests.reading.support import contents, from_text, lines, said
from tests.support import shared

BLOCKS = """
Elm,1.00E-01,1.2,1.30E+00,Total
Catch,2.9E-08,600,300,900
Escapement,-1E-09,200,100,300
Offshore Catch,NA,20,10,30
Total,1.0E-06,820,410,1230
Inshore Total,1.0E-06,800,400,1200
,,,,
Fir,0.1,1.2,1.3,Total
Catch,0,60,30,90
Escapement,0,40,10,50
Total,0,100,40,140
,,,,
Total,0.1,1.2,1.3,Total
Escapement,0,240,110,350
Total,0,920,450,1370
"""


@pytest.mark.parametrize(
    "text", [BLOCKS, BLOCKS.replace("Total\nCatch", "Total\n\nCatch"), BLOCKS.replace(",,,,\n", "")]
)
def test_a_block_for_each_river(text):
    dataset = from_text(text, "Inshore_2019.csv")
    assert not dataset.warnings
    assert contents(dataset) == lines(
        "Elm return 2019 0.1 = 0; Elm return 2019 1.2 = 820; Elm return 2019 1.3 = 410; Elm spawners 2019 = 300; "
        "Fir return 2019 0.1 = 0; Fir return 2019 1.2 = 100; Fir return 2019 1.3 = 40; Fir spawners 2019 = 50"
    )
    assert "'Offshore Catch' and 'Inshore Total'" in said(dataset)


def test_the_season_is_asked_for_where_nothing_names_it():
    with pytest.raises(NeedsAnswer, match="--season"):
        from_text(BLOCKS, "Pasted cells")
    assert set(from_text(BLOCKS, "Pasted cells", season="2018").counts["year"]) == {2018}


def test_another_year_in_the_title_is_not_taken_for_the_season():
    assert set(from_text(f"Exported 2020-01-05\n{BLOCKS}", "Inshore_2019.csv").counts["year"]) == {2019}
    with pytest.raises(NeedsAnswer, match="--season"):
        from_text(f"Revised in 2020\n{BLOCKS}", "Inshore_2019.csv")


def test_a_block_without_a_total_is_catch_plus_escapement():
    dataset = from_text("The 2019 season\nElm,Age 4,Age 5\nCatch,600,300\nEscapement,200,100\n")
    assert contents(dataset) == lines("Elm return 2019 4 = 800; Elm return 2019 5 = 400; Elm spawners 2019 = 300")


def test_a_row_for_each_river():
    dataset = from_text("River,1.2,1.3,Escapement\nElm,820,410,300\nFir,100,40,50\nTotal,920,450,350\n", "2019.csv")
    assert contents(dataset) == lines(
        "Elm return 2019 1.2 = 820; Elm return 2019 1.3 = 410; Elm spawners 2019 = 300; "
        "Fir return 2019 1.2 = 100; Fir return 2019 1.3 = 40; Fir spawners 2019 = 50"
    )


@pytest.mark.parametrize(("name", "within"), [("Inshore_2026.csv", 1000), ("Summary_2026.csv", 10_000)])
def test_the_real_season_adds_to_a_brood_table(name, within):
    """A spreadsheet rounded some of the summary's counts to three figures."""
    season = load(shared("public-data", name))
    returns = season.counts.query("measure == 'return'")
    assert (len(season.stocks), set(season.counts["year"]), season.warnings) == (8, {2026}, ())
    assert returns["value"].sum() == pytest.approx(47.341e6, abs=within)
    earlier = load(shared("public-data", "Kvichak Brood Table.csv"))
    added = merge.add(earlier, season.to_long(), season).dataset.counts
    assert added.query("stock == 'Kvichak' and year == 2026 and age == '1.2'")["value"].item() == pytest.approx(2176807)
