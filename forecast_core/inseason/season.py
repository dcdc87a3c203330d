"""One season's forecasts on every day, each from earlier seasons and earlier days only."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import daily
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.history import coming_year, whole_history
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason import priors
from forecast_core.inseason.counts import MIN_SEASONS, Counts, Place, counts_of, total_of
from forecast_core.inseason.pooled import averaged_with_pooled
from forecast_core.inseason.preseason_escapement import with_weirs_started
from forecast_core.inseason.update import FLOOR, TELLING_SHARE, fish_to_come
from forecast_core.models.methods import method_named
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array

DEFAULT_METHOD = "ensemble"
CHANCES = (np.arange(101) + 0.5) / 101  # the quantiles at these stand for equally likely seasons
MEDIAN = len(CHANCES) // 2
_FIRST_SHARE, _LAST_SHARE = 0.001, 0.995  # of the usual run: the days that a season is shown over
_ENDED = 0.003  # a season still being counted has ended when its last days add less than this share


def at_chance(quantiles: Array, chance: float) -> Array:
    """Interpolate along a last axis of `CHANCES`."""
    position = float(np.interp(chance, CHANCES, np.arange(len(CHANCES))))
    below = min(int(position), len(CHANCES) - 2)
    return np.asarray(quantiles[..., below] + (position - below) * (quantiles[..., below + 1] - quantiles[..., below]))


@dataclass(frozen=True, eq=False)
class Estimate:
    """The final count of one place, as forecast on each day."""

    place: Place
    to_date: Array  # [day]
    forecast: Array  # [day]
    to_come: Array  # [day, chance]
    level: float

    @property
    def name(self) -> str:
        return self.place.name

    @cached_attribute
    def lower(self) -> Array:
        return np.minimum(self.to_date + at_chance(self.to_come, (1 - self.level) / 2), self.forecast)

    @cached_attribute
    def upper(self) -> Array:
        return np.maximum(self.to_date + at_chance(self.to_come, (1 + self.level) / 2), self.forecast)


@dataclass(frozen=True, eq=False)
class Season:
    dataset: Dataset
    year: int
    result: Forecast | None  # whose forecast or hindcast of `year` is the prior
    counts: Counts
    districts: tuple[Estimate, ...]
    total: Estimate
    without_preseason: tuple[str, ...]  # the districts whose prior is their past counts

    @property
    def estimates(self) -> tuple[Estimate, ...]:
        return (*self.districts, self.total)

    @property
    def places_shown(self) -> tuple[Estimate, ...]:
        """`estimates`, without a total of one district."""
        return self.estimates if len(self.districts) > 1 else self.districts

    @property
    def index(self) -> int:
        """Its position among the seasons of `counts`."""
        return self.counts.season(self.year)

    @property
    def last_report(self) -> int:
        """The last day with any count, or 0."""
        return int(self.total.place.last_report[self.index, -1])

    @cached_attribute
    def usual_days(self) -> range:
        """The days that hold nearly all of the usual run."""
        first, last = np.searchsorted(self.counts.usual_curve(self.total.place, self.year), [_FIRST_SHARE, _LAST_SHARE])
        return range(max(int(first), 1), int(last) + 1)

    @cached_attribute
    def days(self) -> range:
        """`usual_days`, stretched to hold every report."""
        days = [self.usual_days[0], self.usual_days[-1], *np.flatnonzero(self.total.place.reported[self.index])]
        return range(int(min(days)), int(max(days)) + 1)

    @cached_attribute
    def ended(self) -> bool:
        return not np.isnan(self.actual(self.total.place))

    def has_counts(self, day: int) -> bool:
        return bool(self.total.place.last_report[self.index, day])

    def date(self, day: float) -> datetime.date:
        return daily.date_of(self.year, day)

    def actual(self, place: Place) -> float:
        return final_count(self.dataset, place, self.year)


def final_count(dataset: Dataset, place: Place, year: int) -> float:
    """A place's whole count for the season. Unknown unless the counts reach its end."""
    counts = counts_of(dataset)
    season = counts.season(year)
    over = year < coming_year(dataset) or place.final[counts.years > year].any()
    last_reports = place.last_report[counts.earlier(place, year)[-MIN_SEASONS:], -1]
    as_long_as_usual = len(last_reports) and place.last_report[season, -1] >= np.median(last_reports)
    if place.complete[season] and (over or as_long_as_usual or place.late_share[season] < _ENDED):
        return float(place.to_date[season, -1])
    return np.nan


@cached
def counted_years(dataset: Dataset) -> tuple[int, ...]:
    """The seasons that have daily counts and enough complete seasons before them."""
    counts = counts_of(dataset)
    return tuple(
        int(year)
        for season, year in enumerate(counts.years)
        if any(place.reported[season].any() for place in counts.districts) and _followed(counts, year)
    )


def current_year(dataset: Dataset) -> int:
    """The season being counted, or else the next one."""
    if not (years := counted_years(dataset)):
        counts = counts_of(dataset)
        years = tuple(int(year) for place in counts.districts for year in counts.years[place.reported.any(axis=-1)])
    if not years:
        return coming_year(dataset)
    if RETURN in dataset.measures:
        return max(coming_year(dataset), *years)
    ended = not np.isnan(final_count(dataset, total_of(counts_of(dataset).districts), max(years)))
    return max(years) + 1 if ended else max(years)


def follow(dataset: Dataset, settings: Settings, year: int) -> Season:
    """Raises `InputError` if too few earlier seasons have daily counts."""
    if not _followed(counts := counts_of(dataset), year):
        raise InputError(_too_few_seasons(dataset, counts, year))
    return _follow(dataset, _preseason_forecast(dataset, settings, year), year, settings.level, dataset.name)


