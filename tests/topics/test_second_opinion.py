import numpy as np

from forecast_core import Settings, forecast
from forecast_core.topics.run.sentences import second_opinion
from tests.support import dataset_of, series

ENSEMBLE = Settings(method="ensemble")


def opinion(*runs):
    rows = [row for index, run in enumerate(runs) for row in series(f"Stock {index}", "all", 1985, run)]
    return second_opinion(forecast(dataset_of(rows), ENSEMBLE))


def test_the_ensemble_owns_up_when_a_simple_rule_has_done_better():
    text = opinion(np.tile([4e6, 4e5, 3e4, 1e5], 10))
    assert "in 2005-2024, repeating the run of four years before typically missed by 0%" in text
    assert text.endswith("The rule gives 4.00 million.")


def test_a_rule_is_scored_on_whole_totals_and_gives_no_number_without_one():
    cycle = np.tile([4e6, 4e5, 3e4, 1e5], 10)
    text = opinion(cycle, np.where(np.arange(40) == 36, np.nan, cycle))
    assert "four years before typically missed by 0%" in text
    assert "The rule gives" not in text


def test_no_rule_is_named_where_the_ensemble_has_done_better(simulated):
    assert second_opinion(forecast(simulated, ENSEMBLE)) is None


def test_too_few_years_name_no_rule():
    assert opinion(np.tile([4e6, 4e5, 3e4, 1e5], 2)) is None


def test_pinks_are_set_against_the_run_of_two_years_before():
    runs = np.r_[np.tile([1e6, 1e4], 9), np.tile([5e4, 2e6], 11)]
    text = second_opinion(forecast(dataset_of(series("Pinks", "2", 1985, runs)), ENSEMBLE))
    assert "repeating the run of two years before typically missed by 0%" in text
