import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress, t

from forecast_core import Dataset, InputError, Settings, cache, forecast
from forecast_core.data.dataset import Interception
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.correction import model_errors
from forecast_core.engine.harvest import allocate
from forecast_core.settings import CORRECTIONS, as_text, changed, from_text
from forecast_core.topics.productivity.numbers import productivity
from forecast_core.topics.run.explanation import likely_misses
from forecast_core.topics.run.numbers import benchmarks
from tests.support import QUICK_METHODS, dataset_of, series

JACKS = [40, 90, 20, 70, 55, 30, 85, 60]
ADULTS = [5000, 4100, 8800, 2300, 6900, 5600, 2900, 8600]


def siblings(last_jacks, **settings):
    rows = series("A", "1.1", 2000, [*JACKS[:-1], last_jacks]) + series("A", "1.2", 2000, ADULTS)
    return forecast(dataset_of(rows), Settings(correction="none", **settings))


def status(result, model):
    return result.predictions.query("year == @result.year and model == @model").iloc[0]


@pytest.mark.parametrize(
    ("jacks", "expected"),
    [(0, "no_predictor"), (19, "out_of_range"), (20, "used"), (90, "used"), (91, "out_of_range")],
)
def test_the_range_gate_includes_its_ends_and_the_mean_return_is_the_fallback(jacks, expected):
    result = siblings(jacks)
    line = linregress(np.log(JACKS[:-1]), np.log(ADULTS[1:]))
    fitted = np.exp(line.intercept) * jacks**line.slope
    assert status(result, "sibling")["status"] == expected
    assert result.total == pytest.approx(fitted if expected == "used" else np.mean(ADULTS))
    if jacks:
        assert status(result, "sibling")[["point", "p", "n"]].tolist() == pytest.approx([fitted, line.pvalue, 7])


def test_an_unusual_predictor_is_flagged_in_its_direction():
    assert [d.direction for n in (500, 1) for d in likely_misses(siblings(n)) if d.where == "A"] == [
        "larger",
        "smaller",
    ]


def test_smolts_are_matched_by_freshwater_age_and_year_at_sea(simulated):
    counts = simulated.counts.set_index(["stock", "measure", "age", "year"])["value"].sort_index()["Alder (simulated)"]
    smolts, adults = counts["smolts", "2"], counts["return", "2.3"].loc[1978:]
    line = linregress(np.log(smolts[adults.index - 3]), np.log(adults))
    ours = forecast(simulated).predictions.query("stock == 'Alder (simulated)' and age == '2.3' and model == 'smolt'")
    assert ours["point"].iloc[-1] == pytest.approx(np.exp(line.intercept) * smolts[2023] ** line.slope, rel=1e-8)


@pytest.mark.parametrize(("kind", "degree"), [("linear", 1), ("quadratic", 2), ("ar1", None)])
def test_error_models_agree_with_numpy(kind, degree):
    predicted, actual = np.random.default_rng(2).lognormal(16, 0.2, (2, 15))
    error = (predicted - actual)[:-1]
    if degree:
        expected = 1 - np.polyval(np.polyfit(np.arange(14), error, degree), 14) / predicted[-1]
    else:
        q = error / predicted[:-1]
        expected = 1 - np.polyval(np.polyfit(q[:-1], q[1:], 1), q[-1])
    assert model_errors(kind, predicted, predicted, actual).factor[-1] == pytest.approx(expected, rel=1e-8)


def test_only_the_chosen_sides_are_corrected(simulated):
    def corrected(**settings):
        factor = forecast(simulated, Settings(**settings)).correction.factor[:, -1]
        return {stock.side for stock, each in zip(simulated.stocks, factor, strict=True) if each != 1}

    assert corrected() == corrected(window="all") == {"East"}
    assert corrected(corrected_sides=("West",)) == {"West"}
    assert corrected(corrected_sides=()) == set()


def test_too_few_errors_means_no_correction_and_a_note():
    result = forecast(dataset_of(series("A", "all", 2000, [10, 20, 30, 40, 50])))
    assert result.total == 30
    assert any("needs 3 earlier errors and has 2" in note for note in result.notes)


def test_the_interval_is_students_t_on_earlier_errors():
    runs = np.array([100.0, 120, 90, 130, 80, 110, 105, 95])
    errors = np.array([runs[:year].mean() - runs[year] for year in range(3, 8)])
    result = forecast(
        dataset_of(series("A", "all", 2000, runs)), Settings(correction="none", level=0.9, interval="symmetric")
    )
    half = t.ppf(0.95, 3) * np.sqrt((errors**2).sum() / 3)
    assert (result.lower, result.upper) == pytest.approx((runs.mean() - half, runs.mean() + half))


