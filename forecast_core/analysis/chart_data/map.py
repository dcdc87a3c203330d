"""The districts and rivers that have a place, each with its forecast and its usual run."""

import math
from typing import NamedTuple

import numpy as np

from forecast_core.analysis import summary
from forecast_core.analysis.chart_data.coast import Bounds
from forecast_core.analysis.past_runs import Benchmark, benchmarks
from forecast_core.cache import cached
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast

_LEAST_HEIGHT = 1.2  # degrees of latitude, so that a lone river has some coast around it
_SHAPES = 1.2, 1.7  # the least and greatest width of a map, over its height


class Site(NamedTuple):
    aggregate: Aggregate
    longitude: float
    latitude: float
    forecast: float
    usual: Benchmark | None  # the 10-year mean
    river: str  # the river itself, or a district's largest
    district: str | None


@cached
def sites(result: Forecast) -> tuple[Site, ...]:
    """The districts and then the rivers, largest first. A place with no forecast is left out."""

    def site(aggregate: Aggregate, longitude: float, latitude: float, river: str, district: str | None) -> Site:
        usual = next(iter(benchmarks(result, aggregate)), None)
        return Site(aggregate, longitude, latitude, summary.point_forecast(result, aggregate), usual, river, district)

    runs = {name: summary.point_forecast(result, Aggregate("river", name)) for name in summary.forecast_rivers(result)}
    stocks = sorted(
        (stock for stock in result.dataset.stocks if stock.name in runs), key=lambda stock: -runs[stock.name]
    )
    found: dict[Aggregate, Site] = {}
    for stock in stocks:
        river, district = Aggregate("river", stock.name), Aggregate("district", stock.district or "")
        if stock.longitude is not None and stock.latitude is not None:
            found[river] = site(river, stock.longitude, stock.latitude, stock.name, stock.district)
        longitude, latitude = stock.district_longitude, stock.district_latitude
        if longitude is not None and latitude is not None and summary.has_aggregate(result, district):
            found.setdefault(district, site(district, longitude, latitude, stock.name, None))
    ordered = sorted(found.values(), key=lambda each: (each.aggregate.level != "district", -each.forecast))
    return _on_one_side_of_the_date_line(ordered)


def has_map(result: Forecast) -> bool:
    return bool(sites(result))


def unplaced_rivers(result: Forecast) -> list[str]:
    placed = {site.river for site in sites(result) if site.aggregate.level == "river"}
    return [river for river in summary.forecast_rivers(result) if river not in placed]


def degree_width(bounds: Bounds) -> float:
    """The length of a degree of longitude, in degrees of latitude."""
    return max(math.cos(math.radians((bounds.south + bounds.north) / 2)), 0.1)


def bounds_around(places: tuple[Site, ...]) -> Bounds:
    """With a margin for the circles and their labels."""
    points = np.array([(site.longitude, site.latitude) for site in places])
    tight = Bounds(*points.min(axis=0), *points.max(axis=0))
    width, height = 1.36 * (tight.east - tight.west) * degree_width(tight), 1.26 * (tight.north - tight.south)
    height = max(height, width / _SHAPES[1], _LEAST_HEIGHT)
    half_width = max(width, height * _SHAPES[0]) / degree_width(tight) / 2
    x, y = (tight.west + tight.east) / 2, (tight.south + tight.north) / 2
    return Bounds(*map(float, (x - half_width, y - height / 2, x + half_width, y + height / 2)))


def _on_one_side_of_the_date_line(places: list[Site]) -> tuple[Site, ...]:
    """Places on both sides of the Pacific all get western longitudes, so that it lies between them."""
    longitudes = [site.longitude for site in places]
    if places and max(longitudes) - min(longitudes) > 180:
        return tuple(site._replace(longitude=site.longitude - 360) if site.longitude > 0 else site for site in places)
    return tuple(places)
