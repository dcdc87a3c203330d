"""Pink salmon that run in odd years only, or in even years only."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecast_core import Dataset, InputError, Settings, forecast
from forecast_core.engine.pipeline import forecast_years
from tests.support import QUICK_METHODS, dataset_of, only_rows, shared


def pinks(name, years, zeros=(), age="2", seed=0):
    runs = np.random.default_rng(seed).lognormal(13, 0.4, len(years)).round()
    rows = [(name, "return", year, age, run) for year, run in zip(years, runs, strict=True)]
    return rows + [(name, "return", year, age, 0) for year in zeros]


ODD_YEARS = range(1991, 2024, 2)
MIXED = dataset_of(
    pinks("Odd", ODD_YEARS, zeros=range(1990, 2023, 2))
    + pinks("Even", range(1992, 2023, 2), seed=1)
    + pinks("Both", range(1990, 2024), seed=2)
)


@pytest.mark.parametrize("age", ["2", "0.1", "all"])
@pytest.mark.parametrize("method", QUICK_METHODS)
def test_the_next_run_is_forecast_whether_off_years_are_absent_or_zeros(method, age):
    absent, zeros = (
        forecast(dataset_of(pinks("A", ODD_YEARS, off, age)), Settings(method=method))
        for off in ((), range(1992, 2025, 2))
    )
    assert absent.year == zeros.year == 2025
    assert set(absent.hindcasts["year"] % 2) == {1}
    pd.testing.assert_frame_equal(absent.table, zeros.table)
    assert not [note for note in absent.notes if "2024" in note]


def test_zeros_of_off_years_stay_out_of_the_mean():
    rows = pinks("A", ODD_YEARS)
    result = forecast(dataset_of(rows + pinks("A", (), range(1990, 2023, 2))), Settings(method="mean"))
    assert result.total == pytest.approx(np.mean([row[-1] for row in rows]))


def test_an_off_year_is_refused_and_not_offered():
    dataset = dataset_of(pinks("A", range(1992, 2023, 2)))
    assert {year % 2 for year in forecast_years(dataset)} == {0}
    with pytest.raises(InputError, match="no run in odd years, so none in 2023. The next run is in 2024"):
        forecast(dataset, Settings(year=2023))


def test_a_mixed_data_set_forecasts_the_stocks_that_run():
    result = forecast(MIXED, Settings(method="ensemble"))
    assert result.year == 2024 and set(result.table["stock"]) == {"Even", "Both", "Total"}
    assert [note.subject for note in result.notes if "No run in even years" in note] == ["Odd"]
    assert not [note for note in result.notes if "No 2023 run" in note or "Left out" in note]
    lines = result.hindcasts.groupby("stock")["year"].agg(lambda years: set(years % 2))
    assert lines.to_dict() == {"Both": {0, 1}, "Even": {0}, "Odd": {1}, "Total": {0, 1}}


def test_a_few_strays_are_no_run_and_a_weak_line_is_one():
    strays, weak = ([("A", "return", year, "2", fish) for year in range(1992, 2023, 2)] for fish in (12, 9000))
    assert forecast(dataset_of(pinks("A", ODD_YEARS) + strays)).year == 2025
    assert forecast(dataset_of(pinks("A", ODD_YEARS) + weak)).year == 2024


def test_older_fish_counted_every_other_year_are_not_pinks():
    assert forecast(dataset_of(pinks("A", ODD_YEARS, age="4"))).year == 2024


@pytest.mark.parametrize("year", [1993, 1994, 1995, 1996, 1997, 2004, 2005])
def test_later_years_change_no_hindcast(year):
    settings = Settings(method="mean", correction="average")
    counts = MIXED.counts
    filled = counts.assign(value=np.where(counts["year"] >= year, 50_000.0, counts["value"]))
    fresh = forecast(only_rows(MIXED, counts["year"] < year), replace(settings, year=year)).table
    for later in (MIXED, replace(MIXED, counts=filled)):
        rows = forecast(later, settings).hindcasts.query("year == @year").reset_index(drop=True)
        pd.testing.assert_frame_equal(rows.drop(columns="actual"), fresh.drop(columns="actual"))


def test_puget_sound_gets_no_fish_in_an_even_year():
    table = pd.read_csv(shared("stocks", "returns.csv"), dtype={"age": str})
    result = forecast(Dataset.from_long(table.query("species == 'pink' and region == 'Washington'")))
    assert result.year == 2025 and set(result.hindcasts["year"] % 2) == {1}
