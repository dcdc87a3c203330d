"""The escapement goals in force, by stock and year. Everything that judges or plans an escapement reads them here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from forecast_core.cache import cached
from forecast_core.data import dated_goals, goal_notes
from forecast_core.data.dataset import ISSUED, SPAWNERS, Dataset
from forecast_core.data.history import coming_year
from forecast_core.formatting import fish, span
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import Proposal, Settings
from forecast_core.stats.arrays import Array

if TYPE_CHECKING:
    from forecast_core.engine.result import Forecast

_dated_changes = cached(lambda dataset: dated_goals.changes(dataset.counts))


@dataclass(frozen=True, eq=False)
class Goals:
    """Arrays [stock, year]. The ends are in fish, and NaN where a goal lacks that end."""

    years: Array
    lower: Array
    upper: Array  # with whatever a rule on the forecast adds
    added: Array  # by the rule: 0 where it adds nothing, and NaN where it has no forecast to read
    by_own_forecast: Array  # the rule read Runcast's forecast, for want of an issued one
    assumed: Array  # a past year that is judged by today's goal, for want of its own
    proposed: Array

    @property
    def middle(self) -> Array:
        """A goal with one end is its own middle."""
        return np.asarray((self.lowest + np.fmax(self.lower, self.upper)) / 2)

    @property
    def lowest(self) -> Array:
        return np.asarray(np.fmin(self.lower, self.upper))

    def aim(self, end: str) -> Array:
        """The `middle` of each range, or its `lower` end."""
        return self.lowest if end == "lower" else self.middle

    def differ_from(self, other: Goals) -> Array:
        ends, others = np.stack([self.lower, self.upper]), np.stack([other.lower, other.upper])
        return np.asarray(~np.isclose(ends, others, equal_nan=True).all(axis=0))

    def ends(self, stock: int, year_index: int = -1) -> tuple[float, float]:
        return float(self.lower[stock, year_index]), float(self.upper[stock, year_index])


def goals_in_force(source: Forecast | Dataset, years: Iterable[int] | None = None, proposed: bool = True) -> Goals:
    """The goals of `years`: by default a forecast's own years, or a data set's next season.

    A rule reads the agency's issued forecast, or else that of `source` if it is a forecast. A forecast's proposal
    replaces the range, and any rule, from next season on, unless `proposed` is false.
    """
    if years is None:
        years = [coming_season(source)] if isinstance(source, Dataset) else source.inputs.years
    return _goals(source, tuple(map(int, years)), proposed)


@cached
def former_goals(result: Forecast) -> Goals:
    """The goals in force had last season's range and rule been kept. Past escapements were managed to these."""
    in_force = goals_in_force(result, proposed=False)
    kept = _goals(result, tuple(map(int, in_force.years)), False, keep_last_seasons=True)
    unknown = np.isnan(kept.lowest)  # a first goal on record may be an old one, so it counts as no change
    lower, upper = np.where(unknown, [in_force.lower, in_force.upper], [kept.lower, kept.upper])
    return replace(kept, lower=lower, upper=upper)


@cached
def coming_season(dataset: Dataset) -> int:
    """The first year that is not past, for data with or without returns."""
    if coming := coming_year(dataset):
        return coming
    if (spawners := dataset.block(SPAWNERS)).ages:
        return int(spawners.first_year + spawners.values.shape[-1])
    return int(dataset.daily["date"].max().year) if len(dataset.daily) else 0


def proposals(settings: Settings) -> tuple[Proposal, ...]:
    """The proposed ranges, one to a river. A what-if goal is a range whose ends are equal."""
    single = [Proposal(c.stock, c.value, c.value) for c in settings.what_if if c.measure == "goal"]
    return tuple({proposal.stock: proposal for proposal in (*single, *settings.proposal)}.values())


def range_in_words(lower: float | None, upper: float | None) -> str:
    """700,000 to 1.80 million, or at least 210,000."""
    low, high = (np.nan if end is None else end for end in (lower, upper))
    if np.isnan(low):
        return "none" if np.isnan(high) else f"at most {fish(high)}"
    return f"at least {fish(low)}" if np.isnan(high) else fish(low) if low == high else span(low, high)


def proposal_note(proposal: Proposal) -> Note:
    goal = range_in_words(proposal.lower, proposal.upper)
    text = f"Proposal: {proposal.stock}'s goal is {goal}. Escapement is assumed to move with it."
    return Note(text, Kind.WHAT_IF, Severity.ALERT, proposal.stock)


