"""Stored data sets: revisions, merging, issues, names and limits."""

import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecast_core import InputError, Settings, cache, forecast, issue_forecast
from forecast_core.data import daily
from forecast_core.data.dataset import COLUMNS
from forecast_core.notes import Kind, Note, Severity
from forecast_core.storage import database, sources, store
from tests.support import ROOT, dataset_of, series

CREEK = dataset_of(series("Creek", "1.2", 2018, [100, 200, 600]) + [("Creek", "district: East", None, "all", 1)])


def with_day(dataset, day, value, measure="escapement"):
    return daily.with_days_added(dataset, daily.rows(["Creek"], measure, pd.Timestamp(2021, 7, day), value))


def with_return(dataset, year, value):
    return dataset.with_rows(pd.DataFrame([("Creek", "return", year, "1.2", value)], columns=COLUMNS))


def in_district(district):
    return CREEK.with_stocks([replace(CREEK.stocks[0], district=district)])


@pytest.fixture
def key():
    return store.create(CREEK, name="creek").address


def test_the_bay_comes_back_exactly_and_a_paste_costs_little(bay):
    address = store.create(bay).address
    size = database.path().stat().st_size
    store.edit(address, edited := with_day(bay, 4, 0.1 + 0.2), 1)
    stored = store.read(address).dataset
    assert stored == edited and list(map(vars, stored.notes)) == list(map(vars, bay.notes))
    assert size < 400_000 and database.path().stat().st_size - size <= 4096


def test_each_revision_is_worded_and_can_be_opened(key):
    states = [CREEK, with_day(with_day(CREEK, 4, 10), 5, 20)]
    states += [with_return(states[-1], 2021, 7)]
    states += [with_return(states[-1], 2021, 7000), with_return(CREEK, 2021, 7000), CREEK, in_district("West")]
    states += [states[-1].with_rows(pd.DataFrame([("Creek", "goal_lower", 2022, "all", 50)], columns=COLUMNS))]
    for base, state in enumerate(states[1:], 1):
        store.edit(key, state, base, author="Ann")
    assert [revision.change for revision in store.history(key)] == [
        "Created from invented",
        "Added 4 July and 5 July: 2 counts",
        "Added 2021 for Creek: 1 value",
        "Changed Creek return in 2021 at age 1.2 from 7 to 7,000",
        "Removed 4 July and 5 July: 2 counts",
        "Removed 2021 for Creek: 1 value",
        "Changed Creek district",
        "Changed Creek's goal from 2022",
    ]
    assert [store.read(key, number).dataset for number in range(1, 9)] == states
    assert store.edit(key, states[-1], 8).revision == 8


def test_edits_that_do_not_touch_are_both_kept(key):
    alert = Note("Look.", Kind.DOUBTFUL_DATA, Severity.ALERT, "Creek")
    store.edit(key, replace(with_day(CREEK, 4, 10), warnings=(alert,)), 1)
    store.edit(key, replace(with_return(with_day(CREEK, 4, 10), 2020, np.nan), notes=(Note("Mine."),)), 1)
    merged = store.read(key).dataset
    assert (merged.counts["value"].tolist(), merged.daily["value"].tolist()) == ([100, 200], [10])
    assert merged.notes == ("Mine.",) and list(map(vars, merged.warnings)) == [vars(alert)]


@pytest.mark.parametrize(
    ("theirs", "mine", "cell"),
    [
        (
            with_return(CREEK, 2020, 1),
            with_return(CREEK, 2020, 2),
            ["Creek return in 2020 at age 1.2", "600", "1", "2"],
        ),
        (with_return(CREEK, 2020, np.nan), with_return(CREEK, 2020, 2), ["600", "none", "2"]),
        (with_day(CREEK, 4, 1), with_day(CREEK, 4, 2, "cumulative escapement"), ["none", "none", "2"]),
        (in_district("West"), in_district("North"), ["Creek district: North", "no", "no", "yes"]),
    ],
)
def test_a_conflict_lists_its_cells_and_either_side_can_stand(key, theirs, mine, cell):
    store.edit(key, theirs, 1)
    with pytest.raises(store.Conflict) as conflict:
        store.edit(key, mine, 1)
    assert cell in [row[-len(cell) :] for row in conflict.value.cells.to_numpy().tolist()]
    assert store.edit(key, mine, 1, keep="theirs").revision == 2 and store.read(key).dataset == theirs
    assert store.edit(key, mine, 1, keep="mine").revision == 3 and store.read(key).dataset == mine


def test_undo_steps_back_and_keeps_what_came_later(key):
    for day in (3, 24, 5):
        dataset, revision, _ = store.read(key)
        store.edit(key, with_day(dataset, day, day), revision)
    assert store.undo(key, 3).change == "Undid revision 3 (Added 24 July: 1 count)"
    assert store.read(key).dataset.daily["value"].tolist() == [3, 5]
    with pytest.raises(InputError, match="already been taken back"):
        store.undo(key, 3)
    for expected in (4, 2):
        assert store.undoable(store.history(key)).number == expected
        store.undo(key, expected)
    assert store.undoable(store.history(key)) is None and store.read(key).dataset == CREEK
    assert store.restore(key, np.int64(4)).revision == 8 and store.read(key).dataset.daily["value"].tolist() == [
        3,
        5,
        24,
    ]


