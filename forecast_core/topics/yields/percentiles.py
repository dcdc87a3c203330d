"""The percentile method of Clark and others (2014), for a stock with escapements but no returns by brood."""

from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import ratio
from forecast_core.topics.yields.broods import Broods

FEWEST_YEARS = 10
HIGH_CONTRAST = 8
HIGHEST_HARVEST_RATE = 0.4


class PercentileGoal(NamedTuple):
    lower: float
    upper: float
    percentiles: tuple[int, int]
    years: tuple[int, ...]
    contrast: float  # the largest escapement over the smallest
    harvest_rate: float  # the mean; NaN where the data do not give it

    @property
    def applies(self) -> bool:
        return not self.harvest_rate >= HIGHEST_HARVEST_RATE


def percentile_goal(broods: Broods, first: int | None, last: int | None, surveyed: bool) -> PercentileGoal | None:
    """None with too few years. A year with no spawners, such as a pink salmon's off year, is left out."""
    used = (broods.spawners > 0) & (broods.years >= (first or 0)) & (broods.years <= (last or np.inf))
    if used.sum() < FEWEST_YEARS:
        return None
    spawners = broods.spawners[used]
    contrast = float(spawners.max() / spawners.min())
    percentiles = (5, 65) if contrast <= HIGH_CONTRAST else (20, 60) if surveyed else (15, 65)
    rates = np.clip(1 - ratio(spawners, broods.run[used]), 0, 1)
    harvest_rate = np.nan if np.isnan(rates).all() else float(np.nanmean(rates))
    lower, upper = np.percentile(spawners, percentiles).tolist()
    return PercentileGoal(lower, upper, percentiles, tuple(broods.years[used].tolist()), contrast, harvest_rate)