def new_goal_notes(result: Forecast) -> Iterator[Note]:
    """Whether each new or edited goal in the data moves escapement, unless a proposal replaces it."""
    goals, former = goals_in_force(result), former_goals(result)
    is_new, edited = goals.differ_from(former)[:, -1], goal_notes.with_edited_goals(result.dataset)
    for stock in np.flatnonzero(~goals.proposed[:, -1]).tolist():
        name, new, old = result.dataset.stocks[stock].name, goals.ends(stock), former.ends(stock)
        if is_new[stock]:
            text = f"{name}'s goal for {result.year} is {range_in_words(*new)}, in place of {range_in_words(*old)}."
            yield Note(f"{text} Escapement is assumed to move with it.", Kind.ASSUMPTION, Severity.WARNING, name)
        elif name in edited and goals.assumed[stock].any():
            text = f"{name}'s edited goal is taken to have held in past years too, so it moves no escapement."
            yield Note(
                f"{text} Give a newly adopted goal its year, under Goals by year.", Kind.ASSUMPTION, subject=name
            )


@cached
def _goals(
    source: Forecast | Dataset, listed_years: tuple[int, ...], proposed: bool, keep_last_seasons: bool = False
) -> Goals:
    dataset, years = source if isinstance(source, Dataset) else source.dataset, np.array(listed_years, dtype=int)
    names, season = [stock.name for stock in dataset.stocks], coming_season(dataset)
    today = np.array([(stock.goal_lower, stock.goal_upper) for stock in dataset.stocks], dtype=float).reshape(-1, 2)
    lower, upper = (np.repeat(end[:, None], len(years), axis=1) for end in today.T)
    has_today = ~np.isnan(today).all(axis=1)
    assumed = has_today[:, None] & (years < season)
    share, threshold, issued = np.zeros(lower.shape), np.zeros(lower.shape), np.full(lower.shape, np.nan)
    for change in _dated_changes(dataset):
        if change.stock not in names or (keep_last_seasons and change.year >= season):
            continue
        row, since = names.index(change.stock), years >= change.year
        # The goal without a year is today's, so from next season it takes over from those of past years.
        gives_way = has_today[row] and change.year < season and not keep_last_seasons
        held = since & (years < season) if gives_way else since
        for ends, value in ((lower, change.lower), (upper, change.upper)):
            if not np.isnan(value):
                ends[row, held], assumed[row, held] = value, False
        if not np.isnan(change.threshold):
            threshold[row, since] = change.threshold
        if not np.isnan(change.share):
            share[row, since], issued[row, since] = change.share, _issued(dataset, change.agency, years)[row, since]

    own = np.full(lower.shape, np.nan)
    if not isinstance(source, Dataset):
        own = _in_years(source.sums.forecast[source.hierarchy.rivers], int(source.inputs.years[0]), years)
    ruled, run = (share > 0) & ~np.isnan(upper), np.where(np.isnan(issued), own, issued)
    added = np.where(ruled, np.round(share * run) * (run > threshold), 0.0)
    upper = upper + np.nan_to_num(added)

    replaced = np.zeros(lower.shape, dtype=bool)
    if proposed and not isinstance(source, Dataset):
        for proposal in proposals(source.settings):
            # A what-if goal is for whichever year is forecast.
            first = season if proposal in source.settings.proposal else source.year
            cells = names.index(proposal.stock), years >= first
            lower[cells], upper[cells] = np.array(proposal[1:], dtype=float)
            added[cells], replaced[cells] = 0.0, True
    by_own_forecast = ruled & np.isnan(issued) & ~np.isnan(own) & ~replaced
    return Goals(years, lower, upper, added, by_own_forecast, assumed & ~replaced, replaced)


def _issued(dataset: Dataset, agency: str, years: Array) -> Array:
    """[stock, year]: the agency's forecasts. If none is named, those of the only agency that the data have."""
    series = dataset.named(ISSUED)
    measure = f"{ISSUED}: {agency}" if agency else next(iter(series)) if len(series) == 1 else ISSUED
    block = dataset.block(measure)
    if "all" not in block.ages:
        return np.full((len(dataset.stocks), len(years)), np.nan)
    return _in_years(block.values[:, block.ages.index("all")], block.first_year, years)


def _in_years(values: Array, first_year: int, years: Array) -> Array:
    """The columns of `values` [stock, year] for `years`, NaN for those that it lacks."""
    position = years - first_year
    inside = (position >= 0) & (position < values.shape[-1])
    return np.where(inside, values[:, np.where(inside, position, 0)], np.nan)
