"""The reports' models and the method `weighted`, against statsmodels, scipy and plain loops."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from forecast_core import Dataset, Settings, forecast, load, progress
from forecast_core.engine import stages
from forecast_core.models import FAMILIES
from forecast_core.models.methods.weighted import RECRUITS, SIBLINGS
from forecast_core.models.recruits import fit_with_counting_error
from forecast_core.reading.simulate import simulate
from forecast_core.settings import Override
from forecast_core.stats import rvf
from tests.support import dataset_of, only_rows, series, shared

TOTAL_AGE = {"1.2": 4, "2.2": 5, "1.3": 5, "2.3": 6, "1.1": 3, "2.1": 4, "1.4": 6}


@pytest.fixture(scope="module")
def river():
    """One river from 1995 on, and its returns, spawners and parents' age mix by brood year."""
    whole = simulate(rivers=1, seed=3)
    dataset = only_rows(whole, whole.counts["year"] >= 1995)
    by_year = dataset.counts.query("measure == 'return'").pivot(index="year", columns="age", values="value")
    broods = pd.DataFrame({age: by_year[age].rename(lambda year, n=n: year - n) for age, n in TOTAL_AGE.items()})
    # The first of these lacks only ages 3 and 4, which are under a tenth of this river's run.
    broods["total"] = broods.sum(axis=1).loc[1990:2019]
    broods["spawners"] = dataset.counts.query("measure == 'spawners'").set_index("year")["value"]
    broods["parents"] = by_year["2.2"] / by_year.sum(axis=1)
    return dataset, broods


def last(dataset, model, age="2.3", **settings):
    """The 2026 point, 95% limits and spread. Age 2.3 is then of brood 2020."""
    chosen = Settings(year=2026, window="all", ages=("1.2", "2.2", "1.3", "2.3"), **settings)
    inputs = stages.model_inputs(dataset, chosen)
    found = stages.predict(inputs, model, chosen)
    return [each[0, inputs.ages.index(age), -1] for each in (found.point, *found.limits(0.95), found.spread)]


def peer(y, x, brood=2020, variance=None, constant=True):
    """statsmodels' point, 95% limits and standard error. `variance` is what the error's is proportional to."""
    x = sm.add_constant(pd.DataFrame(x)) if constant else pd.DataFrame(x)
    weights = 1 / (pd.Series(1.0, y.index) if variance is None else variance)
    fit = sm.WLS(y.loc[: brood - 1], x.loc[: brood - 1], weights.loc[: brood - 1], missing="drop").fit()
    new = fit.get_prediction(x.loc[[brood]], weights=weights[brood])
    return np.array([new.predicted_mean[0], *new.conf_int(obs=True)[0], new.se_obs[0]])


@pytest.mark.parametrize(("model", "power"), [("sibling-linear", 0), ("ratio-of-means", 1), ("mean-ratio", 2)])
def test_sibling_estimators_are_weighted_least_squares(river, model, power):
    dataset, broods = river
    x = broods["2.2"]
    assert last(dataset, model) == pytest.approx(peer(broods["2.3"], x, variance=x**power, constant=not power).clip(0))


def test_the_spawner_age_covariate(river):
    dataset, broods = river
    assert last(dataset, "sibling-spawner-age") == pytest.approx(
        peer(broods["2.3"], broods[["2.2", "parents"]]).clip(0)
    )


def test_three_parameter_curves(river):
    dataset, broods = river
    terms = {"log": np.log(broods["spawners"]), "plain": broods["spawners"] / 1e6}
    centre, *_, se = own = peer(np.log(broods["2.3"]), terms)
    expected = [*np.exp(own[:3]), stats.lognorm(se, scale=np.exp(centre)).std()]
    assert last(dataset, "recruits-by-age", recruit_variance="prediction") == pytest.approx(expected)
    total = broods["total"]
    whole = peer(np.log(total), terms, brood=2020)
    assert last(dataset, "recruits-apportioned")[:3] == pytest.approx(
        np.exp(whole[:3]) * (broods["2.3"] / total).mean()
    )


