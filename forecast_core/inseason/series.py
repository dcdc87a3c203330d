"""One count, such as a district's catch, through every day of every season."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached_attribute
from forecast_core.data.daily import DAYS
from forecast_core.stats.arrays import Array

EVERY_DAY = np.arange(DAYS)


class Reports(NamedTuple):
    """Arrays [season, day] of what was reported, with NaN where nothing was."""

    daily: Array
    cumulative: Array


def latest_day(happened: Array) -> Array:
    """For each day, the latest day up to it on which something happened, or 0."""
    return np.maximum.accumulate(np.where(happened, EVERY_DAY, 0), axis=-1)


@dataclass(frozen=True, eq=False)
class Series:
    reports: Reports
    continuous: bool  # fish pass a counting site on a missed day too, while a fishery may have been closed

    @cached_attribute
    def reported(self) -> Array:
        return np.asarray(~np.isnan(self.reports.daily) | ~np.isnan(self.reports.cumulative))

    @cached_attribute
    def to_date(self) -> Array:
        """[season, day]: the latest cumulative count and the daily counts since, as known on each day."""
        stated = latest_day(~np.isnan(self.reports.cumulative))
        running = np.nan_to_num(self.reports.daily).cumsum(axis=-1)
        offset = np.take_along_axis(np.nan_to_num(self.reports.cumulative) - running, stated, axis=-1)
        return np.asarray(running + offset)

    @cached_attribute
    def curve(self) -> Array:
        """[season, day]: the cumulative count in hindsight, with missed days interpolated. Only for earlier seasons."""
        curve = self.to_date.copy()
        for season in np.flatnonzero(self.reported.any(axis=-1)):
            days = np.flatnonzero(self.reported[season])
            if not np.isnan(self.reports.cumulative[season]).all():
                filled = np.interp(EVERY_DAY, days, curve[season, days], left=0)
                curve[season] = np.minimum.accumulate(filled[::-1])[::-1]  # a later revision overrules
            elif self.continuous and len(days) <= days[-1] - days[0]:
                curve[season] = np.interp(EVERY_DAY, days, self.reports.daily[season, days], 0, 0).cumsum()
        return curve

    def as_reported_in(self, season: int, earlier: Array) -> Array:
        """[earlier season, day]: what those seasons' counts to date would have been with `season`'s missed days."""
        curve = self.curve[earlier]
        stated = latest_day(~np.isnan(self.reports.cumulative[season]))
        running = (np.diff(curve, prepend=0) * self.reported[season]).cumsum(axis=-1)
        return np.asarray(running + (curve - running)[:, stated])


def combined(own: Reports | None, parts: list[Series], continuous: bool) -> Series | None:
    """A count from its own reports, and from the sum of its parts on the days when it has none."""
    if not parts:
        return Series(own, continuous) if own else None
    if len(parts) == 1 and not own:
        return parts[0]
    daily = np.sum([np.nan_to_num(part.reports.daily) for part in parts], axis=0)
    daily[np.all([np.isnan(part.reports.daily) for part in parts], axis=0)] = np.nan
    stated = np.any([~np.isnan(part.reports.cumulative) for part in parts], axis=0)
    summed = Reports(daily, np.where(stated, np.sum([part.to_date for part in parts], axis=0), np.nan))
    if not own:
        return Series(summed, continuous)
    alone = Series(own, continuous)
    # Some of the parts may be missing, so their sum must not lower a count that was reported for the whole.
    summed = summed._replace(cumulative=np.maximum(summed.cumulative, alone.to_date))
    return Series(Reports(*(np.where(alone.reported, *pair) for pair in zip(own, summed, strict=True))), continuous)
