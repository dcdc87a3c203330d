"""Faults seen in other forecasting tools, tried on every quick model and method.

That no hindcast sees its own year or a later one is in test_no_leaks.py.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t

from forecast_core import Settings, forecast
from forecast_core.engine import stages
from forecast_core.models import MODELS
from forecast_core.models.base import REASONS
from forecast_core.models.methods import METHODS
from forecast_core.settings import MEASURES, Override
from forecast_core.topics.models.exhibits import leaders
from forecast_core.topics.models.numbers import baseline_forecast, standings
from tests.support import QUICK_METHODS, dataset_of, series

QUICK_MODELS = [name for name, model in MODELS.items() if not model.slow]
AGES = ("1.1", "1.2", "1.3")


def ordinary(name, seed, last_jacks=None, years=31):
    random = np.random.default_rng(seed)
    broods = random.lognormal(0, 0.4, years + 2)
    returns = [
        size * broods[2 - index :][:years] * random.lognormal(0, 0.15, years)
        for index, size in enumerate((3000, 6e6, 4e6))
    ]
    returns[0][-1] = returns[0][-1] if last_jacks is None else last_jacks
    rows = series(name, "all", 2021 - years, random.uniform(5e5, 2e6, years + 5), "spawners")
    return rows + [
        row for age, each in zip(AGES, returns, strict=True) for row in series(name, age, 2026 - years, each)
    ]


def awkward(name, values):
    rows = [row for age in AGES for row in series(name, age, 2026 - len(values), values)]
    return rows + series(name, "all", 2026 - len(values), values, "spawners")


STOCKS = {
    "Long": ordinary("Long", 1),
    "Placeholder": ordinary("Placeholder", 2, last_jacks=1),
    "No jacks": ordinary("No jacks", 3, last_jacks=0),
    "Five years": ordinary("Five years", 4, years=5),
    "Constant": awkward("Constant", [500] * 31),
    "Zeros": awkward("Zeros", [0] * 31),
    "Spike": awkward("Spike", [0] * 30 + [1e6]),
    "A zero": awkward("A zero", [*np.random.default_rng(5).uniform(100, 900, 28), 0, 400, 700]),
}
MIXED = dataset_of([row for rows in STOCKS.values() for row in rows])


def assert_sound(result):
    table = pd.concat([result.hindcasts, result.table])
    assert table.eval("0 <= forecast < inf").all()
    assert table.dropna(subset=["lower", "upper"], how="all").eval("0 <= lower <= forecast <= upper < inf").all()


@pytest.mark.parametrize("name", QUICK_MODELS + QUICK_METHODS)
def test_1_and_6_every_stock_gets_a_sound_forecast_after_a_correction_and_an_override(name):
    override = Override(2026, "Long", "1.2", None, 0, "Closed")
    result = forecast(MIXED, Settings(method=name, correction="quadratic", overrides=(override,)))
    assert set(result.table["stock"]) == {*STOCKS, "Total"}
    assert_sound(result)


@pytest.mark.parametrize("model", QUICK_MODELS)
def test_1_a_models_own_limits_hold_its_forecast(model):
    prediction = stages.predict(forecast(MIXED).inputs, model, Settings())
    assert not np.isinf(prediction.usable).any()
    if prediction.limits:
        lower, upper = prediction.limits(0.8)
        slack = 1e-9 * prediction.usable
        assert not ((lower < 0) | (lower > prediction.usable + slack) | (upper < prediction.usable - slack)).any()
        assert not np.isinf(upper).any()


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_2_four_equal_independent_ages_halve_the_relative_width(method):
    returns = np.random.default_rng(9).normal(1e6, 1e5, (4, 120))
    ages = ("1.2", "2.2", "1.3", "2.3")
    rows = [row for age, each in zip(ages, returns, strict=True) for row in series("A", age, 1900, each)]
    table = forecast(dataset_of(rows), Settings(method=method, correction="none")).table
    width = table.eval("(upper - lower) / forecast")
    assert 0.35 < width.iloc[-1] / width[table["age"] != "all"].mean() < 0.7


@pytest.mark.parametrize("name", QUICK_MODELS + QUICK_METHODS)
def test_4_a_placeholder_count_is_flagged_and_never_averaged_in(name):
    result = forecast(MIXED, Settings(method=name, correction="none"))
    cell = "stock == 'Placeholder' and age == '1.2' and year == 2026"
    on_jacks = result.predictions.query(f"{cell} and predictor == 1")
    assert (on_jacks["weight"] == 0).all() and on_jacks["reasons"].str.contains("placeholder|out_of_range").all()
    assert result.table.query(cell)["forecast"].item() > 2e6


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_5_a_model_that_fails_keeps_its_row_and_the_weights_are_rescaled(method):
    rows = forecast(MIXED, Settings(method=method)).predictions.query("year == 2026 and age == '1.2'")
    assert (rows.groupby("stock").size() == len(METHODS[method].models)).all()
    assert rows.groupby("stock")["weight"].sum().tolist() == pytest.approx([1] * len(STOCKS))
    failed = rows[rows["point"].isna()]
    assert len(failed) and failed["status"].isin(list(REASONS)).all()


@pytest.mark.parametrize("stock", STOCKS)
def test_6_every_model_has_a_rank_or_a_reason(stock):
    found = standings(baseline_forecast(MIXED, Settings()), stock, "1.2")
    assert [name for name in MODELS if name not in found.ranks and not found.remark(name)] == []


@pytest.mark.parametrize("measure", MEASURES)
def test_7_a_zero_actual_leaves_every_score_finite_and_on_the_same_years(measure):
    found = standings(baseline_forecast(MIXED, Settings(best_measure=measure)), "A zero", "1.3")
    assert 2023 in found.years and len(found.ranks) > 20
    assert all(np.isfinite(found.scores[measure][name]) for name in found.ranks)
    assert all(set(found.years) <= set(found.record(name).covered) for name in found.ranks)


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_8_the_order_of_models_changes_nothing(method):
    result = forecast(MIXED, Settings(method=method))
    backwards = result.method.combine(result.inputs, dict(reversed(result.members.items())), result.settings)
    np.testing.assert_allclose(backwards.point, result.combined.point, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("name", QUICK_MODELS + QUICK_METHODS)
def test_8_the_order_of_stocks_changes_nothing(name):
    one, other = (
        forecast(dataset, Settings(method=name)).table.set_index(["stock", "age"]).sort_index()
        for dataset in (MIXED, replace(MIXED, stocks=MIXED.stocks[::-1]))
    )
    pd.testing.assert_frame_equal(one, other, rtol=1e-7, atol=1e-6)


def test_9_same_as_last_year_has_a_t_interval():
    runs = np.array([100.0, 120, 90, 130, 80, 110, 105, 95])
    result = forecast(dataset_of(series("A", "all", 2000, runs)), Settings(method="last-year", interval="symmetric"))
    squares = np.diff(runs)[2:] ** 2
    assert result.upper == pytest.approx(95 + t.ppf(0.9, 3) * np.sqrt(squares.sum() / 3))
    assert result.members["last-year"].limits(0.8)[1][0, 0, -1] == pytest.approx(
        95 + t.ppf(0.9, 5) * np.sqrt(squares.mean())
    )


def test_10_the_ranking_says_median_or_mean_the_sign_and_the_years():
    def table(**settings):
        return leaders(standings(baseline_forecast(MIXED, Settings(**settings)), "Long", "1.3"), None)

    assert all(words in table().note for words in ("2021-2025", "forecast minus actual", "give the median."))
    as_means = standings(baseline_forecast(MIXED, Settings(log_point="mean")), "Long", "1.3")
    assert [as_means.label(name) for name in ("log-sibling", "mean-5")] == ["Log sibling (mean)", "Five-year mean"]
