"""Where a season stands on one day, what new counts would change, and how past seasons' forecasts fared."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.inseason.catch import division
from forecast_core.inseason.goals import goal_chances
from forecast_core.inseason.paths import outlook
from forecast_core.inseason.priors import agency_starts, start_of, starting_issue
from forecast_core.inseason.season import Estimate, Season, counted_years, follow
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array

MOST_SEASONS = 21
_CLEAR_GAIN = 0.75  # the counts have clearly helped once they have cut the preseason error to this share


class RunCurves(NamedTuple):
    """Cumulative fish on each of `days`, with NaN where a curve does not apply."""

    days: Array
    counted: Array
    usual: Array  # a run of the preseason size, at the usual timing
    median: Array
    lower: Array
    upper: Array


def shown_days(season: Season) -> range:
    """The usual season, stretched to hold the counts of one that is still going on."""
    if season.ended or not season.last_report:
        return season.usual_days
    return range(min(season.usual_days[0], season.last_report), max(season.usual_days[-1], season.last_report) + 1)


def replay_days(season: Season) -> range:
    """The days on which the season can be looked at."""
    days = shown_days(season)
    return days if season.ended else range(days[0], season.last_report + 1)


def opening_day(season: Season) -> int:
    """The latest day counted or, for a season that has ended, the day when half of the run is usually in."""
    if not season.ended:
        return season.last_report
    return int(np.searchsorted(season.counts.usual_curve(season.total.place, season.year), 0.5))


def corrected_start(season: Season) -> tuple[float, float] | None:
    """The whole preseason run with its correction and without, where the season starts from a method's own forecast."""
    result, year = season.result, season.year
    if result is None or result.settings.correction == "none" or start_of(result, year) is None:
        return None
    settings = result.settings
    if settings.start_from in agency_starts(result, year) or starting_issue(result.dataset, settings, year):
        return None
    position = year - int(result.inputs.years[0])
    return float(result.sums.forecast[-1, position]), float(result.unadjusted.forecast[-1, position])


def charted(season: Season) -> dict[str, Estimate]:
    """By name: the total, and then each district's run and river's escapement that differs from it."""
    parts = (*season.districts, *division(season).rivers)
    shown = [season.total, *(part for part in parts if part.place.series != season.total.place.series)]
    return {f"{part.name} escapement" if part.place.district else part.name: part for part in shown}


def run_curves(season: Season, estimate: Estimate, day: int) -> RunCurves:
    days = np.array(shown_days(season))
    last = estimate.place.last_report[season.index, day]
    reported = estimate.place.reported[season.index, days] & (days <= day)
    usual = estimate.forecast[0] * season.counts.usual_curve(estimate.place, season.year)[days]
    median, lower, upper = np.where(days >= last, outlook(season, estimate, day).fan[:, days], np.nan)
    return RunCurves(days, np.where(reported, estimate.to_date[days], np.nan), usual, median, lower, upper)


def by_district(season: Season, day: int) -> pd.DataFrame:
    """A row for each district and the total. `days_late` is unknown until it can be told, and day 0 is preseason."""
    rows = []
    for estimate in season.places_shown:
        ahead = outlook(season, estimate, day)
        rows.append(
            _final(estimate, day)
            | {
                "preseason": estimate.forecast[0],
                "days_late": ahead.days_late.median if ahead.telling else np.nan,
                "peak": season.date(ahead.peak.median),
                "next_3_days": ahead.next_3_days.median,
                "next_7_days": ahead.next_7_days.median,
            }
        )
    return pd.DataFrame(rows)


def by_river(season: Season, day: int) -> pd.DataFrame:
    """A row for each river's escapement. One whose counts are missing this season has an unknown `to_date`."""
    rows = []
    for river in division(season).rivers:
        row = _final(river, day) | goal_chances(season, river, day)._asdict()
        if not river.place.last_report[season.index, day]:
            row["to_date"] = np.nan
        rows.append(row)
    return pd.DataFrame(rows)


def _final(estimate: Estimate, day: int) -> dict[str, object]:
    numbers = {name: float(getattr(estimate, name)[day]) for name in ("to_date", "forecast", "lower", "upper")}
    return {"name": estimate.name, **numbers}


def changed_counts(before: Dataset, after: Dataset) -> pd.DataFrame:
    """The daily counts that differ, latest first. `before` is unknown for a new count, and `value` for one removed."""
    both = daily.counts(after).merge(daily.counts(before).rename(columns={"value": "before"}), how="outer")
    return both[both["value"] != both["before"]].sort_values(["date", "name"], ascending=[False, True], kind="stable")


def entry_grid(dataset: Dataset) -> list[tuple[str, str]]:
    """The name and daily measure of each count that the data set's latest seasons have had, or could have."""
    own = daily.counts(dataset)
    recent = own[own["date"].dt.year >= own["date"].dt.year.max() - 2]
    pairs = recent[["name", "measure"]].drop_duplicates().to_numpy()
    found = {(name, daily.DAILY_FORM.get(measure, measure)) for name, measure in pairs}
    return sorted(found, key=lambda pair: pair[::-1]) or [(stock.name, daily.ESCAPEMENT) for stock in dataset.stocks]


@dataclass(frozen=True, eq=False)
class SeasonRecord:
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
def season_record(dataset: Dataset, settings: Settings) -> SeasonRecord | None:
    """The record over the latest seasons whose final run is known. None if there are none."""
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
    return SeasonRecord(
        tuple(seasons),
        seasons[0].usual_days,
        settings.level,
        np.abs(of_total).mean(axis=0),
        np.mean(of_total, axis=0),
        np.abs(of_districts or of_total).mean(axis=0),
        100 * np.mean(held, axis=0),
    )


def goal_record(record: SeasonRecord, days: list[int]) -> pd.DataFrame:
    """For each day, the mean percent chance given of ending below and above a goal, and how often each came true."""
    rows = []
    for season in record.seasons:
        for river in division(season).rivers:
            if not np.isnan(actual := season.actual(river.place)):
                for day in days:
                    given = goal_chances(season, river, day)
                    came = np.sign([given.goal_lower - actual, actual - given.goal_upper]).clip(0) * 100
                    rows.append((day, given.below, came[0], given.above, came[1]))
    columns = ["day", "chance_below", "ended_below", "chance_above", "ended_above"]
    return pd.DataFrame(rows, columns=columns, dtype=float).groupby("day").mean().reindex(days)
