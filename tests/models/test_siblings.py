"""Where younger siblings come from: jacks counted apart are siblings, and assumed ages are not."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress

from forecast_core import InputError, Settings, forecast
from forecast_core.data.dataset import JACKS
from forecast_core.models import MODELS
from forecast_core.topics.models.numbers import baseline_forecast, standings
from forecast_core.topics.rivers.exhibits import components
from tests.engine.test_alerts import ADULTS
from tests.engine.test_alerts import JACKS as COUNTS
from tests.support import QUICK_METHODS, dataset_of, series

JACK_ROWS = series("A", "all", 2000, [*COUNTS, 40], JACKS)


@pytest.fixture(scope="module")
def first_assumed(simulated):
    first, *rest = simulated.stocks
    return simulated.with_stocks([replace(first, ages_assumed=True), *rest])


@pytest.mark.parametrize("age", ["all", "4", "1.2"])
def test_the_default_method_is_the_jack_regression(age):
    line = linregress(np.log(COUNTS), np.log(ADULTS[1:]))
    result = forecast(dataset_of(JACK_ROWS + series("A", age, 2000, ADULTS)), Settings(correction="none"))
    assert result.total == pytest.approx(np.exp(line.intercept) * 40**line.slope)


def test_a_weak_line_on_jacks_is_used_with_a_note_unless_it_falls():
    adults = [500, 480, 300, 620, 560, 350, 420, 700, 380, 520, 450]
    line = linregress(np.log(COUNTS), np.log(adults[1:]))
    assert line.slope > 0 and line.pvalue > 0.25
    weak, falling = (
        forecast(dataset_of(JACK_ROWS + series("A", "all", 2000, runs)), Settings(correction="none"))
        for runs in (adults, [250_000 / run for run in adults])
    )
    assert weak.total == pytest.approx(np.exp(line.intercept) * 40**line.slope)
    assert any("weak guide" in note for note in weak.notes) and falling.method.label.startswith("Mean return")


def test_jacks_foretell_the_youngest_age_only():
    rows = forecast(dataset_of(JACK_ROWS + series("A", "4", 2000, ADULTS) + series("A", "6", 2000, ADULTS))).predictions
    used = rows.query("year == 2011 and model == 'sibling'").set_index("age")["predictor"]
    assert used["4"] == 40 and np.isnan(used["6"])


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_no_method_uses_siblings_of_assumed_ages(first_assumed, method):
    result, name = forecast(first_assumed, Settings(method=method)), first_assumed.stocks[0].name
    rows = result.predictions
    rows = rows[rows["model"].map(lambda model: MODELS[model].uses_siblings)]
    own = rows[rows["stock"] == name]
    assert own["point"].isna().all() and set(own["status"]) == {"ages_assumed"} and rows["weight"].max() > 0
    assert any("No sibling model is fitted" in note and note.subject == name for note in result.notes)
    assert any("Ages were assumed" in status for status in components(result, name, "1.3").frame["Status"])


def test_no_model_that_needs_ages_reads_a_younger_assumed_age(first_assumed):
    counts, name = first_assumed.counts, first_assumed.stocks[0].name
    younger = (counts["stock"] == name) & (counts["measure"] == "return") & (counts["age"] == "1.2")
    changed = counts.assign(value=counts["value"].mask(younger & (counts["year"] == 2025), 2 * counts["value"]))
    ours, theirs = (
        standings(baseline_forecast(each, Settings()), name, "1.3")
        for each in (first_assumed, replace(first_assumed, counts=changed))
    )
    # A brood's total is real whatever its ages, so a curve fitted to totals may move.
    for model in set(ours.points) - {"recruits-apportioned"}:
        if "ages" in MODELS[model].needs:
            assert ours.points[model][-1] == pytest.approx(theirs.points[model][-1], nan_ok=True), model
    assert ours.remark("to-date-mean-ratio").startswith("Ages were assumed")


def test_the_state_space_model_refuses_assumed_ages(simulated):
    assumed = simulated.with_stocks(replace(stock, ages_assumed=True) for stock in simulated.stocks)
    with pytest.raises(InputError, match="ages were assumed"):
        forecast(assumed, Settings(method="state-space"))
