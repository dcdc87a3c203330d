"""The outlook: its first year, what it may know, awkward stocks, and its record on Bristol Bay."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

from forecast_core import Settings, forecast, progress
from forecast_core.engine.outlook import outlook
from forecast_core.notes import Kind
from forecast_core.topics import outlook as topic
from tests.support import dataset_of, only_rows, series

ENSEMBLE = Settings(method="ensemble")
NUMBERS = ["stock", "year", "ahead", "forecast", "lower", "upper"]


def whole_runs(stock, first_year, count, step=1):
    runs = np.random.default_rng(count).lognormal(10, 0.3, count)
    return [(stock, "return", first_year + step * index, "all", run) for index, run in enumerate(runs)]


def test_no_forecast_or_range_uses_its_origin_or_a_later_year(simulated):
    """The hindcasts from 2005, made with all the data, are the outlook of data that end in 2004."""
    then = outlook(forecast(only_rows(simulated, simulated.counts["year"] < 2005), ENSEMBLE)).rows()
    hindcasts = outlook(forecast(simulated, ENSEMBLE)).rows(range(2005, 2009)).query("year - ahead == 2004")
    asked_for = outlook(forecast(simulated, replace(ENSEMBLE, year=2005))).rows()
    assert len(then) == 40 and then["upper"].notna().all()
    for rows in (hindcasts.reset_index(drop=True), asked_for):
        pd.testing.assert_frame_equal(rows[NUMBERS], then[NUMBERS], rtol=1e-6)
        came = simulated.counts.query("measure == 'return' and year == 2008")["value"].sum()
        assert rows["actual"].iloc[-1] == pytest.approx(came)


def test_the_first_year_is_the_forecast_and_an_override_moves_no_other(simulated):
    override = (2026, simulated.stocks[0].name, "1.2", None, 9e6, "A test")
    result = forecast(simulated, replace(ENSEMBLE, overrides=[override], level=0.6))
    rows, plain = outlook(result).rows(), outlook(forecast(simulated, replace(ENSEMBLE, level=0.6))).rows()
    limits = NUMBERS[3:]
    assert rows.query("ahead == 1")[limits].equals(result.table.query("age == 'all'")[limits].reset_index(drop=True))
    assert rows.query("ahead > 1").equals(plain.query("ahead > 1"))
    sums = rows.query("stock != 'Total'").groupby("year")["forecast"].sum()
    assert list(rows.query("stock == 'Total'")["forecast"]) == pytest.approx(list(sums))


def test_a_brood_that_is_known_to_be_strong_is_followed_for_two_years():
    """Each age is exactly ten times the last, so the jacks of 2019 foretell 2020 and 2021."""
    jacks = np.r_[np.random.default_rng(1).uniform(1000, 3000, 29), 2900]
    rows = series("A", "1.1", 1990, jacks) + series("A", "1.2", 1991, 10 * jacks[:-1])
    dataset = dataset_of(rows + series("A", "1.3", 1992, 100 * jacks[:-2]))
    horizon = outlook(forecast(dataset, Settings(method="sibling-linear"))).horizons[1]
    assert horizon.cells[0, horizon.result.inputs.ages.index("1.3"), -1] == pytest.approx(290_000)


def test_the_mean_return_is_the_same_at_every_horizon():
    rising = np.arange(1, 13) * 1000.0
    coming = outlook(forecast(dataset_of(series("A", "all", 2000, rising)), Settings(method="mean")))
    assert coming.by_stock[0] == pytest.approx([rising.mean()] * 4)


def test_the_1991_reports_outlook_carries_one_fit_forward():
    random = np.random.default_rng(4)
    spawners = np.r_[random.uniform(500, 3000, 16), 900, 1500, 2000, 9000]
    returns = spawners[:16] * np.exp(2 - spawners[:16] / 1000 + random.normal(0, 0.1, 16))
    dataset = dataset_of(series("A", "all", 2000, spawners, "spawners") + series("A", "1.2", 2004, returns))
    line = linregress(spawners[:16], np.log(returns / spawners[:16]))
    expected = [*(spawners * np.exp(line.intercept + line.slope * spawners))[16:19], returns.mean()]
    result = forecast(dataset)
    assert outlook(result).by_stock[0] == pytest.approx([result.total, *expected[1:]])
    assert topic.numbers.first_year_from_spawners(result) == pytest.approx(expected[0])
    assert "1991 report" in next(topic.slides(result)).sentence()


def test_each_line_of_pinks_is_forecast_in_its_own_years():
    dataset = dataset_of(whole_runs("Odd", 1981, 22, step=2) + whole_runs("Even", 1982, 21, step=2))
    coming = outlook(forecast(dataset, ENSEMBLE))
    stocks = coming.rows().query("stock != 'Total'")
    assert list(zip(stocks["year"], stocks["stock"], strict=True)) == [
        (2024, "Even"), (2025, "Odd"), (2026, "Even"), (2027, "Odd"),
    ]  # fmt: skip
    assert stocks["forecast"].between(15_000, 33_000).all()
    assert list(topic.exhibits.by_river(coming).frame["Where"]) == ["Even", "Odd", "Total"]


def test_a_short_record_says_what_it_lacks_and_a_stock_long_uncounted_is_left_out():
    dataset = dataset_of(whole_runs("Short", 2020, 4) + whole_runs("Old", 1990, 25))
    coming = outlook(forecast(dataset, replace(ENSEMBLE, correction="none")))
    assert set(coming.rows()["stock"]) == {"Short", "Total"}
    assert coming.rows()["forecast"].nunique() == 1
    assert [(note.kind, note.subject) for note in coming.notes][0] == (Kind.FALLBACK, "Short")


def test_a_slow_model_is_not_fitted_again_unasked():
    result = forecast(dataset_of(whole_runs("A", 2012, 9)), Settings(method="arima"))
    with progress.reporting(progress.refuse):
        assert "runcast outlook" in list(topic.next_four_years(result))[-1].text
        assert not [*topic.tables(result), *topic.slides(result)]


def test_on_bristol_bay_it_beats_the_ten_year_mean_and_its_ranges_have_held(bay):
    """The ten-year mean's MAPE is 30.6, 31.4 and 32.0%."""
    coming = outlook(forecast(bay, ENSEMBLE))
    assert coming.rows().groupby("year").size().to_dict() == dict.fromkeys(range(2027, 2031), 10)  # with Togiak
    rows = coming.rows(range(1999, 2026))
    for ahead, most in {2: 0.24, 3: 0.29, 4: 0.32}.items():
        total, rivers = (rows.query(f"ahead == {ahead} and stock {test} 'Total'") for test in ("==", "!="))
        assert len(total) == 27
        assert (total["forecast"] / total["actual"] - 1).abs().mean() <= most
        assert 0.73 <= rivers["actual"].between(rivers["lower"], rivers["upper"]).mean() <= 0.87
