"""Kinds of file that are easy to misread, against the outcomes listed beside them."""

import re
from pathlib import Path

import pandas as pd
import pytest

from forecast_core import forecast, load
from forecast_core.notes import Severity
from tests.support import runcast

FOLDER = Path(__file__).parent / "fixtures" / "awkward"
EXPECTED = pd.read_csv(FOLDER / "expected.csv", dtype=str, keep_default_na=False)
STATED = [row for row in EXPECTED.itertuples() if row.value or row.message]


@pytest.mark.parametrize("row", STATED, ids=lambda row: row.file)
def test_the_listed_outcome(row):
    flags = [FOLDER / flag if flag.endswith(".csv") else flag for flag in row.flags.split()]
    outcome = runcast("read", FOLDER / row.file, *flags)
    if row.message:
        assert re.search(row.message, outcome.err.replace(row.file, ""))
    else:
        printed = outcome.frame.set_index(["stock", "measure", "year", "age"])["value"]
        stock = row.stock or outcome.frame["stock"].iloc[0]
        assert printed[stock, row.measure, int(row.year), row.age] == pytest.approx(float(row.value), rel=2e-4)


def test_the_same_workbooks_as_libreoffice_saves_them():
    assert 17188 in set(load(FOLDER.parent / "superscript_footnote.ods").counts["value"])
    assert re.search("row 21.*raised footnote", load(FOLDER.parent / "superscript_footnote.xls").warnings[0])
    assert "#REF! in C20" in load(FOLDER.parent / "error_cells.ods").warnings[0]


def test_the_next_odd_year_is_forecast():
    result = forecast(load(FOLDER / "odd_year_pink.csv"))
    assert (result.year, result.total > 0) == (2025, True)


def test_zeros_before_a_spike_are_kept_and_the_forecast_has_an_alert():
    dataset = load(FOLDER / "zeros_then_spike.csv")
    assert dataset.counts.query("age == '6'")["value"].tolist()[-3:] == [0, 1, 158]
    assert any("Wendle 6" in alert for alert in forecast(dataset).alerts)


@pytest.mark.parametrize("shares", ["4", "4:0.3,5:0.7"])
def test_recruits_are_forecast_once_their_age_is_given(shares):
    dataset = load(FOLDER / "spawner_recruit_no_ages.csv", answers={"return-age": shares})
    first = dataset.counts.query("measure == 'return' and year == 2006")["value"].item()
    assert first == pytest.approx(24414 if shares == "4" else 0.3 * 24414)
    assert dataset.stocks[0].ages_assumed
    assert forecast(dataset).total > 0


def test_what_was_left_out_is_not_in_the_data():
    assert [stock.name for stock in load(FOLDER / "combined_sheet.xlsx").stocks] == ["Marlow", "Tessick"]
    assert load(FOLDER / "partial_last_year.csv").counts["year"].max() == 2023
    assert load(FOLDER / "code_99_99.csv").counts.query("measure == 'PDO'")["value"].max() < 5
    assert "D17:D19" in load(FOLDER / "formulas_not_calculated.xlsx").warnings[0]
    assert load(FOLDER / "season_years.csv").counts.query("year == 2005")["value"].item() == 9030


def test_predicted_rows_are_issued_forecasts():
    counts = load(FOLDER / "actual_and_predicted_long.csv").counts
    assert counts.query("stock == 'Late Quill' and year == 2024 and measure != 'return'")["value"].item() == 2027
    assert set(counts["measure"]) == {"return", "issued: forecast"}


def test_ages_that_cover_part_of_the_run_still_forecast_all_of_it():
    dataset = load(FOLDER / "part_aged_total.csv", answers={"column": ["MSW=ignore"]})
    assert dataset.counts.query("year == 2024")["value"].sum() == pytest.approx(530)
    assert dataset.warnings[0].severity == Severity.ALERT
    assert dataset.warnings[0] in forecast(dataset).alerts


def test_a_csv_file_keeps_its_accents_for_excel_and_standard_output_has_no_mark(tmp_path):
    runcast("forecast", FOLDER / "accented_name.csv", "--output", tmp_path / "x.csv")
    printed = runcast("forecast", FOLDER / "accented_name.csv", "--format", "csv").out
    assert "Rivière" in printed and (tmp_path / "x.csv").read_bytes() == b"\xef\xbb\xbf" + printed.encode()
