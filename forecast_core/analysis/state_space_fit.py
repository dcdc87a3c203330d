"""One stock on its own, for the State-space page. It shares the method's fits, and needs no other stock's."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from forecast_core.analysis.comparison.track_record import Record
from forecast_core.analysis.odds import percent_above
from forecast_core.cache import cached, cached_attribute
from forecast_core.data.dataset import Dataset
from forecast_core.data.history import whole_history
from forecast_core.engine import pipeline, stages
from forecast_core.engine.caveats import about_choices
from forecast_core.errors import InputError
from forecast_core.formatting import chance, fish, level_label, span
from forecast_core.models.bayesian_ricker import HINDCASTS
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.state_space import METHOD
from forecast_core.models.state_space.fits import Fit, fit_each, warnings
from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit, Observations, observe
from forecast_core.settings import WINDOWS, Settings, only
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array

_READS = ("year", "window", "recent_start", "river_windows", "what_if", "level", *ERROR_SETTINGS)


@dataclass(frozen=True, eq=False)
class StockForecast:
    """`fit` and `hindcasts` sample if they must; nothing else does."""

    dataset: Dataset
    settings: Settings
    name: str

    @property
    def year(self) -> int:
        return self.inputs.history.year

    @cached_attribute
    def inputs(self) -> ModelInputs:
        return stages.model_inputs(self.dataset, self.settings, METHOD.minor_ages)

    @property
    def index(self) -> int:
        return self.inputs.history.stocks.index(self.name)

    @cached_attribute
    def seen(self) -> Observations:
        return observe(self.inputs, self.index, self.year, self.settings)

    @cached_attribute
    def fit(self) -> Fit:
        return fit_each([(self.name, self.seen)])[0]

    @cached_attribute
    def past(self) -> list[Observations]:
        """For those of the last five years that the data allow."""
        found = []
        for year in range(self.year - HINDCASTS.usual_years, self.year):
            with suppress(CannotFit):
                found.append(observe(self.inputs, self.index, year, self.settings))
        return found

    @cached_attribute
    def hindcasts(self) -> list[Fit]:
        return fit_each([(self.name, seen) for seen in self.past])

    @cached_attribute
    def record(self) -> Record:
        years = np.array([fit.seen.year for fit in self.hindcasts])
        actual = self.inputs.history.run[self.index, years - self.inputs.years[0]]
        return Record(years, np.array([np.median(fit.total) for fit in self.hindcasts]), actual)

    @property
    def runs(self) -> Array:
        """The counted run of all ages in each of the years of the model inputs."""
        return np.asarray(self.inputs.history.settled_run[self.index])

    @property
    def actual(self) -> float:
        """What came in the forecast year, for show only."""
        return float(whole_history(self.dataset).run[self.index, len(self.inputs.years) - 1])

    @property
    def window(self) -> str:
        return f"{WINDOWS[str(self.settings.window)]} window"

    @property
    def range_label(self) -> str:
        return level_label(self.settings.level)

    def limits(self, fit: Fit) -> tuple[float, float]:
        lower, upper = np.quantile(fit.total, np.array([1 - self.settings.level, 1 + self.settings.level]) / 2)
        return lower, upper

    def percent_above(self, number: float) -> float:
        return percent_above(self.fit.total, number)

    def notes(self, fits: list[Fit]) -> tuple[str, ...]:
        return (*warnings(fits, self.year), *about_choices(self.settings))


def stock_forecasts(dataset: Dataset, settings: Settings) -> dict[str, StockForecast]:
    """Every stock that can be forecast, none of them fitted yet. The method and correction chosen are ignored."""
    return _stock_forecasts(dataset, only(settings, *_READS), dataset.name)


@cached
def _stock_forecasts(dataset: Dataset, settings: Settings, label: str) -> dict[str, StockForecast]:
    """`label` keeps apart equal data that two users have named differently."""
    settings = pipeline.resolve(dataset, replace(settings, method=METHOD.name))
    if settings.what_if:
        dataset = pipeline.supposing(dataset, settings.what_if, label)
    inputs = stages.model_inputs(dataset, settings, METHOD.minor_ages)
    names = [name for name, active in zip(inputs.history.stocks, inputs.scope.active[:, -1], strict=True) if active]
    if not names:
        raise InputError(f"No stock in {label} has enough returns to forecast {settings.year}.")
    return {name: StockForecast(dataset, settings, name) for name in names}


def answer(stock: StockForecast) -> str:
    doubt = ", but the fit has not converged" if stock.fit.posterior.faults else ""
    return (
        f"The state-space model puts the {stock.year} {stock.name} run at {fish(float(np.median(stock.fit.total)))} "
        f"fish ({stock.range_label} {span(*stock.limits(stock.fit))}){doubt}."
    )


def basis(stock: StockForecast) -> str:
    counted = stock.seen.years[~np.isnan(stock.seen.run)]
    mean = fish(stock.fit.total.mean())
    came = "" if np.isnan(stock.actual) else f" The {stock.year} run came in at {fish(stock.actual)}."
    return (
        f"That is the median: the run is as likely to be larger as smaller. The mean is {mean}. "
        f"The model is fitted to the runs of {counted[0]}-{counted[-1]} ({stock.window}), "
        f"and this page applies no correction or override.{came}"
    )


def odds(stock: StockForecast, number: float) -> str:
    above = stock.percent_above(number)
    return (
        f"The chance of a run above {number:,.0f} fish is {chance(above)}, and of a smaller one {chance(100 - above)}."
    )


def track_record(stock: StockForecast) -> str:
    _, forecast, actual = stock.record
    if not (scored := int((actual > 0).sum())):
        return "None of these years has a counted run to compare with."
    lower, upper = np.array([stock.limits(fit) for fit in stock.hindcasts]).T
    held = int(((lower <= actual) & (actual <= upper)).sum())
    return (
        f"Each fitted to earlier years alone, these hindcasts missed by {float(scoring.mape(forecast, actual)):.0f}% "
        f"on average. The {stock.range_label} held the run in {held} of {scored}."
    )


def past_years(stock: StockForecast) -> str:
    return "-".join(dict.fromkeys(str(seen.year) for seen in (stock.past[0], stock.past[-1])))
