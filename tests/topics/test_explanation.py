"""The steps from the last run to the forecast add up, and credit each cause with its own fish."""

from dataclasses import replace

import pytest

from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import Aggregate
from forecast_core.settings import Override
from forecast_core.topics.rivers.sentences import river_explanation
from forecast_core.topics.run.explanation import Part, steps_from_last_run
from tests.engine.test_off_years import MIXED
from tests.support import QUICK_METHODS, dataset_of, only_rows, series

RIVER = Aggregate("river", "A")
# The means are 250 at age 4 and 50 at age 5, and age 6 is too rare to forecast.
SMALL = dataset_of(
    series("A", "4", 2000, [100, 200, 300, 400])
    + series("A", "5", 2000, [80, 60, 40, 20])
    + series("A", "6", 2003, [3])
)


def test_each_age_and_an_override_by_hand():
    settings = Settings(method="mean", overrides=(Override(2004, "A", "5", None, 90, "A hunch"),))
    assert [(step.label, step.fish) for step in steps_from_last_run(forecast(SMALL, settings), RIVER)] == [
        ("2003 run", 423),
        ("Age 4", -150),
        ("Age 5", 30),
        ("Ages not forecast", -3),
        ("Overrides", 40),
        ("2004 forecast", 340),
    ]


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_steps_add_up_for_every_place_with_a_river_uncounted(simulated, method):
    counts, names = simulated.counts, [stock.name for stock in simulated.stocks]
    year = forecast(simulated).year
    dataset = only_rows(simulated, (counts["stock"] != names[1]) | (counts["year"] < year - 1))
    plain = Settings(method=method, correction="average")
    result = forecast(
        dataset, replace(plain, overrides=(Override(year, names[0], "1.3", "last-year", None, "A test"),))
    )
    for place in (*result.hierarchy.groups, Aggregate("river", names[0])):
        if found := steps_from_last_run(result, place):
            assert sum(step.fish for step in found[:-1]) == pytest.approx(found[-1].fish, rel=1e-12)
            assert found[-1].fish == pytest.approx(result.sums.forecast[result.hierarchy.row[place], -1])
    by_part, without = {step.part: step.fish for step in steps_from_last_run(result)}, forecast(dataset, plain)
    assert by_part[Part.OVERRIDES] == pytest.approx(result.total - without.total)
    assert by_part[Part.CORRECTION] == pytest.approx(without.total - without.table["unadjusted"].iloc[-1])
    assert by_part[Part.UNCOUNTED] > 0 and not steps_from_last_run(result, Aggregate("river", names[1]))


def test_a_rise_that_is_all_correction_is_credited_to_it():
    doubling = dataset_of(series("A", "4", 2000, [100 * 2**year for year in range(9)]))
    text = river_explanation(forecast(doubling, Settings(method="last-year", correction="average")), "A")
    assert "0 from the models and +25,600 from the correction for past errors" in text and "siblings" not in text


def test_pinks_are_compared_with_their_last_run():
    result = forecast(MIXED)
    assert "than came in 2022, the last year with a run" in river_explanation(result, "Even")
    last = MIXED.counts.set_index(["stock", "year"])["value"]
    assert steps_from_last_run(result)[0][1:3] == ("Last runs (2022 and 2023)", last["Even", 2022] + last["Both", 2023])
