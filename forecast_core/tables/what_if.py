"""The table of the What if page."""

from forecast_core.provenance import stamp
from forecast_core.result import Forecast
from forecast_core.tables.base import Table
from forecast_core.what_if import differences


def changes(result: Forecast, pinned: Forecast) -> Table:
    frame = differences(result, pinned).dropna(axis=1, how="all")
    kinds = {name: "change" if name.endswith("change") else "fish" for name in frame.columns[1:]}
    return Table("Pinned and now, by river", frame, kinds, f"Pinned: {stamp(pinned)}", strong=(len(frame) - 1,))
