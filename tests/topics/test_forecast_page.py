"""What the Forecast page says and draws, on runs simple enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from forecast_core import Settings, forecast
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.stamp import subject_line
from forecast_core.display.theme import BLUE, ORANGE
from forecast_core.topics.hindcasts.comparison import issued_totals, last_forecast
from forecast_core.topics.run.coast import Bounds, land
from forecast_core.topics.run.exhibits import from_last_run, run_history
from forecast_core.topics.run.map import has_map, run_map, text_positions, unplaced_rivers
from forecast_core.topics.run.numbers import run_density
from forecast_core.topics.run.sentences import how_the_last_did
from tests.support import dataset_of, series

MEAN = Settings(method="mean")
# Over 20 years, A has fallen to a mean of 4,000 and B has risen to a mean of 1,000.
ROWS = series("A", "all", 2000, [7000] * 10 + [1000] * 10) + series("B", "all", 2000, [0] * 10 + [2000] * 10)


def placed(**places):
    dataset = dataset_of(ROWS)
    facts = {name: {"latitude": north, "longitude": east} for name, (north, east) in places.items()}
    return forecast(dataset.with_stocks(replace(each, **facts.get(each.name, {})) for each in dataset.stocks), MEAN)


def test_the_subject_is_named_and_unofficial():
    assert subject_line(forecast(dataset_of(ROWS, "Two creeks"))).startswith("Two creeks, 2020 · Unofficial")
    assert subject_line(forecast(dataset_of(ROWS[:20], "runs.csv"))).startswith("A (runs.csv), 2020")


def test_last_years_forecast_is_the_one_that_last_year_would_have_given(simulated):
    now = forecast(simulated)
    last, then = last_forecast(now), forecast(simulated, Settings(year=now.year - 1))
    run = simulated.counts.query(f"measure == 'return' and year == {then.year}")["value"].sum()
    assert (last.forecast, last.actual) == pytest.approx((then.total, run))
    assert last.held == (then.lower <= run <= then.upper)


def test_a_river_not_yet_counted_is_left_out_of_last_years_forecast():
    text = how_the_last_did(forecast(dataset_of(ROWS[:-1]), MEAN))
    assert "forecast 4,160 without B" in text and "1,000 came" in text  # 79,000 fish in 19 years


def test_an_issued_total_needs_every_river_or_a_stated_total():
    def issued(*rows):
        return issued_totals(forecast(dataset_of([*ROWS, *rows]), MEAN), 2020)

    a, b = (("A", "issued: X", 2020, "all", 300), ("B", "issued: X", 2020, "all", 40))
    assert issued(a) == {}
    assert issued(a, b) == {"X": 340}
    assert issued(a, ("all", "issued total: X", 2020, "all", 500)) == {"X": 500}


def test_the_waterfall_leads_from_the_last_run_to_the_forecast():
    table = from_last_run(forecast(dataset_of(ROWS), MEAN))
    assert [row[1:] for row in table.text] == [["–", "3,000"], ["+2,000", "5,000"], ["–", "5,000"]]
    assert np.array([bar[:2] for bar in table.bars]) == pytest.approx(np.array([(0, 0.6), (0.6, 1), (0, 1)]))


def test_the_drawn_distribution_has_about_80_percent_of_its_area_in_the_range(simulated):
    result = forecast(simulated, Settings(method="ensemble"))
    runs, density = run_density(result, TOTAL_RUN, np.inf)
    areas = np.diff(runs) * (density[1:] + density[:-1])
    inside = (runs[:-1] >= result.lower) & (runs[1:] <= result.upper)
    assert areas[inside].sum() / areas.sum() == pytest.approx(0.8, abs=0.05)
    assert f">{result.total / 1e6:.1f}<" in run_history(result).layout.annotations[0].text


def test_no_places_no_map():
    assert not has_map(placed())
    assert unplaced_rivers(placed(A=(59, -157))) == ["B"]


def test_rivers_are_sized_by_run_and_coloured_against_their_usual_size():
    chart = run_map(placed(A=(59, -157), B=(58, -157)))
    coast, _, rivers, *_ = chart.data
    assert len(coast.x) > 100 and {trace.type for trace in chart.data} == {"scatter"}
    assert rivers.customdata == ("A", "B") and rivers.marker.color == (BLUE, ORANGE)
    assert (rivers.marker.size[0] / rivers.marker.size[1]) ** 2 == pytest.approx(4)


@pytest.mark.parametrize("places", [{"A": (49.2, -123)}, {"A": (52, 157), "B": (59, -157)}])
def test_places_beyond_the_coast_file_are_drawn_on_a_grid(places):
    chart = run_map(placed(**places))
    west, east = chart.layout.xaxis.range
    assert len(chart.data[0].x) == 0 and chart.layout.xaxis.visible
    assert east - west < 90 and all(west < each < east for each in chart.data[2].x)


def test_the_coast_parts_land_from_sea():
    from matplotlib.path import Path

    outline = land(Bounds(-161, 57, -155, 60))
    rings = [ring[~np.isnan(ring[:, 0])] for ring in np.split(outline, np.flatnonzero(np.isnan(outline[:-1, 0])) + 1)]
    points = {"King Salmon": (-156.66, 58.69), "the hills by Togiak": (-160, 59.6), "the bay": (-159, 57.8)}
    on_land = [name for name, point in points.items() if any(Path(ring).contains_point(point) for ring in rings)]
    assert on_land == ["King Salmon", "the hills by Togiak"]


def test_labels_of_neighbours_point_away_from_each_other():
    centres, sizes = np.array([(100.0, 100), (120, 100)]), np.full((2, 2), (50.0, 20))
    assert text_positions(centres, np.array([5.0, 5]), sizes, (300, 200)) == ["middle left", "middle right"]


def test_every_place_is_labelled_and_no_label_lies_under_a_neighbour(bay):
    markers = run_map(forecast(bay)).data[2]
    assert all(markers.text)
    (position,) = (where for text, where in zip(markers.text, markers.textposition, strict=True) if "Naknek-" in text)
    assert "left" not in position  # Nushagak lies just to the west
