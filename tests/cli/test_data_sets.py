"""`runcast data` and `runcast issue`, and a name standing for DATA."""

import json

import pytest

from forecast_core import (
    InputError,
    Settings,
    add_data,
    create_data,
    data_history,
    issue_forecast,
    load,
    restore_data,
    review_forecast,
)
from forecast_core.storage import database
from tests.support import runcast, shared

BROOD_TABLE = "Brood year,1.2\n2015,100\n2016,200\n2017,600\n"


@pytest.fixture(autouse=True)
def creek(tmp_path, monkeypatch, home):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Creek.csv").write_text(BROOD_TABLE)
    (tmp_path / "2022.csv").write_text("stock,measure,year,age,value\nCreek,return,2022,1.2,700\n")
    assert runcast("data", "create", "creek", "Creek.csv", "--title", "Creek sockeye").code == 0


def total(*data):
    return runcast("forecast", *data, "--format", "csv").frame.iloc[-1][["year", "forecast"]].tolist()


def test_a_season_is_added_and_taken_back():
    assert total("creek") == [2022, 300] and total("creek", "2022.csv") == [2023, 400]
    assert "revision 2" in runcast("data", "add", "creek", "2022.csv", "--author", "Ann").out
    assert "already holds" in runcast("data", "add", "creek", "2022.csv").out
    assert total("creek") == [2023, 400]
    assert runcast("data", "restore", "creek", 1).code == 0 and total("creek") == [2022, 300]
    history = runcast("data", "history", "creek", "--format", "csv").frame
    assert list(history) == ["revision", "time", "author", "change"] and history["author"][1] == "Ann"
    assert list(history["change"]) == ["Created from Creek.csv", "Added 2022 for Creek: 1 value", "Restored revision 1"]
    (row,) = json.loads(runcast("data", "list", "--format", "json").out)["rows"]
    assert (row["name"], row["title"], row["revision"]) == ("creek", "Creek sockeye", 3)


def test_an_issue_is_superseded_kept_and_carried_in_a_file():
    first = runcast("issue", "creek", "--format", "csv").frame["forecast"].iloc[-1]
    assert "supersedes" in runcast("issue", "creek", "--method", "adfg", "--author", "Ann", "--output", "a.runcast").err
    runcast("data", "create", "copy", "a.runcast")
    runcast("data", "add", "copy", "2022.csv")
    dataset = load("copy")
    frozen = [(issue.settings["method"], issue.total["forecast"]) for issue in dataset.issues]
    assert frozen == [("ensemble", pytest.approx(first)), ("adfg", 300)]
    assert (dataset.name, dataset.issue_for(2022).issuer) == ("Creek sockeye", "Ann")


def test_counts_that_raise_an_alert_are_stored_only_if_accepted(bay):
    create_data("bay", bay)
    pastes = shared("awkward", "pastes")
    assert add_data("bay", pastes / "good-0703.txt")[-1].endswith("revision 2. Added 3 July: 10 counts.")
    refused = runcast("data", "add", "bay", pastes / "all-tenfold.txt")
    assert refused.code == 2 and refused.err.startswith("Alert: ") and len(data_history("bay")) == 2
    accepted = runcast("data", "add", "bay", pastes / "all-tenfold.txt", "--accept")
    assert accepted.code == 0 and accepted.err.startswith("Alert: ") and len(data_history("bay")) == 3


def test_a_file_outranks_a_name_and_a_folder_does_not(tmp_path):
    (tmp_path / "creek").mkdir()
    assert total("creek") == [2022, 300]
    (tmp_path / "creek").rmdir()
    (tmp_path / "creek").write_text(BROOD_TABLE.replace("600", "900"))
    assert total("creek") == [2022, 400]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("data create creek Creek.csv", "already a data set"),
        ("data add brook 2022.csv", "no data set named"),
        ("data add creek 2022.csv missing.csv", "missing.csv"),
        ("data restore creek 2", "no revision 2"),
        ("issue simulated", "runcast data create"),
        ("issue creek --output nowhere/a.docx", "Nothing was issued"),
        ("forecast brook", "no file or data set named brook"),
        (f"forecast creek --output home/{database.FILE_NAME}", "would replace"),
    ],
)
def test_a_mistake_changes_nothing(command, message):
    before = database.path().read_bytes()
    outcome = runcast(*command.split())
    assert outcome.code == 2 and message in outcome.err and database.path().read_bytes() == before


def test_the_same_from_python():
    address = create_data("mine", load("Creek.csv"), title="Mine", author="Ann")
    assert issue_forecast("mine", "Ann", Settings()).total == 300
    add_data("mine", "2022.csv")
    assert review_forecast("mine").iloc[-1][["level", "year", "issued", "actual"]].tolist() == ["total", 2022, 300, 700]
    assert load(address).counts["value"].tolist() == [100, 200, 600, 700]
    assert restore_data("mine", 1) == 3 and len(load("mine").counts) == 3
    with pytest.raises(InputError, match="Name the files"):
        add_data("mine")


def test_a_season_that_names_no_stock_goes_to_the_only_one(tmp_path):
    for name in ("season.csv", "Other.csv"):
        (tmp_path / name).write_text("Return year,1.2\n2022,700\n")
    refused = runcast("data", "add", "creek", "Other.csv")
    assert refused.code == 2 and "Alert: Other would be added to the stocks" in refused.err
    assert runcast("data", "add", "creek", "season.csv").code == 0 and total("creek") == [2023, 400]
