"""The 1991 report's printed components and errors, through the product's own code. Thousands of fish."""

import numpy as np
import pandas as pd
import pytest

from forecast_core import scoring
from forecast_core.correction import model_errors
from forecast_core.dataset import Interception
from forecast_core.harvest import allocate, harvest_limits
from forecast_core.intervals import from_errors, limits
from forecast_core.methods.adfg import plain_mean
from forecast_core.models.base import Prediction
from forecast_core.paths import bundled

AGES = ["1.2", "2.2", "1.3", "2.3"]


def printed(name):
    return pd.read_csv(bundled("data", "reports", "bristol_bay_1991", f"{name}.csv"), dtype={"age": str})


RIVERS = printed("rivers").set_index("river")


def grid(table, column):
    return table.pivot(index="river", columns="age", values=column).reindex(index=RIVERS.index, columns=AGES).to_numpy()


def river_rows(name):
    return printed(name).query("row_type == 'river'").set_index("river").loc[RIVERS.index]


def errors(series, window="recent", name="appendix_b1_hindcast_errors"):
    return printed(name).query("data_window == @window and series == @series")["error_percent"].to_numpy() / 100


def east_correction():
    forecast = np.append(1 + errors("combined_east"), 1)
    return model_errors("average", forecast, forecast, np.append(np.ones(7), np.nan))


@pytest.fixture(scope="module")
def unadjusted():
    none = np.zeros((9, 4))
    components = {
        name: Prediction(grid(part, "prediction_thousands"), none, {"failed": grid(part, "status") != "used"})
        for name, part in printed("appendix_c_components").groupby("component")
    }
    fallback = Prediction(grid(printed("mean_return_fallbacks"), "mean_return_thousands"), none, {})
    return plain_mean(components | {"mean": fallback}).point


def harvest_of(unadjusted, factor):
    cells = unadjusted * np.where(RIVERS["side"] == "east", factor, 1)[:, None]
    return cells, allocate(
        cells.sum(axis=1), RIVERS["spawning_goal_thousands"].to_numpy(), Interception(0.083, "harvest")
    )


def test_age_forecasts(unadjusted):
    expected = grid(printed("unadjusted_age_forecasts"), "forecast_thousands").astype(float)
    expected[RIVERS.index.get_loc("Wood"), 3] = 47  # misprinted as 46
    np.testing.assert_allclose(unadjusted, expected, atol=0.5)
    assert unadjusted[RIVERS["side"] == "east"].sum() == pytest.approx(21_100, abs=50)


def test_from_components_and_errors_to_harvest(unadjusted):
    factor = east_correction().factor[-1]
    _, harvest = harvest_of(unadjusted, factor)
    assert factor == pytest.approx(1.3038, abs=0.0005)
    totals = [harvest.run.sum(), harvest.total.sum(), harvest.intercepted.sum()]
    assert totals == pytest.approx([31_866, 23_131, 1_920], abs=10)


def test_tables_2_and_3(unadjusted):
    cells, harvest = harvest_of(unadjusted, 1.3038)
    two, three = river_rows("table2_forecast"), river_rows("table3_harvest")
    np.testing.assert_allclose(cells, two[[f"age_{age.replace('.', '_')}_thousands" for age in AGES]], atol=1.5)
    np.testing.assert_allclose(harvest.run, two["total_thousands"], atol=2)
    np.testing.assert_allclose(harvest.intercepted, three["south_peninsula_harvest_thousands"], atol=1)
    np.testing.assert_allclose(harvest.inshore, three["inshore_harvest_thousands"], atol=2)
    assert [harvest.inshore_run.sum(), harvest.inshore.sum()] == pytest.approx([29_946, 21_211], abs=3)
    assert harvest_limits(harvest, 2_168, 61_564) == pytest.approx((0, 52_829), abs=1)


@pytest.mark.parametrize("appendix", ["b1", "b2"])
def test_mpe_and_mape(appendix):
    misprinted = {("all", "Naknek"): 27.84, ("mixed", "Egegik"): 38.20, ("mixed", "Nuyakuk"): 32.07}
    for window, series, mpe, mape in printed(f"appendix_{appendix}_summary").itertuples(index=False):
        forecast = 1 + errors(series, window, f"appendix_{appendix}_hindcast_errors")
        assert scoring.mpe(forecast, np.ones(7)) == pytest.approx(mpe, abs=0.1)
        assert scoring.mape(forecast, np.ones(7)) == pytest.approx(misprinted.get((window, series), mape), abs=0.1)


def test_the_correction_is_itself_hindcast():
    factor = east_correction().factor[:-1]
    assert np.isnan(factor[:3]).all()
    assert 100 * (factor[3:] - 1) == pytest.approx([20.1, 20.4, 14.6, 20.9], abs=0.05)
    corrected = ((1 + errors("combined_east")) * factor)[3:]
    assert 100 * np.mean(1 - 1 / corrected) == pytest.approx(-16.3, abs=0.05)


@pytest.mark.parametrize(
    ("adjusted", "expected", "within"), [(True, (2.168, 61.564), 0.1), (False, (11.30, 52.44), 0.05)]
)
def test_the_interval(adjusted, expected, within):
    run = printed("appendix_a1_forecast_history")["total_return_millions"].to_numpy()[-7:]
    missed = run * errors("total", "mixed", "appendix_b2_hindcast_errors")
    if adjusted:
        east, west = errors("combined_east"), errors("combined_west")
        east_run = run * (errors("total") - west) / (east - west)
        missed += east_run * (1 + east) * (east_correction().factor[:-1] - 1)
    point = np.full((1, 8), 31.866)
    lower, upper = limits(from_errors(point, np.append(missed, np.nan)[None]), point, 0.8)
    assert (lower[0, -1], upper[0, -1]) == pytest.approx(expected, abs=within)
