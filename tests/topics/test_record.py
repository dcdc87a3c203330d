"""The record against agencies, and what Hindcasts, Rivers and Models say of their gaps."""

import numpy as np
import pandas as pd
import pytest

from forecast_core import Settings, forecast
from forecast_core.data.dataset import ISSUED
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.table import Table
from forecast_core.settings import Override
from forecast_core.topics import hindcasts
from forecast_core.topics.hindcasts import comparison, exhibits, numbers
from forecast_core.topics.models.numbers import baseline_forecast, standings
from forecast_core.topics.models.sentences import why_years_are_skipped
from forecast_core.topics.rivers import sentences
from forecast_core.topics.rivers.exhibits import ages_table
from tests.pages.support import html_of, stored, visit
from tests.support import dataset_of, series

ENSEMBLE = Settings(method="ensemble")


@pytest.fixture(scope="module")
def steady_rivers():
    """Runs never vary, so hindcasts are exact until A's 2020 run doubles. C is uncounted in 2020."""
    runs = {"A": [1000] * 20 + [2000], "B": [500] * 21, "C": [300] * 20}
    rows = [row for river, run in runs.items() for row in series(river, "all", 2000, run)]
    for river, issued in {"A": [1300, 1900, 1500], "B": [400, 540, 450], "C": [320, 300, 310]}.items():
        rows += series(river, "all", 2019, issued, f"{ISSUED}: Agency")
    return dataset_of(rows)


def test_a_year_with_an_uncounted_river_still_counts_river_by_river(steady_rivers):
    result = forecast(steady_rivers, Settings(method="adfg", correction="none", year=2021))
    assert exhibits.against_issued_by_river(result, TOTAL_RUN, range(2000, 2021)).text == [
        ["2020", "Agency", "2", "70", "500", "Agency"],
        ["2019", "Agency", "3", "140", "0", "Hindcasts"],
        ["2019-2020", "Agency", "5", "112", "200", "Agency"],
    ]
    assert "Agency was closer in 1 of 2 years. In 2020 it missed by 70," in hindcasts.record_by_river(result)
    assert sentences.issued(result, "B").startswith("Agency forecast 450 for B.")


def test_the_forecast_page_owns_up_to_a_loss_by_river(steady_rivers):
    app = visit("forecast", data=stored(steady_rivers), year="2021", correction="none")
    assert html_of(app).count("In 2020 it missed by 70, and the hindcasts by 500.") == 1


def test_years_with_no_whole_total_draw_no_empty_chart(steady_rivers):
    app = visit("hindcasts", data=stored(steady_rivers), year="2021", **{"from": "2020"})
    assert "cannot be scored in 2020, because only some of its rivers were counted" in html_of(app)
    assert not app.get("plotly_chart")


def test_a_stock_with_no_ages_has_no_table_by_age(steady_rivers):
    table = ages_table(forecast(steady_rivers), "A")
    assert "age" not in f"{table.title} {list(table.frame)} {table.text}".lower()


def test_whole_run_forecasts_are_not_scored_against_chosen_ages(bay):
    result = forecast(bay, Settings(ages=("1.2",)))
    assert numbers.records_as_issued(result, TOTAL_RUN) == {} and comparison.issued_records(result) == ()
    assert hindcasts.record_by_river(result) is None and sentences.issued(result, "Wood") is None


def test_an_override_on_a_minor_age_leaves_the_other_method_with_the_rest(bay):
    chosen = tuple(Override(2025, "Wood", age, None, 5000.0, "Why") for age in ("1.1", "1.2"))
    _, other = comparison.contenders(forecast(bay, Settings(method="ensemble", year=2025, overrides=chosen)))
    assert other.result.settings.method == "adfg" and other.result.settings.overrides == chosen[1:]


def test_which_rivers_each_correction_leaves_alone(bay):
    by_side, steady = forecast(bay), forecast(bay, ENSEMBLE)
    assert "not corrected: this correction goes by side" in sentences.correction(by_side, "Wood")
    assert sentences.correction(steady, "Wood").startswith("Before the Steady bias correction")
    ((rivers, labels),) = numbers.uncorrected_rivers(steady, TOTAL_RUN).items()
    assert "Wood" in rivers and "Egegik" not in rivers and labels == ["Average", "Linear", "Quadratic", "AR(1)"]


def test_a_ranking_says_why_it_skips_a_year():
    runs = np.random.default_rng(1).uniform(1000, 2000, 30)
    rows = [row for row in series("A", "all", 1990, runs) if row[2] != 2017]
    ranking = standings(baseline_forecast(dataset_of(rows), ENSEMBLE), "A", "all")
    text = why_years_are_skipped(ranking)
    assert "skips 2017, when the run was not counted" in text


def test_a_ranking_names_the_zero_that_costs_it_a_year():
    rng = np.random.default_rng(1)
    jacks = np.r_[rng.uniform(100, 200, 28), 0, 150]
    adults = np.r_[1500, 10 * np.maximum(jacks[:-1], 100) * rng.uniform(0.9, 1.1, 29)]
    dataset = dataset_of(series("A", "1.1", 1990, jacks) + series("A", "1.2", 1990, adults))
    text = why_years_are_skipped(standings(baseline_forecast(dataset, ENSEMBLE), "A", "1.2"))
    assert text.startswith("The ranking skips 2019, because")
    assert text.endswith("For 2019, a count that they forecast from was zero.")


@pytest.mark.parametrize(
    ("small_stock", "unit", "shown"),
    [([1500, 900], "fish", ["1,500", "900"]), ([14_000, 1500], "millions of fish", ["0.014", "0.0015"])],
)
def test_a_small_stock_can_be_read_beside_millions(small_stock, unit, shown):
    table = Table("Runs", pd.DataFrame([small_stock, [5e7, 4e7]], columns=["a", "b"]), {"a": "fish", "b": "fish"})
    assert (table.unit[1], table.text[0]) == (unit, shown)
