"""Odds, overrides and what-ifs, on data small enough to work by formula."""

import numpy as np
import pytest
from scipy.stats import t

from forecast_core import InputError, Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.stamp import stamp
from forecast_core.engine import summary
from forecast_core.export import briefing
from forecast_core.settings import WhatIf
from forecast_core.topics.goals.exhibits import endings, harvest_risks
from forecast_core.topics.harvest.numbers import possible_catches
from forecast_core.topics.hindcasts.exhibits import ranges_held
from forecast_core.topics.run.exhibits import by_river
from forecast_core.topics.run.explanation import model_shares
from forecast_core.topics.what_if.numbers import changeable_counts, differences
from tests.support import QUICK_METHODS, dataset_of, series

RUNS = np.array([1000.0, 1200, 900, 1300, 800, 1100, 1050, 950])
ERRORS = np.array([RUNS[:year].mean() - RUNS[year] for year in range(3, 8)])
RUN = t(df=3, loc=RUNS.mean(), scale=np.sqrt((ERRORS**2).sum() / 3))
ALDER = "Alder (simulated)"


@pytest.fixture
def creek():
    goals = [("A", "goal_lower", None, "all", 600), ("A", "goal_upper", None, "all", 1000)]
    return forecast(
        dataset_of(series("A", "all", 2000, RUNS) + goals),
        Settings(correction="none", interception_share=0.1, interval="symmetric"),
    )


def test_odds_follow_the_t_distribution_of_the_range(creek):
    assert summary.percent_above(summary.possible_runs(creek), 1200) == pytest.approx(100 * RUN.sf(1200), abs=0.1)
    assert summary.percent_above(possible_catches(creek), 300) == pytest.approx(100 * RUN.sf(1100), abs=0.1)
    shortfall = endings(creek).frame.squeeze()
    assert shortfall["Short with no fishing"] == pytest.approx(100 * RUN.cdf(600 / 0.9), abs=0.1)
    risks = harvest_risks(creek, (333.0,)).frame.set_index("If the inshore catch is")
    assert risks.loc[333, "Chance below goal"] == pytest.approx(100 * RUN.cdf(1133 / 0.9), abs=0.1)
    assert risks.loc[333, "Escapement left"] == pytest.approx(0.9 * RUNS.mean() - 333)


def test_the_scores_of_past_ranges(creek):
    past = creek.hindcasts.query("stock == 'Total'").dropna()
    row = ranges_held(creek, TOTAL_RUN, range(2000, 2008)).frame.squeeze()
    assert past.eval("lower <= actual <= upper").all()
    assert row[["Cases", "Held", "Interval score"]].tolist() == pytest.approx(
        [2, 100, (past["upper"] - past["lower"]).mean()]
    )


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_every_method_gives_odds_and_a_briefing(simulated, method):
    result = forecast(simulated, Settings(method=method))
    assert summary.percent_above(summary.possible_runs(result), result.upper) == pytest.approx(10, abs=0.2)
    assert sum(model_shares(result, ALDER).values()) == pytest.approx(1)
    screens = briefing.slides(result)
    assert {"forecast", "catch", "harvest", "record", "risks"} <= {screen.key for screen in screens}
    assert all("nan" not in screen.sentence() and screen.chart.build().data for screen in screens)


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_a_number_override_is_final_marked_and_inside_its_range(simulated, method):
    plain = forecast(simulated, Settings(method=method))
    result = forecast(
        simulated, Settings(method=method, overrides=[(2026, ALDER, "1.2", None, 5e7, "Smolts were huge")])
    )
    before, after = (each.table.set_index(["stock", "age"])["forecast"] for each in (plain, result))
    assert after[ALDER, "1.2"] == 5e7
    assert result.total == pytest.approx(plain.total - before[ALDER, "1.2"] + 5e7)
    assert result.table.dropna(subset="lower").eval("0 <= lower <= forecast <= upper").all()
    marked = [where for where in by_river(result).frame["Where"] if where.endswith("*")]
    assert marked == ["Headland district*", f"{ALDER}*", "Total*"]
    assert "Smolts were huge" in stamp(result)
    assert result.hindcasts.equals(plain.hindcasts)


def test_a_model_override_replaces_the_mix_in_its_own_year_only(simulated):
    chosen = [(2026, ALDER, "1.2", "mean", None, "Cycle has ended")]
    result = forecast(simulated, Settings(overrides=chosen))
    returns = simulated.counts.query("stock == @ALDER and measure == 'return' and age == '1.2' and year >= 1978")
    assert result.unadjusted.forecast[result.hierarchy.row[Aggregate("age", ALDER, "1.2")], -1] == pytest.approx(
        returns["value"].mean()
    )
    assert forecast(simulated, Settings(year=2025, overrides=chosen)).alerts == ()
    with pytest.raises(InputError, match="a reason"):
        Settings(overrides=[(2026, ALDER, "1.2", "mean", None, " ")])


def test_what_if_a_goal_or_a_predictor_were_different(creek):
    counts = changeable_counts(creek, "A")
    assert {label: count.value for label, count in counts.items()} == {"Run in 2007": 950}

    counts["Escapement goal"] = WhatIf("A", "goal", None, "all", 800)

    def change(label, value):
        result = forecast(creek.dataset, Settings(correction="none", what_if=[counts[label]._replace(value=value)]))
        assert ("Proposal" if "goal" in label else "What if") in stamp(result)
        return differences(result, creek).iloc[-1][["Run change", "Surplus change"]].tolist()

    assert change("Escapement goal", 900) == [0, -100]
    assert change("Run in 2007", 1750) == [100, 100]


def test_a_forecast_far_above_the_record_is_flagged(simulated):
    result = forecast(simulated, Settings(overrides=[(2026, ALDER, "1.2", None, 1e9, "A slip of the finger")]))
    assert f"more than 2 times the largest run on record for {ALDER}" in stamp(result)
