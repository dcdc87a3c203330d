"""The harvest."""

import numpy as np

from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed


def partial_harvest(result: Forecast) -> str | None:
    if result.without_goals and not np.isnan(result.total_harvest):
        return f"The harvest leaves out {listed(result.without_goals)}, because no escapement goal is set there."
    return None
