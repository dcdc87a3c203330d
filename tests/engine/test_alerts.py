"""No absurd number without an alert, and no number under the name of a model that did not make it."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecast_core import InputError, Settings, forecast, load
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.stamp import stamp
from forecast_core.export.formats import FORMATS
from forecast_core.models.methods.best import CANDIDATES
from forecast_core.notes import Kind, of_kind
from forecast_core.topics.run.explanation import likely_misses
from forecast_core.topics.run.numbers import benchmarks
from forecast_core.topics.run.sentences import run_headline, run_qualifier
from tests.support import QUICK_METHODS, dataset_of, only_rows, runcast, series, shared

JACKS = [20, 50, 35, 90, 60, 25, 70, 45, 80, 30]
ADULTS = [400, 210, 520, 330, 880, 640, 240, 690, 470, 790, 310]


def with_jacks(last, *more):
    return dataset_of(series("A", "3", 2000, [*JACKS, last]) + series("A", "4", 2000, ADULTS) + list(more))


def alerts(result, kind=Kind.IMPLAUSIBLE):
    return " ".join(of_kind(result.alerts, kind))


def test_the_mean_return_is_named_wherever_it_stands_in(tmp_path):
    result = forecast(with_jacks(40), Settings(method="smolt"))
    assert result.total == pytest.approx(np.mean([*JACKS, 40]) + np.mean(ADULTS))
    assert "Mean return (in place of Smolt) method" in stamp(result)
    assert run_qualifier(result) == " (from the mean return, in place of Smolt)"
    with_jacks(40).to_long().to_csv(path := tmp_path / "runs.csv", index=False)
    for style in ("csv", "json", "table"):
        assert "the mean return stands in" in runcast("forecast", path, "--method", "smolt", "--format", style).err


@pytest.mark.parametrize("extension", ["html", "docx", "xlsx"])
def test_the_headline_and_every_export_name_the_stand_in(extension):
    result = forecast(with_jacks(40), Settings(method="smolt"))
    content = FORMATS[extension].build(result)
    if extension != "html":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    assert "in place of Smolt" in run_headline(result) and "the mean return stands in" in str(content)


def test_a_model_that_made_most_of_the_number_keeps_its_name():
    partly, wholly = (forecast(with_jacks(40), Settings(method="sibling", ages=ages)) for ages in (None, ["4"]))
    assert partly.method.label == "Sibling (partly the mean return)" and "A 3" in alerts(partly, Kind.FALLBACK)
    assert wholly.method.label == "Sibling" and not alerts(wholly, Kind.FALLBACK)


def test_a_subset_of_ages_is_the_same_as_data_of_those_ages_alone(simulated):
    counts, settings = simulated.counts, Settings(method="mean", correction="average", year=2020)
    subset = forecast(simulated, replace(settings, ages=("1.3",)))
    alone = forecast(only_rows(simulated, (counts["measure"] != "return") | (counts["age"] == "1.3")), settings)
    pd.testing.assert_frame_equal(subset.table, alone.table)
    pd.testing.assert_frame_equal(subset.hindcasts, alone.hindcasts)
    assert benchmarks(subset, TOTAL_RUN) == benchmarks(alone, TOTAL_RUN)
    assert run_qualifier(subset) == " (age 1.3 only)" and "age 1.3 only" in stamp(subset)


def test_naming_every_age_is_no_subset():
    assert not run_qualifier(forecast(with_jacks(40), Settings(ages=["3", "4"])))


def test_a_correction_that_leaves_no_fish_is_withheld():
    shrinking = dataset_of(series("A", "4", 2000, [900, 900, 900, 800, 600, 400, 200, 50, 20]))
    result = forecast(shrinking, Settings(method="mean", correction="linear"))
    assert result.total == pytest.approx(530) and "would have left no fish" in alerts(result, Kind.CORRECTION)


def test_a_large_correction_is_made_with_an_alert():
    tripling = dataset_of(series("A", "4", 2000, [3**year for year in range(9)]))
    result = forecast(tripling, Settings(method="last-year", correction="average"))
    assert result.total == pytest.approx(3**9) and "by 3.00" in alerts(result, Kind.CORRECTION)


def test_quadratic_leaves_kenai_its_fish():
    result = forecast(load(shared("formats", "brood_KenaiLate_2024.csv")), Settings(correction="quadratic"))
    assert result.total == result.table["unadjusted"].iloc[-1] > 0 and alerts(result, Kind.CORRECTION)


def test_a_river_or_one_age_far_above_its_record():
    settings, steady = Settings(method="mean-ratio"), series("A", "6", 2000, [4000] * 11)
    assert not alerts(forecast(with_jacks(85), settings))
    assert "on record for A (" in alerts(forecast(with_jacks(400), settings))
    assert "on record for A 4 (" in alerts(forecast(with_jacks(400, *steady), settings))


def test_a_forecast_far_below_the_record():
    assert "far below" in alerts(forecast(with_jacks(2), Settings(method="mean-ratio", ages=["4"])))


def test_a_limit_far_above_the_record():
    erratic = dataset_of(series("A", "4", 2000, [1000, 5, 900, 8, 700, 4, 1000]))
    result = forecast(erratic, Settings(method="last-year", level=0.99, interval="symmetric"))
    assert result.upper > 4000 and "top of the range" in alerts(result)


def test_a_forecast_that_leans_on_one_freak_year():
    freak = series("A", "6", 2000, [0] * 9 + [1, 900])
    assert "more than 10 times any before it for A 6" in alerts(
        forecast(with_jacks(40, *freak), Settings(method="mean"))
    )


def test_every_candidate_of_best_starts_at_the_first_brood(simulated):
    counts = simulated.counts
    earlier = (counts["measure"] == "return") & (counts["age"] == "1.3") & (counts["year"] < 2005)
    changed = replace(simulated, counts=counts.assign(value=counts["value"].mask(earlier, 7 * counts["value"])))
    ours, theirs = (
        forecast(each, Settings(method="best", first_brood=2000)).predictions.query("year == 2026 and age == '1.3'")
        for each in (simulated, changed)
    )
    assert set(ours["model"]) == set(CANDIDATES)
    np.testing.assert_allclose(ours["point"], theirs["point"], rtol=1e-6)


def test_first_brood_leaves_the_published_methods_alone_and_is_named_when_too_late(simulated):
    for method in ("adfg", "weighted", "smolt"):
        assert forecast(simulated, Settings(method=method, first_brood=2000)).total == (
            forecast(simulated, Settings(method=method)).total
        )
    with pytest.raises(InputError, match="first brood to fit, 2022"):
        forecast(simulated, Settings(method="best", first_brood=2022))


@pytest.mark.parametrize(("method", "directions"), [("adfg", ["larger"]), ("log-sibling", ["either"]), ("mean", [])])
def test_likely_misses_follow_the_method(method, directions):
    found = likely_misses(forecast(with_jacks(150), Settings(method=method)))
    assert [each.direction for each in found if each.where == "A"] == directions


def one_sided(runs, method="ensemble"):
    result = forecast(dataset_of(series("Creek", "all", 2000, runs)), Settings(method=method))
    return of_kind(result.alerts, Kind.BIAS)


USUAL_RUNS = [100_000, 140_000, 85_000, 120_000, 95_000] * 4


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_a_collapse_that_the_hindcasts_keep_missing_is_an_alert(method):
    result = forecast(load(shared("awkward", "collapse.csv")), Settings(method=method))
    last = result.hindcasts.query("stock == 'Total'").tail(3)
    missed = (last["forecast"] > 2 * last["actual"]).all()
    assert [note.subject for note in of_kind(result.alerts, Kind.BIAS)] == ["Creek"] * int(missed)
    assert missed or method == "best"  # which has switched to the last run


def test_only_a_string_of_far_misses_to_one_side_is_an_alert():
    (high,), (low,) = one_sided([*USUAL_RUNS, 2400, 1900, 2200]), one_sided([*USUAL_RUNS, 9e5, 1e6, 1.1e6], "mean")
    assert "more than twice the run that came for Creek (the last 3)" in high and "too high" in high
    assert "less than half" in low and "too low" in low
    assert not one_sided(USUAL_RUNS)
    assert not one_sided([*USUAL_RUNS, 2400, 1900])
    assert not one_sided([*USUAL_RUNS, 2400, 1900, 2200, 110_000])


@pytest.mark.parametrize("part, warned", [(400, False), (600, True)])
def test_parts_forecast_above_the_stock_that_contains_them_are_remarked_on(part, warned):
    runs = {"Dam": 1000, "Creek": part, "Lake": 500}
    rows = [row for name, run in runs.items() for row in series(name, "all", 2000, [run] * 20)]
    rows += [("Dam", f"contains: {name}", None, "all", 1) for name in ("Creek", "Lake")]
    assert any("1,100 forecast for Creek and Lake" in note for note in forecast(dataset_of(rows)).notes) == warned
