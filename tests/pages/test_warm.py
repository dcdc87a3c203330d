"""The work that the server does in the background."""

import threading
from unittest import mock

from forecast_core import Settings, cache, forecast
from forecast_core.engine import stages
from pages.common import warm
from tests.support import dataset_of, series


def test_it_waits_for_a_page_and_then_leaves_nothing_to_fit():
    dataset = dataset_of(series("A", "1.2", 2000, range(50, 70)))
    cache.clear()
    worker = threading.Thread(target=warm._prepare_next_season, args=[dataset], daemon=True)
    with mock.patch.object(stages, "predict", wraps=stages.predict) as predict, warm.paused():
        worker.start()
        worker.join(0.2)
        assert not predict.called
    worker.join()
    with mock.patch.object(stages, "predict") as predict:
        forecast(dataset, Settings(method="best", window="recent"))
    assert not predict.called
