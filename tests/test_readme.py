"""The README's accuracy table is what the product gives on the real data, scored here without its own scoring code."""

import re

import pytest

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
