"""The map of the run: its districts and rivers, sized by forecast, on the coast that is shipped with Runcast."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from forecast_core.cache import cached
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, safe
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, fish, span
from forecast_core.stats.arrays import Array
from forecast_core.topics.run.coast import Bounds, land
from forecast_core.topics.run.numbers import Benchmark, benchmarks

_LEAST_HEIGHT = 1.2  # degrees of latitude, so that a lone river has some coast around it
_ASPECTS = 1.2, 1.7  # the least and greatest width of a map, over its height
_LARGEST_MARKER, _SMALLEST_MARKER = 32, 8  # pixels across
_LABELLED_WIDTH = 360  # labels are placed to stay apart on a map this many pixels wide
_MOST_LABELS = 20
_FONT_SIZE = 12
# Plotly's text positions, in order of preference, each with its direction from the marker.
_POSITIONS = {
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top center": (0, 1),
    "bottom center": (0, -1),
    "top right": (1, 1),
    "bottom right": (1, -1),
    "top left": (-1, 1),
    "bottom left": (-1, -1),
}
_PASSES = 4
_MISLEADING_COST = 0.2  # a label nearer another marker is as bad as one with this share of it covered
_NO_MEAN = "Too few years"
_COLOURS = {
    "Over 30% below": ORANGE,
    "11-30% below": "#F0B489",
    "Within 10%": "#F4F1EA",
    "11-30% above": "#93C5E6",
    "Over 30% above": BLUE,
    _NO_MEAN: GREY,
}
_OUTLINE = {"color": GREY, "width": 1.5}
_SHAPES = {"district": ("district ■", "square"), "river": ("river ●", "circle")}


class Site(NamedTuple):
    aggregate: Aggregate
    longitude: float
    latitude: float
    forecast: float
    usual: Benchmark | None  # the 10-year mean, where there is one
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
    ordered = sorted(found.values(), key=lambda place: (place.aggregate.level != "district", -place.forecast))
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
    """The bounds of these places, with a margin for their markers and labels."""
    points = np.array([(site.longitude, site.latitude) for site in places])
    tight = Bounds(*points.min(axis=0), *points.max(axis=0))
    width, height = 1.36 * (tight.east - tight.west) * degree_width(tight), 1.2 * (tight.north - tight.south)
    height = max(height, width / _ASPECTS[1], _LEAST_HEIGHT)
    half_width = max(width, height * _ASPECTS[0]) / degree_width(tight) / 2
    x, y = (tight.west + tight.east) / 2, (tight.south + tight.north) / 2
    return Bounds(*map(float, (x - half_width, y - height / 2, x + half_width, y + height / 2)))


def _on_one_side_of_the_date_line(places: list[Site]) -> tuple[Site, ...]:
    """Places on both sides of the Pacific all get western longitudes, so that it lies between them."""
    longitudes = [site.longitude for site in places]
    if places and max(longitudes) - min(longitudes) > 180:
        return tuple(site._replace(longitude=site.longitude - 360) if site.longitude > 0 else site for site in places)
    return tuple(places)


def run_map(result: Forecast, font_size: int = _FONT_SIZE) -> go.Figure:
    """The map of a forecast that `has_map`. A marker's `customdata` is the river that a click should open."""
    places = sites(result)
    bounds = bounds_around(places)
    runs = np.array([site.forecast for site in places])
    size, unit = fish_axis(runs)
    labels = [_label(result, site, size) for site in places]
    diameters = np.maximum(_LARGEST_MARKER * np.sqrt(runs / (runs.max() or 1)), _SMALLEST_MARKER)
    is_district = np.array([site.aggregate.level == "district" for site in places])
    labelled = runs >= np.sort(runs)[-_MOST_LABELS:][0]
    classes = [_size_class(site) for site in places]
    markers: Trace = {
        "x": [site.longitude for site in places],
        "y": [site.latitude for site in places],
        "mode": "markers+text",
        "text": [
            _as_html(lines, bold) if shown else ""
            for lines, bold, shown in zip(labels, is_district, labelled, strict=True)
        ],
        "textposition": _label_positions(places, bounds, diameters, labels, labelled),
        "textfont": {"size": font_size},
        "customdata": [site.river for site in places],
        "hovertext": [_hover(result, site) for site in places],
        "hoverinfo": "text",
        "cliponaxis": False,
        "showlegend": False,
        "marker": {
            # A square has the area of the circle for the same run.
            "size": np.where(is_district, np.sqrt(np.pi) / 2, 1) * diameters,
            "symbol": [_SHAPES[site.aggregate.level][1] for site in places],
            "opacity": 1,
            "line": _OUTLINE,
            "color": [_COLOURS[size_class] for size_class in classes],
        },
    }
    coast, means = land(bounds), {site.usual.name for site in places if site.usual}
    kinds = " and ".join(dict.fromkeys(_SHAPES[site.aggregate.level][0] for site in places))
    axis = {"visible": not len(coast), "fixedrange": True, "zeroline": False, "ticksuffix": "°"}
    return figure(
        [_land(coast), _river_links(places), markers, *_key(classes)],
        f"{result.year} run by {kinds}, in {unit.removesuffix(' of fish')}",
        "",
        "",
        height=490,
        showlegend=True,
        legend={
            "title": {"text": f"Against {means.pop() if len(means) == 1 else 'usual run'}", "side": "top"},
            "orientation": "v",
            **_emptiest_corner(places, bounds),
            "itemclick": False,
            "itemdoubleclick": False,
        },
        dragmode=False,
        plot_bgcolor="rgba(15, 123, 191, 0.13)" if len(coast) else "rgba(0, 0, 0, 0)",
        margin={"l": 0, "r": 0, "t": 44, "pad": 0},
        xaxis=axis | {"range": [bounds.west, bounds.east]},
        yaxis=axis
        | {"range": [bounds.south, bounds.north], "scaleanchor": "x", "scaleratio": 1 / degree_width(bounds)},
    )


