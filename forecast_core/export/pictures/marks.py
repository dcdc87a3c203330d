"""Plotly's traces, shapes and annotations, drawn on a `Plot`."""

from collections import defaultdict
from itertools import compress, cycle
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Patch, PathPatch, Rectangle
from matplotlib.path import Path

from forecast_core.display.theme import SERIES, Trace
from forecast_core.export.pictures import styles
from forecast_core.export.pictures.axes import Plot, Scale, axes_of
from forecast_core.export.pictures.styles import INK, POINTS_PER_PIXEL, colour, per_point, plain_text
from forecast_core.stats.arrays import Array

LegendKey = tuple[Any, str]  # a sample of what was drawn, and its name
_STEPS = {"hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}
_FEW_POINTS = 20  # below which Plotly marks the points of a line, unless told otherwise
_USUAL_RANK = 1000
_BAR_LAYER, _SCATTER_LAYER, _TOP_LAYER = 1, 2, 4  # as in Plotly, lines and markers lie over bars, whatever their order


def draw_traces(plot: Plot, traces: list[Trace]) -> list[LegendKey]:
    """Draw them in order, and return the keys of those that belong in the legend."""
    bars, keys = _Bars(plot, traces), []
    earlier: dict[tuple[str, str], tuple[Array, Array]] = {}
    for trace, default in zip(traces, cycle(plot.layout.get("colorway", SERIES))):
        if trace["type"] == "bar":
            handle = bars.draw(trace, default)
        elif trace["type"] in ("scatter", "scattergl"):
            handle = _scatter(plot, trace, default, earlier)
        else:
            raise NotImplementedError(f"A picture cannot show a Plotly trace of the type '{trace['type']}'.")
        if handle and trace.get("name") and trace.get("showlegend", True):
            keys.append((trace.get("legendrank", _USUAL_RANK), handle, plain_text(trace["name"])))
    return [(handle, name) for _, handle, name in sorted(keys, key=lambda key: key[0])]


def draw_shape(plot: Plot, shape: Trace) -> list[LegendKey]:
    """A line, a rectangle or an ellipse, with its label."""
    if shape.get("type") == "path":
        raise NotImplementedError("A picture cannot show a Plotly shape of the type 'path'.")
    panel, system, x, y = plot.place(shape, [shape["x0"], shape["x1"]], [shape["y0"], shape["y1"]])
    opacity = shape.get("opacity", 1)
    look = styles.line_style(shape.get("line", {}), INK, opacity)
    look |= {"transform": system, "zorder": 0.8 if shape.get("layer") == "below" else _TOP_LAYER}
    drawn: Any
    if shape.get("type") == "line":
        drawn = Line2D(x, y, **look)
    else:
        look.update(edgecolor=look.pop("color"), facecolor=colour(shape.get("fillcolor", "none"), opacity))
        outline: Any = Ellipse if shape.get("type") == "circle" else Rectangle
        corner = (x.mean(), y.mean()) if outline is Ellipse else (x[0], y[0])
        drawn = outline(corner, x[1] - x[0], y[1] - y[0], **look)
    panel.add_artist(drawn)
    in_data = [shape.get(f"{letter}ref", letter) in plot.scales for letter in "xy"]
    panel.update_datalim(np.column_stack([x, y]), *in_data)
    if text := (label := shape.get("label", {})).get("text"):
        style = styles.lettering(text, label.get("font", {}))
        panel.text(x.mean(), y.mean(), plain_text(text), transform=system, ha="center", va="bottom", **style)
    return [(drawn, plain_text(shape["name"]))] if shape.get("showlegend") and shape.get("name") else []


def draw_annotation(plot: Plot, annotation: Trace) -> None:
    panel, system, x, y = plot.place(annotation, [annotation.get("x", 0.5)], [annotation.get("y", 0.5)])
    point, anchors = [x[0], y[0]], []
    for index, (letter, ends) in enumerate((("x", ("left", "right")), ("y", ("bottom", "top")))):
        scale, anchor = plot.scales.get(annotation.get(f"{letter}ref", letter)), annotation.get(f"{letter}anchor")
        if scale and scale.kind == "log":
            point[index] = 10 ** point[index]
        if anchor in (None, "auto") and not scale and abs(point[index] - 0.5) > 1 / 6:
            anchor = ends[int(point[index] > 0.5)]
        anchors.append(anchor if anchor in ends else "center")
    shift, arrow = np.array([annotation.get("xshift", 0), annotation.get("yshift", 0)]), None
    if annotation.get("showarrow", True):
        shift = shift + np.array([annotation.get("ax", -10), -annotation.get("ay", -30)])
        arrow = {"arrowstyle": "->", "color": colour(annotation.get("arrowcolor", INK)), "linewidth": 0.7}
    paper = annotation.get("bgcolor")
    panel.annotate(
        plain_text(text := annotation.get("text", "")),
        point,
        shift * POINTS_PER_PIXEL,
        xycoords=system,
        textcoords="offset points",
        arrowprops=arrow,
        ha=anchors[0],
        va=anchors[1],
        rotation=-annotation.get("textangle", 0),
        bbox=paper and {"facecolor": colour(paper), "linewidth": 0, "pad": 1},
        zorder=_TOP_LAYER + 1,
        **styles.lettering(text, annotation.get("font", {})),
    )


def _points(plot: Plot, trace: Trace) -> tuple[Array, Array]:
    """The trace's x and y as numbers. Where one is not given, it counts from zero."""
    count = min((len(trace[letter]) for letter in "xy" if letter in trace), default=0)
    x, y = (plot.scales[name].numbers(trace.get(name[0], range(count)))[:count] for name in axes_of(trace))
    return x, y


def _scatter(plot: Plot, trace: Trace, default: str, earlier: dict[Any, tuple[Array, Array]]) -> Any:
    """`earlier` holds the last points drawn on each panel and in each stack, which a fill may reach to."""
    pair, stack = axes_of(trace), trace.get("stackgroup")
    panel, (x, y) = plot.panels[pair], _points(plot, trace)
    if not len(x):
        return None
    line, marker, opacity = trace.get("line", {}), trace.get("marker", {}), trace.get("opacity", 1)
    own = next((css for css in (line.get("color"), marker.get("color")) if isinstance(css, str)), default)
    mode = trace.get("mode", "lines+markers" if len(x) < _FEW_POINTS and not stack else "lines")
    below = earlier.get((pair, stack))
    if stack:
        y = np.nan_to_num(y) + (np.interp(x, *below) if below else 0)
    earlier[pair, stack] = x, y
    joined = np.isfinite(x + y) if trace.get("connectgaps") else np.ones(len(x), bool)
    steps = _STEPS.get(line.get("shape", ""), "default")
    handles: list[Any] = []
    if (fill := trace.get("fill", "tonexty" if stack else "none")) != "none":
        shade = colour(trace["fillcolor"], opacity) if "fillcolor" in trace else colour(own, opacity / 2)
        outline = _filled_outline(fill, _stepped(x[joined], y[joined], steps), below and _stepped(*below, steps))
        panel.add_patch(PathPatch(outline, facecolor=shade, linewidth=0, zorder=_SCATTER_LAYER))
        handles.append(Patch(facecolor=shade, linewidth=0))
    if "lines" in mode and line.get("width") != 0:
        look = styles.line_style(line, own, opacity) | {"drawstyle": steps, "zorder": _SCATTER_LAYER}
        drawn = panel.plot(x[joined], y[joined], **look)
        handles += [] if handles else drawn
    panel.update_datalim(np.column_stack([x, y])[np.isfinite(x + y)])
    _error_bars(plot, trace, x, y, own)
    sizes = np.zeros(len(x))
    if "markers" in mode:
        sizes = np.array(per_point(marker.get("size", 6), len(x)), float) / marker.get("sizeref", 1)
        sizes = POINTS_PER_PIXEL * (np.sqrt(2 * sizes) if marker.get("sizemode") == "area" else sizes)
        handles.append(_markers(panel, x, y, sizes, marker, styles.marker_colours(marker, own, opacity, len(x))))
    if "text" in mode:
        _point_labels(panel, trace, x, y, per_point(trace.get("textposition", "middle center"), len(x)), sizes / 2 + 1)
    return tuple(handles)


def _stepped(x: Array, y: Array, steps: str) -> Array:
    """The corners of the line through these points, as [corner, x or y]."""
    return np.asarray(Line2D(x, y, drawstyle=steps).get_path().vertices)


def _filled_outline(fill: str, corners: Array, earlier: Array | None) -> Path:
    """A gap in the points ends one area and starts another, except in a band between two lines."""
    known = np.isfinite(corners).all(axis=1)
    if fill.startswith("tonext") and earlier is not None:
        areas = [np.vstack([corners[known], earlier[np.isfinite(earlier).all(axis=1)][::-1]])]
    else:
        pieces = (piece[np.isfinite(piece).all(axis=1)] for piece in np.split(corners, np.flatnonzero(~known)))
        areas = [piece for piece in pieces if len(piece)]
        if fill != "toself":
            to_zero = (1, 0) if fill.endswith("y") else (0, 1)
            areas = [np.vstack([area, area[[-1, 0]] * to_zero]) for area in areas]
    return Path.make_compound_path(*(Path(np.vstack([area, area[:1]]), closed=True) for area in areas if len(area)))


def _markers(panel: Any, x: Array, y: Array, sizes: Array, marker: Trace, colours: list[styles.Colour]) -> Line2D:
    """Points that look alike are drawn together, which an SVG then describes once. Returns the legend's sample."""
    count, edge = len(x), marker.get("line", {})
    edges = per_point(edge.get("color", INK), count), per_point(edge.get("width", 0), count)
    symbols, alike = per_point(marker.get("symbol", "circle"), count), defaultdict(list)
    for index, look in enumerate(zip(symbols, sizes, colours, *edges, strict=True)):
        alike[look].append(index)
    samples = []
    for (name, size, face, edge_colour, edge_width), chosen in alike.items():
        symbol, hollow = styles.marker_symbol(name)
        style = {
            "marker": symbol,
            "linestyle": "",
            "markerfacecolor": "none" if hollow else face,
            "markeredgecolor": face if hollow else colour(edge_colour),
            "markeredgewidth": POINTS_PER_PIXEL * max(edge_width, 1.5 * hollow),
        }
        panel.plot(x[chosen], y[chosen], markersize=size, zorder=_SCATTER_LAYER, **style)
        samples.append(Line2D([], [], markersize=min(size, 8), **style))
    return samples[0]


def _point_labels(panel: Any, trace: Trace, x: Array, y: Array, positions: list[str], gaps: Array) -> None:
    """Each position is one of Plotly's, such as `top left`, and each gap is in points."""
    font, count = trace.get("textfont", {}), len(x)
    for index, text in enumerate(per_point(trace.get("text", ""), count)):
        if text in (None, "") or not np.isfinite(x[index] + y[index]):
            continue
        across = ("right" in positions[index]) - ("left" in positions[index])
        up = ("top" in positions[index]) - ("bottom" in positions[index])
        panel.annotate(
            plain_text(text),
            (x[index], y[index]),
            np.array([across, up]) * gaps[index] / (np.hypot(across, up) or 1),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            zorder=_TOP_LAYER,
            **styles.lettering(text, {name: per_point(value, count)[index] for name, value in font.items()}),
        )


def _error_bars(plot: Plot, trace: Trace, x: Array, y: Array, default: str) -> None:
    for name in axes_of(trace):
        if "array" in (error := trace.get(f"error_{name[0]}", {})) and error.get("visible", True):
            lengths = plot.scales[name].lengths([error.get("arrayminus", error["array"]), error["array"]])
            middle, level = (x, y) if name[0] == "x" else (y, x)
            ends = np.column_stack([middle - lengths[0], middle + lengths[1], np.full(len(x), np.nan)]).ravel()
            width = error.get("thickness", 2) * POINTS_PER_PIXEL
            plot.panels[axes_of(trace)].plot(
                *((ends, level.repeat(3)) if name[0] == "x" else (level.repeat(3), ends)),
                color=colour(error.get("color", default)),
                linewidth=width,
                solid_capstyle="butt",
                marker="|" if name[0] == "x" else "_",
                markersize=2 * error.get("width", 4) * POINTS_PER_PIXEL,
                markeredgewidth=width,
                zorder=_SCATTER_LAYER,
            )


class _Bars:
    """Draws bar traces, which stand side by side, on top of or over one another as the layout's `barmode` says."""

    def __init__(self, plot: Plot, traces: list[Trace]) -> None:
        self._plot, self._mode = plot, plot.layout.get("barmode", "group")
        self._traces = [trace for trace in traces if trace["type"] == "bar"]
        self._heights: dict[tuple[Any, ...], float] = defaultdict(float)  # of the stacks so far

    def draw(self, trace: Trace, default: str) -> Patch | None:
        lying, panel = trace.get("orientation") == "h", self._plot.panels[axes_of(trace)]
        places, lengths = self._places_and_lengths(trace)
        if not (known := np.isfinite(places + lengths)).any():
            return None
        place_scale, length_scale = (self._plot.scales[name] for name in axes_of(trace)[:: -1 if lying else 1])
        if "base" in trace:
            bases = length_scale.numbers(per_point(trace["base"], len(places)))
        else:
            bases = self._stacked(trace, places, np.where(known, lengths, 0))
        middles, widths = self._slots(trace, places, place_scale)
        marker = trace.get("marker", {})
        faces = np.array(styles.marker_colours(marker, default, trace.get("opacity", 1), len(places)))
        edge, pattern = marker.get("line", {}), marker.get("pattern", {})
        hatches = [styles.hatch(shape) for shape in compress(per_point(pattern.get("shape"), len(places)), known)]
        # Matplotlib hatches in the colour of the edge.
        ink = pattern.get("fgcolor", "white") if any(hatches) else per_point(edge.get("color", INK), 1)[0]
        look = {"edgecolor": colour(ink), "linewidth": per_point(edge.get("width", 0), 1)[0] * POINTS_PER_PIXEL}
        sides = middles[known], lengths[known], widths[known], bases[known]
        bars = (panel.barh if lying else panel.bar)(*sides, color=faces[known], zorder=_BAR_LAYER, **look)
        for bar, hatch in zip(bars, hatches, strict=True):
            bar.set_hatch(hatch or None)
            if "base" in trace:  # a floating bar has room at both ends
                bar.sticky_edges.x[:] = bar.sticky_edges.y[:] = []
        ends = bases + lengths
        _error_bars(self._plot, trace, *((ends, middles) if lying else (middles, ends)), INK)
        if (position := per_point(trace.get("textposition", "auto"), 1)[0]) != "none":
            words = ("middle left", "middle right") if lying else ("bottom center", "top center")
            positions = [words[int(length >= 0)] if position == "outside" else "middle center" for length in lengths]
            at = ends if position == "outside" else ends - lengths / 2
            x, y = (at, middles) if lying else (middles, at)
            _point_labels(panel, trace, x, y, positions, np.full(len(at), 2))
        return Patch(facecolor=faces[known][0], hatch=hatches[0] or None, **look)

    def _places_and_lengths(self, trace: Trace) -> tuple[Array, Array]:
        x, y = _points(self._plot, trace)
        return (y, x) if trace.get("orientation") == "h" else (x, y)

    def _stacked(self, trace: Trace, places: Array, lengths: Array) -> Array:
        """Where each bar starts. Even in a group, the bars of one trace at one place stand on one another."""
        bases = np.zeros(len(places))
        if self._mode != "overlay":
            owner = id(trace) if self._mode == "group" else axes_of(trace)
            for index, (place, length) in enumerate(zip(places, lengths, strict=True)):
                stack = owner, place, self._mode != "stack" and length < 0
                bases[index] = self._heights[stack]
                self._heights[stack] += length
        return bases

    def _slots(self, trace: Trace, places: Array, scale: Scale) -> tuple[Array, Array]:
        """The middle and the width of each bar."""
        neighbours = [other for other in self._traces if axes_of(other) == axes_of(trace)]
        taken = np.unique(np.concatenate([self._places_and_lengths(other)[0] for other in neighbours]))
        gaps = np.diff(taken[np.isfinite(taken)])
        room = (gaps.min() if len(gaps) else 1) * (1 - self._plot.layout.get("bargap", 0.2))
        group = [id(other) for other in neighbours] if self._mode == "group" else [id(trace)]
        share = room / len(group)
        widths = (
            scale.lengths(per_point(trace["width"], len(places))) if "width" in trace else np.full(len(places), share)
        )
        if "offset" in trace:
            return places + scale.lengths(trace["offset"]) + widths / 2, widths
        return places + share * (group.index(id(trace)) + 0.5) - room / 2, widths
