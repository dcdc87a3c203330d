"""The goals in force, the one model of escapement, and what a proposal does to next season."""

import numpy as np
import pandas as pd
import pytest

from forecast_core import InputError, Settings, forecast
from forecast_core.data import goal_table, stock_table
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.goals import goals_in_force
from forecast_core.inseason.season import follow
from forecast_core.reading.files import File
from forecast_core.storage.archive import Contents, pack, unpack
from forecast_core.topics.goals import numbers, sentences
from forecast_core.topics.harvest.numbers import harvest_estimate, harvest_rows
from forecast_core.topics.in_season.numbers import by_river
from tests.support import dataset_of, series

ENSEMBLE = Settings(method="ensemble")
RUNS = np.random.default_rng(4).lognormal(9, 0.3, 25).round()


def creek(*rows, escapements=3000):
    """Runs of about 8,000 in 2000-24, and a goal of 2,000 to 4,000."""
    goal = [("A", "goal_lower", None, "all", 2000), ("A", "goal_upper", None, "all", 4000)]
    counts = [*series("A", "all", 2000, RUNS), *series("A", "all", 2000, np.ones(25) * escapements, "spawners")]
    return dataset_of([*counts, *goal, *rows])


def test_the_goals_in_force_are_those_that_adfg_planned_for(bay):
    names = [stock.name for stock in bay.stocks]
    goals = goals_in_force(bay, [2022, 2025, 2026, 2027])
    assert goals.upper[names.index("Wood")] / 1e6 == pytest.approx([1.8, 2.94, 2.79, 3.02], abs=0.005)
    assert goals.upper[names.index("Nushagak")] / 1e6 == pytest.approx([0.9, 2.49, 2.61, 1.75], abs=0.005)
    past, igushik = goals_in_force(bay, [1983, 1984, 2000, 2001, 2014, 2015]), names.index("Igushik")
    assert list(past.upper[igushik] / 1e3) == [400, 250, 250, 300, 300, 400]
    assert list(past.assumed[igushik]) == [True, *[False] * 5] and past.assumed[names.index("Wood")].all()


def test_a_rule_reads_the_issued_forecast_or_else_runcasts():
    rule = [
        ("A", "goal_share_of_forecast: Office", 2021, "all", 0.1),
        ("A", "goal_forecast_threshold", 2021, "all", 5000),
    ]
    issued = series("A", "all", 2020, [9000, 9000, 5000], "issued: Office")
    result = forecast(creek(*rule, *issued), Settings(correction="none"))
    goals = goals_in_force(result, [2020, 2021, 2022, 2025])
    assert goals.upper[0] == pytest.approx([4000, 4900, 4000, 4000 + 0.1 * RUNS.mean()], abs=1)
    assert list(goals.by_own_forecast[0]) == [False, False, False, True]


def test_goals_by_year_are_edited_and_saved_and_todays_takes_over():
    dataset = creek(("A", "goal_upper", 2005, "all", 2500))
    table = goal_table.editable(dataset)
    assert goal_table.apply(dataset, table) is dataset
    table.loc[1] = ["A", "2010", None, "3.5k", None, None, None]
    saved = unpack(File("a.runcast", pack(Contents(goal_table.apply(dataset, table))))).dataset
    assert list(goals_in_force(saved, [2004, 2009, 2024, 2025]).upper[0]) == [4000, 2500, 3500, 4000]
    assert saved.measures == creek().measures and goal_table.apply(saved, table.iloc[:0]) == creek()
    for row, cause in (
        (["A", "2005", "1", "", "", "", ""], "already has a row for 2005"),
        (["A", "2012", "5000", "", "", "", ""], "from 2012: .* lower end above"),
        (["A", "soon", "1", "", "", "", ""], "row 3, From year"),
    ):
        table.loc[2] = row
        with pytest.raises(InputError, match=cause):
            goal_table.apply(dataset, table)


def test_a_proposal_moves_escapement_with_the_middle_as_far_as_the_run_allows():
    def proposing(lower, upper):
        return forecast(creek(escapements=RUNS / 2), Settings(correction="none", proposal=[("A", lower, upper)]))

    before, after = forecast(creek(escapements=RUNS / 2), Settings(correction="none")), proposing(2000, 6000)
    old, new = harvest_estimate(before), harvest_estimate(after)
    assert [new.run - old.run, new.escapement - old.escapement, new.catch - old.catch] == pytest.approx(
        [0, 1000, -1000]
    )
    assert harvest_estimate(proposing(2500, 3500)).catch == old.catch
    assert harvest_estimate(proposing(2000, None)).catch == old.catch
    assert harvest_estimate(proposing(1e5, 2e5)).catch == 0
    pd.testing.assert_frame_equal(*(harvest_rows(result, range(2010, 2025)) for result in (before, after)))
    assert any("assumed" in alert for alert in after.alerts)
    with pytest.raises(InputError, match="no smaller"):
        proposing(5, 4)