def test_errors_in_variables_finds_the_minimum_of_its_objective():
    rng = np.random.default_rng(1)
    true = rng.uniform(0.2, 4, 14)
    counted, recruits = true * rng.lognormal(0, 0.2, 14), true * np.exp(1.5 - 0.4 * true + rng.normal(0, 0.2, 14))

    def objective(unknowns):
        s = counted * np.exp(-unknowns[2:])
        return ((np.log(recruits / s) - unknowns[0] - unknowns[1] * s) ** 2).sum() + (unknowns[2:] ** 2).sum() / 1.5

    best = optimize.minimize(objective, np.zeros(16))
    (a, b), _, s2 = fit_with_counting_error(1e6 * counted, 1e6 * recruits, 1.5)
    assert (a, 1e6 * b, 12 * s2) == pytest.approx((*best.x[:2], best.fun), rel=1e-4)


def test_errors_in_variables_without_counting_error_is_plain_regression(river):
    dataset, broods = river
    total = broods["total"]
    plain = np.exp(peer(np.log(total / broods["spawners"]), broods["spawners"] / 1e6)[:3])
    expected = plain * broods.at[2020, "spawners"] * (broods["2.3"] / total).mean()
    assert last(dataset, "errors-in-variables", error_ratio=0)[:3] == pytest.approx(expected, rel=1e-6)


def test_errors_in_variables_waits_to_be_asked_and_sees_no_later_year(river):
    dataset, settings = river[0], Settings(method="errors-in-variables", error_ratio=0.5)
    with progress.reporting(progress.refuse), pytest.raises(progress.NotPrepared):
        forecast(dataset, settings)
    hindcasts = forecast(dataset, settings).hindcasts.query("year == 2015")
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < 2015), settings)
    assert fresh.combined.weights["errors-in-variables"][..., -1].any()
    assert hindcasts["forecast"].tolist() == pytest.approx(fresh.table["forecast"].tolist())


OURS = [m for f in ("Egegik 1982", "Chignik 1968", "Southeast pink 1976") for m in FAMILIES[f] if not m.slow]


@pytest.mark.parametrize("model", OURS, ids=lambda model: model.name)
def test_curves_and_limits_agree_with_the_point(simulated, model):
    found = forecast(simulated, Settings(method=model.name)).members[model.name]
    used = ~np.isnan(found.usable)
    lower, upper = found.limits(0.8)
    assert used[..., -1].any() and not ((lower > found.point) | (upper < found.point))[used].any()
    if found.curve:
        drawn = found.curve(found.predictor[..., -1:])[..., 0]
        assert drawn[used[..., -1]] == pytest.approx(found.point[..., -1][used[..., -1]])


@pytest.mark.parametrize("model", [m.name for m in OURS if m.predictor in ("Younger siblings", "Return to date")])
def test_a_placeholder_count_is_flagged_and_never_used(model):
    younger = [5_000 + 700 * (n % 7) + 90 * n for n in range(14)]
    rows = [*series("A", "1.2", 2000, [*younger, 1]), *series("A", "1.3", 2001, [3 * n + n % 11 for n in younger])]
    row = (
        forecast(dataset_of(rows), Settings(method=model))
        .predictions.query("age == '1.3' and model == @model")
        .iloc[-1]
    )
    assert ("placeholder" in row["reasons"] and row["weight"] == 0) or row["form"] == "five-year mean"


def test_no_younger_siblings_give_the_intercept_and_no_ratio():
    rows = [*series("A", "4", 2000, [100, 0, 200, 300, 0]), *series("A", "5", 2001, [120, 999, 140, 160])]
    points = [forecast(dataset_of(rows), Settings(method=m)).members[m].usable[0, 1, -1] for m in SIBLINGS[:3]]
    assert points == pytest.approx([100, np.nan, np.nan], nan_ok=True)


