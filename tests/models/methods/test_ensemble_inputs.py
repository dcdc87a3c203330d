"""What the ensemble makes of pinks, jacks, temperatures and other series."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import many_stocks
from benchmarks.stocks_data import stock_groups
from forecast_core import Settings, forecast
from forecast_core.data.dataset import JACKS, series_label
from forecast_core.data.season import grids, merge
from tests.support import dataset_of, only_rows, series, shared

ENSEMBLE = Settings(method="ensemble")


def late_error(rows, settings=ENSEMBLE):
    """The mean absolute error in logarithms over the last 20 years."""
    result = forecast(dataset_of(rows), settings)
    return np.abs(np.log(result.sums.forecast[-1] / result.actual[-1]))[-21:-1].mean()


@pytest.mark.parametrize("age", ["2", "0.1", "all"])
def test_odd_and_even_pinks_keep_their_own_levels(age):
    runs = np.tile([5e6, 1e5], 20) * np.random.default_rng(0).lognormal(0, 0.2, 40)
    assert late_error(series("A", age, 1985, runs)) < 0.3


def test_a_stock_with_no_ages_is_one_line_unless_the_user_says_otherwise():
    runs = 1e5 * np.exp(np.random.default_rng(1).normal(0, 0.2, 30).cumsum())
    dataset = dataset_of(series("A", "all", 1995, runs))
    for answer, form in (("no", ""), ("yes", "odd and even years apart")):
        rows = forecast(dataset, replace(ENSEMBLE, odd_even=answer)).predictions
        assert rows.query("model == 'long-level' and year == 2025")["form"].item() == form


def test_jacks_counted_apart_foretell_the_next_run():
    jacks = np.random.default_rng(2).lognormal(7, 0.7, 41)
    runs = series("A", "all", 1985, 20 * jacks[:-1])
    assert late_error(runs) > 0.4
    assert late_error([*runs, *series("A", "all", 1984, jacks, measure=JACKS)]) < 0.1


def test_assumed_ages_give_no_sibling_forecast():
    runs = np.random.default_rng(3).lognormal(11, 0.5, 30)
    dataset = dataset_of([row for age in "345" for row in series("A", age, 1995, runs)])
    dataset = dataset.with_stocks([replace(dataset.stocks[0], ages_assumed=True)])
    result = forecast(dataset, ENSEMBLE)
    assert not result.predictions.query("weight > 0")["model"].str.contains("sibling").any()


def test_a_telling_series_is_used_and_an_unrelated_one_only_if_chosen():
    random = np.random.default_rng(5)
    survey, unrelated = random.lognormal(1, 0.6, (2, 41))
    runs = series("A", "all", 1985, 1e5 * survey[:-1] * random.lognormal(0, 0.1, 40))
    alone = late_error(runs)
    assert late_error([*runs, *series("A", "all", 1984, survey, measure="Juveniles")]) < 0.4 * alone
    rainy = [*runs, *series("A", "all", 1984, unrelated, measure="Rainfall")]
    assert late_error(rainy) == alone
    chosen = forecast(dataset_of(rainy), replace(ENSEMBLE, covariates=[("Rainfall", 1)]))
    assert chosen.predictions.query("model == 'other-series' and year == 2025")["weight"].item() > 0.05
    assert "a regression on Rainfall" in chosen.combined.summary


def test_the_chosen_temperature_series_is_the_only_one_used():
    random = np.random.default_rng(4)
    near, far = random.normal(8, 1, (2, 62))
    runs = 1e6 * np.exp(0.3 * (near[:-2] + near[1:-1] - 16) + random.normal(0, 0.1, 60))
    rows = [*series("A", "all", 1965, runs), *series("all", "all", 1963, far, measure="temperature: Far")]
    both = [*rows, *series("all", "all", 1963, near, measure="temperature: Near")]
    dataset, chosen = dataset_of(both), replace(ENSEMBLE, temperature="temperature: Near")
    alone = only_rows(dataset, dataset.counts["measure"] != "temperature: Far")
    named = [*both, ("all", "ensemble temperature: Far", None, "all", 1)]
    assert forecast(dataset_of(named), chosen).total == pytest.approx(forecast(alone, chosen).total)
    assert late_error(both, chosen) < 0.85 * late_error(named)
    # With none named, the series that explains the errors earns its place, and the other changes nothing.
    assert forecast(dataset, ENSEMBLE).total == pytest.approx(forecast(dataset, chosen).total, rel=0.01)
    assert "temperature (Near)" in forecast(dataset, ENSEMBLE).combined.summary
    unrelated, none = (forecast(dataset_of(given), ENSEMBLE) for given in (rows, rows[:60]))
    assert unrelated.total == none.total
    assert "temperature" not in unrelated.combined.summary + none.combined.summary
    assert any("no allowance for temperature" in note for note in unrelated.notes)


def test_cold_bay_changes_no_hindcast_of_the_bay(bay):
    cold_bay = bay.counts["measure"].str.contains("Cold Bay")
    assert cold_bay.any()
    with_it, without = (forecast(dataset, ENSEMBLE).sums.forecast for dataset in (bay, only_rows(bay, ~cold_bay)))
    np.testing.assert_array_equal(with_it, without)


def test_a_missing_year_at_sea_is_named_and_can_be_typed_in(simulated):
    measure = simulated.ensemble_temperature
    latest = (simulated.counts["measure"] == measure) & (simulated.counts["year"] == 2025)
    lacking = only_rows(simulated, ~latest)
    result = forecast(lacking, ENSEMBLE)
    (note,) = [note for note in result.notes if note.subject == measure]
    assert "lacks 2025" in note and "Add a season, Temperatures" in note
    assert "allowance for temperature" in result.combined.summary

    grid = grids.temperatures(lacking)
    typed = grid.frame.set_index("Calendar year")
    assert typed.columns[0] == series_label(measure)
    typed.loc["2025", series_label(measure)] = simulated.counts.loc[latest, "value"].item()
    mended = forecast(merge.add(lacking, grid.changes(typed.reset_index())).dataset, ENSEMBLE)
    assert mended.total == pytest.approx(forecast(simulated, ENSEMBLE).total) and mended.total != result.total
    assert not [note for note in mended.notes if note.subject == measure]

    typed.loc["2025", series_label(measure)] = 46  # °F
    assert any("Check 46 in 2025" in text for text in merge.add(lacking, grid.changes(typed.reset_index())).cautions)


def test_an_added_file_cannot_displace_the_named_series(simulated):
    rows = [
        *series("all", "all", 1990, range(30), "temperature: A"),
        ("all", "ensemble temperature: A", None, "all", 1),
    ]
    added = merge.add(simulated, dataset_of(rows).to_long()).dataset
    assert added.ensemble_temperature == simulated.ensemble_temperature and "temperature: A" in added.measures


def test_twelve_columns_of_noise_seldom_move_a_real_forecast():
    groups = [
        group.dataset for group in stock_groups(shared("stocks", "returns.csv")) if len(group.dataset.stocks) == 1
    ]
    random, moves = np.random.default_rng(6), []
    for dataset in groups[:5] * 4:
        prices = [series("all", "all", 1950, random.lognormal(0, 0.4, 76), f"Price {n}") for n in range(12)]
        noisy = dataset.with_rows(dataset_of([row for price in prices for row in price]).to_long())
        moves.append(abs(forecast(noisy, ENSEMBLE).total / forecast(dataset, ENSEMBLE).total - 1))
    assert len(moves) == 20 and np.mean(np.array(moves) < 0.02) >= 0.9


def test_it_beats_the_best_simple_rule_on_many_real_stocks():
    every = [many_stocks.cases(group) for group in stock_groups(shared("stocks", "returns.csv"))]
    forecasts = [many_stocks.by_stock(many_stocks.whole_hindcast(each.group, "ensemble")) for each in every]
    ratios = many_stocks.log_ratios(every, forecasts)
    assert len(ratios) > 100
    assert np.exp(ratios.mean()) < 0.89
    assert all(ratios[species].mean() < 0 for species in ("sockeye", "pink", "chum", "chinook"))
