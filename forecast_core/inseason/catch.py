"""The run, divided into catch and escapement. A district's catch is what its rivers' escapements leave of its run."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtri

from forecast_core.cache import cached
from forecast_core.engine.escapement import divided, drawn
from forecast_core.inseason.counts import Place
from forecast_core.inseason.goals import escapements
from forecast_core.inseason.paths import spread_evenly
from forecast_core.inseason.priors import preseason_of
from forecast_core.inseason.season import CHANCES, MEDIAN, Estimate, Season
from forecast_core.inseason.update import FLOOR, regress
from forecast_core.stats.arrays import Array

_BEHIND = 0.05  # a river's count is behind its district's once this share of it usually passes in the days it lacks


class Parts(NamedTuple):
    """One district or the total. On every day, the forecasts of its catch and escapement add up to that of its run."""

    run: Estimate
    catch: Estimate
    escapement: Estimate
    is_total: bool


class Division(NamedTuple):
    districts: tuple[Parts, ...]
    total: Parts
    rivers: tuple[Estimate, ...]  # their escapements

    @property
    def fished(self) -> tuple[Parts, ...]:
        """The districts whose catch is counted daily."""
        return tuple(parts for parts in self.districts if parts.catch.place.series)

    @property
    def places_shown(self) -> tuple[Parts, ...]:
        """`fished`, and their total if there are several."""
        return (*self.fished, self.total) if len(self.fished) > 1 else self.fished

    def of(self, run: Estimate) -> Parts:
        return next(parts for parts in (*self.districts, self.total) if parts.run is run)


@cached
def division(season: Season) -> Division:
    districts, rivers = [], []
    for run in season.districts:
        own = [river for river in escapements(season) if river.place.district is run.place]
        escaping, to_come = _escaping(season, run, own), run.forecast - run.to_date
        # The rivers are forecast one by one, so together they may ask for more fish than are still to come.
        fitting = np.minimum(to_come / np.maximum(escaping, 1e-9), 1)
        rivers += _fitted(season, run, own, fitting)
        catch = to_come - fitting * escaping if part_of(run.place, escaped=False).series else np.zeros_like(to_come)
        districts.append(_parts(season, run, np.maximum(catch, 0)))
    catch = np.sum([parts.catch.forecast - parts.catch.to_date for parts in districts], axis=0)
    total = _parts(season, season.total, catch)
    if len(districts) > 1 and len(fished := [parts for parts in districts if parts.catch.place.series]) == 1:
        total = total._replace(catch=replace(fished[0].catch, place=total.catch.place))
    preseason, draws = preseason_catch(season)
    if np.isclose(total.catch.forecast[0], preseason) and not np.isnan(draws).any():
        # Until there are counts, the total is the preseason forecast's own catch, so it has that catch's range.
        uncounted = season.total.place.last_report[season.index, :, None] == 0
        to_come = np.where(uncounted, _quantiles(draws, season.total.level), total.catch.to_come)
        total = total._replace(catch=replace(total.catch, to_come=to_come))
    return Division(tuple(districts), total, tuple(rivers))


@cached
def preseason_catch(season: Season) -> tuple[float, Array]:
    """The total inshore catch of the forecast that the season starts from, and its draws. NaN if there is none."""
    start = preseason_of(result := season.result, season.counts, season.year, len(season.dataset.stocks))
    if result is None or np.isnan(start.point).all():
        return np.nan, np.array([np.nan])
    year_index, stocks = season.year - int(result.inputs.years[0]), result.hierarchy.in_total & ~np.isnan(start.point)
    point, draws = divided(result, start.point, year_index), drawn(result, year_index, start.draws)
    return float(point.inshore[stocks].sum()), draws.inshore[:, stocks].sum(axis=1)


def _quantiles(draws: Array, level: float) -> Array:
    """At `CHANCES`, nudged so that the limits interpolated between them are the draws' own."""
    limits, quantiles = np.array([1 - level, 1 + level]) / 2, np.quantile(draws, CHANCES)
    missed = np.quantile(draws, limits) - np.interp(limits, CHANCES, quantiles)
    return np.asarray(np.maximum(quantiles + np.interp(CHANCES, limits, missed), 0))


@cached
def part_of(whole: Place, escaped: bool) -> Place:
    """The catch or the escapement of a district or a total. It has no series if that is not counted."""
    return Place(whole.name, (), tuple(series for series in whole.series if series.continuous == escaped), whole)


def _scaled(river: Estimate, factor: Array) -> Estimate:
    forecast = river.to_date + factor * (river.forecast - river.to_date)
    return replace(river, forecast=forecast, to_come=factor[:, None] * river.to_come)


