"""The table of the What if page."""

from forecast_core.analysis.what_if import differences
from forecast_core.engine.result import Forecast
from forecast_core.present.provenance import stamp
from forecast_core.present.tables.base import Table

_QUANTITIES = ("Run", "Catch", "Surplus")


def changes(result: Forecast, before: Forecast) -> Table:
    headings = {f"{name} pinned": f"{name} before" for name in _QUANTITIES}
    frame = differences(result, before).dropna(axis=1, how="all").rename(columns=headings)
    kinds = dict.fromkeys(frame.columns[1:], "fish") | {f"{name} change": "change" for name in _QUANTITIES}
    return Table("Before and now, by river", frame, kinds, f"Before: {stamp(before)}", strong=(len(frame) - 1,))
