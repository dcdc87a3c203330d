"""The memo's figures, as pictures. Plotly needs a browser to make a picture, so these use Matplotlib."""

import io
import threading
from collections.abc import Callable, Iterator
from math import isnan
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forecast_core.display.stamp import data_label, range_label
from forecast_core.display.theme import BLUE, GREY, ORANGE, fish_axis
from forecast_core.engine.result import Forecast
from forecast_core.export.word import TEXT_INCHES
from forecast_core.formatting import fish
from forecast_core.topics.harvest.numbers import harvest_estimate
from forecast_core.topics.run.numbers import past_totals, river_forecasts

_YEARS, _MOST_RIVERS, _LONGEST_NAME = 40, 20, 30
_drawing = threading.Lock()  # Matplotlib shares its fonts among threads


def figures(result: Forecast) -> Iterator[tuple[str, bytes]]:
    """Each figure's caption and PNG."""
    total = harvest_estimate(result)
    whiskers = "" if isnan(result.upper) else f", with its {range_label(result)}"
    for quantity, label, *forecast in (
        ("run", "run", result.total, result.lower, result.upper),
        ("catch", "whole catch", total.catch, total.catch_lower, total.catch_upper),
    ):
        past = past_totals(result)[quantity].iloc[-_YEARS:].dropna()
        if len(past) and not isnan(forecast[0]):
            caption = f"The {label} in past years, and the {result.year} forecast{whiskers}"
            yield caption, _picture(result, 2.4, _history, past, result.year, forecast)
    if len(rivers := river_forecasts(result)) > 1:
        which = "river" if len(rivers) <= _MOST_RIVERS else f"river, for the {_MOST_RIVERS} largest"
        rivers = rivers.iloc[:_MOST_RIVERS]
        yield f"The {result.year} run by {which}{whiskers}", _picture(result, 0.9 + 0.22 * len(rivers), _rivers, rivers)


def _picture(result: Forecast, inches: float, draw: Callable[..., None], *data: Any) -> bytes:
    with _drawing:
        figure = Figure((TEXT_INCHES, inches), dpi=170, layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
        draw(axes, *data)
        figure.supxlabel(data_label(result.dataset), x=0.01, ha="left", size=7, parse_math=False)
        figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()


def _history(axes: Any, past: Any, year: int, forecast: list[float]) -> None:
    size, unit = fish_axis(past.to_numpy(), *forecast)
    point, lower, upper = (value / size for value in forecast)
    axes.bar(past.index, past / size, color=GREY)
    axes.bar(year, point, color=BLUE)
    axes.vlines(year, lower, upper, color=ORANGE, linewidth=2)
    label = f"{year} forecast\n{fish(forecast[0])}"
    axes.annotate(label, (year + 0.4, point), (4, 0), textcoords="offset points", va="center", size=8)
    axes.set_xlim(right=year + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylabel(unit.capitalize(), size=8)


def _rivers(axes: Any, rivers: Any) -> None:
    size, unit = fish_axis(rivers[["run", "upper"]].to_numpy())
    positions = range(len(rivers))
    axes.barh(positions, rivers["run"] / size, color=BLUE)
    axes.hlines(positions, rivers["lower"] / size, rivers["upper"] / size, color=ORANGE, linewidth=2)
    names = ["".join(filter(str.isprintable, name))[:_LONGEST_NAME] for name in rivers.index]
    axes.set_yticks(positions, names, parse_math=False)
    axes.invert_yaxis()
    axes.set_xlabel(unit.capitalize(), size=8)
