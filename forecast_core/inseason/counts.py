"""A data set's daily counts as arrays, by district and by river, and which seasons can be learned from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import daily, nesting
from forecast_core.data.dataset import TOTAL, Dataset
from forecast_core.inseason.series import EVERY_DAY, Reports, Series, combined, latest_day
from forecast_core.stats.arrays import Array

HALF_LIFE = 6  # years: run timing drifts, so recent seasons count for more
MIN_SEASONS = 5

# A season is complete if it has enough reports, and they go on until nearly all of a usual run is in or have
# dwindled. Weirs are pulled by the same rule: under 1% a day for three days.
_MIN_REPORTS, _LAST_DAYS, _LITTLE = 10, 3, 0.03
_MOSTLY_IN, _NEARLY_ALL_IN = 0.9, 0.97


@dataclass(frozen=True, eq=False)
class Place:
    """A district's inshore run, a river's escapement, or a total. Arrays are [season, day] unless they say."""

    name: str
    stocks: tuple[int, ...]  # positions in the data set
    series: tuple[Series, ...]
    district: Place | None = None  # a river's

    @cached_attribute
    def to_date(self) -> Array:
        return np.asarray(np.sum([series.to_date for series in self.series], axis=0))

    @cached_attribute
    def curve(self) -> Array:
        return np.asarray(np.sum([series.curve for series in self.series], axis=0))

    @cached_attribute
    def reported(self) -> Array:
        return np.asarray(np.any([series.reported for series in self.series], axis=0))

    @cached_attribute
    def last_report(self) -> Array:
        return latest_day(self.reported)

    @property
    def final(self) -> Array:
        return self.curve[:, -1]

    def as_reported_in(self, season: int, earlier: Array) -> Array:
        return np.asarray(np.sum([series.as_reported_in(season, earlier) for series in self.series], axis=0))

    @cached_attribute
    def late_share(self) -> Array:
        """[season]: the share of the count that came in the last days reported."""
        before = np.maximum(self.last_report[:, -1] - _LAST_DAYS, 0)
        return np.asarray(1 - self.curve[np.arange(len(before)), before] / np.maximum(self.final, 1))

    @cached_attribute
    def complete(self) -> Array:
        """[season]: whether the counts reach the end of the run, judged from that season and earlier ones."""
        counted = (self.reported.sum(axis=-1) >= _MIN_REPORTS) & (self.final > 0)
        if self.district:
            return np.asarray(counted & self.district.complete)
        complete = counted & (self.late_share < _LITTLE)
        ends = np.stack([day_when(self.curve, share) for share in (_MOSTLY_IN, _NEARLY_ALL_IN)], axis=-1)
        for season in np.flatnonzero(counted)[1:]:
            mostly_in, nearly_all_in = np.median(ends[:season][counted[:season]], axis=0)
            # A lull looks like the end of a run, so even counts that have dwindled must go on late enough.
            complete[season] = self.last_report[season, -1] >= (mostly_in if complete[season] else nearly_all_in)
        return np.asarray(complete)


@dataclass(frozen=True, eq=False)
class Counts:
    years: Array  # the seasons: every year with a row, and then one with none, which stands for any other
    districts: tuple[Place, ...]  # a river that is in no district stands as one
    rivers: tuple[Place, ...]
    test_fishery: Array | None  # [season, day], NaN where it was not fished
    revisions: dict[int, float]  # by the last year that each was measured in

    def season(self, year: int) -> int:
        found = np.flatnonzero(self.years == year)
        return int(found[0]) if len(found) else len(self.years) - 1

    def rivers_of(self, place: Place) -> list[Place]:
        """Those of a district or of a total."""
        return [river for river in self.rivers if river.district and set(river.district.series) <= set(place.series)]

    def earlier(self, place: Place, year: int) -> Array:
        """The complete seasons before `year`."""
        return np.flatnonzero(place.complete & (self.years < year))

    def weights(self, seasons: Array) -> Array:
        weights = 0.5 ** ((self.years[seasons].max() - self.years[seasons]) / HALF_LIFE)
        return np.asarray(weights / weights.sum())

    def usual_curve(self, place: Place, year: int) -> Array:
        """[day]: the share of the run that is usually in, over the complete seasons before `year`."""
        earlier = self.earlier(place, year)
        return np.asarray(self.weights(earlier) @ (place.curve[earlier] / place.final[earlier, None]))

    def revision(self, year: int) -> float:
        known = [measured for measured in self.revisions if measured < year]
        return self.revisions[max(known)] if known else 0.0


@cached
def total_of(districts: tuple[Place, ...]) -> Place:
    stocks = tuple(stock for place in districts for stock in place.stocks)
    return Place(TOTAL, stocks, tuple(series for place in districts for series in place.series))


@cached
def counts_of(dataset: Dataset) -> Counts:
    table = dataset.daily
    year, day = daily.years_and_days(table["date"])
    years, season = np.unique(year, return_inverse=True)
    values, shape = table["value"].to_numpy(float), (len(years) + 1, daily.DAYS)
    groups = table.groupby(["name", "measure"], observed=True).indices

    def grid(name: str, measure: str) -> Array:
        found, rows = np.full(shape, np.nan), groups.get((name, measure), [])
        found[season[rows], day[rows]] = values[rows]
        if measure in daily.CUMULATIVE and len(rows) > np.count_nonzero(~np.isnan(found)):
            found[season[rows], day[rows]] = 0  # 28 and 29 February share a day
            np.add.at(found, (season[rows], day[rows]), values[rows])
        return found

    reports = {
        (name, measure): Reports(grid(name, measure), grid(name, cumulative))
        for name in dict.fromkeys(name for name, _ in groups)
        for measure, cumulative in daily.CUMULATIVE.items()
        if (name, measure) in groups or (name, cumulative) in groups
    }
    test_fisheries = [name for name, measure in groups if measure == daily.TEST_FISHERY]
    revised = np.flatnonzero(table["measure"] == daily.REVISION)
    return Counts(
        np.append(years, np.iinfo(np.int32).max),
        *_places(dataset, reports),
        grid(test_fisheries[0], daily.TEST_FISHERY) if test_fisheries else None,
        {int(year[row]): float(values[row]) for row in revised},
    )


def _places(dataset: Dataset, reports: dict[tuple[str, str], Reports]) -> tuple[tuple[Place, ...], tuple[Place, ...]]:
    members: dict[str, dict[str, tuple[int, ...]]] = {}
    containers = _counted_containers(dataset, reports)
    for index, stock in enumerate(dataset.stocks):
        if stock.name not in containers:
            members.setdefault(stock.district or stock.name, {})[stock.name] = (index,)
    known = {name for district, rivers in members.items() for name in (daily.district_label(district), *rivers)}
    known |= containers.keys()
    for name in dict.fromkeys(name for name, _ in reports if name not in known):
        members.setdefault(name, {})[name] = ()  # daily counts with no yearly ones

    districts, rivers = [], []
    for district, stocks in members.items():
        whole, escaping = [], {}
        for measure in daily.CUMULATIVE:
            continuous = measure == daily.ESCAPEMENT
            parts = {name: Series(reports[name, measure], continuous) for name in stocks if (name, measure) in reports}
            own = reports.get((daily.district_label(district), measure))
            if series := combined(own, list(parts.values()), continuous):
                whole.append(series)
                if continuous:
                    escaping = dict.fromkeys(stocks, series) if len(stocks) == 1 else parts
        if whole:
            districts.append(Place(district, sum(stocks.values(), ()), tuple(whole)))
            rivers += [Place(name, stocks[name], (series,), districts[-1]) for name, series in escaping.items()]
            # A stock whose fish were counted in another's is followed as a river, and adds nothing to the district.
            rivers += [
                Place(stock.name, (index,), (Series(reports[stock.name, daily.ESCAPEMENT], True),), districts[-1])
                for index, stock in enumerate(dataset.stocks)
                if containers.get(stock.name) in stocks and (stock.name, daily.ESCAPEMENT) in reports
            ]
    return tuple(districts), tuple(rivers)


def _counted_containers(dataset: Dataset, reports: dict[tuple[str, str], Reports]) -> dict[str, str]:
    """For each stock inside one that has daily counts, the outermost such stock."""
    counted, inside = {name for name, _ in reports}, nesting.contents(dataset.stocks)
    positions = [index for index, stock in enumerate(dataset.stocks) if stock.name in counted]
    outer = (dataset.stocks[index].name for index in nesting.outermost(dataset.stocks, positions))
    return {part: name for name in outer for part in inside.get(name, ())}


def day_when(curves: Array, share: float) -> Array:
    """The day, with its fraction, by which each cumulative curve reaches `share` of its end."""
    target = share * curves[..., -1:]
    day = np.maximum(np.argmax(curves >= target, axis=-1, keepdims=True), 1)
    before, after = (np.take_along_axis(curves, days, axis=-1) for days in (day - 1, day))
    # A day's count belongs to its middle.
    return np.asarray(EVERY_DAY[day] - 0.5 + (target - before) / np.maximum(after - before, 1e-12))[..., 0]


def peak_day(curves: Array, span: int = 5) -> Array:
    """The middle of the `span` days that bring the most fish. Single days follow the fishery's openings."""
    return np.asarray(np.argmax(curves[..., span:] - curves[..., :-span], axis=-1) + (span + 1) // 2)
