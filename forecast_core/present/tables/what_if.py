"""The table of the What if page."""

from forecast_core.analysis.what_if import differences
from forecast_core.engine.result import Forecast
from forecast_core.present.provenance import stamp
from forecast_core.present.tables.base import Table


def changes(result: Forecast, pinned: Forecast) -> Table:
    frame = differences(result, pinned).dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame.columns[1:], "fish") | dict.fromkeys(["Run change", "Harvest change"], "change")
    return Table("Pinned and now, by river", frame, kinds, f"Pinned: {stamp(pinned)}", strong=(len(frame) - 1,))
