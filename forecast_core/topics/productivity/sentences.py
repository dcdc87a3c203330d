"""Return per spawner and its link with temperature, in words."""

import numpy as np

from forecast_core.formatting import listed
from forecast_core.topics.productivity.numbers import Productivity


def about_index(productivity: Productivity) -> str | None:
    if productivity.temperature is None:
        return None
    return (
        f"The temperature index is the mean of '{productivity.temperature}' over the years that each run spent at sea."
    )


def ocean_headline(productivity: Productivity) -> str:
    last = np.flatnonzero(~np.isnan(productivity.observed))[-1]
    river = f"{productivity.river} " if productivity.river else ""
    without = f", without {listed(productivity.uncounted, 2)}," if productivity.uncounted else ""
    text = f"The {productivity.years[last]} {river}run{without} was {productivity.observed[last]:.1f} fish per spawner"
    text += f", against a mean of {productivity.mean:.1f}"
    r = productivity.correlation
    if np.isnan(r):
        return f"{text}."
    if abs(r) < 0.2:
        return f"{text}; temperature has had little bearing on it (correlation {r:.2f})."
    return f"{text}; warm years at sea have gone with {'better' if r > 0 else 'poorer'} returns (correlation {r:.2f})."
