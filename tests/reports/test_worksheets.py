"""Edited inputs, and the tools that take a user's own numbers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecast_core import InputError, Settings, forecast, load
from forecast_core.display.html import html_table
from forecast_core.reading import report_data
from forecast_core.reports import REPORTS, estimators, fry
from forecast_core.reports.charts import draw
from tests.reports.oracles import start

WORKSHEETS = {each.title: each for report in REPORTS.values() for each in (report.worksheet, *report.tools)}


def answer(title, **rows):
    worksheet = WORKSHEETS[title]
    return worksheet.answer({k: pd.DataFrame(v, columns=worksheet.sheets[k].start.columns) for k, v in rows.items()})


def test_dropping_a_prediction_changes_its_river():
    cells = start("bristol-bay")["cells"]
    cells.loc[(cells["River"] == "Wood") & (cells["Age"] == "2.3"), "Use sibling"] = False
    before, after = (WORKSHEETS["Bristol Bay 1991"].answer(e).chart.fish["Recomputed"] for e in ({}, {"cells": cells}))
    assert (after - before)[lambda change: change != 0].to_dict() == pytest.approx({"Wood": 60_000 - 47_000})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(1, 5, 10), (2, -1, 20)], "row 2, Biomass: it cannot be negative"),
        ([(1, 5, 10), (1, 6, 20)], "row 2, Year class: an earlier row has the same"),
        ([(1, None, 10)], "row 1, Biomass: it is empty"),
        ([(1, "lots", 10)], "row 1, Biomass: it is not a number"),
        ([(1, 5, 10), (2, 6, 12), (3, 7, None)], "needs 3 whole years before the last, and has 2"),
        ([(1, 5, 10), (2, 5, 12), (3, 5, 9), (4, 7, None)], "give no fit"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(rows, message):
    with pytest.raises(InputError, match=message):
        answer("Juvenile-biomass check", years=rows)


def test_the_cross_checks():
    line = [(1964, 9, None), (None, None, None), (1961, 2, 200e3), (1962, 4, 300e3), (1963, 6, 400e3)]
    found = answer("Juvenile-biomass check", years=line)
    assert "550,000" in found.sentence and "weak evidence" in found.sentence and "extrapolation" in found.warnings[0]
    curve = [(n, s, s * 4 * 2 ** (-s / 1e5)) for n, s in enumerate([5e4, 2e5, 3e5])] + [(3, 1e5, None)]
    assert "gives 200,000" in answer("Spawner-return check", years=curve).sentence


def test_entry_curves_become_daily_and_cumulative_arrivals():
    stocks = [("Early", 1_000, None, None), ("Late", 600, None, None)]
    daily = [("Early", "Jun 30", 1), ("Early", "7/1", 3), ("Late", "2026-07-01", 0.25), ("Late", "3 July", 0.35)]
    table = answer("Daily arrivals from entry curves", stocks=stocks, daily=daily).tables[0].frame
    assert table["Date"].tolist() == ["Jun 30", "Jul 1", "Jul 2", "Jul 3"]
    assert table["Cumulative"].tolist() == pytest.approx([250, 1_250, 1_250, 1_600])
    assert table["Late, share"].tolist() == pytest.approx([0, 25, np.nan, 100], nan_ok=True)


def test_a_logistic_curve_brings_the_middle_half_in_the_days_given():
    found = answer("Daily arrivals from entry curves", stocks=[("A", 1e6, "Jun 25", 11)])
    so_far = found.tables[0].frame.set_index("Date")["Cumulative"]
    assert so_far[["Jun 19", "Jun 30"]].tolist() == pytest.approx([250e3, 750e3], rel=0.002)
    assert "by Jun 25" in found.sentence


def test_fry_indices_from_the_reports_dig_counts():
    table = WORKSHEETS["Fry indices from dig counts"].answer().tables[0].frame
    assert table["Pooled"].tolist() == pytest.approx([48_260 / 1_922 / 0.2, 39_926 / 2_011 / 0.2])
    assert table["Adjusted and area-weighted"].tolist() == pytest.approx([127.5, 108.0], abs=0.15)


def test_the_usual_share_comes_from_the_broods_known_at_the_time():
    adjusted = fry.adjusted_index(np.full((1, 4), 100.0), np.array([[20.0, 0, 40, 90]]))
    assert adjusted[0] == pytest.approx([100, np.nan, 75, 500 / 9], nan_ok=True)


def test_a_unit_short_of_its_goal_can_have_a_harvest():
    parts = [("1", 10, 30, 100), ("2", 20, 5, 900)]
    total = answer("Forecast and harvest by district", run=[(800, 0, 4_000)], parts=parts).tables[0].frame.iloc[-1]
    assert total[["Forecast", "Goal", "Harvest", "Harvest, low", "Harvest, high"]].tolist() == [
        800,
        1_000,
        500,
        0,
        3_000,
    ]
    timing = answer("Forecast by timing", parts=[("Early", 5, 50), ("Middle", 10, 30), ("Late", 9, 50)])
    assert timing.tables[0].frame["Share"].tolist() == pytest.approx([25, 30, 45, 100])


def test_estimators_are_compared_for_a_river_or_the_reason_is_given(simulated):
    found = estimators.of_river(forecast(simulated), simulated.stocks[0].name, "1.3")
    assert len(found.tables[0].frame) == 7
    assert "too few" in estimators.of_river(forecast(load("southeast-pink")), "Northern", "all").sentence


@pytest.mark.parametrize("key", report_data.DATASETS)
def test_a_template_reads_back_as_the_data_set(key, tmp_path):
    (path := tmp_path / "mine.csv").write_bytes(report_data.template(key))
    chosen = Settings(**{name: value for name, value in report_data.settings_of(key).items() if value})
    assert forecast(load(path), chosen).total == pytest.approx(forecast(load(key), chosen).total)


@pytest.mark.parametrize("title", WORKSHEETS)
@settings(max_examples=15)
@given(st.data())
def test_any_edit_gives_an_answer_or_a_reason(title, data):
    worksheet = WORKSHEETS[title]
    name = data.draw(st.sampled_from(list(worksheet.sheets)))
    sheet = worksheet.sheets[name]
    table = sheet.start.copy()
    numbers = [column for column in table.select_dtypes("number") if column not in sheet.keys]
    rows = data.draw(st.slices(len(table)) if len(table) else st.just(slice(0)))
    columns = data.draw(st.lists(st.sampled_from(numbers), min_size=1, unique=True))
    table.loc[table.index[rows], columns] = data.draw(st.sampled_from([np.nan, 0.0, 1.0, -5.0, 1e12]))
    table = table.iloc[data.draw(st.sampled_from([0, 2, len(table)])) :] if sheet.grows else table
    try:
        found = worksheet.answer({name: table})
    except InputError:
        return
    assert "nan" not in found.sentence and "–" not in found.sentence
    assert all(map(html_table, found.tables)) and (found.chart is None or draw(found.chart).data)
