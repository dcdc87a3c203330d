"""Start each river's escapement from the preseason model's, so that every page gives one number before any count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from forecast_core.engine import catch, escapement
from forecast_core.inseason.priors import Preseason
from forecast_core.inseason.update import TELLING_SHARE
from forecast_core.stats.arrays import Array, positive

if TYPE_CHECKING:
    from forecast_core.inseason.season import Estimate, Season

_SAME_FISH = 1.25  # daily counts whose sums usually differ from the yearly escapement by more count other fish


def started(season: Season, rivers: Sequence[Estimate], preseason: Preseason, chances: Array) -> list[Estimate]:
    """The estimates of rivers' escapements, starting from the preseason model wherever that has a range."""
    if not rivers or (result := season.result) is None or np.isnan(preseason.point).all():
        return list(rivers)
    first = int(result.inputs.years[0])

    def before_counts(proposed: bool) -> Array:
        """[stock, the forecast and then each chance]."""
        point = escapement.divided(result, preseason.point, season.year - first, proposed=proposed).escapement
        draws = escapement.drawn(result, season.year - first, preseason.draws, proposed).escapement
        return np.column_stack([point, np.quantile(draws, chances, axis=0).T])

    in_force, proposed = before_counts(False), before_counts(True)
    yearly = catch.observed_escapement(result.inputs.history)

    def start(river: Estimate) -> Estimate:
        if len(river.place.stocks) != 1 or np.isnan(in_force[stock := river.place.stocks[0]]).any():
            return river
        earlier = season.counts.earlier(river.place, season.year)
        earlier = earlier[season.counts.years[earlier] >= first]
        ratios = river.place.final[earlier] / positive(yearly[stock, season.counts.years[earlier] - first])
        if len(known := ratios[ratios > 0]) and not 1 / _SAME_FISH <= np.median(known) <= _SAME_FISH:
            return river
        return _blended(season, river, in_force[stock], proposed[stock])

    return list(map(start, rivers))


def with_weirs_started(season: Season, preseason: Preseason, chances: Array) -> Season:
    """A district that is a weir alone counts a river's escapement, so it starts there too, and the total follows."""
    weirs = [district for district in season.districts if all(series.continuous for series in district.place.series)]
    new = dict(zip(weirs, started(season, weirs, preseason, chances), strict=True))
    if all(old is estimate for old, estimate in new.items()):
        return season
    districts, total = tuple(new.get(district, district) for district in season.districts), season.total
    if len(districts) == 1:
        return replace(season, districts=districts, total=replace(districts[0], place=total.place))
    forecast = total.forecast + sum(estimate.forecast - old.forecast for old, estimate in new.items())
    scale = np.maximum(forecast - total.to_date, 1) / np.maximum(total.forecast - total.to_date, 1)
    total = replace(total, forecast=forecast, to_come=total.to_come * scale[:, None])
    return replace(season, districts=districts, total=total)


def _blended(season: Season, river: Estimate, in_force: Array, proposed: Array) -> Estimate:
    """The preseason escapement gives way to the counts' estimate as the river's usual escapement comes in.

    A proposal keeps its effect all season, on the fish that are still to come.
    """
    place = river.place
    reported = np.maximum(place.last_report[season.index], (place.district or place).last_report[season.index])
    usual = season.counts.usual_curve(place, season.year)
    trust = np.where(reported > 0, np.minimum(usual[reported] / TELLING_SHARE, 1), 0)[:, None]
    by_counts = np.column_stack([river.forecast - river.to_date, river.to_come])
    to_come = (1 - trust) * np.maximum(in_force - river.to_date[:, None], 0) + trust * by_counts
    to_come *= np.maximum(proposed, 1) / np.maximum(in_force, 1)
    return replace(river, forecast=river.to_date + to_come[:, 0], to_come=np.sort(to_come[:, 1:]))
