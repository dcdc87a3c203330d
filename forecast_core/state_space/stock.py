"""One stock on its own, for the State-space page. It shares the method's fits, and needs no other stock's."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from forecast_core import pipeline, provenance, scoring, stages
from forecast_core.arrays import Array
from forecast_core.caveats import about_choices
from forecast_core.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.methods.state_space import METHOD
from forecast_core.odds import percent_above
from forecast_core.panel import Panel
from forecast_core.settings import WINDOWS, Settings, changed, only
from forecast_core.state_space.fits import Fit, fit_each, warnings
from forecast_core.state_space.observations import ERROR_SETTINGS, CannotFit, Observations, observe
from forecast_core.track_record import Record
from forecast_core.words import chance, fish, level_label, span

_READS = ("year", "window", "recent_start", "river_windows", "what_if", "level", *ERROR_SETTINGS)


@dataclass(frozen=True, eq=False)
class StockForecast:
    """`fit` and `hindcasts` sample if they must; nothing else does."""

    dataset: Dataset
    settings: Settings
    name: str

    @property
    def year(self) -> int:
        return self.panel.history.year

    @cached_property
    def panel(self) -> Panel:
        return stages.panel(self.dataset, self.settings, METHOD.minor_ages)

    @property
    def index(self) -> int:
        return self.panel.history.stocks.index(self.name)

    @cached_property
    def seen(self) -> Observations:
        return observe(self.panel, self.index, self.year, self.settings)

    @cached_property
    def fit(self) -> Fit:
        return fit_each([(self.name, self.seen)])[0]

    @cached_property
    def past(self) -> list[Observations]:
        """For those of the last five years that the data allow."""
        found = []
        for year in range(self.year - pipeline.SAMPLED_YEARS, self.year):
            with suppress(CannotFit):
                found.append(observe(self.panel, self.index, year, self.settings))
        return found

    @cached_property
    def hindcasts(self) -> list[Fit]:
        return fit_each([(self.name, seen) for seen in self.past])

    @cached_property
    def record(self) -> Record:
        years = np.array([fit.seen.year for fit in self.hindcasts])
        actual = self.panel.history.run[self.index, years - self.panel.years[0]]
        return Record(years, np.array([np.median(fit.total) for fit in self.hindcasts]), actual)

    @property
    def runs(self) -> Array:
        """The counted run of all ages in each of the panel's years."""
        return np.asarray(self.panel.history.settled_run[self.index])

    @property
    def actual(self) -> float:
        """What came in the forecast year, for show only."""
        return float(stages.everything(self.dataset).run[self.index, len(self.panel.years) - 1])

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

    def stamp(self, fits: list[Fit]) -> str:
        """For a chart or table of these fits. Warnings come first, where a long stamp is not cut."""
        data, version = provenance.stamp(self.dataset).rsplit(" · ", 1)
        chosen = changed(only(self.settings, "recent_start", *ERROR_SETTINGS))
        how = f"{self.year}, {METHOD.label} method, {self.window}, no correction"
        return " · ".join([data, *self.notes(fits), how, *(f"{k} {v}" for k, v in chosen.items()), version])


def stock_forecasts(dataset: Dataset, settings: Settings) -> dict[str, StockForecast]:
    """Every stock that can be forecast, none of them fitted yet. The method and correction chosen are ignored."""
    return _stock_forecasts(dataset, only(settings, *_READS), dataset.name)


@lru_cache(maxsize=8)
def _stock_forecasts(dataset: Dataset, settings: Settings, label: str) -> dict[str, StockForecast]:
    """`label` keeps apart equal data that two users have named differently."""
    settings = pipeline.resolve(dataset, replace(settings, method=METHOD.name))
    if settings.what_if:
        dataset = pipeline.supposing(dataset, settings.what_if, label)
    panel = stages.panel(dataset, settings, METHOD.minor_ages)
    names = [name for name, active in zip(panel.history.stocks, panel.scope.active[:, -1], strict=True) if active]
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
