"""Files from public repositories, against the values and outcomes listed beside them."""

import functools

import pandas as pd
import pytest

from forecast_core import InputError, forecast, load
from forecast_core.reading.files import File, read
from forecast_core.storage.csv_text import as_csv
from tests.reading.support import said
from tests.support import bristol_bay_files, runcast, shared

PINK_HARVEST = "SEAK Pink Salmon Harvest for Forecast 1998-2025 10-15-2025.csv"
NO_FORECAST = {PINK_HARVEST: "no header row", "var2025_final.csv": "--returns", "Spawners_WideFormat.csv": "no returns"}


@functools.cache
def real(*names, **answers):
    return load(*(shared("formats", name) for name in names), answers=answers)


def value(dataset, measure, year, age="all"):
    return dataset.counts.query("measure == @measure and year == @year and age == @age")["value"].item()


def test_every_expected_value():
    expected = pd.read_csv(shared("formats", "expected.csv"), dtype={"age": str}, keep_default_na=False)
    for file, rows in expected.groupby("file"):
        printed = runcast("read", shared("formats", file)).frame
        for _, stock, measure, year, age, number in rows.itertuples(index=False):
            found = printed[(printed["measure"] == measure) & (printed["year"] == year) & (printed["age"] == age)]
            found = found[found["stock"] == stock] if stock else found
            assert found["value"].tolist() == [pytest.approx(number, abs=1)], (file, stock, measure, year, age)


def test_each_file_gives_a_forecast_or_a_reason_and_reads_back():
    names = [path.name for path in shared("formats").iterdir() if path.name not in ("README.md", "expected.csv")]
    assert len(names) >= 21
    for name in names:
        if name in NO_FORECAST:
            with pytest.raises(InputError, match=NO_FORECAST[name]):
                forecast(real(name))
        else:
            assert forecast(real(name)).total > 0, name
            assert read([File("again.csv", as_csv(real(name).to_long()).encode())]) == real(name), name


def test_total_rows_are_not_an_age():
    assert real("FinalSampleFile_WithAge_inclTotal.csv") == real("SampleFile_WithAge_exclTotal.csv")


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("COLUMBIA_Sockeye age comp at Bon all years.xlsx", "1987 appears twice and 1986 is missing"),
        ("Taku_sockeye_brood_table.csv", "Zeros were taken to mean unknown"),
        ("Taku_sockeye_forecastr_input.csv", "summed"),
        ("KE_BRTB_ADJ.csv", "rows 37-45, column SM2: Not a number"),
        ("ForecastR_Input_Wood_ForecastYear2026.csv", "placeholder"),
        ("Copprt Chinook brood.xlsx", "Read 'Brood_Tab'"),
    ],
)
def test_what_is_said(name, remark):
    assert remark in said(real(name))


def test_outmigration_years_are_not_brood_years():
    assert value(real("Chignik Early_Run2019fx.csv"), "return", 1928, ".2") == 140993


def test_the_user_names_the_pink_return():
    named, headerless = real("var2025_final.csv", returns="SEAKCatch"), real(PINK_HARVEST, returns="B")
    assert value(named, "return", 1998) == value(headerless, "return", 1998) == 42_448_749
    assert value(named, "CPUE", 2025) == 1.29


def test_two_files_make_one_data_set():
    both = real("ReturnsByAge_WideFormat.csv", "Spawners_WideFormat.csv")
    assert (len(both.stocks), both.measures) == (8, ("return", "spawners"))
    assert value(real("brood_KenaiLate_2024.csv", "brood_KenaiLate_2023.csv"), "return", 2023, "6") == 9334


def test_brood_tables_agree_with_the_assembled_bay(bay):
    rivers = [stock.name for stock in bay.stocks if stock.name != "Togiak"]
    tables = load(*(bristol_bay_files() / f"{river} Brood Table.csv" for river in rivers))
    in_thousands = load(bristol_bay_files() / "Bristol Bay Brood Table.csv")
    for dataset, rows in (
        (tables, "stock != 'Togiak' and 1963 <= year <= 2025 and measure in ('return', 'spawners')"),
        (in_thousands, "stock == 'Togiak' and year <= 2024 and measure == 'return'"),
    ):
        found, expected = (each.counts.query(rows).reset_index(drop=True) for each in (dataset, bay))
        pd.testing.assert_frame_equal(found, expected)
