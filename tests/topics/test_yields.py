"""Goal reviews, against ADF&G's own results and against stocks whose truth is known."""

import io
import subprocess
import sys

import docx
import numpy as np
import pytest

from forecast_core import Settings, forecast, load
from forecast_core.engine import escapement
from forecast_core.export import goal_review
from forecast_core.settings import Proposal
from forecast_core.topics import yields
from forecast_core.topics.yields import numbers, sentences, simulation
from tests.pages.support import html_of, stored, visit
from tests.support import ROOT, dataset_of, runcast, series, shared


def printed(*args):
    outcome = runcast("goals", *args, "--format", "csv")
    assert outcome.code == 0, outcome.err
    return outcome.frame.set_index(["stock", "quantity"])


def review_of(dataset, **settings):
    return next(iter(numbers.reviews(dataset, Settings(**settings)).values()))


def invented(beta, goal=(40_000, 80_000), sigma=0.3):
    """Returns at age 4 from a Ricker curve with a = 1.5, and a fishery that takes 30 to 70%."""
    random, spawners, returns = np.random.default_rng(4), [3e4, 9e4, 5e4, 7e4], []
    for brood in range(40):
        returns.append(spawners[brood] * np.exp(1.5 - beta * spawners[brood] + random.normal(0, sigma)))
        spawners.append(min(returns[-1] * random.uniform(0.3, 0.7), random.uniform(2e4, 2e5)))
    facts = [("Elk", f"goal_{end}", None, "all", fish) for end, fish in zip(("lower", "upper"), goal, strict=True)]
    return dataset_of(series("Elk", "4", 1984, returns) + series("Elk", "all", 1980, spawners, "spawners") + facts)


@pytest.mark.parametrize(("last", "smsy"), [(2015, (381_647, 285_562, 575_419)), (2005, (361_410, 255_782, 570_441))])
def test_igushiks_smsy_is_that_of_egprocess(last, smsy):
    rows = printed(shared("goals", "Igushik.csv"), "--from", 1963, "--to", last).loc["Igushik"]
    assert rows.loc["smsy", "estimate"] == pytest.approx(smsy[0], rel=0.05)
    assert list(rows.loc["smsy", ["lower", "upper"]]) == pytest.approx(smsy[1:], rel=0.12)


def test_igushiks_yield_profile_is_that_of_egprocess():
    curve = review_of(load(shared("goals", "Igushik.csv")), broods_to=2015).curve
    optimal, overfishing = curve.shown.profiles(np.array([150e3, 200e3, 300e3, 400e3, 500e3]), (0.9,))
    assert list(optimal[0]) == pytest.approx([0.005, 0.106, 0.802, 0.915, 0.651], abs=0.12)
    assert (overfishing[0, 0], overfishing[0, -1]) == pytest.approx((0.995, 0), abs=0.02)


def test_chilkoot_needs_no_ages_and_matches_with_the_mean_correction():
    rows = printed(shared("goals", "Chilkoot.csv"), "--set", "mean_correction=on").loc["Chilkoot", "estimate"]
    assert list(rows[["ln_alpha", "beta", "phi", "smsy"]]) == pytest.approx([1.656, 1.378e-5, 0.589, 53_507], rel=0.05)


def test_a_brood_waits_for_its_major_ages_but_not_for_a_rare_one():
    rows = [row for age, fish in (("4", 600), ("5", 390), ("6", 10)) for row in series("A", age, 2004, [fish] * 10)]
    broods = review_of(dataset_of(rows + series("A", "all", 1998, [300] * 16, "spawners"))).broods
    assert list(broods.years[broods.complete]) == list(range(2000, 2009))
    assert list(broods.recruits[broods.complete]) == [1000] * 8 + [990]


def test_with_no_errors_the_simulated_catch_is_the_curves_yield():
    broods, aim = 5 + simulation.YEARS, 60_000.0
    shares = np.broadcast_to(np.array([0, 0, 0.1, 0.5, 0.4])[:, None], (broods, 5, 1))
    world = simulation.Futures(np.full(5, aim), np.full((broods, 1), 1.5), np.array([1e-5]), shares, np.zeros((30, 1)))
    catch = simulation.simulate(world, lambda run, miss: np.minimum(aim, run)).catch
    assert catch == pytest.approx(np.full((30, 1), aim * np.exp(1.5 - 1e-5 * aim) - aim))


