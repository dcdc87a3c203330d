"""The review of one stock's goal: its escapements against the goals of their day, its curve, and any proposal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.dataset import WEIGHT, Dataset
from forecast_core.engine.goals import Goals, coming_season, goals_in_force, proposals
from forecast_core.engine.result import Forecast
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, positive
from forecast_core.topics.yields import simulation
from forecast_core.topics.yields.broods import Broods, brood_table, in_years
from forecast_core.topics.yields.curve import FEWEST_BROODS, Curve, Estimate, chosen_broods, fit
from forecast_core.topics.yields.percentiles import PercentileGoal, percentile_goal

COLUMNS = ["stock", "quantity", "estimate", "lower", "upper"]
RECENT_YEARS = 10


class Range(NamedTuple):
    """An escapement goal, in fish. NaN is an end that it lacks."""

    lower: float
    upper: float

    @property
    def ends(self) -> list[float]:
        return [end for end in self if not np.isnan(end)]

    @property
    def middle(self) -> float:
        return float(np.mean(self.ends)) if self.ends else np.nan


class Record(NamedTuple):
    """Arrays [year]: the escapements, and the goals of their day."""

    years: Array
    spawners: Array
    lower: Array
    upper: Array
    assumed: Array  # judged by today's goal, for want of the year's own
    by_own_forecast: Array  # a rule read Runcast's forecast, for want of an issued one
    without_rule: Array  # a rule had no forecast to read
    excess: Array  # fish above the upper goal
    weight: Array  # pounds a fish
    weighed: Array  # the weight is that year's own, and not the nearest year's

    @property
    def pounds(self) -> Array:
        return np.asarray(self.excess * self.weight)

    @property
    def judged(self) -> Array:
        return np.asarray(~np.isnan(self.spawners + np.fmin(self.lower, self.upper)))

    def recent(self) -> Record:
        """The latest years that have both an escapement and a goal."""
        latest = np.flatnonzero(self.judged)[-RECENT_YEARS:]
        return Record(*(values[latest] for values in self))


@dataclass(frozen=True, eq=False)
class Review:
    """`source` is the forecast where there is one, since a goal's rule may read it. No curve does."""

    source: Forecast | Dataset
    settings: Settings
    stock: int
    broods: Broods

    @property
    def dataset(self) -> Dataset:
        return self.source if isinstance(self.source, Dataset) else self.source.dataset

    @property
    def name(self) -> str:
        return self.dataset.stocks[self.stock].name

    @property
    def season(self) -> int:
        return coming_season(self.dataset)

    @property
    def mean_corrected(self) -> bool:
        return self.settings.mean_correction == "on"

    @property
    def has_returns(self) -> bool:
        return bool(self.broods.complete.sum() >= FEWEST_BROODS)

    @property
    def brood_count(self) -> int:
        return int(chosen_broods(self.broods, self.settings.broods_from, self.settings.broods_to).sum())

    @cached_attribute
    def curve(self) -> Curve | None:
        return fit(self.broods, self.settings.broods_from, self.settings.broods_to, self.mean_corrected)

    @property
    def shows_no_peak(self) -> bool:
        return self.brood_count >= FEWEST_BROODS and not (self.curve and self.curve.has_peak)

    @cached_attribute
    def percentiles(self) -> PercentileGoal | None:
        if self.has_returns:
            return None
        surveyed = self.settings.counted_by == "survey"
        return percentile_goal(self.broods, self.settings.broods_from, self.settings.broods_to, surveyed)

    @property
    def has_finding(self) -> bool:
        return bool(self.curve or self.shows_no_peak or self.percentiles)

    @cached_attribute
    def _in_force(self) -> Goals:
        return goals_in_force(self.source, [self.season], proposed=False)

    @property
    def goal(self) -> Range:
        """In force next season."""
        return Range(*self._in_force.ends(self.stock))

    @property
    def added_by_rule(self) -> float:
        """To next season's upper goal. NaN if a rule has no forecast to read."""
        return float(self._in_force.added[self.stock, -1])

    @cached_attribute
    def proposal(self) -> Range | None:
        ranges = (np.array(ends, dtype=float).tolist() for name, *ends in proposals(self.settings) if name == self.name)
        return next((Range(*ends) for ends in ranges), None)

    @cached_attribute
    def record(self) -> Record:
        years, spawners = self.broods.years, self.broods.spawners
        goals = goals_in_force(self.source, years, proposed=False)
        lower, upper, assumed, by_own_forecast, added = (
            values[self.stock]
            for values in (goals.lower, goals.upper, goals.assumed, goals.by_own_forecast, goals.added)
        )
        weight = positive(in_years(self.dataset, WEIGHT, self.stock, years))
        if (weighed := ~np.isnan(weight)).any():
            weight = weight[weighed][np.abs(years[:, None] - years[weighed]).argmin(axis=1)]
        excess = np.maximum(spawners - upper, 0)
        return Record(years, spawners, lower, upper, assumed, by_own_forecast, np.isnan(added), excess, weight, weighed)

    @cached_attribute
    def comparison(self) -> simulation.Comparison | None:
        """Today's goal against the proposal. It takes next season's forecast, whose model of escapement it shares."""
        result = self.source
        if self.proposal and self.curve and isinstance(result, Forecast) and result.year == self.season:
            return simulation.comparison(result, self.stock, self.curve)
        return None


@cached
def reviews(source: Forecast | Dataset, settings: Settings) -> dict[str, Review]:
    """Of every stock that has an escapement, by name. Each computes only what is asked of it."""
    dataset = source if isinstance(source, Dataset) else source.dataset
    tables = ((index, stock.name, brood_table(dataset, index)) for index, stock in enumerate(dataset.stocks))
    return {name: Review(source, settings, index, broods) for index, name, broods in tables if broods}


def first_with_peak(reviewed: dict[str, Review]) -> str:
    """The stock to open on, if possible one whose goal has both ends.

    It is judged on all its broods, so that a choice of years cannot change it.
    """
    ranges_first = sorted(reviewed.values(), key=lambda review: bool(np.isnan(review.goal).any()))
    curves = ((review.name, fit(review.broods, None, None, False)) for review in ranges_first)
    return next((name for name, curve in curves if curve and curve.has_peak), next(iter(reviewed)))


def rows(reviewed: tuple[Review, ...]) -> pd.DataFrame:
    """The table of `runcast goals`."""
    found = [(review.name, name, *values) for review in reviewed for name, values in _quantities(review)]
    return pd.DataFrame(found, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[2:], float))


def _quantities(review: Review) -> Iterator[tuple[str, Estimate]]:
    if curve := review.curve:
        yield from curve.estimates.items()
        yield "broods", Estimate(len(curve.years), curve.years[0], curve.years[-1])
        if curve.near_best:
            yield "optimal_range", Estimate(np.nan, *curve.near_best)
    if curve or review.shows_no_peak:
        yield "has_peak", Estimate(not review.shows_no_peak)
    if (percentiles := review.percentiles) and percentiles.applies:
        yield "percentile_goal", Estimate(np.nan, percentiles.lower, percentiles.upper)
    yield "goal", Estimate(review.goal.middle, *review.goal)
    if review.proposal:
        yield "proposal", Estimate(review.proposal.middle, *review.proposal)
    if comparison := review.comparison:
        for measure, compared in comparison.measures.items():
            yield from ((f"{measure}_{case}", values) for case, values in compared._asdict().items())
        yield "chance_of_more_catch", Estimate(comparison.chance_of_more_catch)
