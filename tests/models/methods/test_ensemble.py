import numpy as np
import pytest

from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.reading.simulate import simulate
from forecast_core.stats import scoring
from forecast_core.stats.arrays import earlier_mean, lagged
from forecast_core.stats.kalman import drift_steps, drifting_fit, kalman_filter
from forecast_core.stats.log_filter import log_filter
from forecast_core.topics.hindcasts.numbers import past_ranges
from tests.statsmodels_filter import linearised, one_filter
from tests.support import dataset_of, only_rows, series

ENSEMBLE = Settings(method="ensemble")


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_the_filter_agrees_with_statsmodels(terms):
    random = np.random.default_rng(terms)
    x = random.lognormal(5, 0.5, (40, terms, 2))
    y = 3 * x.sum(axis=1) + random.normal(0, 50, (40, 2))
    y[[5, 17]], x[[0, 9], 0, 1] = np.nan, np.nan
    steps = drift_steps(x, [[0.02] * terms, [0.3] * terms])
    ours = kalman_filter(y, x, steps)
    for rate, row in np.ndindex(2, 2):
        mean, variance = one_filter(y[:, row], x[..., row], steps[..., rate, row])
        known = ~np.isnan(mean)
        assert known.sum() >= 38
        np.testing.assert_allclose(ours.mean[known, rate, row], mean[known], rtol=1e-8)
        np.testing.assert_allclose(ours.variance[known, rate, row], variance[known], rtol=1e-8)


def test_there_is_no_prediction_in_a_year_with_an_unknown_predictor():
    x = np.array([1, 2, 3, np.nan, 5, 6, np.nan])
    assert np.isnan(drifting_fit(2.0 * np.arange(1, 8)[None], [1.0, x], [[0.1, 0.1]]).mean[0]).tolist() == [
        *np.isnan(x)
    ]


def test_the_extended_filter_agrees_with_statsmodels_on_its_linearised_observations():
    random = np.random.default_rng(4)
    x = np.concatenate([np.ones((50, 2, 3)), random.normal(0, 1, (50, 2, 3))], axis=1)
    root = np.exp((10 + 0.6 * x[:, 2] + random.normal(0, 0.8, (50, 3))) / 2)
    root[[7, 8]], root[20], root[30] = np.nan, 0, 5000
    usual, steps = np.full(root.shape, 150.0), random.uniform(0, 0.3, x.shape)
    start = np.array([[0.5, 9, 0.3, 0.1]] * 3).T
    logs = log_filter(root, usual, x, start, steps, 0.8)
    y, noise = linearised(root, usual, logs)
    for s in range(3):
        mean, _ = one_filter(y[:, s], x[..., s], steps[..., s], start=start[:, s], noise=noise[:, s], fading=0.8)
        np.testing.assert_allclose(logs[:, s], mean, rtol=1e-9)


def sibling_stock(power, years):
    """Age 5 follows this power of last year's age 4, exactly."""
    young = 1e4 * np.random.default_rng(1).lognormal(0, 0.7, years + 1)
    old = 1e5 * (young / 1e4) ** power
    return dataset_of([*series("A", "4", 2024 - years, young), *series("A", "5", 2025 - years, old[:-1])])


@pytest.mark.parametrize("power", [0.0, 1.0])
def test_all_predictors_learns_a_power_far_from_the_one_it_starts_at(power):
    table = forecast(sibling_stock(power, 200), Settings(method="drift-all-predictors", ages=("5",))).hindcasts
    misses = np.abs(np.log(table["forecast"] / table["actual"]))[table["age"] == "5"]
    assert misses[-50:].mean() < 0.4 * misses[:15].mean()


def test_all_predictors_takes_a_placeholder_count_as_unknown():
    dataset, chosen = sibling_stock(1, 30), Settings(method="drift-all-predictors", ages=("5",), year=2025)
    last = dataset.counts.query("year == 2024 and age == '4'")
    unknown = forecast(only_rows(dataset, ~dataset.counts.index.isin(last.index)), chosen).total
    assert forecast(dataset.with_rows(last.assign(value=1.0)), chosen).total == pytest.approx(unknown, rel=0.1)
    assert forecast(dataset.with_rows(last.assign(value=2.0)), chosen).total < 0.5 * unknown