def _fitted(season: Season, run: Estimate, rivers: list[Estimate], fitting: Array) -> list[Estimate]:
    """The rivers, scaled by `fitting`. Those behind their district share the fish that it alone has counted."""
    escapement = part_of(run.place, escaped=True)
    ahead = {river: _share_ahead(season, escapement, river) for river in rivers if _adds_to(run, river)}
    factors = dict.fromkeys(rivers, fitting)
    if ahead and len(rivers) == len(season.counts.rivers_of(run.place)):
        earlier = season.counts.earlier(run.place, season.year)
        covered = min(sum(river.place.final[earlier].sum() for river in ahead) / escapement.final[earlier].sum(), 1)
        unplaced = covered * escapement.to_date[season.index] - sum(river.to_date for river in ahead)
        expected = sum((1 - share) * (river.forecast - river.to_date) for river, share in ahead.items())
        passed = unplaced / np.maximum(expected, 1)
        for river, share in ahead.items():
            factors[river] = np.where(unplaced > 1, share * fitting + (1 - share) * passed, fitting)
    return [_scaled(river, factor) for river, factor in factors.items()]


def _adds_to(run: Estimate, river: Estimate) -> bool:
    """A stock inside another adds nothing to its district."""
    return set(river.place.stocks) <= set(run.place.stocks)


def _share_ahead(season: Season, escapement: Place, river: Estimate) -> Array:
    """[day]: the share of a river's uncounted fish that had not passed by the last count of its district."""
    left = 1 - season.counts.usual_curve(river.place, season.year)
    own, district = (left[place.last_report[season.index]] for place in (river.place, escapement))
    return np.where(own - district > _BEHIND, district / np.maximum(own, FLOOR), 1)


def _escaping(season: Season, run: Estimate, rivers: list[Estimate]) -> Array:
    """[day]: how many of a district's fish to come will escape."""
    counts, escapement = season.counts, part_of(run.place, escaped=True)
    if not escapement.series:
        return np.zeros_like(run.forecast)
    earlier, reported = counts.earlier(run.place, season.year), escapement.last_report[season.index]
    escaping, unassigned = np.zeros_like(run.forecast), _remaining(escapement, earlier)
    for river in rivers:
        if _adds_to(run, river):
            escaping += _share_ahead(season, escapement, river) * (river.forecast - river.to_date)
            unassigned -= _remaining(river.place, earlier)
    # Escapement that belongs to none of these rivers keeps its usual share.
    weights = counts.weights(earlier)
    share = np.maximum(weights @ unassigned, 0) / np.maximum(weights @ _remaining(run.place, earlier), 1)
    return np.asarray(escaping + share[reported] * (run.forecast - run.to_date))


def _remaining(place: Place, seasons: Array) -> Array:
    """[season, day]: the fish that were still to come."""
    return np.asarray(place.final[seasons, None] - place.curve[seasons])


def _parts(season: Season, run: Estimate, catch_to_come: Array) -> Parts:
    catch, escapement = part_of(run.place, escaped=False), part_of(run.place, escaped=True)
    if catch.series and escapement.series:
        share = _shares_caught(season, run, catch, catch_to_come / np.maximum(run.forecast - run.to_date, 1e-9))
    else:
        share = np.full(run.to_come.shape, float(bool(catch.series)))
    caught = catch.to_date[season.index] if catch.series else np.zeros_like(run.to_date)
    forecast, escaping = caught + catch_to_come, np.sort((1 - share) * run.to_come)
    return Parts(
        run,
        Estimate(catch, caught, forecast, np.sort(share * run.to_come), run.level),
        Estimate(escapement, run.to_date - caught, run.forecast - forecast, escaping, run.level),
        run is season.total,
    )


def _shares_caught(season: Season, run: Estimate, catch: Place, expected: Array) -> Array:
    """[day, chance]: the share caught of each quantile of the fish to come, scattered about the `expected` share.

    How its logit rises with the log of the fish to come, and its scatter, are from a regression over earlier seasons.
    """
    earlier = season.counts.earlier(run.place, season.year)
    weights, final = season.counts.weights(earlier), run.place.final[earlier, None]
    days, position = np.unique(run.place.last_report[season.index], return_inverse=True)
    counted, caught = (place.as_reported_in(season.index, earlier)[:, days] for place in (run.place, catch))
    offset = FLOOR * float(weights @ final[:, 0])

    def log(fish: Array) -> Array:
        return np.asarray(np.log(np.maximum(fish, 0) + offset))

    to_come, to_catch = final - counted, catch.final[earlier, None] - caught
    signals = np.stack([log(to_come), log(caught) - log(counted - caught)], axis=-1)
    fit = regress(log(to_catch) - log(to_come - to_catch), signals, np.tensordot(weights, signals, 1), weights)
    surprise = log(run.to_come) - log(run.to_come[:, MEDIAN, None])
    scatter = fit.scale[position, None] * ndtri(spread_evenly(len(CHANCES)))
    centre = logit(np.clip(expected, FLOOR, 1 - FLOOR))[:, None]
    return np.asarray(expit(centre + np.maximum(fit.slopes[position, :1], 0) * surprise + scatter))
