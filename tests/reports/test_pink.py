import numpy as np
import pytest
from scipy import stats

from forecast_core import Settings, forecast, load
from forecast_core.reports import pink
from forecast_core.stats.regression import expanding_fit
from tests.reports.oracles import Row, assert_row, checks, each_of, start
from tests.support import runcast

ALEVINS = {"southern 1966": 60_833, "northern 1966": 42_287, "northern 1967": 40_836, "northern 1968": 60_235}


@each_of(
    [
        Row("District fry indices", 119, 0.06, {"northern 1967 11": 33.16, "northern 1972 9": 172.21}, 0.05),
        Row("Pooled southern index", 10, 0.06),
        Row("Total alevins", 20, 0, ALEVINS),
        Row("Total digs", 20, 0, {"northern 1968": 2_618}),
        Row("Adjusted northern indices", 12, 0.06),
        Row("Area-weighted northern index", 10, 0.1),
        Row("District harvests", 12, 0.001),
        Row("District harvests, high", 12, 0.001, {"District 7": 0.4}, 0.001),
        Row("District runs, high", 12, 0.2),
        Row("Table 1 deviations", 18, 0.001, {"southern 1974": -0.6, "northern 1969": -1.6}, 0.001),
    ]
)
def test_printed_figures(row):
    assert_row("southeast-pink", row)


@pytest.mark.parametrize(
    ("unit", "figure", "expected", "within", "as_printed"),
    [
        ("Southern", "intercept_millions", -13.43, 0.005, True),
        ("Southern", "fry_coefficient", 0.107, 0.0005, True),
        ("Southern", "temperature_coefficient", 1.66, 0.0005, True),
        ("Southern", "residual_sd_millions", 2.95, 0.01, True),
        ("Southern", "multiple_r", 0.89, 0.01, True),
        ("Southern", "forecast_millions", 4.1, 0.05, True),
        ("Southern", "prediction_se_millions", 3.845, 0.005, False),
        ("Southern", "half_width_80_millions", 5.674, 0.005, False),
        ("Northern", "intercept_millions", -58.6120, 0.0005, False),
        ("Northern", "fry_coefficient", 0.0716, 0.0005, False),
        ("Northern", "temperature_coefficient", 5.6876, 0.0005, False),
        ("Northern", "residual_sd_millions", 2.000, 0.005, False),
        ("Northern", "multiple_r", 0.851, 0.005, False),
        ("Northern", "forecast_millions", 1.449, 0.005, False),
        ("Northern", "prediction_se_millions", 2.336, 0.005, False),
        ("Northern", "half_width_80_millions", 3.363, 0.005, False),
    ],
)
def test_the_regressions(unit, figure, expected, within, as_printed):
    _, recomputed, agrees = checks("southeast-pink")[f"{unit} regression"].loc[figure]
    assert (recomputed, agrees) == (pytest.approx(expected, abs=within), as_printed)


@pytest.mark.parametrize(("unit", "r_squared", "upper"), [("southern", 0.786, 9.744), ("northern", 0.724, 4.811)])
def test_r_squared_and_the_upper_limit(unit, r_squared, upper):
    found = pink.refit(start("southeast-pink")[unit], unit)
    assert (found.statistics["multiple_r"] ** 2, found.run.upper) == pytest.approx((r_squared, upper), abs=0.005)


def test_the_printed_southern_range_follows_from_the_wrong_sign():
    _, fry, temperature, run = start("southeast-pink")["southern"].to_numpy().T
    fit = expanding_fit(run, fry, temperature)
    mirrored = 2 * fit.x_mean[1] - temperature  # turns the sign of the cross term alone
    se = np.sqrt(fit.variance(fry, mirrored)[-1])
    half = stats.t.ppf(0.9, 5) * se
    assert se == pytest.approx(3.73, abs=0.02)
    assert (half, fit.predict(fry, temperature)[-1] + half) == pytest.approx((5.5, 9.6), abs=0.05)


def test_the_northern_figures_in_the_prose():
    _, fry, temperature, run = start("southeast-pink")["northern"].to_numpy().T
    assert -50.56 + 0.068 * fry[-1] + 4.886 * temperature[-1] == pytest.approx(1.8, abs=0.1)
    assert np.sqrt(expanding_fit(run, fry, temperature).sst[-1] / 8) == pytest.approx(3.3, abs=0.01)


def test_the_command_line_gives_the_reports_model():
    rows = runcast("forecast", "southeast-pink", "--method", "covariates", "--format", "csv").frame.set_index("stock")
    assert rows.loc[["Southern", "Northern"], "forecast"].tolist() == pytest.approx([4.070e6, 1.449e6], abs=1e3)
    _, upper = forecast(load("southeast-pink"), Settings(method="covariates")).members["covariates"].limits(0.8)
    assert upper[:, 0, -1] == pytest.approx([4.811e6, 9.744e6], abs=5e3)
