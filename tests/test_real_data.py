"""On real data: against an independent implementation of the 1991 method, and whether ranges have held."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.stocks_data import scored_years, stock_groups
from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.pipeline import hindcast
from forecast_core.notes import Kind, of_kind
from forecast_core.stats import scoring
from forecast_core.topics.goals import numbers as goals
from forecast_core.topics.hindcasts.numbers import hindcast_record, past_ranges, records_as_issued
from forecast_core.topics.productivity.numbers import productivity
from tests.support import QUICK_METHODS, shared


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
        record = hindcast_record(result, aggregate) if who == "own" else records_as_issued(result, aggregate)[who]
        return record.within(range(2005, 2024))[1:]

    rivers = np.concatenate([pair(Aggregate("river", stock.name)) for stock in bay.stocks], axis=1)
    assert scoring.mape(*pair(TOTAL_RUN)) == pytest.approx(expected[0], abs=0.05)
    assert scoring.mae(*rivers) / 1e6 == pytest.approx(expected[1], abs=0.005)
    assert scoring.mape(*rivers) == pytest.approx(expected[2], abs=0.05)


def test_return_per_spawner_stepped_up_in_1978(bay):
    found = productivity(forecast(bay))
    means = [found.observed[(found.years >= a) & (found.years <= b)].mean() for a, b in ((1965, 1977), (1978, 1983))]
    assert means == pytest.approx([2.0, 4.5], abs=0.06)


def test_a_year_that_lacks_a_river_is_in_its_neighbours_records_but_not_in_the_bays(bay):
    result = forecast(bay)
    assert result.year == 2027
    assert "Togiak" in set(result.table["stock"])
    assert any("Togiak" in note for note in result.notes)
    rivers = result.hindcasts.query("year == 2026 and age == 'all'").set_index("stock")
    assert np.isnan(rivers.loc["Total", "actual"])
    places = TOTAL_RUN, Aggregate("side", "West"), Aggregate("side", "East"), Aggregate("river", "Wood")
    assert [hindcast_record(result, place).covered[-1] for place in places] == [2025, 2025, 2026, 2026]


def test_adfgs_issued_totals_stand_beside_the_bays_hindcasts(bay):
    stated = pd.read_csv(shared("facts", "adfg_issued.csv"))
    totals = stated[~stated["stock"].isin([stock.name for stock in bay.stocks])].set_index("year")["forecast"]
    record = records_as_issued(forecast(bay), TOTAL_RUN)["ADF&G, as issued"]
    assert list(record.covered) == [2008, 2009, *range(2012, 2026)]  # the first two are sums of all nine rivers
    scored = totals.sort_index().loc[:2025]
    assert list(record.forecast[np.isin(record.years, scored.index)]) == list(scored)


@pytest.mark.parametrize(("method", "most"), [("adfg", 10.4), ("ensemble", 6.8), ("best", 8.7), ("weighted", 8.7)])
def test_ranges_have_held_since_1995(bay, method, most):
    def rows(level):
        table = forecast(bay, Settings(method=method, level=level)).hindcasts
        table = table.query("year >= 1995").dropna()
        return table.assign(below=table["actual"] < table["lower"], above=table["actual"] > table["upper"])

    def held(table):
        return 100 * (~table["below"] & ~table["above"]).mean()

    each_river = "age == 'all' and stock != 'Total'"
    table = rows(0.8)
    rivers = table.query(each_river)
    assert len(rivers) == 9 * 32 - 1
    assert 44 <= held(rows(0.5).query(each_river)) <= 56
    assert 75 <= held(rivers) <= 85
    assert 90 <= held(rows(0.95).query(each_river)) <= 98
    assert rivers[["below", "above"]].mean().max() <= 0.15
    assert 68 <= held(table.query("stock == 'Total'")) <= 91
    assert 75 <= held(table.query("age in ('1.2', '1.3', '2.2', '2.3')")) <= 85
    assert rivers["lower"].min() > 0
    missed = rivers.eval("(lower - actual) * below + (actual - upper) * above")
    assert (rivers["upper"] - rivers["lower"] + 10 * missed).mean() <= most * 1e6


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_the_odds_expect_about_as_few_shortfalls_as_came(bay, method):
    result = forecast(bay, Settings(method=method))
    cases = goals.record(result, TOTAL_RUN, range(2005, 2026))
    assert (len(cases), cases["ended_shortfall"].sum()) == (9 * 21, 0)
    assert cases["shortfall"].sum() < 3  # at which none at all would come one time in twenty
    assert (result.draws > 0).all(axis=None)


def test_two_and_three_ocean_fish_trade_off_in_the_draws_as_their_errors_have(bay):
    result = forecast(bay, Settings(method="ensemble"))
    two, three = (
        np.nansum(result.joint_draws()[:, :, [age.endswith(ocean) for age in result.inputs.ages]], axis=(1, 2))
        for ocean in (".2", ".3")
    )
    assert -0.72 < np.corrcoef(np.log(two), np.log(three))[0, 1] < -0.25


@pytest.mark.parametrize(("first", "last", "mape", "river_mae"), [(2005, 2023, 10.6, 1.5e6), (1985, 2004, 20, 1.3e6)])
def test_the_ensembles_error_and_bias(bay, first, last, mape, river_mae):
    rows = forecast(bay, Settings(method="ensemble")).hindcasts.query(f"age == 'all' and {first} <= year <= {last}")
    percent = rows.query("stock == 'Total'").eval("100 * (forecast / actual - 1)")
    assert len(percent) == last - first + 1 and percent.abs().mean() <= mape and abs(percent.mean()) <= 6
    assert rows.query("stock != 'Total'").eval("abs(forecast - actual)").mean() <= river_mae


def test_the_ensembles_forecast_lies_in_the_middle_of_its_draws_with_no_alert(bay):
    result = forecast(bay, Settings(method="ensemble"))
    point = result.table.query("age == 'all'").set_index("stock")["forecast"]
    draws = result.draws.assign(Total=result.draws.sum(axis=1))
    assert len(point) == 10 and (draws[point.index] < point).mean().between(0.4, 0.6).all()
    assert point.drop("Total").sum() == pytest.approx(point["Total"])
    assert result.alerts == ()


def test_without_its_correction_the_ensembles_draws_allow_for_its_having_run_low(bay):
    result = forecast(bay, Settings(method="ensemble", correction="none"))
    assert (result.draws.sum(axis=1) > result.total).mean() > 0.6


def test_a_wild_hindcast_does_not_blow_up_later_ranges(bay):
    result = forecast(bay, Settings(method="log-sibling-7"))
    assert result.upper < 2 * result.hindcasts["actual"].max()


@pytest.fixture(scope="module")
def many_stocks():
    groups = stock_groups(shared("stocks", "returns.csv"))
    return [(species, hindcast(dataset, Settings(method="ensemble"))) for species, _, dataset in groups]


def test_the_ensembles_ranges_hold_for_many_stocks_and_each_species(many_stocks):
    cases = []
    for species, result in many_stocks:
        lower, upper, actual = past_ranges(result, None, result.inputs.years)
        scored = scored_years(result.inputs.history)[:, :-1].ravel() & ~np.isnan(actual)
        cases += [(species, inside) for inside in ((lower <= actual) & (actual <= upper))[scored]]
    held = pd.DataFrame(cases, columns=["species", "held"])
    assert 0.76 <= held["held"].mean() <= 0.84
    by_species = held.groupby("species")["held"].agg(["mean", "size"])
    assert by_species["size"]["coho"] < 30  # too few to judge within five points
    assert by_species["mean"].drop("coho").between(0.75, 0.85).all()


def test_the_ranges_of_totals_hold_where_there_are_three_stocks_or_more(many_stocks):
    held = []
    for _, result in many_stocks:
        if len(result.dataset.stocks) >= 3:
            lower, upper, actual = past_ranges(result, TOTAL_RUN, range(2000, result.year))
            held += list(((lower <= actual) & (actual <= upper))[~np.isnan(lower + actual)])
    assert len(held) > 150 and 0.74 <= np.mean(held) <= 0.86


def test_real_stocks_seldom_raise_the_alert_for_one_sided_misses(many_stocks):
    alerted = [result.dataset.name for _, result in many_stocks if of_kind(result.alerts, Kind.BIAS)]
    assert len(alerted) <= 1
