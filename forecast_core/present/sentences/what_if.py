"""What a change has done."""

from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish


def change_from_pinned(result: Forecast, pinned: Forecast) -> str:
    for name, now, before in (
        ("run", result.total, pinned.total),
        ("harvest", result.total_harvest, pinned.total_harvest),
    ):
        if abs(now - before) >= 1:
            way = "more" if now > before else "fewer"
            return f"The {name} is now {fish(now)}: {fish(abs(now - before))} {way} than pinned."
    return f"The run is {fish(result.total)}, the same as pinned."
