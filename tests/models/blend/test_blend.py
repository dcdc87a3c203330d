import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

from benchmarks import train_blend
from benchmarks.stocks_data import stock_groups
from forecast_core import InputError, Settings, forecast
from forecast_core.models.blend import fits
from forecast_core.models.blend.fits import Fit
from forecast_core.models.blend.model import predict_with
from forecast_core.models.blend.rules import RULES, TRAITS
from forecast_core.reading.simulate import simulate
from forecast_core.topics.rivers.exhibits import blend_is_used, blend_rules
from tests.support import dataset_of, only_rows, series, shared

ENSEMBLE = Settings(method="ensemble")


def only(rule, shrinkage=0.0):
    """A fit that gives one rule all the weight."""
    preferences = np.zeros((len(RULES), len(TRAITS)))
    preferences[list(RULES).index(rule), 0] = 50
    return Fit(preferences, 0.0, shrinkage)


@pytest.fixture(scope="module")
def creek():
    """Ages 4 and 5 and the escapement, in 1990-2019, and the same as a table of square roots."""
    counts = np.random.default_rng(0).lognormal(10, 0.3, (3, 30))
    rows = [*series("A", "4", 1990, counts[0]), *series("A", "5", 1990, counts[1])]
    dataset = dataset_of([*rows, *series("A", "all", 1990, counts[2], measure="spawners")])
    roots = pd.DataFrame(np.sqrt(counts.T), range(1990, 2020), ["young", "old", "spawners"])
    return forecast(dataset, ENSEMBLE).inputs, roots


def by_ratio(returns, counts, discount):
    counts = counts.dropna()
    earlier = counts.index[counts.index < 2020]
    worth = discount ** (2019 - earlier.to_numpy())
    return counts[2020] * (worth @ returns[earlier]) / (worth @ counts[earlier])


def test_each_rule_agrees_with_pandas(creek):
    inputs, roots = creek
    old, siblings, parents = (
        roots["old"],
        roots["young"].rename(lambda y: y + 1),
        roots["spawners"].rename(lambda y: y + 5),
    )
    expected = {
        "recent_sibling_ratio": by_ratio(old, siblings, 0.6),
        "sibling_ratio": by_ratio(old, siblings, 0.92),
        "siblings_and_parents": by_ratio(old, np.sqrt(siblings * parents), 0.92),
        "parent_ratio": by_ratio(old, parents, 0.92),
        "last_year": old[2019],
        "last_generation": old[2015],
        "recent_level": old.ewm(alpha=0.45).mean().iloc[-1],
        "long_level": old.ewm(alpha=0.02).mean().iloc[-1],
        "line_level": old[old.index % 2 == 0].ewm(alpha=0.25).mean().iloc[-1],
        "cycle_level": old[old.index % 4 == 0].ewm(alpha=0.35).mean().iloc[-1],
    }
    ours = {rule: np.sqrt(predict_with(inputs, {1975: only(rule)}).point[0, 1, -1]) for rule in RULES}
    assert ours == pytest.approx(expected)


def test_a_year_uses_the_latest_fit_that_was_trained_before_it(creek):
    inputs, roots = creek
    point = predict_with(inputs, {2000: only("last_year"), 2010: only("last_generation")}).usable[0, 1]
    ours = pd.Series(np.sqrt(point), inputs.years)
    assert ours.loc[:1999].isna().all()
    np.testing.assert_allclose(ours.loc[2000:2009], roots["old"].loc[1999:2008])
    np.testing.assert_allclose(ours.loc[2010:], roots["old"].loc[2005:2015])


def test_the_curve_passes_through_the_forecast_and_rises_with_the_siblings(creek):
    inputs, _ = creek
    prediction = predict_with(inputs, fits.shipped_fits())
    curve = prediction.curve(inputs.siblings[..., -1:] * [0.5, 1, 2])[0, 1]
    assert curve[1] == pytest.approx(prediction.point[0, 1, -1])
    assert curve[0] < curve[1] < curve[2]
    by_ratio_alone = predict_with(inputs, {1975: only("sibling_ratio")})
    halved = by_ratio_alone.curve(inputs.siblings[..., -1:] / 2)[0, 1, 0]
    assert halved == pytest.approx(by_ratio_alone.point[0, 1, -1] / 2)


