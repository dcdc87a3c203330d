"""The charts of the State-space page."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.state_space_fit import StockForecast
from forecast_core.formatting import fish, span
from forecast_core.models.state_space.fits import Fit
from forecast_core.models.state_space.observations import OTHER
from forecast_core.models.state_space.posterior import BAND
from forecast_core.present.figures.forecast import SHOWN_YEARS
from forecast_core.present.figures.theme import BLUE, DASHES, GREY, ORANGE, Trace, age_marker, figure, fish_axis, hover
from forecast_core.present.tables.state_space import class_labels
from forecast_core.stats.arrays import Array

_CURVE_POINTS = 60
_BAND_NAME = f"{BAND[-1] - BAND[0]:.0%} range"
_YEARS = {"tickformat": "d"}


def forecast(stock: StockForecast) -> go.Figure:
    title = f"{stock.name}: past runs and the {stock.year} forecast"
    return _against_runs(stock, [stock.fit], slice(-1 - SHOWN_YEARS, -1), "Forecast", title)


def hindcasts(stock: StockForecast) -> go.Figure:
    years = slice(stock.hindcasts[0].seen.year - stock.year - 1, -1)
    drawn = _against_runs(stock, stock.hindcasts, years, "Hindcast", f"{stock.name}: hindcasts against actual runs")
    return drawn.update_xaxes(dtick=1)


def curve(stock: StockForecast) -> go.Figure:
    seen, draws = stock.seen, stock.fit.posterior.parameter
    spawners, recruits = seen.spawners[: len(seen.broods)], _recruits(stock)
    known = ~np.isnan(spawners + recruits)
    at = np.linspace(0, 1.05 * np.nanmax(spawners), _CURVE_POINTS)
    band = np.quantile(at * np.exp(draws("log_alpha")[:, None] - draws("beta")[:, None] * at), BAND, axis=0)
    size, unit = fish_axis(at, recruits, band)
    points = zip(seen.broods[known], spawners[known], recruits[known], strict=True)
    traces = [
        *_band("Median curve", at / size, band / size, BLUE),
        _dots("Broods", spawners[known] / size, recruits[known] / size, GREY)
        | {"hovertext": [f"{year}: {fish(r)} from {fish(s)}" for year, s, r in points], "hoverinfo": "text"},
        _line("Replacement", at / size, at / size, GREY, "dot", 1.5),
    ]
    return figure(traces, "The fitted Ricker curve", f"Spawners ({unit})", f"Return ({unit})")


def productivity(stock: StockForecast) -> go.Figure:
    broods, posterior = stock.seen.broods, stock.fit.posterior
    usual = np.full(len(broods), np.exp(np.median(posterior.parameter("log_alpha"))))
    traces = [
        *_band("Median", broods, np.exp(posterior.productivity), BLUE),
        _line("Long-run level", broods, usual, ORANGE, "dash", 2),
    ]
    y = "Returns per spawner, without crowding"
    return figure(traces, "Productivity through time", "Brood year", y, xaxis=_YEARS, yaxis={"rangemode": "tozero"})


def maturity(stock: StockForecast) -> go.Figure:
    seen, traces = stock.seen, []
    counted = 100 * seen.by_brood / _recruits(stock)[:, None]
    for turn, (index, label) in enumerate(class_labels(stock).items()):
        colour = GREY if seen.classes[index] == OTHER else age_marker(seen.classes[index])["color"]
        trend = 100 * stock.fit.posterior.maturity[..., index]
        *band, line = _band(label, seen.broods, trend, colour, DASHES[turn % len(DASHES)])
        dots = _dots(label, seen.broods, counted[:, index], colour, 5) | {"hovertemplate": "%{x}: %{y:.0f}%"}
        traces += [each | {"legendgroup": label, "showlegend": each is line} for each in (*band, dots, line)]
    title = f"Age at maturity: each brood (dots) and the trend, with its {_BAND_NAME}"
    return figure(
        traces, title, "Brood year", "Share of the brood (%)", 420, xaxis=_YEARS, yaxis={"rangemode": "tozero"}
    )


def _recruits(stock: StockForecast) -> Array:
    """As counted, for the broods that have returned in full."""
    total = stock.seen.by_brood.sum(axis=1)
    return np.where(total > 0, total, np.nan)


def _against_runs(stock: StockForecast, fits: list[Fit], years: slice, name: str, title: str) -> go.Figure:
    runs, medians = stock.runs[years], np.array([np.median(fit.total) for fit in fits])
    lower, upper = np.array([stock.limits(fit) for fit in fits]).T
    size, unit = fish_axis(runs, upper)
    bars = {"type": "bar", "name": "Actual run", "x": stock.inputs.years[years], "y": runs / size}
    whisker = {"array": (upper - medians) / size, "arrayminus": (medians - lower) / size, "thickness": 2.5}
    dots = _dots(
        f"{name} and {stock.range_label}", np.array([fit.seen.year for fit in fits]), medians / size, ORANGE, 13
    )
    said = [f"{fish(m)} ({span(low, high)})" for m, low, high in zip(medians, lower, upper, strict=True)]
    traces = [
        bars | {"marker": {"color": GREY, "opacity": 0.7}} | hover(runs),
        dots | {"error_y": whisker, "hovertext": said, "hoverinfo": "text"},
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
