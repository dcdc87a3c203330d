"""No prediction, weight, correction or interval for a year may use that year or a later one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecast_core import Settings, forecast
from forecast_core.engine.outlook import outlook
from forecast_core.models import MODELS
from forecast_core.reading.simulate import simulate
from forecast_core.settings import CORRECTIONS, WINDOWS
from tests.support import QUICK_METHODS, only_rows

QUICK_MODELS = [name for name, model in MODELS.items() if not model.slow]


def gappy(seed):
    dataset = simulate(rivers=3, seed=seed)
    return only_rows(dataset, np.random.default_rng(seed).random(len(dataset.counts)) > 0.03)


def scrambled_from(dataset, year):
    counts = dataset.counts.copy()
    later = counts["year"] >= year
    counts.loc[later, "value"] *= np.random.default_rng(year).lognormal(1, 2, later.sum())
    return replace(dataset, counts=counts)


def assert_same_year(fresh, hindcast, year):
    for name, tables in (
        ("table", (fresh.table, hindcast.hindcasts)),
        ("rows", (fresh.predictions, hindcast.predictions)),
    ):
        ours, theirs = (
            t[t["year"] == year].drop(columns="actual", errors="ignore").reset_index(drop=True) for t in tables
        )
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-7, obj=name)


@pytest.mark.parametrize("method", QUICK_METHODS)
@settings(max_examples=10)
@given(
    st.integers(0, 50),
    st.integers(1986, 2024),
    st.sampled_from(list(WINDOWS)),
    st.sampled_from(list(CORRECTIONS)),
)
def test_a_hindcast_equals_a_fresh_forecast_whatever_came_later(method, seed, year, window, correction):
    dataset, chosen = gappy(seed), Settings(method=method, window=window, correction=correction)
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < year), replace(chosen, year=year))
    changed = scrambled_from(dataset, year)
    assert_same_year(fresh, forecast(changed, chosen), year)
    assert forecast(changed, replace(chosen, year=year)).total == pytest.approx(fresh.total, rel=1e-12)


@pytest.mark.parametrize("year", [1990, 2012])
def test_the_ensembles_own_correction_and_centred_draws_see_no_later_year(year):
    dataset, chosen = gappy(3), Settings(method="ensemble")
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < year), chosen)
    changed = forecast(scrambled_from(dataset, year), chosen)
    assert fresh.settings.correction == "steady" and fresh.total != fresh.unadjusted_total
    assert_same_year(fresh, changed, year)
    np.testing.assert_allclose(changed.stock_draws(list(changed.inputs.years).index(year)), fresh.stock_draws())


@pytest.mark.parametrize("method", ["ensemble", "adfg", "weighted", "ricker"])
def test_the_outlook_sees_nothing_from_its_origin_on(method):
    dataset, chosen = gappy(5), Settings(method=method, correction="steady")
    fresh = outlook(forecast(only_rows(dataset, dataset.counts["year"] < 1995), chosen)).rows()
    later = outlook(forecast(scrambled_from(dataset, 1995), replace(chosen, year=2000))).rows(range(1995, 1999))
    hindcasts = later.query("year - ahead == 1994").reset_index(drop=True)
    assert len(fresh) == 16 and fresh["upper"].notna().all()
    pd.testing.assert_frame_equal(fresh.drop(columns="actual"), hindcasts.drop(columns="actual"), rtol=1e-6)


@pytest.mark.parametrize("model", QUICK_MODELS)
def test_no_model_sees_later_years(model):
    dataset = gappy(7)
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < 2001), Settings(method=model))
    assert_same_year(fresh, forecast(scrambled_from(dataset, 2001), Settings(method=model)), 2001)