@pytest.mark.parametrize("lower, upper", [(2000, 6000), (3500, 6000), (1000, 2000)])
def test_a_goal_adopted_for_next_season_does_what_its_proposal_did(lower, upper):
    rule = [("A", "goal_share_of_forecast", 2020, "all", 0.1)]
    adoption = {"goal_lower": lower, "goal_upper": upper, "goal_share_of_forecast": 0}
    dated = [("A", measure, 2025, "all", value) for measure, value in adoption.items()]
    proposed = forecast(creek(*rule, escapements=RUNS / 2), Settings(proposal=[("A", lower, upper)]))
    adopted = forecast(creek(*rule, *dated, escapements=RUNS / 2))
    pd.testing.assert_frame_equal(numbers.endings(adopted), numbers.endings(proposed))
    pd.testing.assert_frame_equal(*(harvest_rows(result, range(2010, 2026)) for result in (adopted, proposed)))
    assert any("goal for 2025" in note and "assumed" in note for note in adopted.notes)


def test_an_edit_of_todays_goal_moves_no_escapement_and_says_so():
    dataset = creek(escapements=RUNS / 2)
    edited = forecast(stock_table.apply(dataset, stock_table.editable(dataset).assign(**{"Upper goal": 6000})))
    assert harvest_estimate(edited).escapement == harvest_estimate(forecast(dataset)).escapement
    assert any("moves no escapement" in note for note in edited.notes)


def test_a_first_goal_is_set_against_the_usual_escapement_and_not_next_seasons():
    dataset = dataset_of([*series("A", "all", 2000, RUNS), *series("A", "all", 2000, RUNS / 2, "spawners")])
    usual = np.exp(np.log(RUNS[-15:] / 2).mean())
    weak = {"overrides": [(2025, "A", "all", None, 3000, "a weak run")]}
    before, after = (
        harvest_estimate(forecast(dataset, Settings(**weak, proposal=proposal))).escapement
        for proposal in ([], [("A", usual - 500, usual + 500)])
    )
    assert after == pytest.approx(before)


def test_a_lower_goal_is_held_only_where_earlier_years_show_it():
    scatter = np.random.default_rng(1).lognormal(0, 0.4, 25)
    missed, held = (
        numbers.endings(forecast(creek(escapements=fish))).loc["A", "below"]
        for fish in (2200 * scatter, np.maximum(2200 * scatter, 2000))
    )
    assert missed == pytest.approx(100 * (2200 * scatter[-15:] < 2000).mean(), abs=15) and held < missed / 5


@pytest.mark.parametrize("proposal", [(), [("Wood", 1e6, 4e6), ("Kvichak", 2e6, 4e6)]])
def test_in_season_starts_from_the_preseason_escapement(bay, proposal):
    settings = Settings(method="ensemble", proposal=proposal)
    result, in_season = forecast(bay, settings), by_river(follow(bay, settings, 2027), 0).set_index("name")
    shown = numbers.endings(result).rename(columns={"escapement": "forecast"}).loc[in_season.index]
    columns = ["forecast", "lower", "upper", "below", "within", "above", "goal_lower", "goal_upper"]
    pd.testing.assert_frame_equal(in_season[columns], shown[columns], check_names=False)
    assert len(shown) == 9
    assert shown.loc["Wood", "forecast"] == harvest_estimate(result, Aggregate("river", "Wood")).escapement


def test_a_weir_alone_starts_from_the_preseason_escapement_too():
    escaped, days = RUNS / 2 * np.random.default_rng(2).lognormal(0, 0.2, 25), np.bartlett(32)[1:-1]
    counts = [
        ("A", "escapement", date, fish * day / days.sum())
        for year, fish in enumerate(escaped, 2000)
        for date, day in zip(pd.date_range(f"{year}-07-01", periods=30), days, strict=True)
    ]
    dataset = creek(escapements=escaped).with_daily(pd.DataFrame(counts, columns=["name", "measure", "date", "value"]))
    settings = Settings(method="ensemble", proposal=[("A", 2000, 6000)])
    shown, total = numbers.endings(forecast(dataset, settings)).loc["A"], follow(dataset, settings, 2025).total
    assert [total.forecast[0], total.lower[0], total.upper[0]] == pytest.approx(
        list(shown[["escapement", "lower", "upper"]])
    )


def test_the_2025_replay_ends_wood_within_its_goal(bay):
    season = follow(bay, ENSEMBLE, 2025)
    assert by_river(season, season.usual_days[-1]).set_index("name").loc["Wood", "within"] > 90


def test_the_chances_of_each_ending_have_held(bay):
    result, years = forecast(bay, ENSEMBLE), range(2005, 2026)
    cases = numbers.record(result, TOTAL_RUN, years)
    assert len(cases) == 189
    assert cases["above"].sum() == pytest.approx(cases["ended_above"].sum(), rel=0.2)
    assert cases["below"].sum() == pytest.approx(cases["ended_below"].sum(), abs=3)
    assert "have been too" not in sentences.record(result, TOTAL_RUN, years)
    assert "above the goal have been too small" in sentences.record(forecast(bay), TOTAL_RUN, years)
    assert "Wood" in sentences.judged_by_todays_goal(result, TOTAL_RUN, years)
    assert sentences.judged_by_todays_goal(result, Aggregate("river", "Igushik"), years) is None
