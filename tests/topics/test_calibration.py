"""Track records and the check of past odds, against counts made from the public tables."""

import numpy as np
import pytest

from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.settings import CORRECTIONS
from forecast_core.topics.goals.numbers import endings, record
from forecast_core.topics.goals.sentences import odds_in_words, real_shortfalls
from forecast_core.topics.hindcasts.calibration import PERCENTS, percent_below
from forecast_core.topics.hindcasts.exhibits import (
    BIAS,
    by_correction,
    odds_against_outcomes,
)
from forecast_core.topics.hindcasts.numbers import hindcast_record, records_as_issued
from forecast_core.topics.hindcasts.sentences import odds_record, partly_counted, track_record_headline
from tests.support import dataset_of, series

RUNS = np.random.default_rng(8).lognormal(7, 0.4, (2, 30)).round()
GOALS = {"A": 800, "B": 1000}
ROWS = series("A", "all", 1990, RUNS[0]) + series("B", "all", 1990, RUNS[1])
GOAL_ROWS = [(name, "goal_lower", None, "all", goal) for name, goal in GOALS.items()]
YEARS = range(2005, 2020)


@pytest.fixture(scope="module")
def creeks():
    return forecast(dataset_of(ROWS + GOAL_ROWS))


def test_a_shortfall_with_no_fishing_is_given_for_the_rivers_with_goals():
    result = forecast(dataset_of(ROWS + GOAL_ROWS[:1]))
    percent = 100 * (result.draws["A"] < 800).mean()
    assert endings(result)["shortfall"].to_dict() == pytest.approx({"A": percent})
    assert f"{percent:.0f}% for A." in real_shortfalls(result)
    assert real_shortfalls(forecast(dataset_of(ROWS))) is None


@pytest.mark.parametrize(
    ("percent", "words"),
    [(0.2, "less than 1 in 100"), (5, "1 in 20"), (21, "1 in 5"), (50, "1 in 2"), (66, "2 in 3"), (90, "9 in 10")],
)
def test_odds_in_words(percent, words):
    assert odds_in_words(percent) == words


def test_past_shortfall_odds_are_those_of_each_years_own_forecast(creeks):
    short = [forecast(creeks.dataset, Settings(year=year)).draws < list(GOALS.values()) for year in YEARS]
    came = list(GOALS.values()) > RUNS[:, 15:].T
    cases = record(creeks, TOTAL_RUN, YEARS)
    assert len(cases) == 30 and cases["ended_shortfall"].sum() == came.sum()
    assert cases["shortfall"].sum() == pytest.approx(sum(year.mean().sum() for year in short))


def test_runs_inside_below_and_above_their_ranges_are_counted(creeks):
    past = creeks.hindcasts.query("year >= 2005 and stock != 'Total'")
    below, above = past.eval("actual < lower").sum(), past.eval("actual > upper").sum()
    table = odds_against_outcomes(creeks, TOTAL_RUN, YEARS).frame.set_index("Event")
    assert list(table.loc["Each river: inside the 80% range"]) == pytest.approx([30, 24, 30 - below - above])
    assert list(table.loc["Each river: above the 80% range"]) == pytest.approx([30, 3, above])
    curve = dict(zip(PERCENTS, percent_below(creeks, None, YEARS), strict=True))
    assert [curve[10], curve[90]] == pytest.approx([100 * below / 30, 100 - 100 * above / 30])


def test_years_with_no_range_give_no_odds_to_check(creeks):
    early = range(1990, 1995)
    assert odds_record(creeks, TOTAL_RUN, early) is None
    assert record(creeks, TOTAL_RUN, early).empty


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_the_corrections_table_scores_what_the_headline_does(simulated, correction):
    result = forecast(simulated, Settings(correction=correction))
    past = result.hindcasts.query("stock == 'Total' and year in @YEARS")
    bias = 100 * (past["forecast"] / past["actual"] - 1).mean()
    table = by_correction(forecast(simulated), TOTAL_RUN, YEARS).frame.set_index("Correction")
    assert table.loc[CORRECTIONS[correction], BIAS] == pytest.approx(bias)
    headline = track_record_headline(hindcast_record(result, TOTAL_RUN).within(YEARS), TOTAL_RUN)
    assert f"ran {abs(bias):.0f}%" in headline


def test_a_total_is_scored_only_in_years_when_every_river_is_forecast_and_counted():
    issued = series("A", "all", 2016, [500] * 4, "issued: X") + series("B", "all", 2017, [700] * 3, "issued: X")
    stated = series("all", "all", 2015, [1500], "issued total: X") + series(
        "all", "all", 2018, [1300] * 2, "issued total: X"
    )
    result = forecast(dataset_of(ROWS[:-1] + issued + stated))
    assert hindcast_record(result, TOTAL_RUN).covered[-1] == 2018
    assert partly_counted(result, TOTAL_RUN, YEARS).startswith("2019 is left out")
    record = records_as_issued(result, TOTAL_RUN)["X, as issued"]
    known = ~np.isnan(record.forecast)
    assert dict(zip(record.covered, record.forecast[known], strict=True)) == {2015: 1500, 2017: 1200, 2018: 1300}
    assert list(record.actual[known]) == list(RUNS.sum(axis=0)[[25, 27, 28]])
