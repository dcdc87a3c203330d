import pytest

from forecast_core import Settings, forecast, load
from tests.reports.oracles import Row, assert_row, each_of


@each_of(
    [
        Row("Black Lake coefficients", 6, 0.001),
        Row("Black Lake sums of squares", 3, 0.002),
        Row("Black Lake fit", 3, 0.001),
        Row("F", 2, 0.005),
        Row("Age .3 forecasts", 2, 500),
        Row("Age .2 forecasts", 2, 0, {"black_lake": 56_776, "chignik_lake": 75_236}, 1),
        Row("Chignik Lake ratios", 12, 0.001),
        Row("Chignik Lake coefficients", 2, 1e-5),
        Row("Chignik Lake sums of squares", 3, 1e-5),
        Row("Chignik Lake fit", 1, 0.001),
        Row("Total run", 1, 0, {"total_run": 1_188_929}, 5),
        Row("Table 1 errors", 10, 0.1, {"1963": 44.02}, 0.05),
        Row("Mean absolute error", 1, 0, {"mean_absolute_error": 25.73}, 0.05),
        Row("Mean actual run", 1, 1),
    ]
)
def test_printed_figures(row):
    assert_row("chignik", row)


def test_the_data_set_gives_the_same_forecast_through_the_pipeline():
    result = forecast(load("chignik"), Settings(method="chignik"))
    rows = result.predictions.query("year == 1968 and model == 'chignik'")
    assert rows["point"].tolist() == pytest.approx([56_776, 464_885, 75_236, 592_033], abs=1)
    assert rows["form"].tolist() == ["five-year mean", "quadratic surface, extrapolated", "five-year mean", "log ratio"]
    assert result.total == pytest.approx(1_188_929, abs=5)
