"""The pages show an issued or saved forecast's own numbers."""

from hashlib import sha256

import pandas as pd
import pytest

from forecast_core import Settings, access, data_sets, forecast
from forecast_core.data.dataset import COLUMNS
from forecast_core.export import saved
from forecast_core.storage import store
from forecast_core.topics.review.issuing import make_issue
from tests.pages.support import html_of, showing, visit
from tests.support import dataset_of, series

CREEK = dataset_of(series("Creek", "all", 2001, [900, 1100, 1000, 1200, 800] * 2))
MEAN = Settings(method="running-mean", mean_years=5, correction="none")  # 1,000 fish


def test_after_a_revision_a_visitor_sees_the_issue_and_the_revised_data_are_one_click_away(monkeypatch):
    store.create(CREEK, name="creek")
    data_sets.issue_forecast("creek", "The office", MEAN)
    store.edit("creek", CREEK.with_rows(pd.DataFrame([("Creek", "return", 2010, "all", 1800)], columns=COLUMNS)), 1)
    monkeypatch.setenv(access._PUBLIC_VARIABLE, "creek")
    app = visit("rivers", data="creek")
    assert "run is forecast at 1,000 fish" in html_of(app)
    for label, number in (("Explore the revised data", "1,200"), ("Back to the issued forecast", "1,000")):
        with showing("rivers"):
            next(button for button in app.button if button.label == label).click().run()
        assert f"run is forecast at {number} fish" in html_of(app)


@pytest.mark.parametrize("apart", ["what_if", "issued"])
def test_a_saved_forecast_that_joins_no_issues_opens_on_its_settings_with_its_numbers(home, apart):
    dataset, what_if = CREEK, [("Creek", "return", 2010, "all", 1800)]
    if apart == "issued":
        dataset, what_if = CREEK.with_issue(make_issue(forecast(CREEK, MEAN), "The office")), []
    last_three = Settings(method="running-mean", mean_years=3, correction="none", what_if=what_if)
    packed = saved.write(forecast(dataset, last_three))
    (home / "uploads").mkdir(parents=True)
    (home / "uploads" / f"{(key := sha256(packed).hexdigest()[:32])}.runcast").write_bytes(packed)
    page, number = html_of(visit("rivers", data=key)), "1,333" if what_if else "1,000"
    assert "The forecast as saved on" in page and f">{number}<" in page
    assert f"run is forecast at {number[:4]}0 fish" in page and ("Exploring" in page) == (apart == "issued")
