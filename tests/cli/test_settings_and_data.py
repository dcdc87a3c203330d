"""`--set`, files that follow other data, and alerts."""

import json

import pytest

from forecast_core import Settings, forecast, load
from forecast_core.cli.options import chosen
from forecast_core.formatting import fish
from forecast_core.settings import NAMES, as_text
from tests.support import runcast


def test_set_reaches_the_forecast(simulated):
    flags = "--set", "level=0.5", "--set", 'ages=["1.2","1.3"]', "--set", "correction=steady"
    expected = forecast(simulated, Settings(level=0.5, ages=("1.2", "1.3"), correction="steady"))
    assert runcast("forecast", "simulated", *flags, "--format", "csv").frame["upper"].iloc[-1] == pytest.approx(
        expected.upper
    )
    unadjusted = expected.table["unadjusted"].iloc[-1]
    assert f"unadjusted run is {fish(unadjusted)}" in runcast("forecast", "simulated", *flags).out


@pytest.mark.parametrize("command", ["hindcast", "harvest", "outlook", "inseason"])
def test_every_command_with_a_method_takes_it(command):
    years = ("--date", "2020-07-01") if command == "inseason" else ("--from", 2020, "--to", 2020)
    outcome = runcast(command, "simulated", *years, "--set", "method=adfg", "--set", "level=0.6", "--format", "json")
    assert json.loads(outcome.out)["settings"].items() >= {"method": "adfg", "level": 0.6}.items()


def test_every_setting_can_be_named():
    defaults = {name: getattr(Settings(), name) for name in NAMES}
    assert chosen([f"{name}={'' if value is None else as_text(value)}" for name, value in defaults.items()]) == defaults


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "levl=0.9"], "Did you mean level?"),
        (["--set", "level=90"], "from 0.5 to 0.99"),
        (["--set", "level"], "NAME=VALUE"),
        (["--set", "ages=1.2,1.3"], "written as JSON"),
        (["--set", "window=all", "--window", "recent"], "given twice"),
        (["chignik"], "put it before any files"),
    ],
)
def test_refusals(flags, message):
    outcome = runcast("forecast", "simulated", *flags)
    assert outcome.code == 2 and message in outcome.err and not outcome.out


@pytest.fixture
def next_season(tmp_path, simulated):
    last = simulated.counts.query("year == 2025 and measure == 'return'")
    last.assign(year=2026, stock=last["stock"].str.upper()).to_csv(path := tmp_path / "2026.csv", index=False)
    return path


def test_files_add_to_a_built_in_data_set(simulated, next_season):
    dataset = load("simulated", next_season)
    assert dataset.stocks == simulated.stocks and dataset.simulated and dataset.daily.equals(simulated.daily)
    assert forecast(dataset).year == 2027
    assert "would replace the input" in runcast("forecast", "simulated", next_season, "--output", next_season).err


def test_files_after_a_saved_forecast_keep_its_settings_but_not_its_year(tmp_path, next_season):
    runcast("forecast", "simulated", "--method", "weighted", "--output", saved := tmp_path / "saved.runcast")
    outcome = runcast("forecast", saved, next_season, "--format", "json")
    assert json.loads(outcome.out)["settings"].items() >= {"method": "weighted", "year": 2027}.items()
    assert "As issued" not in outcome.err


def test_daily_counts_can_follow_too(tmp_path, simulated):
    district = simulated.stocks[0].district
    days = "".join(f"2026-07-0{day},{district.upper()},5000\n" for day in (1, 2, 3))
    (path := tmp_path / "days.csv").write_text(f"Date,District,Catch Daily\n{days}")
    dataset = load("simulated", path)
    assert dataset.counts.equals(simulated.counts)
    assert list(dataset.daily.query("date > '2026'")["name"]) == [f"{district} district"] * 3
    assert len(dataset.daily) == len(simulated.daily) + 3 and "days.csv: This adds 3 daily counts." in dataset.notes


def test_an_alert_is_one_marked_line(simulated):
    override = json.dumps([[2026, simulated.stocks[0].name, "1.2", None, 1e6, "Two\nlines"]])
    lines = runcast("forecast", "simulated", "--set", f"overrides={override}").err.splitlines()
    assert [line for line in lines if line.startswith("Alert:") and line.endswith("Reason: Two lines")]
    assert [line for line in lines if line.startswith("Simulated data")]