def can_follow(dataset: Dataset, year: int) -> bool:
    return bool(_followed(counts_of(dataset), year))


def started_from(result: Forecast) -> Season:
    """The season of this very forecast, whatever has been issued, in a year that `can_follow` allows."""
    if result.settings.start_from or result.dataset.issue_for(result.year):
        result = pipeline.hindcast(result.dataset, replace(result.settings, start_from=priors.ON_SHOW))
    return _follow(result.dataset, result, result.year, result.settings.level, result.dataset.name)


def without_waiting(dataset: Dataset, settings: Settings, year: int | None = None) -> Settings:
    """A slow method is fitted for the forecast year alone, so a page starts other seasons from the default method."""
    if method_named(settings.method).slow and not year == coming_year(dataset) == (settings.year or year):
        return replace(settings, method=DEFAULT_METHOD)
    return settings


def _followed(counts: Counts, year: int) -> tuple[Place, ...]:
    """The districts that can be forecast in `year`."""
    districts = tuple(place for place in counts.districts if len(counts.earlier(place, year)) >= MIN_SEASONS)
    return districts if districts and len(counts.earlier(total_of(districts), year)) >= MIN_SEASONS else ()


def _too_few_seasons(dataset: Dataset, counts: Counts, year: int) -> str:
    needed = f"Following a run needs the daily counts of at least {MIN_SEASONS} complete earlier seasons."
    if not counts.districts and counts.test_fishery is not None:
        return f"{dataset.name} has only a test fishery's index, and an index alone cannot be followed. {needed}"
    if not counts.districts:
        return f"{dataset.name} has no daily counts. {needed}"
    found = len(counts.earlier(total_of(counts.districts), year))
    return f"{dataset.name} has too few seasons of daily counts: {found} complete before {year}. {needed}"


def _preseason_forecast(dataset: Dataset, settings: Settings, year: int) -> Forecast | None:
    """One forecast serves every season, through its hindcasts, unless each year costs a fit of its own."""
    if RETURN not in dataset.measures or year > whole_history(dataset).year:
        return None
    as_issued = priors.starting_settings(dataset, settings, year)
    if year == coming_year(dataset) or not method_named(as_issued.method).slow:
        settings = as_issued
    if not method_named(settings.method).hindcasts_on_request:
        year = max(year, coming_year(dataset))
    return pipeline.hindcast(dataset, replace(settings, year=year))


@cached
def _follow(dataset: Dataset, result: Forecast | None, year: int, level: float, label: str) -> Season:
    """`label` keeps apart equal data that two users have named differently."""
    counts = counts_of(dataset)
    districts = _followed(counts, year)
    total = total_of(districts)
    preseason = priors.preseason_of(result, counts, year, len(dataset.stocks))
    inshore = {place: priors.inshore_prior(counts, place, year, preseason) for place in (*districts, total)}
    prior = {place: given or priors.prior_from_past_counts(counts, place, year) for place, given in inshore.items()}
    places = (*districts, total) if len(districts) > 1 else districts
    to_date = np.array([place.to_date[counts.season(year)] for place in places])
    to_come = np.array(
        [
            fish_to_come(counts, place, None if place is places[-1] else total, year, prior[place], CHANCES)
            for place in places
        ]
    )
    for position, place in enumerate(places):
        if inshore[place] is None:
            to_come[position] = averaged_with_pooled(to_come[position], counts, place, year, CHANCES)
            prior[place] = prior[place]._replace(point=to_come[position, 0, MEDIAN])
    points = np.array([prior[place].point for place in districts])
    if result and (whole := priors.stated_inshore_run(result, districts, preseason, year)) > 0:
        points *= whole / points.sum()
    expected, to_come = _expected(to_date[-1], to_come, np.append(points, points.sum())[: len(places)])
    # The update works in logarithms, so its least share stands for none at all.
    to_come[to_come < 2 * FLOOR * to_date[..., None]] = 0
    estimates = [
        Estimate(place, count, count + fish, _allowing_for_revision(quantiles, count * counts.revision(year)), level)
        for place, count, fish, quantiles in zip(places, to_date, expected, to_come, strict=True)
    ]
    of_total = estimates[-1] if len(districts) > 1 else replace(estimates[0], place=total)
    lacking = tuple(place.name for place in districts if inshore[place] is None)
    season = Season(dataset, year, result, counts, tuple(estimates[: len(districts)]), of_total, lacking)
    return with_weirs_started(season, preseason, CHANCES)


def _expected(to_date: Array, to_come: Array, points: Array) -> tuple[Array, Array]:
    """The fish expected [place, day], and their quantiles moved along. The last place is the total of the others.

    The number starts as the preseason forecast, which need not be the median of its draws, and becomes the median
    as counts come in. The total and the districts' sum are two estimates of it, which meet at their geometric mean.
    """
    median = to_come[..., MEDIAN]
    trust = np.minimum(to_date / (to_date + median[-1]) / TELLING_SHARE, 1)
    expected = median * (points[:, None] / median[:, :1]) ** (1 - trust)
    factor = np.ones_like(expected)
    if len(expected) > 1:
        factor[:] = np.sqrt(expected[-1] / expected[:-1].sum(axis=0))
        factor[-1] = 1 / factor[-1]
    return expected * factor, to_come * factor[..., None]


def _allowing_for_revision(to_come: Array, revision: Array) -> Array:
    """Widen the upper half, since counts as first reported tend to be raised later."""
    median = to_come[:, MEDIAN, None]
    widened = median + np.hypot(to_come - median, revision[:, None] * ndtri(CHANCES))
    return np.where(CHANCES[MEDIAN] < CHANCES, widened, to_come)
