import io
import json
import tracemalloc
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecast_core import InputError, Settings, cache, forecast, load, progress
from forecast_core.engine import pipeline
from forecast_core.export import saved
from forecast_core.reading.files import File
from forecast_core.storage import archive
from forecast_core.storage.archive import Contents, pack, unpack
from forecast_core.storage.sources import open_data
from forecast_core.topics.review.exhibits import as_issued
from forecast_core.topics.review.saved_check import check_saved
from tests.support import ROOT, dataset_of, runcast, series

FIXTURES = ROOT / "tests" / "fixtures" / "saved"
SAVED = (FIXTURES / "forecast-v1.runcast").read_bytes()


def opened(content):
    return unpack(File("x.runcast", content))


def rewritten(member, change, content=SAVED):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return stream.getvalue()


def with_manifest(**changes):
    return rewritten("manifest.json", lambda text: json.dumps(json.loads(text) | changes))


def test_version_1_files_still_open():
    data, nothing = open_data(FIXTURES / "data-v1.runcast")
    assert data.counts["value"].tolist() == [100, 200, 600, 300, 400, 800]
    assert (data.simulated, data.stocks[0].goal_lower, nothing) == (True, 150, None)
    dataset, issued = opened(SAVED)
    assert dataset == data
    assert [issued.season, *issued.total[["forecast", "surplus"]]] == [2021, 400, 250]
    assert check_saved(dataset, issued).result.total == 400


def test_version_2_files_hold_daily_counts_places_weights_and_the_catch():
    data, nothing = open_data(FIXTURES / "data-v2.runcast")
    assert data.daily.astype(str).to_numpy().tolist() == [
        ["Invented Creek", "escapement", "2020-07-01", "200.0"],
        ["Invented Creek", "escapement", "2020-07-02", "350.0"],
    ]
    assert (data.stocks[0].latitude, data.stocks[0].district_longitude, nothing) == (59.25, -158.25, None)
    assert {"mean weight", "issued total: Agency"} <= set(data.measures)
    dataset, issued = open_data(FIXTURES / "forecast-v2.runcast")
    assert dataset == data
    assert list(as_issued(issued).frame) == ["Where", "Forecast", "Low", "High", "Surplus", "Catch", "Pounds"]


def test_version_3_files_name_the_ensembles_temperature_and_stocks_within_stocks():
    dataset = open_data(FIXTURES / "data-v3.runcast").dataset
    assert dataset.ensemble_temperature == "temperature: Invented Sound"
    assert {stock.name: stock.contains for stock in dataset.stocks} == {"Dam": ("Lake",), "Lake": ()}


def test_version_3_files_hold_every_issue_and_the_saved_forecast():
    dataset, issued = open_data(FIXTURES / "forecast-v3.runcast")
    assert [(issue.season, issue.issuer, issue.total["forecast"]) for issue in dataset.issues] == [(2021, "Ann", 300)]
    assert (issued.season, issued.issuer, issued.total["forecast"]) == (2022, "", 287.5)
    newer = lambda text: text.replace(b'"format": 1', b'"format": 2')  # noqa: E731
    with pytest.raises(InputError, match="newer Runcast"):
        opened(rewritten("issues.json", newer, (FIXTURES / "forecast-v3.runcast").read_bytes()))


@pytest.mark.parametrize(("file", "issued"), [("forecast-v1.runcast", 400), ("forecast-v2.runcast", 1786.0444)])
def test_a_released_forecast_can_be_reviewed_once_its_season_is_added(tmp_path, file, issued):
    (season := tmp_path / "2021.csv").write_text(
        "stock,measure,year,age,value\nInvented Creek,return,2021,1.2,500\nInvented Creek,return,2021,1.3,700\n"
    )
    assert runcast("data", "create", "creek", FIXTURES / file).code == 0
    assert runcast("data", "add", "creek", season, "--accept").code == 0
    total = runcast("review", "creek", "--format", "csv").frame.query("level == 'total'").iloc[0]
    assert total[["year", "issued", "actual"]].tolist() == pytest.approx([2021, issued, 1200])
    assert load(FIXTURES / file, season).issues == load("creek").issues


