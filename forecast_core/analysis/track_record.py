"""The earlier import path of `comparison.track_record`."""

from forecast_core.analysis.comparison.track_record import (
    RECENT_YEARS,
    REVISED,
    Record,
    by_window,
    error_model,
    issued,
    on_common_years,
    recent,
    recent_years,
    record,
)

__all__ = [
    "REVISED",
    "RECENT_YEARS",
    "Record",
    "by_window",
    "error_model",
    "issued",
    "on_common_years",
    "recent",
    "recent_years",
    "record",
]
