"""The tables of the State-space page."""

import numpy as np
import pandas as pd

from forecast_core.analysis.state_space_fit import StockForecast
from forecast_core.data import ages
from forecast_core.models.state_space.observations import OTHER
from forecast_core.models.state_space.posterior import CHAINS, CHECKED, DRAWS, MAX_DIVERGENT, MAX_R_HAT, MIN_EFFECTIVE
from forecast_core.present.tables.base import Table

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


def class_labels(stock: StockForecast) -> dict[int, str]:
    """The position of each class, in the order in which ages are shown."""
    classes = stock.observations.classes
    order = sorted(range(len(classes)), key=lambda index: ages.order(classes[index].replace(OTHER, ages.ALL)))
    return {index: "Other ages" if classes[index] == OTHER else f"Age {classes[index]}" for index in order}


def percentiles(stock: StockForecast) -> Table:
    labels = [*class_labels(stock).items(), (None, "All ages")]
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


def chances(stock: StockForecast) -> Table:
    goals, years, runs = stock.dataset.stocks[stock.index], stock.counted_runs.index, stock.counted_runs.to_numpy()
    marks = {
        "The lower escapement goal": goals.goal_lower,
        "The upper escapement goal": goals.goal_upper,
        f"The {years[-1]} run": runs[-1],
        f"The mean run of {years[-_MEAN_YEARS:][0]}-{years[-1]}": runs[-_MEAN_YEARS:].mean(),
        f"The smallest run on record ({years[runs.argmin()]})": runs.min(),
    }
    rows = [(label, n, p := stock.percent_above(n), 100 - p) for label, n in marks.items() if n is not None]
    frame = pd.DataFrame(rows, columns=["Compared with", "Fish", "Chance of more", "Chance of fewer"])
    kinds = {"Fish": "fish", "Chance of more": "chance", "Chance of fewer": "chance"}
    return Table(f"The chances for the {stock.year} run", frame.sort_values("Fish"), kinds)


def parameters(stock: StockForecast) -> Table:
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


def checks(stock: StockForecast) -> Table:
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


def hindcasts(stock: StockForecast) -> Table:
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
