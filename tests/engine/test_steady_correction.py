"""The Steady bias correction, the draws that are centred on it, and the reasons for leaving a river uncorrected."""

from dataclasses import replace

import numpy as np
import pytest
from statsmodels.stats.weightstats import DescrStatsW

from forecast_core import Settings, forecast
from forecast_core.engine.correction import model_errors
from tests.support import QUICK_METHODS, dataset_of, series

ENSEMBLE = Settings(method="ensemble")


def steady_factor(log_errors):
    predicted = np.full(len(log_errors) + 1, 1e6)
    return model_errors("steady", predicted, predicted, predicted * np.exp([*log_errors, 5.0])).factor[-1]


def test_the_factor_is_the_shrunken_weighted_mean_of_the_known_errors():
    errors = np.random.default_rng(1).normal(0.15, 0.2, 20)
    errors[[4, 17]] = np.nan
    known = ~np.isnan(errors)
    weights = 0.92 ** np.arange(20)[::-1][known]
    # Weights that add up to the effective sample size make statsmodels' standard error the right one.
    sample = DescrStatsW(errors[known], weights * weights.sum() / (weights**2).sum())
    assert np.log(steady_factor(errors)) == pytest.approx(sample.mean * 0.07**2 / (0.07**2 + sample.std_mean**2))


def test_a_steady_bias_is_corrected_and_an_erratic_one_hardly_at_all():
    swing = np.resize([1, -1], 30)
    assert steady_factor(0.2 + 0.02 * swing) == pytest.approx(np.exp(0.2), rel=0.005)
    assert steady_factor(-0.2 + 0.02 * swing) == pytest.approx(np.exp(-0.2), rel=0.005)
    assert 1 < steady_factor(0.2 + swing) < 1.03
    assert np.isnan(steady_factor([0.2] * 4))


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_every_river_gets_the_totals_factor(simulated, method):
    corrected, plain = (forecast(simulated, Settings(method=method, correction=kind)) for kind in ("steady", "none"))
    totals = plain.hindcasts.query("stock == 'Total'")
    factor = steady_factor(np.log(totals["actual"] / totals["forecast"]))
    np.testing.assert_allclose(corrected.table["forecast"], factor * plain.table["forecast"])
    assert corrected.unadjusted_total == plain.total != corrected.total
    assert corrected.uncorrected_rivers == plain.uncorrected_rivers == {}


def test_a_stock_inside_another_is_corrected_but_not_counted_twice():
    outer, inner = series("Dam", "all", 2000, np.arange(100, 300, 10)), series("Lake", "all", 2000, [90, 10] * 10)
    both = dataset_of(outer + inner)
    both = replace(both, stocks=(replace(both.stocks[0], contains=("Lake",)), both.stocks[1]))
    chosen = Settings(method="mean", correction="steady", interval="symmetric")
    result, alone = forecast(both, chosen), forecast(dataset_of(outer), chosen)
    assert result.correction.factor[:, -1] == pytest.approx([alone.total / alone.unadjusted_total] * 2)
    assert list(result.draws["Dam"].quantile([0.1, 0.9])) == pytest.approx([alone.lower, alone.upper], rel=0.002)
    assert list(result.draws) == ["Dam"] and any("Lake is part of Dam" in note for note in result.notes)


def test_each_uncorrected_river_has_its_reason(simulated):
    west = {stock.name for stock in simulated.stocks if stock.side == "West"}
    for settings, reason in (
        (Settings(), "the data set leaves out the West side"),
        (replace(ENSEMBLE, corrected_sides=("East",)), "not among the sides chosen"),
    ):
        result = forecast(simulated, settings)
        unchanged = result.table.query("age == 'all' and forecast == unadjusted")["stock"]
        assert set(result.uncorrected_rivers) == set(unchanged) == west
        assert all(reason in text for text in result.uncorrected_rivers.values())
    short = forecast(dataset_of(series("A", "all", 2000, [10, 20, 30, 40, 50])), ENSEMBLE)
    assert short.uncorrected_rivers == {"A": "the correction needs 5 earlier errors and has 2"}
    chosen = replace(ENSEMBLE, overrides=[(2020, "A", "all", None, 7, "a test")])
    overridden = forecast(dataset_of(series("A", "all", 2000, range(10, 30))), chosen)
    assert overridden.uncorrected_rivers == {"A": "an analyst's number is final"}


@pytest.mark.parametrize("year_index", [-1, -15])
def test_the_ensembles_forecast_lies_in_the_middle_of_its_draws(simulated, year_index):
    result = forecast(simulated, ENSEMBLE)
    draws, rivers = result.stock_draws(year_index), result.sums.forecast[result.hierarchy.rivers, year_index]
    assert (draws < rivers).mean(axis=0) == pytest.approx(0.5, abs=0.085)
    assert (draws.sum(axis=1) < rivers.sum()).mean() == pytest.approx(0.5, abs=0.02)
