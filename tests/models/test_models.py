"""The Kenai and ForecastR models against statsmodels, plain arithmetic and the peers' published numbers."""

import numpy as np
import pytest
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.api import ARIMA, SimpleExpSmoothing

from forecast_core import Settings, forecast, load, progress
from forecast_core.engine import pipeline, stages
from forecast_core.stats.autoregression import fit_with_errors
from tests.support import dataset_of, only_rows, series, shared

pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels")

RANDOM = np.random.default_rng(5)
SPAWNERS = RANDOM.uniform(2000, 9000, 45)  # broods from 1975
AGE_3 = RANDOM.lognormal(6, 0.4, 40)  # returns from 1980, as are the next two
AGE_4 = 8 * np.roll(AGE_3, 1) * RANDOM.lognormal(0, 0.2, 40)
AGE_5 = 2 * np.roll(AGE_4, 1) * np.exp(np.convolve(RANDOM.normal(0, 0.2, 42), [1, 0.6, 0.3], "valid"))
ROWS = [
    *series("A", "all", 1975, SPAWNERS, "spawners"),
    *(row for age, values in (("3", AGE_3), ("4", AGE_4), ("5", AGE_5)) for row in series("A", age, 1980, values)),
]
RATIOS, POOLED = AGE_5[1:] / AGE_4[:-1], AGE_5[2:] / (AGE_4[1:-1] + AGE_3[:-2])


def predicted(dataset, model, age, **settings):
    """The prediction, and the index of the forecast year at that age."""
    chosen = pipeline.resolve(dataset, Settings(window="all", **settings))
    inputs = stages.model_inputs(dataset, chosen, minor_ages=True)
    return stages.predict(inputs, model, chosen), (0, inputs.ages.index(age), -1)


def point(dataset, model, age="5", **settings):
    prediction, cell = predicted(dataset, model, age, **settings)
    return prediction.point[cell]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("median", np.median(AGE_5)),
        ("mean-5", AGE_5[-5:].mean()),
        ("running-mean", AGE_5[-4:].mean()),
        ("last-year", AGE_5[-1]),
        ("median-ratio", np.median(RATIOS) * AGE_4[-1]),
        ("last-ratio", RATIOS[-1] * AGE_4[-1]),
        ("ratio-5", RATIOS[-5:].mean() * AGE_4[-1]),
        ("pooled-last-ratio", POOLED[-1] * (AGE_4[-1] + AGE_3[-2])),
        ("pooled-ratio-5", POOLED[-5:].mean() * (AGE_4[-1] + AGE_3[-2])),
        ("return-rate", (AGE_5 / SPAWNERS[:40]).mean() * SPAWNERS[40]),
    ],
)
def test_averages(model, expected):
    assert point(dataset_of(ROWS), model) == pytest.approx(expected)


def test_the_last_five_skip_a_gap():
    dataset = dataset_of(series("A", "all", 2000, [1000, 10, 20, 30, np.nan, 40, 50]))
    assert [point(dataset, model, "all") for model in ("mean-5", "median")] == [30, 35]


@pytest.mark.parametrize("span", [20, 12, 7])
def test_a_span_is_least_squares_on_the_latest_broods(span):
    fit = OLS(np.log(AGE_5[-span:]), add_constant(np.log(AGE_4[-span - 1 : -1]))).fit()
    theirs = fit.get_prediction([1, np.log(AGE_4[-1])])
    prediction, cell = predicted(dataset_of(ROWS), f"log-sibling-{span}", "5")
    ours = [prediction.point[cell], *(each[cell] for each in prediction.limits(0.8))]
    assert ours == pytest.approx(np.exp([*theirs.predicted_mean, *theirs.conf_int(obs=True, alpha=0.2)[0]]))
    assert point(dataset_of(ROWS), "log-sibling", first_brood=2015 - span) == pytest.approx(ours[0])
    assert point(dataset_of(ROWS), f"log-sibling-{span}", log_point="mean") == pytest.approx(
        ours[0] * np.exp(fit.scale / 2)
    )


@pytest.mark.parametrize(
    ("model", "y", "x", "order", "to_fish"),
    [
        ("ar1", AGE_5 / 1e3, None, 1, lambda y: 1e3 * y),
        ("log-ar1", np.log(AGE_5), None, 1, np.exp),
        ("sibling-ar1", AGE_5[1:] / 1e3, AGE_4 / 1e3, 1, lambda y: 1e3 * y),
        ("sibling-ar2", AGE_5[1:] / 1e3, AGE_4 / 1e3, 2, lambda y: 1e3 * y),
        ("sibling-ar2-20", AGE_5[-20:] / 1e3, AGE_4[-21:] / 1e3, 2, lambda y: 1e3 * y),
        ("log-sibling-ar1", np.log(AGE_5[1:]), np.log(AGE_4), 1, np.exp),
        ("log-sibling-ar1-12", np.log(AGE_5[-12:]), np.log(AGE_4[-13:]), 1, np.exp),
        ("ricker-ar1", np.log(AGE_5 / SPAWNERS[:40]), SPAWNERS[:41] / 1e3, 1, lambda y: SPAWNERS[40] * np.exp(y)),
    ],
)
def test_ar_errors_agree_with_statsmodels_to_a_thousandth(model, y, x, order, to_fish):
    past, new = (None, None) if x is None else (x[:-1], x[-1:])
    theirs = ARIMA(y, past, order=(order, 0, 0)).fit(cov_type="none").forecast(exog=new)[0]
    prediction, cell = predicted(dataset_of(ROWS), model, "5")
    assert prediction.point[cell] == pytest.approx(to_fish(theirs), rel=1e-3)
    if x is not None:
        assert prediction.curve(prediction.predictor[..., -1:])[cell] == pytest.approx(prediction.point[cell])


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("gaps", [[7, 20, 21], [3, 15, 38], [12, 37]])
def test_across_gaps_ar_errors_agree_to_a_fifth_of_a_standard_error(order, gaps):
    y, x = np.log([*AGE_5[1:], np.nan]), np.log(AGE_4)
    y[gaps] = np.nan
    theirs = ARIMA(y[:-1], x[:-1], order=(order, 0, 0)).fit(cov_type="none").get_forecast(exog=x[-1:])
    ours = fit_with_errors(y[None], [x[None]], order)
    assert ours.centre[0, -1] == pytest.approx(theirs.predicted_mean[0], abs=0.2 * theirs.se_mean[0])
    assert np.sqrt(ours.variance[0, -1]) == pytest.approx(theirs.se_mean[0], rel=0.15)


