"""Ranking, the method `best`, and the tables built on them."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox

from forecast_core import Settings, forecast
from forecast_core.models import MODELS, bayesian_ricker
from forecast_core.models.methods import METHODS
from forecast_core.models.methods.best import CANDIDATES, MEMO_RULE
from forecast_core.models.short_list import SHORT_LIST
from forecast_core.settings import Override
from forecast_core.stats import scoring
from forecast_core.stats.selection import compare_on_common_years, select
from forecast_core.topics.hindcasts.exhibits import PERCENT_MISS, method_comparison
from forecast_core.topics.hindcasts.numbers import Record
from forecast_core.topics.models.exhibits import HEADINGS, every_model, leaders
from forecast_core.topics.models.numbers import baseline_forecast, diagnose_errors, standings, standings_of_many
from tests.support import ROOT, dataset_of, series

RIVER = "Alder (simulated)"


def test_the_memos_rule_rebuilds_its_forecast():
    folder = ROOT / "data" / "reports" / "kenai_2013"
    chosen = [
        select(rows["mpe_5yr_fraction"].to_numpy(), rows["forecast_fish"].to_numpy(), MEMO_RULE["best_margin"])[0]
        for _, rows in pd.read_csv(folder / "table1_models.csv").groupby("age")
    ]
    assert [*chosen, sum(chosen)] == pytest.approx(
        pd.read_csv(folder / "table1_selected.csv")["forecast_fish"], abs=0.5
    )


def test_the_further_measures():
    predicted, actual = np.array([200.0, 100, 7, np.nan, 0]), np.array([100.0, 100, 0, 50, 0])
    assert scoring.rmse(predicted, actual) == pytest.approx(np.sqrt((100**2 + 7**2) / 4))
    assert scoring.mase(predicted, actual, np.array(10.0)) == pytest.approx(107 / 4 / 10)
    assert scoring.maape(predicted, actual) == pytest.approx(100 * (np.pi / 4 + np.pi / 2) / 4)


def test_rivals_are_scored_on_the_latest_years_that_all_cover():
    actual = np.array([100.0, 100, 100, 100, 100, 100, np.nan])
    steady, absent, new = [500, 500, 110, 110, 900, 110, 1], [0, 0, 120, 120, np.nan, 120, 1], [np.nan] * 5 + [100, 1]
    points = np.array([steady, absent, new], dtype=float)
    np.testing.assert_equal(
        compare_on_common_years(points, actual, 3, ~np.isnan(points)).score("mad")[:, -1], [10, 20, np.nan]
    )


@pytest.mark.parametrize(
    ("rule", "score", "reach"),
    [
        ({}, lambda f, a: (f - a).abs().mean(), lambda best: best),
        ({"best_years": 3, "best_margin": 0.2}, lambda f, a: (f - a).abs().mean(), lambda best: 1.2 * best),
        (MEMO_RULE, lambda f, a: ((a - f) / a).mean().abs(), lambda best: best + 0.01),
    ],
)
def test_best_is_the_mean_of_the_candidates_with_the_smallest_earlier_errors(simulated, rule, score, reach):
    result = forecast(simulated, Settings(method="best", **rule))
    cell = "stock == @RIVER and age == '1.3'"
    points = result.predictions.query(cell).pivot(index="year", columns="model", values="point")
    past = points.iloc[-1 - result.settings.best_years : -1]
    actual = result.hindcasts.query(cell).set_index("year")["actual"][past.index]
    scores = score(past, pd.DataFrame(dict.fromkeys(past, actual)))
    expected = points.iloc[-1][scores <= reach(scores.min())].mean()
    assert result.table.query(cell)["forecast"].item() == pytest.approx(expected)
    assert not any(MODELS[name].slow for name in CANDIDATES)


def test_a_wild_extrapolation_is_passed_over_however_good_its_record():
    def total(last_jacks):
        jacks = np.array([40, 90, 25, 70, 55, 30, 85, 60, 45, 75, last_jacks])
        rows = series("A", "1.1", 2000, jacks) + series("A", "1.2", 2001, 100 * jacks[:-1])
        return forecast(dataset_of(rows), Settings(method="best", ages=("1.2",))).total

    assert total(120) == pytest.approx(12_000)
    assert 2500 <= total(90_000) <= 9000
    assert 2500 <= total(2) <= 9000


def test_best_starts_from_the_mean_on_the_shortest_series():
    assert forecast(dataset_of(series("A", "all", 2000, [10, 20, 60])), Settings(method="best")).total == 30


def test_the_ranking_starts_no_slow_model_and_survives_a_broken_override(simulated):
    broken = Settings(method="state-space", overrides=(Override(2026, RIVER, "9.9", None, 5, "why"),))
    found = standings(baseline_forecast(simulated, broken), RIVER, "1.3")
    table = every_model(found, None).frame
    assert set(table.index) == set(MODELS) and table.loc["arima", "Remark"] == "Not run yet"
    assert table[HEADINGS["mad"]].dropna().round(3).is_monotonic_increasing and table["Rank"].iloc[0] == 1
    returns = simulated.counts.query("stock == @RIVER and measure == 'return' and age == '1.3'")["value"]
    assert table.loc["last-year", HEADINGS["mad"]] == pytest.approx(returns.diff().abs().tail(5).mean())
    assert table.loc["last-year", "Typical miss, last 3 years"] == pytest.approx(
        100 * (returns.diff() / returns).abs().tail(3).mean()
    )


def test_menus_offer_the_short_list_and_the_leader(simulated):
    found = standings(baseline_forecast(simulated, Settings()), RIVER, "1.3")
    assert len(SHORT_LIST) == 20 and set(SHORT_LIST) < set(MODELS) and "mean-ratio" not in SHORT_LIST
    assert set(found.on_offer()) - set(SHORT_LIST) <= {found.with_forecast[0]} < set(found.on_offer())
    assert "mean-ratio" in found.on_offer("mean-ratio")


def test_ranking_every_river_looks_for_slow_fits_once(simulated):
    base, cells = baseline_forecast(simulated, Settings()), [(stock.name, "1.3") for stock in simulated.stocks]
    with mock.patch.object(bayesian_ricker, "observe", wraps=bayesian_ricker.observe) as observe:
        every = list(standings_of_many(base, cells))
    assert observe.call_count == len(cells) and every[0].ranks == standings(base, *cells[0]).ranks


def test_a_first_brood_too_late_to_fit_leaves_a_ranking_to_undo_it_from(simulated):
    found = standings(baseline_forecast(simulated, Settings(method="best", first_brood=2022)), RIVER, "1.3")
    assert "mean" not in found.with_forecast and "sibling" in found.with_forecast


def test_the_leaders_include_the_model_in_use_and_its_override(simulated):
    result = forecast(simulated, Settings(overrides=(Override(2026, RIVER, "1.3", "median", None, "Few jacks"),)))
    table = leaders(standings(baseline_forecast(simulated, result.settings), RIVER, "1.3"), result)
    assert table.frame["Weight"].dropna().to_dict() == {"median": 100}
    assert "Few jacks" in table.note


def test_methods_are_compared_under_their_own_defaults_on_the_same_years(simulated):
    table = method_comparison(forecast(simulated, Settings(window="recent", correction="linear")))
    assert set(table.frame.index) == set(METHODS) and "2006-2025" in table.note
    assert table.frame.loc["state-space", "Made with"] == "Not run yet"
    for method in ("adfg", "best"):
        own = forecast(simulated, Settings(method=method))
        past = own.hindcasts.query("stock == 'Total' and year >= 2006")
        expected = [own.total, 100 * (past["forecast"] / past["actual"] - 1).abs().mean()]
        assert table.frame.loc[method, ["Forecast", PERCENT_MISS]].tolist() == pytest.approx(expected)
    assert table.frame["Rank"].dropna().is_monotonic_increasing


def test_the_check_for_autocorrelation_agrees_with_statsmodels():
    predicted, actual = np.random.default_rng(6).lognormal(8, 0.3, (2, 30))
    found = diagnose_errors(Record(np.arange(30), predicted, actual))[1]
    assert found.p == pytest.approx(acorr_ljungbox(predicted - actual, [5])["lb_pvalue"].item())
