"""The charts of the State-space page."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data import state_space as chart_data
from forecast_core.analysis.state_space_fit import StockForecast
from forecast_core.formatting import fish, span
from forecast_core.models.state_space.observations import OTHER
from forecast_core.models.state_space.posterior import BAND
from forecast_core.present.figures.forecast import SHOWN_YEARS
from forecast_core.present.figures.theme import BLUE, DASHES, GREY, ORANGE, Trace, age_marker, figure, fish_axis, hover
from forecast_core.present.tables.state_space import class_labels
from forecast_core.stats.arrays import Array

_BAND_NAME = f"{BAND[-1] - BAND[0]:.0%} range"
_YEARS = {"tickformat": "d"}


def forecast(stock: StockForecast) -> go.Figure:
    title = f"{stock.name}: past runs and the {stock.year} forecast"
    return _against_runs(chart_data.forecast_and_runs(stock, SHOWN_YEARS), f"Forecast and {stock.range_label}", title)


def hindcasts(stock: StockForecast) -> go.Figure:
    title = f"{stock.name}: hindcasts against actual runs"
    chart = _against_runs(chart_data.hindcasts_and_runs(stock), f"Hindcast and {stock.range_label}", title)
    return chart.update_xaxes(dtick=1)


def curve(stock: StockForecast) -> go.Figure:
    brood_years, spawners, recruits, largest_recruits, grid, band = chart_data.ricker_curve(stock)
    size, unit = fish_axis(grid, largest_recruits, band)
    points = zip(brood_years, spawners, recruits, strict=True)
    traces = [
        *_band("Median curve", grid / size, band / size, BLUE),
        _dots("Broods", spawners / size, recruits / size, GREY)
        | {"hovertext": [f"{year}: {fish(r)} from {fish(s)}" for year, s, r in points], "hoverinfo": "text"},
        _line("Replacement", grid / size, grid / size, GREY, "dot", 1.5),
    ]
    return figure(traces, "The fitted Ricker curve", f"Spawners ({unit})", f"Return ({unit})")


def productivity(stock: StockForecast) -> go.Figure:
    broods, band, long_run = chart_data.productivity_trend(stock)
    traces = [
        *_band("Median", broods, band, BLUE),
        _line("Long-run level", broods, np.full(len(broods), long_run), ORANGE, "dash", 2),
    ]
    y = "Returns per spawner, without crowding"
    return figure(traces, "Productivity through time", "Brood year", y, xaxis=_YEARS, yaxis={"rangemode": "tozero"})


def maturity(stock: StockForecast) -> go.Figure:
    broods, classes, observed, trend = chart_data.age_at_maturity(stock)
    traces = []
    for position, (index, label) in enumerate(class_labels(stock).items()):
        colour = GREY if classes[index] == OTHER else age_marker(classes[index])["color"]
        *band, line = _band(label, broods, trend[..., index], colour, DASHES[position % len(DASHES)])
        dots = _dots(label, broods, observed[:, index], colour, 5) | {"hovertemplate": "%{x}: %{y:.0f}%"}
        traces += [each | {"legendgroup": label, "showlegend": each is line} for each in (*band, dots, line)]
    title = f"Age at maturity: each brood (dots) and the trend, with its {_BAND_NAME}"
    return figure(
        traces, title, "Brood year", "Share of the brood (%)", 420, xaxis=_YEARS, yaxis={"rangemode": "tozero"}
    )


def _against_runs(data: chart_data.ForecastsAndRuns, name: str, title: str) -> go.Figure:
    run_years, runs, forecast_years, medians, lower, upper = data
    size, unit = fish_axis(runs, upper)
    bars = {"type": "bar", "name": "Actual run", "x": run_years, "y": runs / size}
    whisker = {"array": (upper - medians) / size, "arrayminus": (medians - lower) / size, "thickness": 2.5}
    dots = _dots(name, forecast_years, medians / size, ORANGE, 13)
    hover_text = [f"{fish(m)} ({span(low, high)})" for m, low, high in zip(medians, lower, upper, strict=True)]
    traces = [
        bars | {"marker": {"color": GREY, "opacity": 0.7}} | hover(runs),
        dots | {"error_y": whisker, "hovertext": hover_text, "hoverinfo": "text"},
    ]
    return figure(traces, title, "", unit, xaxis=_YEARS)


def _band(name: str, x: Array, band: Array, colour: str, dash: str = "solid") -> list[Trace]:
    lower, median, upper = band
    outline = _line(_BAND_NAME, np.concatenate([x, x[::-1]]), np.concatenate([lower, upper[::-1]]), colour, width=0)
    shaded = outline | {"fill": "toself", "fillcolor": colour, "opacity": 0.22, "hoverinfo": "skip"}
    return [shaded, _line(name, x, median, colour, dash)]


def _line(name: str, x: Array, y: Array, colour: str, dash: str = "solid", width: float = 3) -> Trace:
    style = {"color": colour, "dash": dash, "width": width}
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": style, "yhoverformat": ",.1f"}


def _dots(name: str, x: Array, y: Array, colour: str, size: int = 7) -> Trace:
    return {"name": name, "x": x, "y": y, "mode": "markers", "marker": {"color": colour, "size": size}}