def _label(result: Forecast, site: Site, size: float) -> list[str]:
    """The lines of a label. A district's takes one, because districts crowd along a coast."""
    number = f"{site.forecast / size:,.{1 if size == 1e6 else 0}f}"
    if size > 1 and not float(number.replace(",", "")):
        number = "under 0.1" if size == 1e6 else "under 1"
    lines = [site.aggregate.name, number + result.mark(site.aggregate)]
    return [" ".join(lines)] if site.aggregate.level == "district" else lines


def _as_html(lines: list[str], bold: bool) -> str:
    text = "<br>".join(map(safe, lines))
    return f"<b>{text}</b>" if bold else text


def _label_positions(
    places: tuple[Site, ...], bounds: Bounds, diameters: Array, labels: list[list[str]], labelled: Array
) -> list[str]:
    across = _LABELLED_WIDTH / (bounds.east - bounds.west)
    up = across / degree_width(bounds)
    centres = np.array(
        [((site.longitude - bounds.west) * across, (site.latitude - bounds.south) * up) for site in places]
    )
    sizes = _FONT_SIZE * np.array([(0.52 * (max(map(len, lines)) + 2), 1.25 * len(lines)) for lines in labels])
    frame = _LABELLED_WIDTH, (bounds.north - bounds.south) * up
    return text_positions(centres, diameters / 2, sizes * labelled[:, None], frame)


def text_positions(centres: Array, radii: Array, sizes: Array, frame: tuple[float, float]) -> list[str]:
    """Where to put every label, so that it covers little and lies nearer its own marker than any other.

    All is in pixels. `centres` and the labels' `sizes` are [marker, x or y], within a `frame` of (width, height).
    """
    directions = np.array(list(_POSITIONS.values()))
    gaps = (radii[:, None, None] + 2) * directions / np.hypot(*directions.T)[:, None] ** 0.5
    middles = centres[:, None] + gaps + directions * sizes[:, None] / 2
    boxes = np.concatenate([middles - sizes[:, None] / 2, middles + sizes[:, None] / 2], axis=-1)
    markers = np.hstack([centres - 0.9 * radii[:, None], centres + 0.9 * radii[:, None]])
    outside = sizes.prod(axis=1)[:, None] - _shared_area(boxes, np.array([[0, 0, *frame]]))
    every = np.arange(len(centres))
    nearest = np.linalg.norm(middles[:, :, None] - centres, axis=-1).argmin(axis=-1)
    misleading = (nearest != every[:, None]) * sizes.prod(axis=1)[:, None]
    fixed_cost = np.round(2 * outside + _shared_area(boxes, markers) + _MISLEADING_COST * misleading)
    chosen = fixed_cost.argmin(axis=1)
    for index in np.tile(every, _PASSES):
        others = boxes[every, chosen][every != index]
        chosen[index] = np.argmin(fixed_cost[index] + 2 * _shared_area(boxes[index], others))
    return [list(_POSITIONS)[position] for position in chosen]