def test_a_curve_that_runs_away_is_left_out_and_said_to_be():
    spawners = [1_000, 1_500, 2_100, 2_400, 3_000, 3_600, 4_100, 4_400, 5_000, 5_500]
    returns = [n * np.exp(n / 2_000) for n in spawners]
    rows = [*series("A", "all", 1996, [*spawners, 60_000], "spawners"), *series("A", "4", 2000, returns)]
    result = forecast(dataset_of(rows), Settings(method="weighted"))
    assert result.total == pytest.approx(np.mean(returns))
    assert any("left out for A 4" in note for note in result.combined.notes)


@pytest.mark.parametrize("variance", ["report", "prediction"])
def test_a_strongly_cyclic_stock_does_not_get_a_range_of_billions(variance):
    rows = series("A", "4", 1980, [5, 40, 2e6, 900] * 8) + series("A", "all", 1976, range(1_000, 1_033), "spawners")
    assert forecast(dataset_of(rows), Settings(method="weighted", recruit_variance=variance)).upper < 4e6


def test_covariates_take_lags_an_odd_year_term_and_logs():
    rng, years = np.random.default_rng(0), np.arange(2000, 2021)
    fry, cold = rng.uniform(50, 200, (2, 21))
    run = np.exp(10 + fry / 100 - cold / 200 + years % 2 + rng.normal(0, 0.1, 21))
    rows = [*series("A", "all", 2000, run[:-1]), *series("A", "all", 1999, fry, "fry")]
    rows += series("all", "all", 1998, cold, "cold")
    settings = Settings(
        method="covariates", covariates=(("fry", 1), ("cold", 2)), odd_even="yes", covariate_scale="log"
    )
    expected = peer(pd.Series(np.log(run), years), pd.DataFrame({"a": fry, "b": cold, "c": years % 2}, years))
    assert forecast(dataset_of(rows), settings).total == pytest.approx(np.exp(expected[0]))


def test_a_series_that_starts_later_changes_no_earlier_hindcast():
    pink, settings = load("southeast-pink"), Settings(method="covariates", year=1975)
    later = pink.with_rows(dataset_of(series("Southern", "all", 1975, [3.0], "rain")).counts)
    assert forecast(later, settings).total == pytest.approx(forecast(pink, settings).total)


def test_among_many_series_the_default_is_the_one_that_fits():
    rng = np.random.default_rng(0)
    others = rng.uniform(1, 2, (5, 21))
    rows = [row for n, values in enumerate(others) for row in series("A", "all", 1999, values, f"series {n}")]
    rows += series("A", "all", 2000, 1e4 * others[3, :-1] + rng.normal(0, 100, 20))
    assert forecast(dataset_of(rows), Settings(method="covariates")).members["covariates"].form[0, 0, -1] == "series 3"


@pytest.mark.parametrize(("more", "expected"), [((), (19.3, 11.1, 33.3)), (("ISTI20_JJ",), (22.5, 13.6, 37.3))])
def test_the_published_2026_southeast_pink_forecasts(more, expected):
    dataset = load(
        next(shared("formats").rglob("var2025_final.csv")), answers={"returns": "SEAKCatch", "unit": "millions"}
    )
    chosen = tuple((name, 1) for name in ("CPUE", *more))
    settings = Settings(method="covariates", covariates=chosen, odd_even="yes", covariate_scale="log", log_point="mean")
    result = forecast(dataset, settings)
    ends = [each.item(-1) / 1e6 for each in result.members["covariates"].limits(0.8)]
    assert (result.year, result.total / 1e6, *ends) == pytest.approx((2026, *expected), abs=0.05)


