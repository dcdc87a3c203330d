"""Return per spawner and the outlook, for one river and for pinks."""

import numpy as np
import pytest
from scipy.stats import linregress

from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.outlook import outlook
from forecast_core.topics.productivity import plots, slides
from forecast_core.topics.productivity.numbers import against_temperature, productivity
from forecast_core.topics.productivity.sentences import about_index, ocean_headline
from forecast_core.topics.run.numbers import benchmarks
from tests.engine.test_off_years import ODD_YEARS, pinks
from tests.support import dataset_of, series

WARMTH = np.array([5.0, 7, 6, 4, 8, 5, 6, 7, 4, 8, 6, 5])


def test_the_scatter_of_one_river_and_of_both():
    runs = 100 * WARMTH[1:-1] + [0, 30] * 5  # of 2002-2011, each from the year before's warmth
    rows = series("all", "all", 2000, WARMTH, "temperature")
    for name, spawners, returns in (("A", 100, runs), ("B", 300, [900] * 10)):
        rows += series(name, "all", 2000, [spawners] * 12, "spawners") + series(name, "2", 2002, returns)
    result = forecast(dataset_of(rows))
    own, both = (against_temperature(productivity(result, river)) for river in ("A", None))
    line = linregress(WARMTH[1:-1], runs / 100)
    assert own.per_spawner == pytest.approx(runs / 100) and both.per_spawner == pytest.approx((runs + 900) / 400)
    assert own.line_per_spawner == pytest.approx(line.intercept + line.slope * np.array([4, 8]))
    assert (own.coming_year, own.coming_temperature) == (2012, 5)


@pytest.mark.parametrize("age", ["2", "all"])
def test_the_outlook_and_the_past_mean_skip_off_years(age):
    rows = pinks("A", ODD_YEARS, age=age)
    result = forecast(dataset_of(rows + [("A", "spawners", year, "all", run / 2) for _, _, year, _, run in rows]))
    assert list(np.isnan(outlook(result).by_stock[0])) == [False, True, False, True]
    parents = rows[-1][-1] / 2
    assert result.predictions.query("year == 2025 and model == 'spawner-recruit'")["predictor"].item() == parents
    assert productivity(result).observed[2023 - 1991] == pytest.approx(rows[-1][-1] / (rows[-2][-1] / 2))
    past = benchmarks(result, TOTAL_RUN)[0]
    label, mean = past.label, past.mean
    assert (label, mean) == (
        "mean of 10 odd years (2005-2023)",
        pytest.approx(np.mean([row[-1] for row in rows[-10:]])),
    )


def one_river(*rows):
    return dataset_of(
        [*series("A", "all", 2000, [100] * 12, "spawners"), *series("A", "2", 2002, 100 * WARMTH[1:-1]), *rows]
    )


def test_the_index_is_cold_bay_whatever_the_ensemble_reads_and_the_page_opens_by_year():
    dataset = one_river(
        *series("all", "all", 2000, WARMTH, "temperature: Cold Bay June air"),
        *series("all", "all", 2000, -WARMTH, "temperature: Buoy"),
        ("all", "ensemble temperature: Buoy", None, "all", 1),
    )
    result = forecast(dataset, Settings(temperature="temperature: Buoy"))
    ocean = productivity(result)
    assert ocean.correlation == pytest.approx(1)
    assert "'Cold Bay June air'" in about_index(ocean)
    assert productivity(result, None, "temperature: Buoy").correlation == pytest.approx(-1)
    assert list(plots(ocean)) == ["years", "scatter"]


def test_without_a_temperature_no_slide_is_called_ocean_conditions():
    assert [slide.title for slide in slides(forecast(one_river()))] == ["Return per spawner"]


def test_a_stock_inside_another_is_not_pooled_with_it():
    inner = series("B", "all", 2000, [10] * 12, "spawners") + series("B", "2", 2002, [300] * 10)
    ocean = productivity(forecast(one_river(*inner, ("A", "contains: B", None, "all", 1))))
    assert ocean.observed[np.isin(ocean.years, range(2002, 2012))] == pytest.approx(WARMTH[1:-1])


def test_a_year_with_a_river_uncounted_is_not_called_the_whole_run():
    rows = [
        *(row for name in "AB" for row in series(name, "all", 1996, [50] * 16, "spawners")),
        *series("A", "1.2", 2000, [100] * 12),
        *series("B", "1.2", 2000, [300] * 11),
    ]
    headline = ocean_headline(productivity(forecast(dataset_of(rows))))
    assert headline.startswith("The 2011 run, without B, was 2.0 fish per spawner")