def test_an_earlier_copy_of_the_bay_takes_the_series_that_was_measured(bay):
    unnamed = pack(Contents(replace(bay, ensemble_temperature="")))
    earlier = rewritten("manifest.json", lambda text: json.dumps(json.loads(text) | {"version": 2}), unnamed)
    assert opened(earlier).dataset == bay


def test_a_released_forecast_is_reproduced_with_the_range_that_it_was_issued_with():
    dataset, issued = open_data(FIXTURES / "adfg-v1.runcast")
    result = check_saved(dataset, issued).result
    assert (result.total, result.lower, result.upper) == pytest.approx((1786.0444, 1486.9865, 2085.1024))
    assert check_saved(*opened(pack(Contents(dataset, issued)))).result.upper == result.upper


def test_a_released_forecast_by_a_method_that_has_changed_shows_its_issued_numbers():
    outcome = runcast("forecast", FIXTURES / "ensemble-v1.runcast", "--format", "csv")
    total = outcome.frame.iloc[-1]
    assert total[["forecast", "lower", "upper"]].tolist() == pytest.approx([1716.1043, 1536.8804, 1905.2100])
    assert "forecast at 1,720 fish (range 1,540 to 1,910)" in outcome.err


def test_a_change_to_the_ranges_alone_is_called_that():
    dataset, issued = open_data(FIXTURES / "adfg-v1.runcast")
    verdict = check_saved(dataset, replace(issued, rows=issued.rows.assign(upper=9999.0)))
    assert verdict.result is None and verdict.sentence.endswith("gives the same forecasts, but other ranges.")


@pytest.mark.parametrize(
    "change", [lambda text: text.replace(b"07-02", b"07-32"), lambda text: text.replace(b"350", b"inf"), lambda _: b""]
)
def test_damaged_daily_counts_are_refused(change):
    with pytest.raises(InputError, match="damaged"):
        opened(rewritten("daily.csv", change, (FIXTURES / "data-v2.runcast").read_bytes()))


def test_a_version_1_copy_with_edited_goals_no_longer_names_their_first_source():
    notes = ["Goals are as KDLG radio reported them.", "Goals, districts or sides were edited on the Data page."]
    dataset = opened(with_manifest(data={"name": "Bay (edited)", "notes": notes, "warnings": []})).dataset
    assert dataset.notes[0].startswith("Goals that were not edited") and dataset.notes[1] == notes[1]


@pytest.mark.parametrize("data", ["simulated", "bay"])
def test_a_saved_forecast_reopens_with_the_same_numbers(data, request):
    dataset = request.getfixturevalue(data)
    override = (2020, dataset.stocks[0].name, "1.3", None, 1e6, "A hunch")
    result = forecast(dataset, Settings(year=2020, window="recent", level=0.9, overrides=[override]))
    again, issued = opened(saved.write(result))
    cache.clear()
    assert (again, again.notes) == (dataset, dataset.notes)
    assert issued.chosen_settings() == result.settings
    pd.testing.assert_frame_equal(issued.forecast_rows(), result.table, check_exact=True, check_dtype=False)
    assert check_saved(again, issued).result.total == result.total


def test_it_keeps_its_numbers_after_the_source_is_revised(tmp_path):
    source, kept = tmp_path / "Creek.csv", tmp_path / "kept.runcast"
    source.write_text("Brood year,1.2\n2015,100\n2016,200\n2017,600\n")
    kept.write_bytes(saved.write(forecast(load(source))))
    source.write_text("Brood year,1.2\n2015,100\n2016,200\n2017,900\n")
    totals = [runcast("forecast", each, "--format", "csv").frame["forecast"].iloc[-1] for each in (source, kept)]
    assert totals == [400, 300]


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "![a](b)", "NA", "007", 'a,"b"\nc', "Río Ñ"])
def test_names_come_back_as_they_were(name):
    assert opened(pack(Contents(dataset_of(series(name, "4", 2000, [0.1 + 0.2]))))).dataset == dataset_of(
        series(name, "4", 2000, [0.1 + 0.2])
    )


