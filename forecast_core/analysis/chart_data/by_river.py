"""Rivers side by side: their forecasts and ranges, and what a change of settings does to each."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.summary import forecast_rivers
from forecast_core.analysis.what_if import differences
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array


class RiverForecasts(NamedTuple):
    """One entry for each river that is forecast."""

    rivers: list[Aggregate]
    districts: list[str | None]  # None unless the district has several such rivers
    forecast: Array
    lower: Array
    upper: Array

    @property
    def widest_first(self) -> Array:
        """The rivers' positions, by the width of their ranges. Rivers with no range come last."""
        return np.argsort(self.lower - self.upper, kind="stable")


class RiverChanges(NamedTuple):
    quantity: str  # "Run" or "Harvest"
    rivers: list[str]
    change: Array


def river_forecasts(result: Forecast) -> RiverForecasts:
    names = forecast_rivers(result)
    rivers = [Aggregate("river", name) for name in names]
    rows = [result.hierarchy.row[river] for river in rivers]
    districts = [stock.district for stock in result.dataset.stocks if stock.name in names]
    return RiverForecasts(
        rivers,
        [name if name and districts.count(name) > 1 else None for name in districts],
        result.sums.forecast[rows, -1],
        *result.limits_in()[:, rows],
    )


def river_changes(result: Forecast, pinned: Forecast) -> RiverChanges:
    """The change in the run, or in the harvest if that alone has moved, as it does with a new goal."""
    table = differences(result, pinned).iloc[:-1]
    quantity = "Harvest" if not table["Run change"].any() and table["Harvest change"].any() else "Run"
    return RiverChanges(quantity, list(table["River"]), table[f"{quantity} change"].to_numpy())
