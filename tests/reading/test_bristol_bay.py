"""The `bristol-bay` data set against the figures that its sources state."""

import pytest

from forecast_core import forecast
from forecast_core.data import daily
from forecast_core.reading import bristol_bay_facts


def total(bay, query):
    return bay.counts.query(query)["value"].sum()


def test_it_holds_the_2026_season_and_opens_on_2027(bay):
    assert total(bay, "measure == 'return' and year == 2026") == pytest.approx(47.341e6, abs=500)
    assert total(bay, "measure == 'return' and year == 2026 and stock == 'Kvichak'") == pytest.approx(8_345_315, abs=2)
    assert total(bay, "measure == 'spawners' and year == 2026 and stock == 'Wood'") == pytest.approx(2_586_432, abs=1)
    assert total(bay, "measure == 'return' and year == 2025 and stock == 'Togiak'") == 801_729
    assert bay.counts.query("year == 2026 and stock == 'Togiak' and measure in ('return', 'spawners')").empty
    assert bay.counts.query("measure == 'return' and 0 < value < 1").empty
    assert forecast(bay).year == 2027


def test_weights_are_landed_pounds_over_fish(bay):
    weights = bay.counts.query("measure == 'mean weight'").set_index("year")["value"]
    assert list(weights.index) == list(range(1985, 2025))
    assert weights[1999] == pytest.approx(135_754_826 / 25_657_666)


def test_it_has_daily_counts_and_credits_only_what_was_loaded(bay):
    assert {daily.CATCH, daily.ESCAPEMENT, daily.TEST_FISHERY} <= set(bay.daily["measure"])
    notes = " ".join(bay.notes)
    assert "Port Moller" in notes and "Landed weights" in notes and "Cold Bay" in notes


def test_the_bundled_facts_match_the_2021_release_and_the_2019_goals():
    issued = bristol_bay_facts.issued()
    bay = issued.query("stock == 'all' and year == 2021").set_index("measure")["value"].to_dict()
    assert bay == {"issued total: ADF&G": 51_060_000, "issued harvest: ADF&G": 36_350_000}
    assert issued.query("stock != 'all' and year == 2021")["value"].sum() == pytest.approx(51.06e6, rel=0.002)
    stocks = {stock.name: stock for stock in bristol_bay_facts.stocks()}
    goals = [(stocks[name].goal_lower, stocks[name].goal_upper) for name in ("Alagnak", "Wood", "Nushagak")]
    assert goals == [(210_000, None), (700_000, 1_800_000), (370_000, 900_000)]
    assert (stocks["Wood"].latitude, stocks["Wood"].district_longitude) == (59.27, -158.65)
