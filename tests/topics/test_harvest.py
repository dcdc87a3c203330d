"""The catch, the surplus and the pounds: their arithmetic, their record on real data, and what missing data do."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecast_core import Settings, forecast
from forecast_core.data.dataset import COLUMNS, WEIGHT
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.blocks import for_paper, laid_out
from forecast_core.display.table import Table
from forecast_core.notes import Severity
from forecast_core.reading.simulate import simulate
from forecast_core.topics import goals, harvest
from forecast_core.topics.goals.numbers import combined_goal, endings, has_odds
from forecast_core.topics.harvest.exhibits import by_district, district_cards
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.harvest.numbers import (
    harvest_draws,
    harvest_estimate,
    harvest_rows,
    harvest_table,
    last_catch,
)
from forecast_core.topics.harvest.record import catch_record, issued_scores, weight_score
from forecast_core.topics.harvest.sentences import catch_headline, chance_above
from forecast_core.topics.inventory.exhibits import series_held
from forecast_core.topics.what_if.numbers import differences
from tests.support import QUICK_METHODS, dataset_of, only_rows, series

RUNS = np.random.default_rng(3).lognormal(9, 0.5, 30).round()
ALDER, BIRCH, CEDAR = (f"{name} (simulated)" for name in ("Alder", "Birch", "Cedar"))


def creek(*rows, runs=RUNS, **choices):
    """One stock without ages, forecast for 2020."""
    dataset = dataset_of([*series("A", "all", 2020 - len(runs), runs), *(row for each in rows for row in each)])
    return forecast(dataset, Settings(correction="none", **choices))


def spawners(values, last_year=2019, stock="A", measure="spawners"):
    return series(stock, "all", last_year + 1 - len(values), values, measure)


def goal(fish, stock="A"):
    return [(stock, "goal_lower", None, "all", fish)]


def warnings(result):
    return " ".join(note for note in harvest_notes(result) if note.severity == Severity.WARNING)


def with_weights(dataset, stocks=("all",)):
    rng = np.random.default_rng(0)
    rows = [row for stock in stocks for row in series(stock, "all", 1970, rng.normal(6, 0.3, 56), WEIGHT)]
    return dataset.with_rows(pd.DataFrame(rows, columns=COLUMNS))


def test_escapement_follows_a_least_squares_line_through_the_last_fifteen_years():
    escaped = 3 * RUNS**0.8 * np.random.default_rng(4).lognormal(0, 0.1, 30)
    result = creek(spawners(escaped), interception_share=0.05)
    x, y = np.log(RUNS[-15:]), np.log(escaped[-15:])
    # The pull towards a slope of one half is one more observation.
    design = np.vstack([np.c_[np.ones(15), x], [0, np.sqrt(0.5)]])
    line = np.linalg.lstsq(design, [*y, 0.5 * np.sqrt(0.5)])[0]
    expected = result.total - np.exp(line @ [1, np.log(result.total)])
    total = harvest_estimate(result)
    assert total.catch == pytest.approx(expected)
    assert total.inshore_catch == pytest.approx(expected - 0.05 * result.total)
    assert last_catch(result)[:2] == pytest.approx((2019, 0.95 * RUNS[-1] - escaped[-1]))


def test_counted_catches_serve_where_spawners_are_missing():
    from_catch = harvest_estimate(creek(spawners(0.6 * RUNS, measure="harvest")))
    assert from_catch.catch == pytest.approx(harvest_estimate(creek(spawners(0.4 * RUNS))).catch)


def test_the_mean_weight_is_a_regression_moved_by_recent_residuals(simulated):
    dataset = with_weights(simulated)
    result = forecast(dataset, Settings(method="ensemble"))
    returns = dataset.counts.query("measure == 'return' and year >= 1970")
    run = returns.groupby("year")["value"].sum()
    older = returns[returns["age"].str[-1] >= "3"].groupby("year")["value"].sum()
    design = np.c_[np.ones(len(run)), older / run, np.log(run)]
    weights = dataset.counts.query("measure == @WEIGHT")["value"].to_numpy()
    line = np.linalg.lstsq(design, weights)[0]
    recent = np.average(weights - design @ line, weights=2.0 ** np.arange(len(run)))
    by_age = result.table.query("age != 'all'")
    share = by_age.loc[by_age["age"].str[-1] >= "3", "forecast"].sum() / result.total
    total = harvest_estimate(result)
    assert total.mean_weight == pytest.approx(line @ [1, share, np.log(result.total)] + recent, abs=0.002)
    assert total.three_ocean_percent == pytest.approx(100 * share)
    assert total.inshore_pounds == pytest.approx(total.inshore_catch * total.mean_weight, rel=0.001)


def test_a_stock_with_weights_of_its_own_keeps_them():
    rows = [
        row
        for stock, pounds in (("A", 4.0), ("B", 18.0))
        for row in series(stock, "all", 1990, RUNS)
        + spawners(RUNS / 2, stock=stock)
        + spawners([pounds] * (3 if stock == "A" else 12), stock=stock, measure=WEIGHT)
    ]
    assert harvest_table(forecast(dataset_of(rows)))["mean_weight"].tolist() == pytest.approx([4, 18, 11])


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_rows_add_up_and_ranges_hold_their_forecasts(simulated, method):
    result = forecast(with_weights(simulated), Settings(method=method))
    table = harvest_table(result)
    assert np.allclose(table["run"], table.eval("escapement + inshore_catch + intercepted_catch"))
    sums = table.groupby("level")[["run", "catch", "inshore_catch", "surplus", "pounds"]].sum()
    assert np.allclose(sums, sums.loc["total"])
    assert sums.loc["total", "surplus"] == pytest.approx(result.total_harvest)
    for name in ("catch", "inshore_catch", "surplus"):
        assert table.eval(f"0 <= {name}_lower <= {name} <= {name}_upper").all()
    districts = by_district(result).frame.set_index("Where")["Inshore catch"]
    assert districts.iloc[:-1].sum() == pytest.approx(districts["Total"])


def test_the_surplus_is_taken_river_by_river_in_each_draw(simulated):
    result = forecast(simulated)
    middles = {stock.name: (stock.goal_lower + stock.goal_upper) / 2 for stock in simulated.stocks}
    expected = (result.draws - pd.Series(middles)).clip(lower=0).sum(axis=1)
    assert np.allclose(harvest_draws(result).surplus, expected)
    assert harvest_estimate(result).surplus_lower == pytest.approx(expected.quantile(0.1))
    assert (harvest_draws(result, Aggregate("river", ALDER)).catch <= result.draws[ALDER]).all()


@settings(max_examples=8)
@given(st.integers(0, 8), st.floats(0, 2e7), st.floats(1, 2e7))
def test_raising_a_goal_raises_no_limit_of_the_surplus_or_the_catch(simulated, stock, fish, rise):
    river = simulated.stocks[stock].name
    low, high = (
        harvest_table(forecast(simulated, Settings(what_if=[(river, "goal", None, "all", each)])))
        for each in (fish, fish + rise)
    )
    assert (high.filter(regex="^surplus") <= low.filter(regex="^surplus")).all(axis=None)
    assert (high.filter(regex="^catch") <= low.filter(regex="^catch") + 1e-6).all(axis=None)


def test_what_if_shows_a_goal_moving_the_surplus_and_the_catch_but_not_the_run(simulated):
    changed = forecast(simulated, Settings(what_if=[(BIRCH, "goal", None, "all", 0)]))
    total = differences(changed, forecast(simulated)).set_index("River").loc["Total"]
    birch = next(stock for stock in simulated.stocks if stock.name == BIRCH)
    assert total["Catch change"] > 0
    expected = [0, (birch.goal_lower + birch.goal_upper) / 2]
    assert total[["Run change", "Surplus change"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("method", "year", "stocks"), [("ensemble", 2001, ("all",)), ("adfg", 2015, (ALDER, BIRCH, CEDAR))]
)
def test_no_catch_weight_or_range_uses_its_own_year_or_a_later_one(method, year, stocks):
    dataset = with_weights(simulate(rivers=3, seed=5), stocks)
    dataset = only_rows(dataset, np.random.default_rng(5).random(len(dataset.counts)) > 0.01)
    later = dataset.counts["year"] >= year
    noise = np.where(later, np.random.default_rng(year).lognormal(1, 2, len(later)), 1)
    scrambled = replace(dataset, counts=dataset.counts.assign(value=dataset.counts["value"] * noise))
    fresh = harvest_table(forecast(only_rows(dataset, ~later), Settings(method=method, year=year)))
    result = forecast(scrambled, Settings(method=method))
    hindcast = harvest_table(result, year - result.year - 1)
    assert fresh[["catch_upper", "pounds"]].notna().all(axis=None)
    pd.testing.assert_frame_equal(
        *(each.drop(columns=["actual_catch", "actual_inshore_catch"]) for each in (fresh, hindcast)), rtol=1e-7
    )


@pytest.mark.parametrize(
    ("escapements", "reason"),
    [
        ([], "no escapements are loaded"),
        (spawners(RUNS[-4:] / 2), "fewer than 5 years"),
        (spawners(RUNS[:15] / 2, 2004), "no escapement was counted in the last 10 years"),
        (spawners(RUNS * 3), "spawners outnumber the run"),
    ],
)
def test_without_usable_escapements_there_is_a_surplus_and_a_reason_but_no_catch(escapements, reason):
    result = creek(escapements, goal(1000))
    total = harvest_estimate(result)
    assert np.isnan([total.catch, total.catch_upper, total.escapement, total.pounds]).all()
    assert total.surplus == pytest.approx(result.total - 1000)
    assert reason in warnings(result)
    assert "surplus" in catch_headline(result)


def test_without_goals_weights_or_ages_there_is_still_a_catch():
    result = creek(spawners(RUNS / 2))
    total = harvest_estimate(result)
    assert 0 < total.catch_lower < total.catch < total.catch_upper
    assert np.isnan([total.surplus, total.surplus_upper, total.pounds, total.three_ocean_percent]).all()
    assert all(word in " ".join(harvest_notes(result)) for word in ("goals", "weights", "ocean age"))
    (card,) = district_cards(result).cards
    assert list(dict(card.facts)) == ["80% range", "Catch in 2019"]


def test_a_total_is_not_given_for_only_some_rivers():
    result = creek(spawners(RUNS / 2), series("B", "all", 1990, RUNS))
    assert harvest_table(result)["catch"].isna().tolist() == [False, True, True]
    assert "No catch is forecast for B" in warnings(result)


def test_the_total_card_gives_the_same_year_as_the_districts_and_names_what_it_lacks():
    result = creek(
        spawners([400] * 30),
        series("B", "all", 1990, [3000] * 30),
        spawners([1000] * 29, 2018, "B"),
        runs=[1000] * 30,
        interception_share=0.1,
    )
    total, counted, uncounted = (dict(card.facts) for card in district_cards(result).cards)
    assert total["Inshore catch in 2019, without B"] == counted["Inshore catch in 2019"] == "500"
    assert total["Forecast without B"] == "500"
    assert uncounted["Inshore catch in 2018"] == "1,700"


def test_the_odds_and_the_record_are_of_the_inshore_catch_in_the_headline():
    result = creek(spawners(RUNS / 2), interception_share=0.2)
    upper = harvest_estimate(result).inshore_catch_upper
    assert chance_above(result, upper).endswith("and 10% for the inshore catch.")
    assert catch_record(result)["actual"].tolist() == pytest.approx(0.3 * RUNS[-20:])


def test_the_titles_for_one_stock_promise_no_districts_or_sizes():
    result = creek(spawners(RUNS / 2), goal(1000))
    blocks = for_paper(laid_out((harvest.by_district, harvest.catch_and_scores, goals.odds), result))
    tables = [block for block in blocks if isinstance(block, Table)]
    (slide,) = harvest.slides(result)
    words = " ".join([slide.chart.build().layout.title.text, *(table.title for table in tables)])
    assert len({table.title for table in tables}) == len(tables) == 5
    assert not [word for word in ("district", "by river", "size") if word in words]


def test_sums_leave_out_a_stock_that_is_inside_another():
    inner = [*series("B", "all", 1990, RUNS / 4), *spawners(RUNS / 8, stock="B"), *goal(300, "B")]
    result = creek(spawners(RUNS / 2), goal(1000), inner, [("A", "contains: B", None, "all", 1)])
    assert combined_goal(result, "lower") == 1000
    assert last_catch(result).inshore_catch == RUNS[-1] / 2
    assert series_held(result.dataset).frame.set_index("Series").loc["Returns", "Latest value"] == RUNS[-1]


def test_a_share_of_the_harvest_counts_no_fish_twice():
    inner = [*series("B", "all", 1990, RUNS / 4), *spawners(RUNS / 40, stock="B")]
    taken = {"interception_share": 0.1, "interception_basis": "harvest"}
    total = harvest_estimate(creek(spawners(RUNS / 2), inner, [("A", "contains: B", None, "all", 1)], **taken))
    assert total.intercepted_catch == pytest.approx(0.1 * total.catch)


def test_one_age_has_no_harvest(simulated):
    result = forecast(with_weights(simulated), Settings(ages=["1.3"]))
    assert harvest_table(result).loc[0, ["catch", "surplus", "surplus_upper", "mean_weight"]].isna().all()
    assert "only part of the run" in warnings(result)


def test_one_age_is_never_set_against_a_goal_for_the_whole_run(simulated):
    one_age, whole = (forecast(simulated, Settings(ages=ages)) for ages in (["1.3"], None))
    assert has_odds(whole) and not has_odds(one_age)
    assert endings(one_age).empty


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ([spawners(RUNS / 2), goal(1e6)], "below the lowest escapement goal"),
        ([spawners([*RUNS[:-1] / 2, RUNS[-1]])], "assumes that fishing resumes"),
    ],
)
def test_a_catch_that_may_not_be_allowed_has_a_warning(rows, doubt):
    assert doubt in warnings(creek(*rows))
    assert doubt not in warnings(creek(spawners(RUNS / 2), goal(100)))


def test_a_run_no_larger_than_the_usual_escapement_gives_no_catch():
    small_run = [(2020, "A", "all", None, 500, "a poor outlook")]
    result = creek(spawners([2000] * 30), overrides=small_run)
    assert (harvest_estimate(result).catch, harvest_estimate(result).escapement) == (0, 500)
    assert catch_headline(result).startswith("Little or no catch")


def test_odd_year_pinks_look_back_two_years():
    runs = np.where(np.arange(30) % 2, RUNS, np.nan)
    result = creek(spawners(runs / 2), runs=runs)
    total = harvest_estimate(result)
    assert last_catch(result)[:2] == (2019, RUNS[-1] / 2)
    assert 0.3 < total.catch / total.run < 0.7


@pytest.fixture(scope="module")
def bay_ensemble(bay):
    return forecast(bay, Settings(method="ensemble"))


def test_the_catch_of_bristol_bay_is_accurate_and_its_range_holds(bay, bay_ensemble):
    rows = harvest_rows(bay_ensemble, range(2005, 2026))
    rivers, total = rows.query("level == 'river'"), rows.query("level == 'total'")
    counts = bay.counts.groupby(["measure", "stock", "year"])["value"].sum()
    caught = (counts["return"] - counts["spawners"])[list(zip(rivers["name"], rivers["year"], strict=True))]
    assert len(rivers) == 9 * 21
    assert np.allclose(rivers["actual"], caught)
    assert rivers.eval("abs(forecast - actual)").mean() <= 1.22e6 < rivers.eval("abs(surplus - actual)").mean()
    assert total.eval("abs(forecast / actual - 1)").mean() <= 0.125
    assert 0.73 <= rivers.eval("lower <= actual <= upper").mean() <= 0.87


def test_the_mean_weight_of_bristol_bay_beats_last_years(bay_ensemble):
    score = weight_score(bay_ensemble)
    assert list(score.years) == list(range(2005, 2025))
    assert score.error <= 0.23
    assert score.error_of_last_years == pytest.approx(0.28, abs=0.005)


def test_the_record_scores_the_issued_harvests_and_leaves_out_a_year_partly_counted(bay_ensemble):
    ((agency, issued, hindcast),) = issued_scores(bay_ensemble)
    assert (agency, list(issued.years), round(issued.mape)) == ("ADF&G", list(range(2012, 2026)), 15)
    assert list(hindcast.years) == list(issued.years)
    assert catch_record(bay_ensemble)["year"].iloc[-1] == 2025
