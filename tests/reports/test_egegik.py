import numpy as np
import pytest

from forecast_core.models.egegik import MEAN_RATIO, sibling_ratio
from forecast_core.reports import egegik
from forecast_core.reports.egegik import printed
from forecast_core.stats.scoring import percent_error
from tests.reports.oracles import Row, assert_row, each_of, start

RVF = {
    "4(2) mean_ratio": {1977: 217.2},
    "4(2) ratio_of_means": {1976: 173.1, 1977: 117.1},
    "5(2) regression": {1973: 33.8, 1976: 27.2},
    "5(2) spawner_recruit": {1976: 83.6},
    "5(3) mean_ratio": {1974: 18_253.7, 1975: 17_466.4, 1976: 167_451.0},
    "5(3) spawner_recruit": {1968: 201.4, 1969: 144.8, 1970: 108.6, 1971: 246.9},
    "6(3) spawner_recruit": {1973: 199.7, 1974: 189.8, 1975: 171.5},
}
HIGH_SD = dict.fromkeys(map(str, range(1968, 1976))) | {"1968": 132_459, "1975": 667_065}
TO_DATE = "6(3) return-to-date"


@each_of(
    [
        Row("5(2) regression", 11, "0.5%"),
        Row("5(2) regression, SD", 11, "0.5%"),
        Row("5(2) mean ratio", 11, "3%"),
        Row("5(2) mean ratio, SD", 11, "6%"),
        Row("5(2) ratio of means", 11, "0.5%"),
        Row("5(2) ratio of means, SD", 11, "2%"),
        Row("6(3) regression", 11, "0.5%"),
        Row("6(3) regression, SD", 11, "0.5%"),
        Row("Regression R²", 22, 0.01),
        Row("6(3) mean ratio", 11, "1%"),
        Row("6(3) mean ratio, SD", 11, "1.5%"),
        Row("6(3) ratio of means", 11, "0.5%"),
        Row("6(3) ratio of means, SD", 11, "2.5%", HIGH_SD, 2_000),
        Row("SE of the first ratio of means", 1, 0, {"6(3) 1965": 0.120}, 0.005),
        Row(f"{TO_DATE} mean ratio", 11, "1.5%"),
        Row(f"{TO_DATE} mean ratio, SD", 11, "1.5%"),
        Row(f"{TO_DATE} ratio of means", 11, "1.5%", {"1973": 414_873, "1974": 1_349_368, "1975": 1_396_851}, 5_000),
        Row(f"{TO_DATE} ratio of means, SD", 11, "1%", {"1973": 252_723, "1974": 489_275, "1975": 545_064}, 3_000),
        Row("6(3) lognormal variance", 11, "0.5%"),
        Row("5(3) lognormal variance", 11, "2%"),
        Row("5(2) lognormal variance", 11, "6%"),
        Row("4(2) lognormal variance", 11, "8%"),
        Row("Regression upper limits", 44, "0.1%"),
        Row("RVF, in billions", 182, "4%", {f"{k} {y}": v for k, years in RVF.items() for y, v in years.items()}, 0.1),
        Row("Weighted estimates", 44, "0.7%", {"5(2) 1966": 190_205}, 1),
        Row(
            "Weighted variances, in billions",
            44,
            "3%",
            {"5(2) 1966": 12.03, "4(2) 1973": 4.92, "4(2) 1975": 3.98},
            0.05,
        ),
        Row("Table 66 runs", 33, 0, {"weighted_three 1980": 3_401_215}),
        Row("Table 66 errors", 33, 0.5),
        Row("Table 67 SD", 11, "0.1%"),
        Row("Table 67 limits", 22, 500),
        Row("Runs, from the printed RVF", 11, "0.1%", {"1971": 2_156_044}, 500),
        Row("SD of the 1971 run, from the printed RVF", 1, 0, {"1971": 959_161}, 500),
        Row("Runs, with RVF recomputed", 11, "2%", {"1971": 2_156_044}, 500),
    ]
)
def test_printed_figures(row):
    assert_row("egegik", row)


def test_slips_of_arithmetic():
    rate = printed("ratios").query("age == '5(2)' and estimator == 'mean_ratio' and brood_year == 1969")["ratio"].item()
    x = np.array([10, 20, 30, start("egegik")["broods"].set_index("Brood year").at[1969, "1.2"]])
    assert sibling_ratio(rate * x, x, MEAN_RATIO)[0].point[-1] == pytest.approx(29_830, abs=1)
    assert egegik.ESTIMATES.at[("5(3)", "spawner_recruit_apportioned", 1975), "estimate_fish"] == pytest.approx(
        1_796_242 * 0.5008, abs=1
    )
    fitted = printed("tables24_25_spawner_age_covariate").query("age == '5(2)'")
    residuals = fitted["observed_thousands"] - fitted["fitted_with_covariate_thousands"]
    assert np.sqrt((residuals**2).sum() / (len(fitted) - 3)) == pytest.approx(83.3, abs=1)
    errors = np.round(percent_error(egegik.TOTALS["weighted_three_fish"], egegik.TOTALS["observed_fish"]))
    assert (errors.sum(), np.abs(errors).sum()) == (180, 320)


def test_the_page_rebuilds_the_runs_and_their_range_holds_every_year():
    runs = egegik.WORKSHEET.answer().tables[0].frame
    assert runs["Recomputed"].tolist() == pytest.approx([2_156_044, *runs["Printed"][1:]], rel=0.02)
    assert runs.eval("Low <= Observed <= High").sum() == 11
    assert runs.eval("`Low, printed` <= Observed <= `High, printed`").sum() == 11


def test_the_criteria_and_correlations_match_the_printed_sums():
    criteria, correlations = (
        table.frame.set_index(table.frame.columns[0]) for table in egegik.TOOLS[0].answer().tables
    )
    sums = criteria.loc[["Spawner-recruit", "Regression", "Mean ratio", "Ratio of means"]].iloc[:, :2]
    np.testing.assert_allclose(sums, [[100.9, 672.7], [276, 686], [670.4, 1047.8], [238.6, 797.8]], atol=2)
    assert correlations.at["Regression", "Observed"] == pytest.approx(0.304, abs=0.001)  # misprinted as 0.364
    assert correlations.at["Regression", "Mean ratio"] == pytest.approx(0.991, abs=0.001)
