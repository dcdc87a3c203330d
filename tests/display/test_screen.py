"""The form in which charts go to the browser."""

import json

import numpy as np

from forecast_core.display.screen import for_screen
from forecast_core.display.theme import figure


def sent(y):
    trace = {"x": np.array(["2024-07-01", "2024-07-02"], "datetime64[D]"), "y": y, "marker": {"size": np.array([4, 9])}}
    return json.loads(for_screen(figure([trace], "Title", "", "fish", xaxis={"showgrid": True})).to_json())


def test_a_chart_keeps_its_numbers_and_its_own_choices_with_no_template():
    chart = sent(np.array([1234567.891, np.nan]))
    (trace,) = chart["data"]
    assert trace["y"] == [1234567.891, None] and trace["marker"]["size"] == [4, 9]
    assert [date[:10] for date in trace["x"]] == ["2024-07-01", "2024-07-02"]
    assert chart["layout"]["xaxis"]["showgrid"] and "template" not in chart["layout"]


def test_the_revision_changes_with_the_numbers_alone():
    first, again, other = (sent(np.array([1, last]))["layout"]["datarevision"] for last in (2, 2, 2.000001))
    assert first == again != other
