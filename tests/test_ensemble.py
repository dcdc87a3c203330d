import numpy as np
import pytest

from forecast_core import Settings, forecast, scoring
from forecast_core.arrays import earlier_mean, lagged
from forecast_core.kalman import drift_steps, drifting_fit, kalman_filter
from forecast_core.nodes import WHOLE, Node
from forecast_core.reading.simulate import simulate
from forecast_core.tables.ranges import past_ranges
from tests.statsmodels_filter import one_filter
from tests.support import dataset_of, keeping, series

ENSEMBLE = Settings(method="ensemble")


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_the_filter_agrees_with_statsmodels(terms):
    random = np.random.default_rng(terms)
    x = random.lognormal(5, 0.5, (terms, 2, 40))
    y = 3 * x.sum(axis=0) + random.normal(0, 50, (2, 40))
    y[:, [5, 17]], x[0, 1, [0, 9]] = np.nan, np.nan
    steps = drift_steps(x, [[0.02] * terms, [0.3] * terms])
    ours = kalman_filter(y, x, steps)
    for rate in range(2):
        for row in range(2):
            mean, variance = one_filter(y[row], x[:, row], steps[:, rate, row])
            np.testing.assert_allclose(ours.mean[rate, row], mean, rtol=1e-8)
            np.testing.assert_allclose(ours.variance[rate, row][~np.isnan(mean)], variance[~np.isnan(mean)], rtol=1e-8)


def test_the_likelihood_finds_the_rate_of_drift():
    random = np.random.default_rng(0)
    still, wandering = random.normal(0, 1, 200), random.normal(0, 3, 200).cumsum()
    fitted = drifting_fit(np.stack([still, wandering]), [1.0], [[0.0], [100.0]]).mean[:, -1]
    assert fitted == pytest.approx([still[:-1].mean(), wandering[-2]], abs=0.1)


def test_it_beats_the_naive_forecasts_on_a_bay_it_has_not_seen():
    result = forecast(simulate(seed=77), ENSEMBLE)
    run = result.panel.history.run
    later = (slice(None), slice(25, -1))
    naive = min(
        scoring.mae(each[later].ravel(), run[later].ravel())
        for each in (lagged(run), lagged(run, 4), earlier_mean(run, 5))
    )
    assert scoring.mae(result.sums.forecast[result.nodes.rivers][later].ravel(), run[later].ravel()) < 0.9 * naive


def test_a_record_escapement_does_not_run_away():
    dataset = simulate(rivers=1)
    dataset = keeping(dataset, dataset.counts["measure"].ne("smolts") & ~dataset.counts["age"].isin(["1.1", "2.1"]))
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
    assert width[result.nodes.row[WHOLE]] / width[result.nodes.row[Node("river", "A")]] == pytest.approx(
        expected, abs=0.1
    )


def test_its_ranges_hold_on_the_real_data(bay):
    cases = past_ranges(forecast(bay, ENSEMBLE), None, range(2005, 2024))
    assert (~np.isnan(cases[2])).sum() == 171
    assert 74 <= scoring.coverage(*cases) <= 86
