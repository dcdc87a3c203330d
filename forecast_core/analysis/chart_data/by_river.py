"""What a change of settings does to each river."""

from typing import NamedTuple

from forecast_core.analysis.what_if import differences
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array


class RiverChanges(NamedTuple):
    quantity: str  # "Run" or "Surplus"
    rivers: list[str]
    change: Array


def river_changes(result: Forecast, pinned: Forecast) -> RiverChanges:
    """The change in the run, or in the surplus if that alone has moved, as it does with a new goal."""
    table = differences(result, pinned).iloc[:-1]
    quantity = "Surplus" if not table["Run change"].any() and table["Surplus change"].any() else "Run"
    return RiverChanges(quantity, list(table["River"]), table[f"{quantity} change"].to_numpy())
