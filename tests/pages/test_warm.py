"""The work that the server does in the background."""

from dataclasses import replace
from unittest import mock

import pytest

from forecast_core import Settings, cache, forecast
from forecast_core.engine import stages
from forecast_core.models import MODELS
from pages.state import warm
from tests.support import dataset_of, series

DATASET = dataset_of(series("A", "1.2", 2000, range(50, 70)))


@pytest.fixture(autouse=True)
def nothing_cached():
    cache.clear()
    with mock.patch.object(warm, "_after_first_page"):
        yield


def is_ready(**settings):
    """Whether the forecast can be made without fitting a model."""
    fitted = []

    def watched(model):
        return replace(model, predict=lambda *args: fitted.append(model.name) or model.predict(*args))

    with mock.patch.dict(MODELS, {name: watched(model) for name, model in MODELS.items()}):
        forecast(DATASET, Settings(**settings))
    return not fitted


def test_it_waits_for_a_page_and_then_fits_what_is_one_click_away():
    with mock.patch.object(stages, "predict", wraps=stages.predict) as predict, warm.paused():
        warm.prepare_next(DATASET, Settings(method="ensemble", year=2015))
        warm._worker.join(0.2)
        assert not predict.called
    warm._worker.join()
    assert is_ready(method="best", year=2015) and is_ready(method="adfg", year=2015)
    assert not is_ready(method="adfg", year=2014)
    assert is_ready(method="ensemble", year=2015, window="recent")


def test_a_later_page_takes_over_and_nothing_slow_is_started():
    with mock.patch("statsmodels.tsa.arima.model.ARIMA") as arima:
        with warm.paused():
            warm.prepare_next(DATASET, Settings(year=2015))
            earlier = warm._worker
            warm.prepare_next(DATASET, Settings(method="arima"))
        earlier.join()
        warm._worker.join()
    assert not arima.called
    assert is_ready(method="ensemble") and not is_ready(method="ensemble", year=2015)