def by_hand(result, age, sibling):
    """The report's recipe for the last year of the first stock: the estimate, its variance, and the broods."""
    cell = 0, result.inputs.ages.index(age)
    came = result.inputs.returns[cell]
    scored = np.flatnonzero(~np.isnan(came))[8:]
    pair = [result.members[name] for name in (RECRUITS, sibling)]
    errors = [pd.Series(each.usable[cell][scored] - came[scored]).dropna() for each in pair]
    weights = np.array([(len(each) - 1) / (each**2).sum() for each in errors])
    weights /= weights.sum()
    points, spreads = np.array([(each.point[cell][-1], each.spread[cell][-1]) for each in pair]).T
    return weights @ points, weights**2 @ spreads**2, len(scored) + 8


def test_weighted_follows_the_reports_recipe(river):
    choice = {
        "1.2": "sibling-linear",
        "2.2": "sibling-linear",
        "1.3": "ratio-of-means",
        "2.3": "to-date-ratio-of-means",
    }
    result = forecast(river[0], Settings(method="weighted", ages=tuple(choice), interval="symmetric"))
    points, variances, broods = np.array([by_hand(result, *each) for each in choice.items()]).T
    half = stats.t.ppf(0.9, broods.min() - 1) * np.sqrt(variances.sum())
    assert (result.total, result.upper) == pytest.approx((points.sum(), points.sum() + half))


def test_the_lowest_rvf_is_judged_on_the_years_that_all_cover():
    errors = np.array([[900, 1, 1, 0], [np.nan, 2, 2, 0], [0, 0, 0, np.nan]])
    assert rvf.lowest_to_date(errors + 1, errors).tolist() == [0, 0, 2, 0]


def test_the_criteria_count_years():
    found = rvf.criteria(np.array([[100, 130, 99, 1], [120, 100, 95, np.nan]]), np.full(4, 100.0))
    assert [found.years, *map(list, found[1:])] == [3, [29, 15], [31, 25], [2, 1], [1, 2]]


@pytest.mark.parametrize("labels", [{"1.2": "4", "1.3": "5"}, {"1.2": ".2", "1.3": ".3"}, {"1.3": "all"}])
@pytest.mark.parametrize("window", ["all", "recent"])
def test_weighted_gives_every_node_limits_whatever_the_ages(simulated, labels, window):
    counts = simulated.counts.query("measure == 'spawners' or (measure == 'return' and age in @labels)")
    dataset = Dataset.from_long(counts.replace({"age": labels})).with_stocks(simulated.stocks)
    result = forecast(dataset, Settings(method="weighted", window=window, correction="average", interval="symmetric"))
    point, (lower, upper) = result.sums.forecast, result.limits
    assert ((lower <= point) & (point < upper))[~np.isnan(point)].all()


def test_the_range_follows_a_correction_and_an_override(river):
    dataset, plain = river[0], Settings(method="weighted", interval="symmetric")
    before, corrected = forecast(dataset, plain), forecast(dataset, replace(plain, correction="average"))
    assert corrected.upper / before.upper == pytest.approx(corrected.total / before.total)
    assert corrected.total != pytest.approx(before.total)
    name = dataset.stocks[0].name
    number = forecast(dataset, replace(plain, overrides=(Override(2026, name, "1.3", None, 9e6, "why"),)))
    assert number.upper - number.total == pytest.approx(before.upper - before.total)
    model = forecast(dataset, replace(plain, overrides=(Override(2026, name, "1.3", "sibling", None, "why"),)))
    age = model.inputs.ages.index("1.3")
    assert model.distribution.interval.scale[age, -1] == pytest.approx(model.members["sibling"].spread[0, age, -1])


def test_four_equal_ages_give_half_the_relative_width_of_one():
    values = [1_000, 1_200, 900, 1_100, 950, 1_050]
    rows = [row for age in ("0.4", "1.3", "2.2", "3.1") for row in series("A", age, 2000, values)]
    table = forecast(dataset_of(rows), Settings(method="weighted", interval="symmetric")).table
    width = (table["upper"] - table["lower"]) / table["forecast"]
    assert width.iloc[-1] == pytest.approx(width.iloc[0] / 2)