def test_a_run_below_its_goal_has_no_harvest_and_a_shortfall():
    harvest = allocate(np.array([300.0, 100]), np.array([100.0, 150]), Interception(0.1, "run"))
    assert [list(each) for each in (harvest.total, harvest.inshore, harvest.shortfall)] == [
        [200, 0],
        [170, 0],
        [0, 60],
    ]


def test_return_per_spawner_and_the_temperature_index(simulated):
    table = simulated.counts.pivot_table("value", "year", ["measure", "age"], aggfunc="sum")
    run, parents, warmth = table["return"].sum(axis=1), table["spawners", "all"], table.iloc[:, -1]
    share = table["return"].div(run, axis=0).mean()
    per_spawner = run / sum(
        share[age] * parents.shift(lag) for age, lag in {"1.2": 4, "1.3": 5, "2.2": 5, "2.3": 6}.items()
    )
    index = (share["1.3"] + share["2.3"]) * warmth.shift(3) + warmth.shift(2) + warmth.shift(1)
    found = productivity(forecast(simulated))
    np.testing.assert_allclose(found.observed[: len(run)], per_spawner)
    assert found.correlation == pytest.approx(per_spawner.corr(index))
    assert found.correlation > 0.3
    assert per_spawner.loc[1978:].mean() > 1.3 * per_spawner.loc[:1977].mean()


def test_a_cyclic_river_is_compared_with_the_same_point_of_its_cycle(simulated):
    labels = [
        benchmarks(forecast(simulated), Aggregate("river", f"{name} (simulated)"))[-1].label
        for name in ("Alder", "Fir")
    ]
    assert ["5-year cycle" in label for label in labels] == [True, False]


@pytest.mark.parametrize("method", QUICK_METHODS)
@pytest.mark.parametrize("correction", CORRECTIONS)
def test_awkward_stocks_give_sound_numbers(simulated, method, correction):
    odd = {
        "Short": [5, 9, 4, 7, 6],
        "Constant": [500] * 31,
        "Zeros": [0] * 31,
        "Spike": [0] * 30 + [1e6],
        "New": [3, 4],
    }
    rows = [
        row
        for name, values in odd.items()
        for age in ("1.2", "1.3")
        for row in series(name, age, 2026 - len(values), values)
    ]
    dataset = Dataset.from_long(pd.concat([simulated.counts, dataset_of(rows).counts]))
    result = forecast(dataset, Settings(method=method, correction=correction))
    assert set(odd) - set(result.table["stock"]) == {"New"}
    assert any("New" in note for note in result.notes)
    table = pd.concat([result.hindcasts, result.table])
    assert np.isfinite(table["forecast"]).all() and (table["forecast"] >= 0).all()
    assert table.dropna(subset=["lower", "upper"], how="all").eval("0 <= lower <= forecast <= upper < inf").all()
    parts = result.table.query("age != 'all'")
    assert parts["forecast"].sum() == pytest.approx(result.total)


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_the_order_of_rows_changes_nothing(simulated, method):
    shuffled = Dataset.from_long(simulated.to_long().sample(frac=1, random_state=1))
    assert shuffled.with_daily(simulated.daily) == simulated
    before = forecast(simulated, Settings(method=method)).table
    cache.clear()
    pd.testing.assert_frame_equal(forecast(shuffled, Settings(method=method)).table, before)


def test_changing_the_correction_refits_nothing(simulated):
    one, other = (forecast(simulated, Settings(correction=kind, year=2011)) for kind in ("linear", "ar1"))
    assert one.members["sibling"] is other.members["sibling"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"year": 2027}, "returns up to 2025"),
        ({"year": 1975}, "Choose the All window"),
        ({"year": 1900}, "too short"),
        ({"method": "magic"}, "no method 'magic'"),
        ({"ages": ("9.9",)}, "no age 9.9"),
        ({"level": 80}, "from 0.5 to 0.99"),
    ],
)
def test_what_cannot_be_forecast_says_why(simulated, settings, message):
    with pytest.raises(InputError, match=message):
        forecast(simulated, Settings(**settings))


def test_settings_survive_an_address_and_garbled_ones_are_named():
    settings = Settings(year=1991, level=0.9, river_windows=(("A, b", "recent"),), corrected_sides=())
    text = {name: as_text(value) for name, value in changed(settings).items()}
    assert from_text(text | {"significance": "nan", "ages": "[["}) == (settings, ["ages", "significance"])
