"""The limits and steps of sliders for a river's goal and predictors."""

import math
from typing import NamedTuple

import numpy as np

from forecast_core.analysis import summary, what_if
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.settings import WhatIf


class Slider(NamedTuple):
    """In fish, from zero."""

    setting: WhatIf  # as it now stands
    highest: float
    step: float
    goal_range: tuple[float, float] | None = None  # the data's own

    @property
    def position(self) -> float:
        return float(np.nan_to_num(self.setting.value))

    def decimals(self, unit: float) -> int:
        """Enough to tell one step from the next, in this unit."""
        return max(0, round(-math.log10(self.step / unit)))


def sliders(result: Forecast, unchanged: Forecast, river: str) -> tuple[Slider, dict[str, Slider]]:
    """The goal's slider, and each predictor's by its label. Limits come from the data, so a drag does not move them."""
    history, index = unchanged.inputs.history, unchanged.inputs.history.stocks.index(river)
    stock, predictors = unchanged.dataset.stocks[index], {}
    ends = [end for end in (stock.goal_lower, stock.goal_upper) if end is not None]
    for label, count in what_if.predictors(result, river).items():
        if count.year is None:
            run = np.nan_to_num(summary.point_forecast(unchanged, Aggregate("river", river)))
            goal = _slider(count, max(1.5 * max(ends, default=0), 1.5 * run))
        else:
            record = np.nanmax(history.series(count.measure, count.age)[index], initial=0)
            predictors[label] = _slider(count, 1.2 * record)
    return goal._replace(goal_range=(ends[0], ends[-1]) if ends else None), predictors


def _slider(count: WhatIf, reach: float) -> Slider:
    reach = float(np.nanmax([reach, count.value, 10]))
    step = max(10.0 ** math.floor(math.log10(reach / 50)), 1)
    return Slider(count, 10 * step * math.ceil(reach / step / 10), step)
