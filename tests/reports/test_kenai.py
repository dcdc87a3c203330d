import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forecast_core.reports import kenai
from tests.reports.oracles import Row, assert_row, each_of


@each_of(
    [
        Row("Forecasts selected by the inferred rule", 5, 0.5),
        Row("Total of the recomputed selections", 1, 0.5),
        Row("Total of the printed selections", 1),
    ]
)
def test_printed_figures(row):
    assert_row("kenai", row)


def test_the_printed_percentiles_are_near_a_lognormal_of_the_printed_mean_and_sd():
    table = kenai.printed("table3_posterior")
    mean, sd, *percentiles = table["total_run_fish"]
    variance = np.log1p((sd / mean) ** 2)
    lognormal = stats.lognorm(np.sqrt(variance), scale=mean * np.exp(-variance / 2))
    assert lognormal.ppf(table["probability"].dropna()) == pytest.approx(percentiles, rel=0.05)


def test_absolute_mpe_never_exceeds_mape():
    models = kenai.printed("table1_models")
    assert (models["mpe_5yr_fraction"].abs() <= models["mape_5yr_fraction"]).sum() == 69


@pytest.mark.parametrize(
    ("margin", "total"), [(0.01, 29_019), (0.03, 29_019), (0, 759 + 4_001.5 + 2_885.5 + 19_939 + 920)]
)
def test_the_margin_decides_which_models_are_averaged(margin, total):
    answer = kenai.REPORT.worksheet.answer({"margin": pd.DataFrame({"Margin": [margin]})})
    assert answer.tables[0].frame["Recomputed"].iloc[-1] == pytest.approx(total, abs=0.5)


def test_the_match_is_said_to_come_from_an_inferred_rule():
    assert "A rule inferred from that answer gives 29,019" in kenai.REPORT.worksheet.answer({}).sentence