def _shared_area(boxes: Array, others: Array) -> Array:
    """How much of each box [..., (left, bottom, right, top)] the others cover."""
    low, high = np.maximum(boxes[..., None, :2], others[:, :2]), np.minimum(boxes[..., None, 2:], others[:, 2:])
    return np.asarray(np.maximum(high - low, 0).prod(axis=-1).sum(axis=-1))


def _size_class(site: Site) -> str:
    if not (site.usual and site.usual.mean):
        return _NO_MEAN
    percent = round(100 * (site.forecast / site.usual.mean - 1))
    return list(_COLOURS)[2 + int(np.sign(percent)) * sum(abs(percent) > limit for limit in (10, 30))]


def _emptiest_corner(places: tuple[Site, ...], bounds: Bounds) -> Trace:
    """The position for a legend in the corner that is furthest from any place."""
    points = (np.array([(site.longitude, site.latitude) for site in places]) - bounds[:2]) / np.subtract(
        bounds[2:], bounds[:2]
    )
    x, y = max(product((0, 1), repeat=2), key=lambda corner: np.linalg.norm(points - corner, axis=1).min())
    return {"x": x, "y": y, "yref": "paper", "xanchor": ("left", "right")[x], "yanchor": ("bottom", "top")[y]}


def _key(classes: list[str]) -> list[Trace]:
    """The legend's entries, as traces with no points."""
    marker = {"size": 13, "line": _OUTLINE}
    return [
        {"name": name, "x": [None], "y": [None], "mode": "markers", "marker": marker | {"color": colour}}
        for name, colour in _COLOURS.items()
        if name in classes
    ]


def _hover(result: Forecast, site: Site) -> str:
    lines = [f"<b>{safe(site.aggregate.label)}</b>: {fish(site.forecast)}"]
    lower, upper = result.range_of(site.aggregate)
    if not np.isnan(upper):
        lines.append(f"Range {span(lower, upper)}")
    lines.append(
        f"{against(site.forecast, site.usual.mean)} the {site.usual.label}" if site.usual else "No 10-year mean"
    )
    return "<br>".join(lines)


def _land(coast: Array) -> Trace:
    return {
        "x": coast[:, 0].astype("float32"),
        "y": coast[:, 1].astype("float32"),
        "mode": "lines",
        "fill": "toself",
        "fillcolor": "rgba(200, 170, 110, 0.25)",
        "line": {"color": "rgba(134, 142, 150, 0.6)", "width": 1},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _river_links(places: tuple[Site, ...]) -> Trace:
    """A line from each river to its district."""
    districts = {site.aggregate.name: site for site in places if site.aggregate.level == "district"}
    pairs = [(site, districts[site.district]) for site in places if site.district in districts]
    return {
        "x": [end for river, district in pairs for end in (river.longitude, district.longitude, None)],
        "y": [end for river, district in pairs for end in (river.latitude, district.latitude, None)],
        "mode": "lines",
        "line": {"color": "rgba(134, 142, 150, 0.6)", "width": 1, "dash": "dot"},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def strongest_and_weakest(result: Forecast) -> list[tuple[Site, Benchmark]]:
    """Of the map's districts, or else its rivers, those furthest above and below their usual run. Empty without two."""
    for level in ("district", "river"):
        known = [
            (site, site.usual)
            for site in sites(result)
            if site.aggregate.level == level and site.usual and site.usual.mean
        ]
        if len(known) > 1:
            known.sort(key=lambda pair: pair[0].forecast / pair[1].mean)
            return [known[-1], known[0]]
    return []
