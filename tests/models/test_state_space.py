"""The state-space method. Only the first three tests sample, and they share one compiled sampler."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from forecast_core import InputError, Settings, cache, forecast, progress
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import pipeline, stages
from forecast_core.models.state_space import fits, stored_fits
from forecast_core.models.state_space.observations import observe
from forecast_core.models.state_space.posterior import CHAINS, CHECKED, DRAWS
from forecast_core.topics.state_space.exhibits import (
    chances_table,
    convergence_checks,
    forecast_chart,
    hindcast_table,
    hindcasts_chart,
    maturity_chart,
    parameter_table,
    percentile_table,
    productivity_chart,
    ricker_chart,
)
from forecast_core.topics.state_space.numbers import stock_forecasts
from forecast_core.topics.state_space.sentences import fits_stamp, headline, track_record
from tests.state_space_truth import EUROPEAN_AGES, YEAR, normal_posterior, simulate_stock
from tests.support import ROOT, dataset_of, only_rows, runcast, series

METHOD = Settings(method="state-space")
TRUTH = simulate_stock(0, ages=EUROPEAN_AGES)
ONE = dataset_of(TRUTH.rows)
TWO = dataset_of(TRUTH.rows + simulate_stock(1, ages=EUROPEAN_AGES, name="Second").rows)


def restart():
    """Forget everything but the disk."""
    cache.clear()
    stored_fits._unsaved.clear()


@pytest.fixture(autouse=True)
def fresh():
    restart()


@pytest.fixture
def sampler(monkeypatch):
    class Sampler:
        years, faults = [], {}

        def __call__(self, seen, report):
            self.years.append(seen.year)
            return normal_posterior(seen, **self.faults.get(seen.year, {}))

    monkeypatch.setattr(fits, "_sample", stand_in := Sampler())
    return stand_in


def seen_in(dataset, year=YEAR, **settings):
    chosen = pipeline.resolve(dataset, replace(METHOD, **settings))
    return observe(stages.model_inputs(dataset, chosen, True), 0, year, chosen)


def test_a_simulated_stock_is_recovered_and_the_command_line_prepares_the_page(tmp_path):
    ONE.to_long().to_csv(file := tmp_path / "invented.csv", index=False)
    done = runcast("forecast", file, "--method", "state-space", "--format", "csv")
    assert done.code == 0 and "State-space fit of Invented for 2020" in done.err and "not converged" not in done.err
    restart()
    with progress.reporting(progress.refuse):
        fit = stock_forecasts(ONE, Settings())["Invented"].fit
    for name, value in TRUTH.parameters.items():
        assert 0.01 < np.mean(fit.posterior.parameter(name) < value) < 0.99, name
    for draws, value in zip(fit.draws(list(TRUTH.next_run)), TRUTH.next_run.values(), strict=True):
        assert 0.01 < np.mean(draws < value) < 0.99
    assert fit.posterior.parameter("sigma").std() < 0.1  # the prior's is 0.46

    rows = done.frame.query("stock == 'Invented'").set_index("age")
    shown = rows.loc["all", ["lower", "forecast", "upper"]].to_numpy(float)
    assert shown == pytest.approx(np.percentile(fit.total, [10, 50, 90]), abs=1)
    assert rows["forecast"].drop("all").sum() == pytest.approx(shown[1], abs=3)


def test_a_sampled_hindcast_equals_a_fresh_forecast_whatever_came_later(monkeypatch, tmp_path):
    first = forecast(only_rows(ONE, ONE.counts["year"] < YEAR - 1), METHOD).table
    monkeypatch.setenv("RUNCAST_HOME", str(tmp_path / "another"))
    later = ONE.counts.assign(value=ONE.counts["value"] * np.where(ONE.counts["year"] == YEAR - 1, 3, 1))
    again = forecast(replace(ONE, counts=later), replace(METHOD, sampled_hindcasts=1)).hindcasts
    columns = ["year", "forecast", "lower", "upper"]
    assert len(first) == 6 and np.array_equal(first[columns], again[columns])


def test_a_real_failure_is_tried_again_and_then_reported(monkeypatch):
    from forecast_core.models.state_space import sampling

    wild = sampling.Effort(acceptance=0.02, thinning=1)
    monkeypatch.setattr(sampling, "QUICK", wild)
    monkeypatch.setattr(sampling, "CAREFUL", wild)
    said = []
    with progress.reporting(lambda done, text: said.append((done, text))):
        assert "has not converged" in " ".join(forecast(ONE, METHOD).notes)
    assert "run again" in said[-1][1] and said == sorted(said, key=lambda each: each[0])


def test_r_hat_and_effective_draws_against_known_chains():
    from forecast_core.models.state_space.sampling import _mixing

    noise = np.random.default_rng(0).normal(size=(CHAINS, DRAWS // CHAINS))
    r_hat, effective = _mixing(noise)
    assert r_hat < 1.01 and effective == pytest.approx(DRAWS, rel=0.15)
    assert _mixing(noise + [[0], [0], [0], [1]])[0] > 1.05
    assert _mixing(noise * [[1], [1], [1], [4]])[0] > 1.05


def test_later_years_new_ages_and_other_stocks_do_not_reach_a_fit():
    extra = series("Invented", "3.3", 2010, [9e4] * 10) + series("Invented", "all", 2010, [0.5] * 10, "run_cv")
    older = simulate_stock(2, years=60, name="Older").rows
    cut = seen_in(only_rows(ONE, ONE.counts["year"] < 2010), 2010)
    whole = seen_in(dataset_of(TRUTH.rows + extra + older), 2010)
    assert (cut.digest, cut.mix) == (whole.digest, whole.mix)


def test_the_window_drops_early_runs_and_keeps_their_spawners():
    seen = seen_in(ONE, window="recent", recent_start=2000)
    assert seen.runs == 20 and seen.years[0] == 1994
    spawners = ONE.counts.query("measure == 'spawners' and year >= 1994")["value"]
    assert np.array_equal(seen.spawners[:-1], spawners)


def test_errors_come_from_the_data_where_given_and_else_from_the_settings():
    escapement = ONE.counts.query("measure == 'spawners' and year == 2018")["value"].item()
    given = {"run_cv": (2019, 0.3), "age_sample": (2019, 0), "escapement_cv": (2018, 0.3)}
    given |= {"harvest": (2018, escapement), "harvest_cv": (2018, 0.4)}
    rows = [("Invented", measure, year, "all", value) for measure, (year, value) in given.items()]
    seen = seen_in(dataset_of(TRUTH.rows + rows), run_cv=0.2, escapement_cv=0.05, age_sample=40)
    assert seen.run_cv[-4:-1] == pytest.approx([0.2, 0.25, 0.3])  # two equal parts: √(0.3² + 0.4²) / 2
    assert seen.escapement_cv[-4:-1] == pytest.approx([0.05, 0.3, 0.05])
    assert list(seen.age_sample[-3:-1]) == [40, 0]


def test_spawners_are_the_run_less_the_harvest_where_they_were_not_counted():
    rows = [*series("A", "4", 2000, [70] * 20), *series("A", "5", 2000, [30] * 20)]
    seen = seen_in(dataset_of(rows + series("A", "all", 2000, [60] * 20, "harvest")))
    assert list(seen.spawners[5:-1]) == [40] * 20


def test_rare_ages_share_one_class_and_still_add_up(sampler):
    rare = series("Invented", "1.1", 1980, [30] * 40) + series("Invented", "2.4", 1980, [10] * 40)
    rows = forecast(dataset_of(TRUTH.rows + rare), METHOD).table.query("stock == 'Invented'").set_index("age")
    assert rows["forecast"][["1.1", "2.4", "2.2", "all"]].to_numpy() == pytest.approx([750, 250, 1000, 5000], rel=0.02)
    chosen = forecast(dataset_of(TRUTH.rows + rare), replace(METHOD, ages=("1.2", "1.3")))
    assert (chosen.total, chosen.upper) == pytest.approx((2000, 2000 + 1.2816 * 100 * 2**0.5), rel=0.01)
    assert sampler.years == [YEAR]


def test_ranges_add_independent_stocks_and_follow_an_override(sampler):
    result = forecast(TWO, METHOD)
    assert result.upper - result.total == pytest.approx(1.2816 * 100 * 8**0.5, rel=0.1)
    assert "independently" in result.combined.notes[0] and result.distribution.n[-1, -1] == 40
    tripled = forecast(TWO, replace(METHOD, overrides=[(YEAR, "Second", "1.2", None, 3000, "a test")]))
    upper = tripled.limits_in(by_age=True)[1]
    assert upper[tripled.hierarchy.row[Aggregate("age", "Second", "1.2")]] == pytest.approx(3 * 1128, rel=0.02)
    assert upper[tripled.hierarchy.row[TOTAL_RUN]] == pytest.approx(10_000 + 1.2816 * 100 * 16**0.5, rel=0.01)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([row for row in TRUTH.rows if row[1] == "return"], "spawner counts for 5 broods that have returned and has 0"),
        ([row for row in TRUTH.rows if row[2] >= 2012], "10 years of returns by age and has 8"),
        (series("Invented", "all", 2000, range(50, 70)), "no returns by age"),
        (series("Invented", ".2", 2000, range(50, 70)), "years from brood to return"),
        (series("Invented", "2", 1980, [0, 90, 90] * 14), "often zero"),
        ([*TRUTH.rows, ("Invented", "run_cv", 2001, "all", 15)], "run_cv in 2001 is 15 and must be a fraction"),
    ],
)
def test_a_stock_that_lacks_something_is_told_why(sampler, rows, reason):
    with pytest.raises(InputError, match=f"cannot be fitted to Invented: .*{reason}"):
        forecast(dataset_of(rows), METHOD)
    assert not sampler.years


def test_nothing_is_sampled_unasked_and_a_fit_is_made_once(sampler):
    with progress.reporting(progress.refuse), pytest.raises(progress.NotPrepared):
        forecast(ONE, METHOD)
    assert not sampler.years
    first = forecast(ONE, METHOD)
    restart()
    with progress.reporting(progress.refuse):
        assert forecast(ONE, replace(METHOD, correction="average", level=0.9)).total == first.total
        together = stock_forecasts(TWO, Settings())
        assert np.median(together["Invented"].fit.total) == pytest.approx(first.total)
        for unprepared in (lambda: together["Second"].fit, lambda: forecast(ONE, replace(METHOD, run_cv=0.2))):
            with pytest.raises(progress.NotPrepared):
                unprepared()


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda path: path.write_bytes(path.read_bytes()[:5000] + b"0000" + path.read_bytes()[5004:]),
        lambda path: np.savez(path, **dict(np.load(path)) | {"format": 2}),
        lambda path: np.savez(path, **dict(np.load(path)) | {"forecast": np.array([{}])}),
    ],
    ids=["empty", "cut short", "altered", "newer", "pickled"],
)
def test_a_damaged_fit_is_made_again(sampler, home, damage):
    first = forecast(ONE, METHOD).total
    (path,) = (home / "state-space").iterdir()
    damage(path)
    restart()
    assert forecast(ONE, METHOD).total == first and len(sampler.years) == 2 and stored_fits.read(path)


def test_a_fit_that_cannot_be_saved_is_kept_in_memory(sampler, home):
    home.write_text("a file where the folder should be")
    said = []
    with progress.reporting(lambda done, text: said.append(text)):
        first = forecast(ONE, METHOD).total
    assert "cannot be saved" in said[-1]
    cache.clear()
    with progress.reporting(progress.refuse):
        assert forecast(ONE, METHOD).total == first


def test_the_stored_format_is_still_read_and_the_oldest_fits_go_first(monkeypatch):
    fixture = ROOT / "tests/fixtures/state_space_fit_v1.npz"
    stored = stored_fits.read(fixture)
    assert stored.forecast.tolist() == [[10, 1], [20, 2], [30, 3]] and stored.parameter("phi")[0] == 0.5
    monkeypatch.setattr(stored_fits, "MAX_BYTES", 2.5 * fixture.stat().st_size)
    for when, key in enumerate("ab"):
        stored_fits.write(stored_fits.path_of(key), stored)
        os.utime(stored_fits.path_of(key), (when, when))
    stored_fits.touch(stored_fits.path_of("a"))
    stored_fits.write(stored_fits.path_of("c"), stored)
    assert sorted(path.stem for path in stored_fits.path_of("a").parent.iterdir()) == ["a", "c"]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"r_hat": np.full(len(CHECKED), 1.3)}, "runs of the sampler disagree (R-hat 1.30)"),
        ({"r_hat": np.full(len(CHECKED), np.nan)}, "runs of the sampler disagree"),
        ({"effective": np.full(len(CHECKED), 35)}, "too few independent draws (35)"),
        ({"divergences": np.array([40, DRAWS])}, "lost its way in 40 of 3,200 steps"),
    ],
)
def test_a_fit_that_has_not_converged_says_so_beside_its_number(sampler, fault, words):
    sampler.faults = {YEAR: fault, YEAR - 2: fault}
    now, past = forecast(ONE, replace(METHOD, sampled_hindcasts=2)).combined.notes
    assert now.startswith("Do not rely on the 2020 forecast for Invented") and words in now
    assert past.endswith("have not converged: Invented 2018.")
    one = stock_forecasts(ONE, Settings())["Invented"]
    assert "has not converged" in headline(one) and words in fits_stamp(one, [one.fit])
    assert list(hindcast_table(one).frame["Fit"] == "Converged") == [True, True, True, False, True]
    assert "the mean return stands in" in " ".join(forecast(ONE, Settings(method="bayesian-ricker")).notes)


def test_the_tables_and_charts_of_one_stock(sampler):
    one = stock_forecasts(ONE, Settings())["Invented"]
    total = percentile_table(one).frame.set_index("Age").loc["All ages"]
    normal = [-1.96, -1.645, -1.282, -0.674, 0.674, 1.282, 1.645, 1.96]
    assert total.to_numpy() == pytest.approx([4000, 4000, 200, *(4000 + 200 * np.array(normal))], abs=25)
    assert one.percent_above(4200) == pytest.approx(15.9, abs=2)
    runs = ONE.counts.query("measure == 'return' and year >= 2015").groupby("year")["value"].sum()
    assert hindcast_table(one).frame["Actual"].to_numpy() == pytest.approx(runs.to_numpy())
    assert "held the run in 0 of 5" in track_record(one)
    assert all(build(one).text for build in (chances_table, convergence_checks, parameter_table))
    drawn = (
        forecast_chart,
        hindcasts_chart,
        ricker_chart,
        productivity_chart,
        maturity_chart,
    )
    assert all(draw(one).data for draw in drawn)


def test_the_hindcast_command_fits_only_the_years_asked_for(sampler):
    done = runcast("hindcast", "simulated", "--method", "state-space", "--from", 2023, "--format", "csv")
    assert list(done.frame.query("stock == 'Total'")["year"]) == [2023, 2024, 2025]
    assert sorted(sampler.years) == sorted([2023, 2024, 2025] * 9) and done.frame["upper"].notna().all()


@pytest.mark.parametrize("missing", ["numpyro", "forecast_core.models.state_space.sampling"])
def test_without_the_library_the_method_says_why_and_the_rest_works(monkeypatch, missing):
    monkeypatch.setitem(sys.modules, missing, None)
    done = runcast("forecast", "simulated", "--method", "state-space")
    assert done.code == 2 and "needs NumPyro and JAX" in done.err
    assert runcast("forecast", "simulated").code == 0


def test_the_library_is_not_imported_until_a_fit_is_sampled():
    code = "import sys, forecast_core.cli, forecast_core.topics.state_space.exhibits; sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