def test_a_missing_count_does_not_pull_a_risen_stock_back_to_its_old_size():
    young = np.r_[np.full(40, 1e4), np.full(12, 1e5)]
    rows = [*series("A", "4", 1972, young), *series("A", "5", 1973, 10 * young)]
    chosen = Settings(method="drift-all-predictors", ages=("5",), year=2025)
    assert forecast(dataset_of(rows), chosen).total == pytest.approx(1e6, rel=0.25)


def test_it_follows_a_four_year_cycle_with_no_siblings_to_go_by():
    random = np.random.default_rng(2)
    runs = np.tile([4e6, 4e5, 3e4, 1e5], 15) * random.lognormal(0, 0.3, 60)
    rows = [*series("A", "1.2", 1965, runs), *series("A", "all", 1965, 0.4 * runs, measure="spawners")]
    ours = forecast(dataset_of(rows), ENSEMBLE).sums.forecast[-1, 28:-1]
    assert (ours.reshape(-1, 4).argmax(axis=1) == 0).all()
    assert scoring.mae(ours, runs[28:]) < 0.5 * scoring.mae(earlier_mean(runs, 5)[28:], runs[28:])


def test_the_likelihood_finds_the_rate_of_drift():
    random = np.random.default_rng(0)
    still, wandering = random.normal(0, 1, 200), random.normal(0, 3, 200).cumsum()
    fitted = drifting_fit(np.stack([still, wandering]), [1.0], [[0.0], [100.0]]).mean[:, -1]
    assert fitted == pytest.approx([still[:-1].mean(), wandering[-2]], abs=0.1)


def test_it_beats_the_naive_forecasts_on_a_bay_it_has_not_seen():
    result = forecast(simulate(seed=77), ENSEMBLE)
    run = result.inputs.history.run
    later = (slice(None), slice(25, -1))
    naive = min(
        scoring.mae(each[later].ravel(), run[later].ravel())
        for each in (lagged(run), lagged(run, 4), earlier_mean(run, 5))
    )
    assert scoring.mae(result.sums.forecast[result.hierarchy.rivers][later].ravel(), run[later].ravel()) < 0.9 * naive


def test_a_record_escapement_does_not_run_away():
    dataset = simulate(rivers=1)
    dataset = only_rows(dataset, dataset.counts["measure"].ne("smolts") & ~dataset.counts["age"].isin(["1.1", "2.1"]))
    broods = dataset.counts.query("measure == 'spawners' and year in (2021, 2022)")
    record = dataset.counts.query("measure == 'return'").groupby("year")["value"].sum().max()
    assert forecast(dataset.with_rows(broods.assign(value=1e10)), ENSEMBLE).total < 1.5 * record


def test_minor_ages_are_forecast(simulated):
    assert {"1.1", "1.4"} < set(forecast(simulated, ENSEMBLE).table["age"])


@pytest.mark.parametrize(("together", "expected"), [(False, 0.5), (True, 1.0)])
def test_the_totals_range_reflects_whether_errors_move_together(together, expected):
    noise = np.random.default_rng(3).normal(0, 0.1, (4, 150))
    rows = [
        r for i, name in enumerate("ABCD") for r in series(name, "all", 1870, 1e5 * (1 + noise[0 if together else i]))
    ]
    result = forecast(dataset_of(rows), ENSEMBLE)
    width = np.nanmean((result.limits[1] - result.limits[0])[:, 20:] / result.sums.forecast[:, 20:], axis=1)
    assert width[result.hierarchy.row[TOTAL_RUN]] / width[
        result.hierarchy.row[Aggregate("river", "A")]
    ] == pytest.approx(expected, abs=0.1)


def test_its_ranges_hold_on_the_real_data(bay):
    cases = past_ranges(forecast(bay, ENSEMBLE), None, range(2005, 2024))
    assert (~np.isnan(cases[2])).sum() == 171
    assert 74 <= scoring.coverage(*cases) <= 86