def test_the_long_run_divides_a_run_as_next_seasons_forecast_does():
    result = forecast(invented(1e-5), Settings(method="ensemble", proposal=(Proposal("Elk", 50_000, 150_000),)))
    runs = np.geomspace(1e4, 1e6, 9)
    for proposed in (False, True):
        expected = escapement.divided(result, runs[:, None], -1, proposed=proposed).escapement[:, 0]
        assert simulation._fishery(result, 0, proposed)(runs, np.zeros(9)) == pytest.approx(expected)


def test_both_goals_meet_the_same_futures_and_far_too_few_spawners_cost_catch():
    def comparison(lower, upper):
        result = forecast(invented(1e-5), Settings(method="ensemble", proposal=(Proposal("Elk", lower, upper),)))
        assert [slide.key for slide in yields.slides(result)] == ["long-run"]
        assert "Years below the goal go from" in yields.slide_remark(result, "long-run")
        return numbers.reviews(result, result.settings)["Elk"].comparison

    assert comparison(40_000, 80_000).measures["mean_catch"].change == (0, 0, 0)
    starved = comparison(2_000, 6_000)
    assert starved.measures["mean_catch"].change.upper < 0 < starved.catch_change.lower[0]
    assert starved.measures["below_todays_goal"].proposal.estimate > 0.95


def test_with_no_peak_no_goal_is_offered_anywhere(tmp_path):
    dataset = invented(0, sigma=0.5)
    review = review_of(dataset)
    word = docx.Document(io.BytesIO(goal_review.write((review,), (review,))))
    cells = [cell.text for table in word.tables for cell in table.columns[0].cells]
    dataset.to_long().to_csv(file := tmp_path / "elk.csv", index=False)
    page = html_of(visit("goals", data=stored(dataset)))
    for text in (" ".join([*(part.text for part in word.paragraphs), *cells]), runcast("goals", file).out, page):
        assert "show no peak in yield" in text
        assert "yields most at" not in text and "Smsy:" not in text and "likely gives" not in text
    rows = printed(file).loc["Elk"]
    assert rows.loc["has_peak", "estimate"] == 0 and "optimal_range" not in rows.index


@pytest.mark.parametrize(
    ("smallest", "counted_by", "goal"), [(1, "weir", (16, 66)), (1, "survey", (21, 61)), (50, "weir", (55, 115))]
)
def test_escapements_alone_take_the_percentiles_of_their_tier(smallest, counted_by, goal):
    dataset = dataset_of(series("A", "all", 1920, range(smallest, smallest + 101), "spawners"))
    assert review_of(dataset, counted_by=counted_by).percentiles[:2] == pytest.approx(goal)


def test_the_page_offers_percentiles_unless_the_harvest_is_heavy():
    counts = series("A", "all", 2000, range(100, 2100, 100), "spawners")
    assert "percentile method gives A a goal of" in html_of(visit("goals", data=stored(dataset_of(counts))))
    fished = dataset_of(counts + series("A", "all", 2000, range(100, 2100, 100), "harvest"))
    assert sentences.headline(review_of(fished)).startswith("No goal is offered for A: 50% of its run")


def test_fish_above_the_goal_are_counted_against_the_goal_of_their_day():
    rows = series("A", "all", 2000, [900, 1500, 1500, 2500], "spawners") + series(
        "A", "all", 2001, [6, 5], "mean weight"
    )
    rows += [("A", "goal_upper", 2000, "all", 1000), ("A", "goal_upper", 2002, "all", 2000)]
    record = review_of(dataset_of(rows)).record
    assert (list(record.excess), list(record.pounds)) == ([0, 500, 0, 500], [0, 3000, 0, 2500])


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--propose", "Alder (simulated)=5"], "STOCK=LOWER:UPPER"),
        (["--propose", "Alder (simulated)=9:5"], "cannot be above"),
        (["--propose", "Oak=1:5"], "no stock 'Oak'"),
        (["--from", 2015], "a curve takes 10"),
    ],
)
def test_the_command_says_what_is_wrong(args, message):
    outcome = runcast("goals", "simulated", *args)
    assert outcome.code == 2 and message in outcome.err


def test_the_command_imports_no_jax():
    code = "import sys, tests.support as s; sys.exit(s.runcast('goals', 'simulated').code or 'jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
