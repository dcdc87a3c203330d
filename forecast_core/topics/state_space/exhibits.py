"""Tables and charts of one stock's state-space forecast, its parameters, its checks and its hindcasts."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.display.table import Table
from forecast_core.display.theme import (
    BLUE,
    DASHES,
    GREY,
    ORANGE,
    SHOWN_YEARS,
    Trace,
    age_marker,
    figure,
    fish_axis,
    hover,
)
from forecast_core.formatting import fish, span
from forecast_core.models.state_space.observations import OTHER
from forecast_core.models.state_space.posterior import (
    BAND,
    CHAINS,
    CHECKED,
    DRAWS,
    MAX_DIVERGENT,
    MAX_R_HAT,
    MIN_EFFECTIVE,
)
from forecast_core.stats.arrays import Array
from forecast_core.topics.state_space import numbers
from forecast_core.topics.state_space.numbers import StockForecast

PERCENTILES = (2.5, 5, 10, 25, 50, 75, 90, 95, 97.5)  # the Kenai memo's
_MEAN_YEARS = 10
_QUANTITIES = {
    "forecast": "Forecast, by age and in total",
    "log_alpha": "Productivity, ln α",
    "beta": "Crowding, β",
    "phi": "Carry-over of productivity, φ",
    "sigma": "Variation in productivity, σ",
    "maturity": "Age at maturity",
    "productivity": "Productivity of each brood",
}
_BAND_NAME = f"{BAND[-1] - BAND[0]:.0%} range"
_YEARS = {"tickformat": "d"}


def _class_labels(stock: StockForecast) -> dict[int, str]:
    """The position of each class, in the order in which ages are shown."""
    classes = stock.observations.classes
    order = sorted(range(len(classes)), key=lambda index: ages.order(classes[index].replace(OTHER, ages.ALL)))
    return {index: "Other ages" if classes[index] == OTHER else f"Age {classes[index]}" for index in order}


def percentile_table(stock: StockForecast) -> Table:
    labels = [*_class_labels(stock).items(), (None, "All ages")]
    rows = [(label, *stock.forecast_summary(index, PERCENTILES)) for index, label in labels]
    frame = pd.DataFrame(
        rows, columns=["Age", "Mean", "Standard deviation", *("Median" if p == 50 else f"{p:g}%" for p in PERCENTILES)]
    )
    frame.insert(1, "Median", frame.pop("Median"))  # the forecast, where a phone shows it
    note = (
        "Under 10%, for example, is the number that the run has a 10% chance of falling below. Means add up over "
        "ages and medians do not, so other pages share out the median of all ages in proportion to the ages' medians."
    )
    return Table(
        f"{stock.name}: the {stock.year} run", frame, dict.fromkeys(frame.columns[1:], "fish"), note, (len(rows) - 1,)
    )


def chances_table(stock: StockForecast) -> Table:
    lower, upper = stock.goal
    years, runs = stock.counted_runs.index, stock.counted_runs.to_numpy()
    marks = {
        "The lower escapement goal": lower,
        "The upper escapement goal": upper,
        f"The {years[-1]} run": runs[-1],
        f"The mean run of {years[-_MEAN_YEARS:][0]}-{years[-1]}": runs[-_MEAN_YEARS:].mean(),
        f"The smallest run on record ({years[runs.argmin()]})": runs.min(),
    }
    rows = [(label, n, p := stock.percent_above(n), 100 - p) for label, n in marks.items() if not pd.isna(n)]
    frame = pd.DataFrame(rows, columns=["Compared with", "Fish", "Chance of more", "Chance of fewer"])
    kinds = {"Fish": "fish", "Chance of more": "chance", "Chance of fewer": "chance"}
    return Table(f"The chances for the {stock.year} run", frame.sort_values("Fish"), kinds)


def parameter_table(stock: StockForecast) -> Table:
    labels_and_digits = {
        "alpha": ("Returns per spawner when spawners are few, α", 2),
        "best_spawners": ("Spawners that give the largest return, 1/β", 0),
        "phi": (_QUANTITIES["phi"], 2),
        "sigma": (_QUANTITIES["sigma"], 2),
    }
    values = stock.parameter_percentiles((50, 10, 90))
    rows = [
        (label, *(round(float(f"{value:.3g}"), digits) for value in values[name]))
        for name, (label, digits) in labels_and_digits.items()
    ]
    frame = pd.DataFrame(rows, columns=["Parameter", "Median", "10%", "90%"])
    return Table("The fitted parameters", frame, dict.fromkeys(frame.columns[1:], "precise"))


def convergence_checks(stock: StockForecast) -> Table:
    posterior = stock.fit.posterior
    frame = pd.DataFrame(
        {
            "Quantity": [_QUANTITIES[name] for name in CHECKED],
            "R-hat": posterior.r_hat,
            "Effective draws": posterior.effective,
            "Result": np.where(posterior.mixed, "Passed", "FAILED"),
        }
    )
    diverged, steps = posterior.divergences
    note = (
        f"R-hat compares {CHAINS} runs of the sampler, and must be under {MAX_R_HAT}. Effective draws are how many "
        f"independent ones the {DRAWS:,} are worth, and must reach {MIN_EFFECTIVE}. The sampler lost its way "
        f"(diverged) in {diverged:,} of {steps:,} steps; {int(MAX_DIVERGENT * steps)} are allowed."
    )
    return Table("Checks of the fit", frame, {"R-hat": "p", "Effective draws": "whole"}, note)


def hindcast_table(stock: StockForecast) -> Table:
    years, forecast, actual = stock.record
    lower, upper = zip(*map(stock.limits, stock.hindcasts), strict=True)
    frame = pd.DataFrame(
        {
            "Year": years,
            "Hindcast": forecast,
            "Low": lower,
            "High": upper,
            "Actual": actual,
            "Error": stock.record.percent_error,
            "Fit": ["NOT CONVERGED" if fit.posterior.faults else "Converged" for fit in stock.hindcasts],
        }
    )
    kinds = dict.fromkeys(frame.columns[1:5], "fish") | {"Year": "year", "Error": "signed"}
    return Table(f"{stock.name}: hindcasts", frame, kinds, f"Hindcasts are medians, with their {stock.range_label}.")


def forecast_chart(stock: StockForecast) -> go.Figure:
    title = f"{stock.name}: past runs and the {stock.year} forecast"
    return _against_runs(numbers.forecast_and_runs(stock, SHOWN_YEARS), f"Forecast and {stock.range_label}", title)


def hindcasts_chart(stock: StockForecast) -> go.Figure:
    title = f"{stock.name}: hindcasts against actual runs"
    chart = _against_runs(numbers.hindcasts_and_runs(stock), f"Hindcast and {stock.range_label}", title)
    return chart.update_xaxes(dtick=1)


def ricker_chart(stock: StockForecast) -> go.Figure:
    brood_years, spawners, recruits, largest_recruits, grid, band = numbers.ricker_curve(stock)
    size, unit = fish_axis(grid, largest_recruits, band)
    points = zip(brood_years, spawners, recruits, strict=True)
    traces = [
        *_band("Median curve", grid / size, band / size, BLUE),
        _dots("Broods", spawners / size, recruits / size, GREY)
        | {"hovertext": [f"{year}: {fish(r)} from {fish(s)}" for year, s, r in points], "hoverinfo": "text"},
        _line("Replacement", grid / size, grid / size, GREY, "dot", 1.5),
    ]
    return figure(traces, "The fitted Ricker curve", f"Spawners ({unit})", f"Return ({unit})")


def productivity_chart(stock: StockForecast) -> go.Figure:
    broods, band, long_run = numbers.productivity_trend(stock)
    traces = [
        *_band("Median", broods, band, BLUE),
        _line("Long-run level", broods, np.full(len(broods), long_run), ORANGE, "dash", 2),
    ]
    y = "Returns per spawner, without crowding"
    return figure(traces, "Productivity through time", "Brood year", y, xaxis=_YEARS, yaxis={"rangemode": "tozero"})


def maturity_chart(stock: StockForecast) -> go.Figure:
    broods, classes, observed, trend = numbers.age_at_maturity(stock)
    traces = []
    for position, (index, label) in enumerate(_class_labels(stock).items()):
        colour = GREY if classes[index] == OTHER else age_marker(classes[index])["color"]
        *band, line = _band(label, broods, trend[..., index], colour, DASHES[position % len(DASHES)])
        dots = _dots(label, broods, observed[:, index], colour, 5) | {"hovertemplate": "%{x}: %{y:.0f}%"}
        traces += [trace | {"legendgroup": label, "showlegend": trace is line} for trace in (*band, dots, line)]
    title = f"Age at maturity: each brood (dots) and the trend, with its {_BAND_NAME}"
    return figure(
        traces, title, "Brood year", "Share of the brood (%)", 420, xaxis=_YEARS, yaxis={"rangemode": "tozero"}
    )


def _against_runs(data: numbers.ForecastsAndRuns, name: str, title: str) -> go.Figure:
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
