"""Against an independent implementation of the 1991 method on the real Bristol Bay data."""

import numpy as np
import pandas as pd
import pytest

from forecast_core import Settings, forecast
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.productivity import productivity
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.stats import scoring
from tests.support import shared


@pytest.mark.parametrize(
    ("window", "east", "west", "factor", "total"),
    [
        ("mixed", 20_485_577, 3_787_318, 1.2756, 29_918_167),
        ("all", 13_688_514, 3_787_318, 1.7999, 28_425_408),
        ("recent", 20_485_577, 6_120_202, 1.2756, 32_251_051),
    ],
)
def test_1991(bay, window, east, west, factor, total):
    result = forecast(bay, Settings(year=1991, window=window))
    sides = [result.unadjusted.forecast[result.hierarchy.row[Aggregate("side", side)], -1] for side in ("East", "West")]
    ours = [*sides, result.correction.sides["East"].factor[-1], result.total]
    assert ours == pytest.approx([east, west, factor, total], rel=1e-4)
    assert result.actual[-1, -2:] == pytest.approx([49_622_334, 43_832_743], abs=1)


def test_every_1991_component(bay):
    theirs = pd.read_csv(shared("public-data", "reference_1991_components.csv"), dtype={"age": str})
    table = forecast(bay, Settings(year=1991)).predictions.query("year == 1991").set_index(["stock", "age", "model"])
    ours = table.loc[list(zip(theirs["river"], theirs["age"], theirs["component"].str.replace("_", "-"), strict=True))]
    assert len(theirs) == 72
    assert list(ours["status"]) == list(theirs["status"])
    assert list(ours["n"]) == list(theirs["n"])
    fitted = theirs["prediction"].notna().to_numpy()
    np.testing.assert_allclose(ours["point"][fitted], theirs["prediction"][fitted], rtol=1e-3)
    np.testing.assert_allclose(ours["predictor"][fitted], theirs["predictor"][fitted], rtol=1e-3, atol=0.06)
    np.testing.assert_allclose(ours["p"][fitted], theirs["p_value"][fitted], rtol=1e-3, atol=1e-6)
    curves = (theirs["component"] == "spawner_recruit").to_numpy()
    assert list(ours["form"][curves]) == list(theirs["form"][curves])


@pytest.mark.parametrize(("who", "expected"), [("own", (25.7, 2.20, 40.4)), ("UW-FRI, as issued", (15.3, 1.80, 30.8))])
def test_accuracy_in_2005_to_2023(bay, who, expected):
    result = forecast(bay)

    def pair(aggregate):
        record = track_record.record(result, aggregate) if who == "own" else track_record.issued(result, aggregate)[who]
        return record.within(range(2005, 2024))[1:]

    rivers = np.concatenate([pair(Aggregate("river", stock.name)) for stock in bay.stocks], axis=1)
    assert scoring.mape(*pair(TOTAL_RUN)) == pytest.approx(expected[0], abs=0.05)
    assert scoring.mae(*rivers) / 1e6 == pytest.approx(expected[1], abs=0.005)
    assert scoring.mape(*rivers) == pytest.approx(expected[2], abs=0.05)


def test_return_per_spawner_stepped_up_in_1978(bay):
    found = productivity(forecast(bay))
    means = [found.observed[(found.years >= a) & (found.years <= b)].mean() for a, b in ((1965, 1977), (1978, 1983))]
    assert means == pytest.approx([2.0, 4.5], abs=0.06)


def test_a_river_that_lags_a_year_is_forecast_and_left_out_of_that_years_score(bay):
    result = forecast(bay)
    assert result.year == 2026
    assert "Togiak" in set(result.table["stock"])
    assert any("Togiak" in note for note in result.notes)
    rivers = result.hindcasts.query("year == 2025 and age == 'all'").set_index("stock")
    assert np.isnan(rivers.loc["Total", "actual"])
    counted = rivers.drop(["Total", "Togiak"])
    assert result.sums.error[-1, -2] == pytest.approx((counted["forecast"] - counted["actual"]).sum())
