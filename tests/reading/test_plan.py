"""Every yearly layout is planned first, and reading only carries the plan out."""

import pytest

from forecast_core.reading.questions import NeedsAnswer
from forecast_core.reading.recognise import grids
from forecast_core.reading.recognise.limits import Budget
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.yearly import detection, entries
from tests.reading.support import contents, from_text, lines, said

SAMPLES = "Year,Run,Age 4,Age 5\n2010,9000,20,10\n2011,8000,10,30\n2012,6000,10,10\n"
HUNDREDS = "Return year,A4,A5\n2010,60,40\n2011,70,30\n2012,55,45\n"


@pytest.mark.parametrize(
    ("text", "role"),
    [
        (SAMPLES, "age sample at age 4"),
        ("Return year,Run,Age 4,Age 5\n2010,9000,0.6,0.4\n", "share at age 4"),
        ("stock,measure,year,age,value\nElm,return,2010,4,7\n", "kind of count"),
        ("Elm,1.2,1.3\nCatch,600,300\nEscapement,200,100\n", "return at age 1.2"),
        ("Year,May,Jun,Jul\n2010,4,6,9\n", "temperature"),
        ("River,Lower goal,Upper goal\nElm,100,200\n", "goal"),
    ],
)
def test_no_role_changes_once_the_plan_is_made(text, role):
    (sheet,) = grids.sheets("Alder 2019.csv", text.encode(), Budget(), NoteCollector())
    (table,) = detection.tables(sheet, {})
    plan = entries.planned(table)
    roles = [column.used_as for column in table.columns]
    assert role in roles
    assert entries.values(plan)
    assert [column.used_as for column in table.columns] == roles


def test_a_role_overrules_ages_that_only_look_like_shares():
    with pytest.raises(NeedsAnswer, match="shares or samples"):
        from_text(HUNDREDS.replace("\n", ",7\n").replace("A5,7", "A5,Weir"))
    dataset = from_text(HUNDREDS, column=["B=return at age 4", "C=return at age 5"])
    assert "Alder return 2010 4 = 60" in contents(dataset)
    assert "read as fish, as told" in said(dataset)


@pytest.mark.parametrize(
    ("text", "advice"), [("Return year,Run,Age 4,Age 5\n2010,9000,0.6,0.4\n", "'share'"), (SAMPLES, "'age sample'")]
)
def test_fish_that_cannot_be_the_runs_are_refused_and_an_age_alone_is_not(text, advice):
    with pytest.raises(NeedsAnswer, match=f"cannot be read as 'return at age 4'.*{advice}"):
        from_text(text, column=["C=return at age 4", "D=return at age 5"])
    assert contents(from_text(text, column=["C=4", "D=age 5"])) == contents(from_text(text))


def test_a_sample_with_no_run_is_not_taken_for_fish():
    dataset = from_text(f"{SAMPLES}2013,,15,25\n")
    assert "Alder return 2010 4 = 6000" in contents(dataset)
    assert 2013 not in set(dataset.counts["year"])
    assert "no total" in said(dataset)


def test_a_block_of_one_season_is_read_like_any_other_table():
    block = "Elm,1.2,1.3,Total\nEscapement,{},300\nTotal,{},1000\n"
    expected = lines("Elm return 2019 1.2 = 600; Elm return 2019 1.3 = 400; Elm spawners 2019 = 300")
    assert contents(from_text(block.format("50,50", "60,40"), "2019.csv")) == expected
    added = from_text(block.format("200,100", "600,400"), "2019.csv", column=["B=1.2", "C=1.2"])
    assert contents(added) == lines("Elm return 2019 1.2 = 1000; Elm spawners 2019 = 300")
