"""Joint draws: they agree with the ranges, follow known errors, and see no later year."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr, t

from forecast_core import Dataset, Settings, cache, forecast, load
from forecast_core.data.hierarchy import Aggregate
from forecast_core.reading.simulate import simulate
from tests.support import QUICK_METHODS, dataset_of, only_rows, series, shared

MEAN = Settings(method="mean")
RUNS = [100.0, 120, 90, 130, 80, 110, 105, 95]


def noisy(logs, age="all"):
    """A stock for each row, whose runs are 100,000 times the exponentials of the row."""
    return [row for name, own in zip("ABCD", logs, strict=False) for row in series(name, age, 1900, 1e5 * np.exp(own))]


@pytest.mark.parametrize("method", QUICK_METHODS)
@pytest.mark.parametrize("year_index", [-1, -12])
def test_every_range_is_read_from_the_draws(simulated, method, year_index):
    result = forecast(simulated, Settings(method=method, level=0.9))
    joint, hierarchy = result.joint_draws(year_index), result.hierarchy
    np.testing.assert_allclose(np.nansum(joint, axis=2), result.stock_draws(year_index))
    for aggregate in hierarchy.row:
        ages = slice(None) if aggregate.level != "age" else [hierarchy.ages.index(aggregate.age)]
        draws = joint[:, hierarchy.members(aggregate)][:, :, ages]
        if aggregate.level != "age" or aggregate.age in ("1.2", "1.3"):
            expected = np.quantile(np.nansum(draws, axis=(1, 2)), [0.05, 0.95])
            assert result.range_of(aggregate, year_index) == pytest.approx(expected)


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_the_public_draws_are_skewed_positive_and_agree_with_the_table(simulated, method):
    result = forecast(simulated, Settings(method=method))
    draws, rivers = result.draws, result.table.query("age == 'all'").set_index("stock")
    assert list(draws) == [stock.name for stock in simulated.stocks]
    assert (draws > 0).all(axis=None) and (draws.skew() > 0).all()
    np.testing.assert_allclose(draws.quantile([0.1, 0.9]).T, rivers.loc[list(draws), ["lower", "upper"]])
    assert [result.lower, result.upper] == pytest.approx(list(draws.sum(axis=1).quantile([0.1, 0.9])))


def test_draws_are_the_same_every_time_whatever_the_stocks_names_and_order(simulated):
    first = forecast(simulated).draws
    cache.clear()
    pd.testing.assert_frame_equal(forecast(simulated).draws, first)
    renamed = {name: f"River {9 - index}" for index, name in enumerate(first)}
    other = forecast(Dataset.from_long(simulated.to_long().replace({"stock": renamed})[::-1])).draws
    assert list(other) != list(renamed.values())
    np.testing.assert_allclose(other[list(renamed.values())], first)


@pytest.mark.parametrize("method", QUICK_METHODS)
@pytest.mark.parametrize("interval", ["skewed", "symmetric"])
def test_a_hindcast_years_draws_are_those_of_a_fresh_forecast(method, interval):
    dataset, year, chosen = simulate(rivers=3, seed=5), 2004, Settings(method=method, interval=interval)
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < year), chosen)
    later = dataset.counts[dataset.counts["year"] >= year]
    later = later.assign(value=later["value"] * np.random.default_rng(0).lognormal(1, 1, len(later)))
    new = series("A new stock", "1.3", year, [9e7, 8e7] * 11) + series(dataset.stocks[0].name, "0.2", year, [4e8] * 22)
    table = pd.concat([dataset_of(new).to_long(), dataset.with_rows(later).to_long()])
    changed = forecast(Dataset.from_long(table), chosen)

    def labelled(result):
        draws = result.joint_draws(list(result.inputs.years).index(year))
        cells = pd.MultiIndex.from_product([result.inputs.history.stocks, result.inputs.ages])
        return pd.DataFrame(draws.reshape(len(draws), -1), columns=cells).dropna(axis=1).sort_index(axis=1)

    assert changed.inputs.history.stocks[0] == "A new stock" and "0.2" in changed.inputs.ages
    assert labelled(fresh).shape[1] >= 9
    pd.testing.assert_frame_equal(labelled(changed), labelled(fresh), rtol=1e-7)


@pytest.mark.parametrize("sd", [0.15, 0.4, 0.8])
def test_ranges_hold_runs_of_known_spread(sd):
    past = forecast(dataset_of(noisy(np.random.default_rng(1).normal(0, sd, (4, 125)))), MEAN).hindcasts
    rivers = past.query("stock != 'Total' and year >= 1930")
    assert rivers.eval("lower <= actual <= upper").mean() == pytest.approx(0.8, abs=0.05)


def test_draws_move_together_as_the_errors_did():
    shared_error, other, *own = np.random.default_rng(2).normal(0, 0.4, (6, 60))
    logs = np.array([shared_error, shared_error, -shared_error, other]) + 0.1 * np.array(own)
    with_a = spearmanr(forecast(dataset_of(noisy(logs)), MEAN).draws).statistic[0]
    assert with_a[1] > 0.6 and with_a[2] < -0.6 and abs(with_a[3]) < 0.35


def test_ages_whose_errors_offset_each_other_give_a_narrow_total():
    early = np.random.default_rng(3).uniform(0.2, 0.8, 60)
    result = forecast(dataset_of(noisy([np.log(early)], "1.2") + noisy([np.log(1 - early)], "1.3")), MEAN)
    young, old = result.joint_draws()[:, 0].T
    assert np.corrcoef(young, old)[0, 1] < -0.6
    assert (young + old).std() < young.std()


def test_a_method_that_runs_low_gets_more_room_above():
    growing = forecast(dataset_of(noisy([np.linspace(0, 1.5, 40)])), MEAN)
    shrinking = forecast(dataset_of(noisy([np.linspace(1.5, 0, 40)])), MEAN)
    assert growing.draws["A"].median() > growing.total and shrinking.draws["A"].median() < shrinking.total


def test_no_fish_is_possible_only_where_it_has_happened():
    rows = noisy([np.random.default_rng(4).normal(0, 1, 30)], "1.3") + series("A", "1.2", 1900, [0, 0, 9e4] * 10)
    young, old = forecast(dataset_of(rows), MEAN).joint_draws()[:, 0].T
    assert (young == 0).mean() > 0.1 and old.min() > 0


def test_a_forecast_of_nothing_has_room_above_it():
    chosen = Settings(correction="none", overrides=[(2008, "A", "all", None, 0, "a test")])
    result = forecast(dataset_of(series("A", "all", 2000, RUNS)), chosen)
    assert result.lower == result.total == 0 < result.draws["A"].min() < result.upper


def test_an_age_far_above_its_record_widens_the_range_without_an_absurd_top():
    rows = series("A", "1.2", 2000, RUNS) + series("A", "1.3", 2000, RUNS)
    plain, spiked = (
        forecast(dataset_of(rows), replace(MEAN, overrides=[(2008, "A", "1.3", None, number, "a test")]))
        for number in (100, 2000)
    )
    assert plain.lower > 0.5 * plain.total and spiked.lower < 0.2 * spiked.total
    assert spiked.total < spiked.upper < 1.5 * spiked.total


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_zeros_then_a_spike_gives_a_wide_range(method):
    result = forecast(load(shared("awkward", "zeros_then_spike.csv")), Settings(method=method))
    lower, upper = result.range_of(Aggregate("age", "Wendle", "6"))
    assert upper > 5 * lower and result.upper > 2.5 * result.lower > 0


def test_too_few_errors_give_no_draws_and_no_range():
    result = forecast(dataset_of(series("A", "all", 2000, RUNS[:5])))
    assert result.draws.shape == (0, 1) and np.isnan(result.upper) and np.isnan(result.joint_draws()).all()


def test_a_new_stock_borrows_its_range_and_a_lapsed_one_has_no_column():
    rows = series("A", "all", 2000, RUNS * 2) + series("New", "all", 2013, RUNS[:3]) + series("Old", "all", 2000, RUNS)
    result = forecast(dataset_of(rows), MEAN)
    assert list(result.draws) == ["A", "New"] and result.draws["New"].std() > 0
    assert result.lower < result.total < result.upper


@pytest.mark.parametrize("method", ["adfg", "weighted"])
def test_the_symmetric_interval_has_draws_that_agree_with_it(simulated, method):
    result = forecast(simulated, Settings(method=method, interval="symmetric"))
    assert result.upper - result.total == pytest.approx(result.total - result.lower)
    quantiles = result.draws.sum(axis=1).quantile([0.1, 0.9])
    assert [result.lower, result.upper] == pytest.approx(list(quantiles), rel=0.002)


def test_choices_that_only_the_symmetric_interval_reads_ask_for_it(simulated):
    runs, chosen = np.array(RUNS), Settings(interval_errors="unadjusted")
    errors = np.array([runs[:year].mean() - runs[year] for year in range(3, 8)])
    creek = dataset_of(series("A", "all", 2000, runs))
    result = forecast(creek, chosen)
    assert result.upper - result.total == pytest.approx(t.ppf(0.9, 3) * np.sqrt((errors**2).sum() / 3))
    assert forecast(creek, replace(chosen, interval="skewed")).upper == forecast(creek).upper != result.upper
    weighted = forecast(simulated, Settings(method="weighted", recruit_variance="prediction"))
    assert weighted.upper - weighted.total == pytest.approx(weighted.total - weighted.lower)
