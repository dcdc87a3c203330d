"""The 1991 report's printed components and errors, through the product's own code. Thousands of fish."""

import numpy as np
import pytest

from forecast_core.reports import bristol_bay
from forecast_core.reports.bristol_bay import printed
from forecast_core.stats import scoring
from tests.reports.oracles import Row, assert_row, each_of, start

ALL_DATA = {"east_all_mpe_1984_1990_unadjusted": -81.29, "east_all_mpe_1986_1990_unadjusted": -91.35}


@each_of(
    [
        Row("Appendix C totals", 22),
        Row("Unadjusted age forecasts", 36, 0.5, {"Wood 2.3": 47.0}, 0.01),
        Row("East side", 3, 0.05),
        Row("Table 2 by age", 36, 1.5),
        Row("Table 2 by river", 9, 2),
        Row("Bay run and harvest", 2, 3),
        Row("Table 3 totals", 3, 3),
        Row("South Peninsula catch by river", 9, 1),
        Row("Inshore harvest by river", 9, 2),
        Row("Forecast against mean runs", 16, 0.5),
        Row("Table 4 outlook for 1991", 8, 0, {"Naknek": 4_341}, 1),
        Row("Appendix A.1 errors", 30, 0.06),
        Row("MAPE of 1961-82", 1, 0.05),
        Row("Appendix B MPE", 34, 0.1),
        Row("Appendix B MAPE", 34, 0.1, {"all Naknek": 27.84, "mixed Egegik": 38.20, "mixed Nuyakuk": 32.07}, 0.1),
        Row("Mean errors", 5, 0.05, ALL_DATA, 0.1),
        Row("Table 1 adjusted forecasts", 4, 0.01),
        Row("Run range, as the text describes it", 2, 0, {"total_lower_80": 11_300, "total_upper_80": 52_440}, 50),
        Row("Run range, from four corrected hindcasts", 2, 100),
        Row("Harvest range, from the printed run range", 2, 0, {"harvest_upper_80": 52_829}, 1),
    ]
)
def test_printed_figures(row):
    assert_row("bristol-bay", row)


def test_figures_in_the_prose():
    history = printed("appendix_a1_forecast_history").query("year >= 1974")
    assert (scoring.percent_error(history["forecast_millions"], history["total_return_millions"]) < 0).sum() == 15
    errors = printed("appendix_b1_hindcast_errors").query("series == 'combined_east'").groupby("data_window")
    recent, every = (1 + errors.get_group(name)["error_percent"].to_numpy() / 100 for name in ("recent", "all"))
    assert scoring.mpe(recent, np.ones(7)) == pytest.approx(-18.1, abs=0.05)
    assert -scoring.percent_error(np.ones(2), every[:2]).sum() == pytest.approx(7 * -61.5 - 5 * -63.7, abs=0.6)
    ar1 = printed("table1_east_side_adjustments").set_index("error_model").loc["ar1"]
    assert -0.951 * ar1["original_forecast_millions"] == pytest.approx(ar1["estimated_error_millions"], abs=0.05)


def test_the_correction_is_itself_hindcast():
    factors = bristol_bay.east_factors(start("bristol-bay")["errors"])
    assert np.isnan(factors[:3]).all()
    assert 100 * (factors[3:] - 1) == pytest.approx([20.1, 20.4, 14.6, 20.9, 30.38], abs=0.05)


def test_from_components_and_errors_to_harvest():
    ours = bristol_bay.REPORT.worksheet.answer().tables[0].frame.set_index("Figure")["Recomputed"] / 1000
    totals = ours[["Total run", "Harvest", "South Peninsula catch"]].tolist()
    assert totals == pytest.approx([31_866, 23_131, 1_920], abs=10)
    assert ours.filter(like="80% range").tolist() == pytest.approx([2_168, 61_564], abs=100)
