"""Plotly's words for colours, lines, markers and lettering, in Matplotlib's."""

import html
import re
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from plotly.colors import sample_colorscale

from forecast_core.display.theme import Trace

POINTS_PER_PIXEL = 0.6  # on paper a chart is smaller than on a screen
FONT_POINTS = 8
INK = "#2F2D2B"
Colour = tuple[float, float, float, float]
_DASHES = {"dash": (4, 2), "dot": (1, 1.5), "dashdot": (4, 1.5, 1, 1.5), "longdash": (7, 2)}
_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "x": "X",
    "cross": "P",
    "star": "*",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "line-ew": "_",
    "line-ns": "|",
}


def plain_text(text: object) -> str:
    """What a reader sees of text that may hold Plotly's little HTML."""
    lines = (html.unescape(re.sub(r"<[^>]*>", "", line)) for line in re.split(r"<br ?/?>", str(text)))
    return "\n".join("".join(letter if letter.isprintable() else " " for letter in line) for line in lines)


def colour(css: str, opacity: float = 1) -> Colour:
    if css.startswith("rgb"):
        red, green, blue, alpha, *_ = *map(float, re.findall(r"[\d.]+(?:e-\d+)?", css)), 1
        return red / 255, green / 255, blue / 255, alpha * opacity
    red, green, blue, alpha = to_rgba(css)
    return red, green, blue, alpha * opacity


def per_point(value: Any, count: int) -> list[Any]:
    """Plotly takes most properties as one value for a whole trace, or as one for each of its points."""
    return [value] * count if np.ndim(value) == 0 else [*value, *[None] * count][:count]


def marker_colours(marker: Trace, default: str, opacity: float, count: int) -> list[Colour]:
    """The colour of each point. Numbers are places on the marker's colour scale."""
    given = per_point(marker.get("color", default), count)
    if given and not isinstance(given[0], str):
        values = np.nan_to_num(np.array(given, float))
        low, high = marker.get("cmin", values.min()), marker.get("cmax", values.max())
        shares = np.clip((values - low) / (high - low or 1), 0, 1)
        given = sample_colorscale(marker.get("colorscale", "Viridis"), shares.tolist())
    opacities = per_point(marker.get("opacity", 1), count)
    return [colour(css, opacity * own) for css, own in zip(given, opacities, strict=True)]


def marker_symbol(name: str) -> tuple[str, bool]:
    """The symbol, and whether it is hollow."""
    return _SYMBOLS.get(re.sub("-(open|dot|thin)", "", name), "o"), "-open" in name


def hatch(shape: str | None) -> str:
    """A grid stands in for Plotly's dots, which would add 80 kB to an SVG."""
    return 3 * (shape or "").replace(".", "+")


def line_style(line: Trace, default: str, opacity: float = 1) -> Trace:
    dashes = _DASHES.get(line.get("dash", ""))
    return {
        "color": colour(line.get("color", default), opacity),
        "linewidth": line.get("width", 2) * POINTS_PER_PIXEL,
        "linestyle": (0, dashes) if dashes else "-",
    }


def lettering(text: object, font: Trace) -> Trace:
    """The style of this text. Matplotlib has one weight for a whole label, which is bold only if all of it is."""
    size, css = font.get("size"), font.get("color")
    return {
        "size": min(max(size * POINTS_PER_PIXEL, 6.5), 14) if isinstance(size, int | float) else FONT_POINTS,
        "color": colour(css if isinstance(css, str) else INK),
        "weight": "bold" if re.fullmatch(r"<b[ >][^<]*</b>", str(text)) else "normal",
    }
