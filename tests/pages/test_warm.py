"""The work that the server does in the background."""

from unittest import mock

import pytest

from forecast_core import Settings, cache, forecast
from forecast_core.engine import stages
from forecast_core.present.figures import theme
from pages.common import show, warm
from pages.common.steps import Step, Steps
from tests.pages.support import stored, visit
from tests.support import dataset_of, series

DATASET = dataset_of(series("A", "1.2", 2000, range(50, 70)))


@pytest.fixture(autouse=True)
def nothing_cached():
    cache.clear()
    with mock.patch.object(warm, "_after_first_page"):
        yield


def is_ready(**settings):
    with mock.patch.object(stages, "predict", wraps=stages.predict) as predict:
        forecast(DATASET, Settings(**settings))
    return not predict.called


def page_of(settings, draw=repr):
    """What `prepare_next` is given by a page that made a forecast and drew it."""
    shown = object()
    return DATASET, settings, Steps([Step(forecast, (DATASET, settings), shown), Step(draw, (shown,), None)])


def test_it_waits_for_a_page_and_then_fits_what_is_one_click_away():
    built = []
    with mock.patch.object(stages, "predict", wraps=stages.predict) as predict, warm.paused():
        warm.prepare_next(*page_of(Settings(method="ensemble", year=2015), built.append))
        warm._worker.join(0.2)
        assert not predict.called
    warm._worker.join()
    assert is_ready(method="best", year=2015) and is_ready(method="adfg", year=2015)
    assert not is_ready(method="adfg", year=2014)
    assert forecast(DATASET, Settings(method="ensemble", year=2015, window="recent")) in built


def test_a_later_page_takes_over_and_nothing_slow_is_started():
    with mock.patch("statsmodels.tsa.arima.model.ARIMA") as arima:
        with warm.paused():
            warm.prepare_next(*page_of(Settings(year=2015)))
            earlier = warm._worker
            warm.prepare_next(*page_of(Settings(method="arima")))
        earlier.join()
        warm._worker.join()
    assert not arima.called
    assert is_ready(method="ensemble") and not is_ready(method="ensemble", year=2015)


def test_a_swap_carries_through_what_came_of_it_and_past_a_fault():
    drawn, ages = [], {"Wood": "1.2", "Egegik": "2.2"}
    steps = Steps(
        [
            Step(drawn.append, ("The whole bay",), None),
            Step({"Wood": True}.__getitem__, ("Wood",), True),
            Step(ages.get, ("Wood",), "1.2"),
            Step(lambda *args: drawn.append(args), ("Wood", "1.2", True), None),
        ]
    )
    list(steps.with_swap("Wood", "Egegik"))
    assert drawn == [("Egegik", "2.2", True)]


@pytest.mark.parametrize(
    "page, click",
    [
        *((page, {"window": "recent"}) for page in ("forecast", "harvest", "hindcasts", "briefing")),
        *((page, {"river": "B"}) for page in ("rivers", "models", "productivity")),
    ],
)
def test_after_a_page_the_next_click_builds_no_chart_or_table(page, click):
    rows = [
        row
        for river, step in (("A", 7), ("B", 11))
        for row in series(river, "1.2", 1990, [5000 + 90 * (year * step % 13) for year in range(25)])
        + [(river, "spawners", 1990 + year, "all", 900 + 10 * (year * step % 5)) for year in range(25)]
    ]
    choices = {"data": stored(dataset_of(rows)), "method": "adfg", "river": "A"}
    visit(page, warming=True, **choices)
    warm._worker.join()
    with (
        mock.patch.object(show, "html_table", wraps=show.html_table) as tables,
        mock.patch.object(theme, "merged", wraps=theme.merged) as charts,
    ):
        assert not visit(page, **choices | click).exception
        assert not tables.called and not charts.called
        visit(page, **choices | click | {"year": "2012"})
        assert tables.called or charts.called
