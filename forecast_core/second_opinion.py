"""What the ensemble says, for a reader who is looking at another method's number."""

import numpy as np

from forecast_core import scoring, track_record
from forecast_core.pipeline import attempt
from forecast_core.result import Forecast
from forecast_core.words import fish


def second_opinion(result: Forecast) -> str | None:
    other = attempt(result, method="ensemble", window=None, correction=None, overrides=())
    if result.settings.method == "ensemble" or other is None:
        return None
    text = f"The Ensemble method gives {fish(other.total)}"
    records = track_record.on_common_years({"own": track_record.recent(result), "other": track_record.recent(other)})
    if len(records) < 2:
        return f"{text}."
    own, theirs = (float(scoring.mape(each.forecast, each.actual)) for each in records.values())
    if np.isnan(own):
        return f"{text}."
    years = records["own"].covered
    return f"{text}; in {years[0]}-{years[-1]} it typically missed by {theirs:.0f}%, and this one by {own:.0f}%."
