"""How the in-season forecast has fared, by date, beside the preseason forecast that it starts from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.dataset import Dataset
from forecast_core.inseason.goals import escapements, goal_chances
from forecast_core.inseason.season import Season, counted_years, follow
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array

MOST_SEASONS = 21
_CLEAR_GAIN = 0.75  # the counts have clearly helped once they have cut the preseason error to this share


@dataclass(frozen=True, eq=False)
class Record:
    """Percentages, as arrays [day]. Day 0 is before any count, so it holds the preseason forecast's."""

    seasons: tuple[Season, ...]  # latest first
    days: range  # those worth showing
    level: float
    mape: Array  # of the total
    mpe: Array
    district_mape: Array  # the mean over the districts
    coverage: Array  # of the districts' and the total's ranges together

    @property
    def years(self) -> list[int]:
        return sorted(season.year for season in self.seasons)

    @property
    def first_helpful_day(self) -> int | None:
        """The day from which the counts have always clearly helped."""
        unhelpful = [day for day in self.days if self.mape[day] > _CLEAR_GAIN * self.mape[0]]
        first = max(unhelpful, default=self.days[0] - 1) + 1
        return first if first in self.days else None


@cached
def record(dataset: Dataset, settings: Settings) -> Record | None:
    """Over the latest seasons whose final run is known. None if there are none."""
    seasons = []
    for year in reversed(counted_years(dataset)):
        season = follow(dataset, settings, year)
        if season.actual(season.total.place) > 0:
            seasons.append(season)
        if len(seasons) == MOST_SEASONS:
            break
    if not seasons:
        return None
    of_total: list[Array] = []
    of_districts: list[Array] = []
    held = []
    for season in seasons:
        for estimate in season.estimates if len(season.districts) > 1 else [season.total]:
            if (actual := season.actual(estimate.place)) > 0:
                errors = of_total if estimate is season.total else of_districts
                errors.append(100 * (estimate.forecast / actual - 1))
                held.append((estimate.lower <= actual) & (actual <= estimate.upper))
    return Record(
        tuple(seasons),
        seasons[0].usual_days,
        settings.level,
        np.abs(of_total).mean(axis=0),
        np.mean(of_total, axis=0),
        np.abs(of_districts or of_total).mean(axis=0),
        100 * np.mean(held, axis=0),
    )


def goal_record(found: Record, days: list[int]) -> pd.DataFrame:
    """For each day, the mean percent chance given of ending below and above a goal, and how often each came true."""
    rows = []
    for season in found.seasons:
        for river in escapements(season):
            if not np.isnan(actual := season.actual(river.place)):
                for day in days:
                    given = goal_chances(season, river, day)
                    came = np.sign([given.goal_lower - actual, actual - given.goal_upper]).clip(0) * 100
                    rows.append((day, given.below, came[0], given.above, came[1]))
    columns = ["day", "chance_below", "ended_below", "chance_above", "ended_above"]
    return pd.DataFrame(rows, columns=columns, dtype=float).groupby("day").mean().reindex(days)
