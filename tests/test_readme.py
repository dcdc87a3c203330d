"""The README's accuracy table is what the product gives on the real data, scored here without its own scoring code."""

import re

import pytest
from scipy.stats import ttest_rel

from forecast_core import Settings, forecast
from tests.support import ROOT


def printed(label):
    (row,) = (line for line in (ROOT / "README.md").read_text("utf-8").splitlines() if line.startswith(f"| {label}"))
    return re.findall(r"\d+(?:\.\d+)?", row.split("|", 2)[2])


def river_years(bay, method):
    rows = forecast(bay, Settings(method=method)).hindcasts
    return rows.query("age == 'all' and stock != 'Total' and 2005 <= year <= 2023").set_index(["stock", "year"])


def misses(rows):
    error, years = (rows["forecast"] - rows["actual"]).abs(), rows.groupby("year")[["forecast", "actual"]].sum()
    bay_percent = 100 * (years["forecast"] / years["actual"] - 1).abs().mean()
    return [f"{bay_percent:.1f}", f"{error.mean() / 1e6:.2f}", f"{100 * (error / rows['actual']).mean():.1f}"]


@pytest.mark.parametrize(("label", "method"), [("Runcast's ensemble", "ensemble"), ("The 1991 ADF&G method", "adfg")])
def test_the_methods_figures(bay, label, method):
    rows = river_years(bay, method)
    held = 100 * rows["actual"].between(rows["lower"], rows["upper"]).mean()
    assert printed(label) == [*misses(rows), f"{held:.0f}"]


def test_the_issued_forecasts_figures(bay):
    issued = bay.to_long().query("measure == 'issued: UW-FRI'").groupby(["stock", "year"])["value"].sum()
    rows = river_years(bay, "adfg").assign(forecast=issued).dropna(subset="forecast")
    assert printed("University of Washington") == misses(rows)


def test_the_lead_over_the_issued_forecasts_in_standard_errors(bay):
    issued = bay.to_long().query("measure == 'issued: UW-FRI'").groupby("year")["value"].sum()
    years = river_years(bay, "ensemble").groupby("year")[["unadjusted", "forecast", "actual"]].sum()
    missed = years.assign(issued=issued).div(years["actual"], axis=0).sub(1).abs()
    plain, corrected = (ttest_rel(missed["issued"], missed[ours]).statistic for ours in ("unadjusted", "forecast"))
    text = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert f"misses the bay by {100 * missed['unadjusted'].mean():.1f}%" in text
    assert plain < 2 and f"standard errors ({plain:.1f}). The correction raises that to {corrected:.1f}," in text
