"""A past year of `best` reuses the latest fits, and equals a forecast that never saw the later years."""

from unittest import mock

import numpy as np
import pandas as pd

from forecast_core import Settings, forecast
from forecast_core.analysis.chart_data.river import model_curve
from forecast_core.models import single_predictor
from tests.support import only_rows


def test_a_past_year_refits_nothing_and_changes_nothing(simulated):
    river, counts = simulated.stocks[0].name, simulated.counts
    dataset = only_rows(simulated, (counts["age"] != "2.2") | (counts["year"] > 2012))  # an age that appears later
    fresh = forecast(only_rows(dataset, dataset.counts["year"] < 2010), Settings(method="best"))
    forecast(dataset, Settings(method="best"))
    with mock.patch.object(single_predictor, "fit_with_errors", side_effect=AssertionError):
        reused = forecast(dataset, Settings(method="best", year=2010))
        pd.testing.assert_frame_equal(reused.predictions, fresh.predictions, rtol=1e-9)
    pd.testing.assert_frame_equal(reused.table.drop(columns="actual"), fresh.table.drop(columns="actual"), rtol=1e-9)
    curves = (model_curve(each, river, "1.3", "log-sibling-ar1").curve_returns for each in (reused, fresh))
    np.testing.assert_allclose(*curves)
