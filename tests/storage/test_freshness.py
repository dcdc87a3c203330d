import datetime

import pytest

from forecast_core import load
from forecast_core.storage import freshness
from tests.support import dataset_of, runcast, series

CREEK = dataset_of(series("Creek", "1.2", 2020, [100, 200, 300]))


@pytest.fixture
def on(monkeypatch):
    return lambda day: monkeypatch.setattr(freshness, "today", lambda: datetime.date.fromisoformat(day))


@pytest.mark.parametrize(
    ("day", "lacking"),
    [
        ("2022-12-31", None),
        ("2023-09-30", None),
        ("2023-10-01", "add its counts"),
        ("2024-07-04", "add its counts"),
        ("2026-01-15", "add the counts for 2023-2025"),
    ],
)
def test_a_season_has_passed_from_october(on, day, lacking):
    on(day)
    note = freshness.season_passed("Creek.csv", CREEK, None)
    assert note is None if lacking is None else note.startswith("The 2023 season") and lacking in note


def test_nothing_is_said_of_a_chosen_year_or_of_data_that_nobody_adds_to(on, simulated):
    on("2100-01-01")
    assert freshness.season_passed("Creek.csv", CREEK, 2022) is None
    assert freshness.season_passed("simulated", simulated, None) is None
    assert freshness.season_passed("chignik", load("chignik"), None) is None


def test_the_command_line_says_so_beside_the_result(on, tmp_path):
    on("2023-12-01")
    (path := tmp_path / "Creek.csv").write_text("Brood year,1.2\n2015,100\n2016,200\n2017,600\n2018,300\n")
    outcome = runcast("forecast", path, "--format", "csv")
    assert "The 2023 season has already passed" in outcome.err and "Add a season" in outcome.err
    assert outcome.frame["forecast"].iloc[-1] == 300
    assert "has already passed" not in runcast("forecast", path, "--year", 2022).err