def test_the_ensemble_does_without_it_before_the_first_cut_off():
    runs = np.random.default_rng(1).lognormal(10, 0.3, 30)
    rows = forecast(dataset_of(series("A", "all", 1955, runs)), ENSEMBLE).predictions.query("year >= 1965")
    weight = rows[rows["model"] == "trained-blend"].set_index("year")["weight"]
    assert (weight.loc[:1974] == 0).all() and (weight.loc[1975:] > 0.3).all()
    np.testing.assert_allclose(rows.groupby("year")["weight"].sum(), 1)


def test_it_does_not_depend_on_the_unit_of_the_counts():
    dataset, chosen = simulate(rivers=2), Settings(method="trained-blend")
    larger = replace(dataset, counts=dataset.counts.assign(value=100 * dataset.counts["value"]))
    assert forecast(larger, chosen).total == pytest.approx(100 * forecast(dataset, chosen).total)


def numbers(fit):
    return np.r_[fit.preferences.ravel(), fit.error_power, fit.shrinkage]


def test_training_reads_nothing_from_the_cut_off_on():
    dataset = simulate(rivers=3)
    counts = dataset.counts.copy()
    later = counts["year"] >= 2000
    counts.loc[later, "value"] *= np.random.default_rng(0).lognormal(1, 2, later.sum())
    cut, changed = train_blend.train([only_rows(dataset, ~later)]), train_blend.train([replace(dataset, counts=counts)])
    assert max(cut) == 2000
    for year, fit in cut.items():
        np.testing.assert_allclose(numbers(changed[year]), numbers(fit))
    assert not np.allclose(numbers(changed[2005]), numbers(train_blend.train([dataset])[2005]), atol=0.05)


def test_training_finds_the_rule_that_made_the_data():
    young = np.random.default_rng(2).lognormal(10, 0.7, 60)
    fit = train_blend.train([dataset_of([*series("A", "4", 1960, young), *series("A", "5", 1961, 8 * young[:-1])])])[
        2020
    ]
    other = np.random.default_rng(3).lognormal(10, 0.7, 8)
    short = dataset_of([*series("B", "4", 2017, other), *series("B", "5", 2018, 5 * other[:-1])])
    point = predict_with(forecast(short, ENSEMBLE).inputs, {2020: fit}).point
    assert point[0, 1, -1] == pytest.approx(5 * other[-1], rel=0.05)


def test_the_gradient_agrees_with_finite_differences():
    cases = train_blend.cases_before(simulate(rivers=1), 2000)
    at = np.random.default_rng(0).normal(0, 0.3, len(RULES) * len(TRAITS) + 2)
    expected = approx_fprime(at, lambda x: train_blend.loss_and_gradient(x, cases)[0], 1e-7)
    np.testing.assert_allclose(train_blend.loss_and_gradient(at, cases)[1], expected, atol=1e-4)


def test_the_shipped_fits_come_from_the_training_script():
    datasets = [group.dataset for group in stock_groups(shared("stocks", "returns.csv"))]
    for year in (1975, 2010):
        again = train_blend.fit_each({year: [train_blend.cases_before(dataset, year) for dataset in datasets]})
        np.testing.assert_allclose(numbers(fits.shipped_fits()[year]), numbers(again[year]), atol=0.02)


def test_the_file_keeps_a_fit_and_refuses_another_version():
    fit = Fit(np.arange(30.0).reshape(10, 3), -2.0, 0.1)
    text = fits.to_json({1990: fit}, "Some people")
    np.testing.assert_array_equal(numbers(fits.from_json(text)[1990]), numbers(fit))
    with pytest.raises(InputError, match="another version"):
        fits.from_json(json.dumps(json.loads(text) | {"version": 2}))


def test_the_rivers_page_lists_the_rules_that_have_a_count():
    dataset = dataset_of(series("A", "all", 2000, np.random.default_rng(4).lognormal(10, 0.3, 20)))
    table = blend_rules(forecast(dataset, ENSEMBLE), "A", "all").frame.set_index("Rule")
    assert table["Weight in the blend"].sum() == pytest.approx(100)
    assert table.loc["The same as last year", "Prediction"] == pytest.approx(dataset.counts["value"].iloc[-1])
    assert not table.index.str.contains("siblings").any()
    assert not blend_is_used(forecast(dataset, Settings(method="adfg")), "A", "all")