def test_issues_outlast_later_issues_and_a_restore(key):
    before = store.status(key)
    issue_forecast("creek", "Ann", Settings())
    assert store.status(key) != before
    store.edit(key, with_return(CREEK, 2020, 900), 1)
    issue_forecast("creek", "Bo", Settings())
    store.restore(key, 1)
    dataset = store.read(key).dataset
    # Too few years for a regression, so each is the mean return.
    assert [(i.issuer, i.revision, i.total["forecast"]) for i in dataset.issues] == [("Ann", 1, 300), ("Bo", 2, 400)]
    assert dataset.issue_for(2021).issuer == "Bo" and forecast(dataset).total == 300


def test_deleting_leaves_no_trace_and_spares_a_twin(key):
    twin = store.create(CREEK).address
    store.edit(key, with_day(CREEK, 4, 1), 1, author="Someone Private")
    issue_forecast("creek", "Ann", Settings())
    assert [status.name for status in store.named()] == ["creek"]
    store.delete(key)
    with pytest.raises(InputError, match="not on this server"):
        store.read(key)
    assert store.read(twin).dataset == CREEK
    assert not any(text.encode() in database.path().read_bytes() for text in (key, "Someone Private"))


@pytest.mark.parametrize("name", [*sources.BUILT_IN, "CREEK", "a.csv", "two words", "", "a" * 32, "a\n"])
def test_names_that_are_refused(key, name):
    with pytest.raises(InputError, match="reserved|already|cannot be a name"):
        store.create(CREEK, name=name)
    assert len(store.named()) == 1


def test_a_title_heads_the_data_and_outlasts_an_edit(key):
    store.set_title(key, " Robert'); DROP TABLE\nrevisions ")
    store.edit(key, replace(with_day(CREEK, 4, 1), name="invented (edited)"), 1)
    assert store.read("Creek").dataset.name == "Robert'); DROP TABLE revisions"


def test_a_full_store_refuses_and_deletes_nothing(key, simulated, monkeypatch):
    monkeypatch.setenv(database.CAP_VARIABLE, str(database.path().stat().st_size / 2**20))
    with pytest.raises(database.NotStored, match="is full"):
        store.edit(key, simulated, 1)
    assert store.read(key)[:2] == (CREEK, 1)
    store.delete(key)
    assert store.named() == []


@pytest.mark.parametrize("setting", ["0", "off", "-5", "nan"])
def test_storage_can_be_turned_off(key, monkeypatch, setting):
    monkeypatch.setenv(database.CAP_VARIABLE, setting)
    with pytest.raises(database.NotStored, match="does not store"):
        store.create(CREEK)
    assert store.status(key) is None


def test_reading_makes_no_data_folder(home):
    assert store.named() == [] and not home.exists()


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 2", "newer Runcast"), ("UPDATE revisions SET delta = substr(delta, 1, 30)", "damaged")],
)
def test_a_newer_or_damaged_database_is_refused_and_left_alone(key, statement, message):
    with closing(sqlite3.connect(database.path(), isolation_level=None)) as connection:
        connection.execute(statement)
    before = database.path().read_bytes()
    for action in (lambda: store.read(key), lambda: store.restore(key, 1)):
        with pytest.raises(InputError, match=message):
            action()
    assert database.path().read_bytes() == before


def test_a_database_of_version_1_opens(home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "database-v1", home)
    dataset, revision, status = store.read("creek")
    assert (revision, status.title, status.author, status.change) == (
        3,
        "Invented Creek",
        "Ann",
        "Added 4 July: 1 count",
    )
    assert (dataset.counts["value"].tolist(), dataset.daily["value"].tolist()) == ([100, 200, 600, 250], [10])
    assert (dataset.stocks[0].district, dataset.notes) == ("East", ("An invented stock.",))
    assert [(issue.season, issue.issuer, issue.total["forecast"]) for issue in dataset.issues] == [(2021, "Ann", 300)]


def test_a_backup_restores_the_data_as_they_were(key, home, tmp_path):
    shutil.copytree(home, tmp_path / "backup")
    store.edit(key, with_day(CREEK, 4, 1), 1)
    shutil.rmtree(home)
    shutil.copytree(tmp_path / "backup", home)
    cache.clear()
    assert store.read("creek")[:2] == (CREEK, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="forks, and uses Linux's limit on file size")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_full_disk_kills_and_four_writers_lose_nothing():
    from benchmarks import durability

    assert durability.full_disk(70_000) > 0
    assert durability.kills(4)[0] >= 4
    assert durability.writers(4, 3) == 12