def test_smoothing_agrees_with_statsmodels_to_one_percent():
    runs = 50 + np.random.default_rng(1).normal(0, 2, 40).cumsum() + np.random.default_rng(2).normal(0, 3, 40)
    theirs = SimpleExpSmoothing(runs, initialization_method="estimated").fit()
    assert 0.1 < theirs.params["smoothing_level"] < 0.9
    ours = point(dataset_of(series("A", "all", 1980, runs)), "smoothing", "all")
    assert ours == pytest.approx(theirs.forecast()[0], rel=0.01)


def test_forecastr_columns_feed_the_return_rate_and_the_sibling_regression():
    warmth, juveniles = np.random.default_rng(3).uniform(1, 9, (2, 41))
    dataset = dataset_of(
        ROWS + series("A", "5", 1979, warmth, "Cov_sea") + series("A", "all", 1979, juveniles, "Pred_juveniles")
    )
    fit = OLS(AGE_5[1:], add_constant(np.c_[AGE_4[:-1], warmth[1:-1]])).fit()
    assert point(dataset, "sibling-covariates") == pytest.approx(fit.predict([1, AGE_4[-1], warmth[-1]])[0])
    assert point(dataset, "return-rate") == pytest.approx((AGE_5 / juveniles[:-1]).mean() * juveniles[-1])


def test_arima_waits_to_be_asked_and_uses_earlier_years_only():
    runs = 1000 * (20 + np.convolve(np.random.default_rng(8).normal(size=25), [1, 0.7, 0.4, 0.2], "valid"))
    dataset, chosen = dataset_of(series("A", "all", 2000, runs)), Settings(method="arima")
    with progress.reporting(progress.refuse), pytest.raises(progress.NotPrepared):
        forecast(dataset, chosen)
    result = forecast(dataset, chosen)
    with progress.reporting(progress.refuse):
        assert forecast(dataset, Settings(method="arima", level=0.9)).total == result.total

    fits = [ARIMA(runs[:20] / 1000, order=order).fit() for order in ((1, 0, 0), (0, 0, 1), (1, 0, 1))]
    theirs = min(fits, key=lambda fit: fit.aicc).append(runs[20:] / 1000).forecast()[0]
    assert result.total == pytest.approx(1000 * theirs, rel=1e-3)
    earlier = forecast(only_rows(dataset, dataset.counts["year"] < 2012), chosen)
    assert earlier.total == pytest.approx(result.hindcasts.query("year == 2012")["forecast"].iloc[0])


@pytest.fixture(scope="module")
def wood():
    return load(shared("formats", "ForecastR_Input_Wood_ForecastYear2026.csv"))


@pytest.mark.parametrize(
    ("model", "age", "published"),
    [
        ("running-mean", "4", 6_671_715),
        ("running-mean", "5", 3_964_082),
        ("sibling-origin", "5", 2_479_991),
        ("log-sibling", "4", 582_426),
    ],
)
def test_forecastrs_numbers_for_wood(wood, model, age, published):
    assert point(wood, model, age, first_brood=1960) == pytest.approx(published, abs=1)


def test_forecastrs_mean_for_wood_divides_by_n_where_ours_divides_by_n_less_two(wood):
    median, cell = predicted(wood, "log-sibling", "4", first_brood=1960)
    uplift = point(wood, "log-sibling", "4", first_brood=1960, log_point="mean") / median.point[cell]
    assert median.point[cell] * uplift ** (1 - 2 / median.n[cell]) == pytest.approx(904_362, abs=1)


def test_woods_placeholder_jack_is_flagged_and_left_out_of_best(wood):
    rows = forecast(wood, Settings(method="best")).predictions.query("year == 2026 and age == '4'")
    on_jacks = rows[rows["predictor"] == 1]
    assert len(on_jacks) > 15 and set(on_jacks["status"]) == {"placeholder"}
    assert (rows["point"] * rows["weight"]).sum() > 2e6


@pytest.mark.parametrize(
    ("model", "age", "year", "published"),
    [
        ("log-sibling", "1.3", 2007 + 5, 2_405_202),
        ("log-sibling", "1.3", 2016 + 5, 1_670_361),
        ("log-sibling", "1.3", 2017 + 5, 2_230_375),
        ("log-spawners", "1.2", 2008 + 4, 285_912),
        ("log-spawners", "1.2", 2018 + 4, 324_899),
    ],
)
def test_the_departments_numbers_for_kenai_sockeye(model, age, year, published):
    kenai = load(shared("formats", "KE_BRTB_ADJ.csv"))
    assert point(kenai, model, age, year=year) == pytest.approx(published, abs=1)
