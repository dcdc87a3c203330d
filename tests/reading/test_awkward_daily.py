"""Kinds of daily file that are easy to misread."""

import json
from pathlib import Path

import pandas as pd
import pytest

from forecast_core import InputError, load
from forecast_core.data import daily
from forecast_core.notes import Severity
from forecast_core.reading.daily.files import read_counts
from forecast_core.reading.files import File, examine, read
from tests.reading.support import said
from tests.support import dataset_of, runcast, series

FOLDER = Path(__file__).parent / "fixtures" / "awkward_daily"
RUNS = FOLDER / "daily_index_only_runs.csv"
READ = [
    ("hourly_rows", {}, "'Hour' tells apart were added up"),
    ("two_banks", {}, "'Bank' tells apart were added up"),
    ("negative_net_count", {}, "row 108, column count: A count cannot be negative"),
    ("joined_headers", {}, ""),
    ("month_comma_dates", {}, ""),
    ("column_per_species", {"species": "chinook"}, ""),
    ("column_per_species", {"column": ["Sockeye=ignore"]}, ""),
    ("short_species_names", {"species": "Chin"}, ""),
    ("short_species_names", {"column": ["Chin=escapement"]}, ""),
    ("species_rows", {"species": "sockeye"}, ""),
    ("two_gears", {"series": "sonar"}, ""),
    ("unheaded_dates", {}, ""),
    ("second_block_beside", {}, "another table"),
    ("year_beside_dummy_date", {}, "read from 'Year'"),
    ("only_forecast", {}, ""),
]


def path(kind):
    return FOLDER / f"daily_{kind}.csv"


def season(dataset, day):
    """The count to that day of 2024, and the final count."""
    rows = dataset.daily[dataset.daily["date"].dt.year == 2024]
    assert set(rows["measure"]) == {daily.ESCAPEMENT} and rows["name"].nunique() == 1
    return round(rows.loc[rows["date"] <= f"2024-{day}", "value"].sum()), round(rows["value"].sum())


@pytest.mark.parametrize(("kind", "answers", "note"), READ)
def test_the_season_is_read_and_its_plan_reads_the_same(kind, answers, note):
    plans, dataset = examine([File.at(path(kind))], answers)
    assert season(dataset, "07-08") == (33_060, 55_123) and note in said(dataset)
    roles = {column.address: column.role for plan in plans for column in plan.columns if column.header != "gear"}
    assert read([File.at(path(kind))], answers | {"column": roles}) == dataset


@pytest.mark.parametrize("kind", ["tab_in_name", "units_row"])
def test_a_stray_tab_or_a_row_of_units_does_no_harm(kind):
    dataset = load(path(kind))
    assert season(dataset, "07-12") == (29_446, 55_126) and set(dataset.daily["name"]) == {"Orrin Creek"}


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("weekly_totals", "a week apart.*--period"),
        ("winter_run", "crosses 1 January"),
        ("index_as_fish", "not whole.*--measure index"),
        ("two_gears", "column gear.*--series, one of: wheel, sonar"),
        ("column_per_species", "--species, one of: Chinook, Sockeye"),
        ("short_species_names", "--species, one of: Chinook, Steelhead, Sockeye"),
        ("species_rows", "--species, one of: Sockeye, Chum"),
    ],
)
def test_a_doubt_is_named(kind, message):
    with pytest.raises(InputError, match=message):
        load(path(kind))


def test_weekly_totals_are_forecast_once_they_are_known_to_be():
    flags = ["--period", "week-ending", "--date", "2024-07-19", "--format", "csv"]
    total = runcast("inseason", path("weekly_totals"), *flags).frame.iloc[-1]
    weeks = pd.read_csv(path("weekly_totals")).query("'2024' < Date <= '2024-07-19'")
    assert (total["to_date"], total["actual"]) == pytest.approx((weeks["Count"].sum(), 55_127))
    assert total["forecast"] == pytest.approx(55_127, rel=0.15)


def test_an_index_is_not_fish():
    assert load(RUNS, path("index_as_fish"), answers={"unit": "fish"}).warnings[0].severity == Severity.ALERT
    for dataset in (load(RUNS, path("index_as_fish"), answers={"measure": "index"}), load(RUNS, path("index_only"))):
        assert set(dataset.daily["measure"]) == {daily.TEST_FISHERY} and "index alone cannot" in said(dataset)


def test_roles_are_obeyed_or_refused():
    assert set(load(path("two_banks"), answers={"column": ["Bank=stock"]}).daily["name"]) == {"Left", "Right"}
    with pytest.raises(InputError, match="column Bank cannot be read as 'smolts'"):
        load(path("two_banks"), answers={"column": ["Bank=smolts"]})
    with pytest.raises(InputError, match="2016-06-20 has several rows"):
        load(path("two_banks"), answers={"column": ["Bank=ignore"]})


def test_the_file_names_the_stock():
    dataset = read([File("Orrin Creek weir daily counts.csv", path("only_forecast").read_bytes())])
    assert set(dataset.daily["name"]) == {"Orrin Creek"}


def test_adfgs_json_is_a_file_a_year():
    table = pd.read_csv(path("joined_headers"))
    documents = {
        year: {"COLUMNS": list(table), "DATA": rows.to_numpy().tolist()} for year, rows in table.groupby("YEAR")
    }
    documents[2025] = {"COLUMNS": list(table), "DATA": []}
    files = [File(f"{year}.json", json.dumps(document).encode()) for year, document in documents.items()]
    assert read(files) == load(path("joined_headers"))
    with pytest.raises(InputError, match="--species, one of: Sockeye, Coho"):
        read([*files, File("coho.json", files[0].content.replace(b"Sockeye", b"Coho"))])
    with pytest.raises(InputError, match="2016.json, line 1: the JSON is damaged"):
        read([files[0]._replace(content=files[0].content[:-9])])


@pytest.mark.parametrize(("name", "alert"), [("good-0704", ""), ("two-dates-0704", "07/05"), ("day-first", "7 April")])
def test_a_paste_is_filed_under_the_day_of_its_counts(name, alert):
    districts = ["Naknek-Kvichak", "Egegik", "Ugashik", "Nushagak", "Togiak"]
    days = pd.date_range("2026-03-01", "2026-10-01")
    dataset = dataset_of([row for name in districts for row in series(name, "all", 2020, [5, 6])])
    dataset = dataset.with_daily(daily.rows("Egegik", daily.CATCH, days, 100 * (days.month == 7)))
    counts = read_counts([File.at(FOLDER / f"{name}.txt")], dataset)
    assert set(counts.rows["date"]) == {pd.Timestamp("2027-07-04")}
    serious = [(note.severity, alert in note) for note in counts.notes if note.severity > Severity.INFO]
    assert serious == [(Severity.ALERT, True)] * bool(alert)


def test_read_and_forecast_say_what_a_daily_file_holds():
    assert "17 seasons of daily counts" in runcast("read", path("only_forecast")).err
    assert "Follow those on the In season page" in runcast("forecast", path("only_forecast")).err


def test_counts_given_beside_the_data_take_their_own_roles(tmp_path):
    (counts := tmp_path / "today.csv").write_text("Date,Reds,Kings\n2024-06-20,700,3\n")
    flags = ["--counts", counts, "--column", "Reds=daily escapement", "--format", "csv"]
    assert runcast("inseason", path("only_forecast"), *flags).frame["to_date"].iloc[-1] == 700