def test_other_numbers_from_this_version_are_said_and_the_issued_ones_shown():
    dataset, issued = opened(rewritten("issued.csv", lambda text: text.replace(b",400,400,", b",400,450,")))
    verdict = check_saved(dataset, issued)
    assert verdict.result is None
    assert "forecast at 450 fish" in verdict.sentence and "its total is 400 against 450" in verdict.sentence
    assert as_issued(issued).text[-1][:2] == ["Total", "450"]
    assert saved.issued_text(dataset, issued, "csv").splitlines()[-1].startswith("Total,all,2021,400,450,")
    assert json.loads(saved.issued_text(dataset, issued, "json"))["rows"][-1]["forecast"] == 450


@pytest.mark.parametrize("chosen", [{"method": "withdrawn"}, {"novelty": 1}, {"level": "high"}])
def test_settings_that_this_version_lacks_do_not_hide_the_numbers(chosen):
    dataset, issued = opened(SAVED)
    verdict = check_saved(dataset, replace(issued, settings=chosen))
    assert verdict.result is None
    assert "forecast at 400 fish" in verdict.sentence and "cannot recompute" in verdict.sentence


def test_reopening_starts_no_slow_work(monkeypatch):
    monkeypatch.setattr(pipeline, "forecast", lambda *_: (progress.report(0, "sampling"), pytest.fail("It ran")))
    verdict = check_saved(*opened(SAVED))
    assert "forecast at 400 fish" in verdict.sentence and "has not been checked" in verdict.sentence


def test_what_if_values_never_pass_for_counts():
    result = forecast(opened(SAVED).dataset, Settings(what_if=[("Invented Creek", "return", 2020, "1.2", 5000)]))
    dataset, issued = opened(saved.write(result))
    assert "with what-if values" in dataset.name and "5,000" in dataset.warnings[0]
    assert check_saved(dataset, issued).result.total == result.total


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_manifest(version=archive.VERSION + 1), "newer Runcast"),
        (with_manifest(version="1"), "damaged"),
        (with_manifest(data={"name": 1, "notes": [], "warnings": []}), "damaged"),
        (with_manifest(issued=[]), "damaged"),
        (rewritten("manifest.json", lambda _: "[" * 100_000), "damaged"),
        (rewritten("issued.csv", lambda text: text.splitlines()[0]), "damaged"),
        (rewritten("data.csv", lambda text: text.replace(b"2015", b"19991")), "between 1800 and 2200"),
        (rewritten("data.csv", lambda text: text + b"," * archive.MAX_CELLS), "cells"),
        (SAVED[:-40], "damaged"),
        (b"", "damaged"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused_by_name(content, message):
    with pytest.raises(InputError, match=rf"x\.runcast.*{message}"):
        opened(content)


def test_a_file_is_not_unpacked_past_the_limit(monkeypatch):
    content = rewritten("data.csv", lambda _: b"0" * 40 * 2**20)
    monkeypatch.setattr(archive, "MAX_UNPACKED", 2**20)
    tracemalloc.start()
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        opened(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2**20


@given(st.integers(0, len(SAVED) - 1), st.integers(1, 255))
def test_a_changed_byte_gives_a_message_or_the_same_numbers(position, flip):
    content = bytearray(SAVED)
    content[position] ^= flip
    try:
        dataset, issued = opened(bytes(content))
    except InputError as error:
        assert "x.runcast" in str(error)
    else:
        assert dataset == opened(SAVED).dataset and issued.rows["forecast"].iloc[-1] == 400
