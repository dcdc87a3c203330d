"""The outlook: forecasts one to four years ahead, each with its range and its hindcasts. The first is the forecast."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.hierarchy import Aggregate, add_up
from forecast_core.data.history import whole_history
from forecast_core.engine import years_ahead
from forecast_core.engine.correction import correct
from forecast_core.engine.draws import SkewedDraws
from forecast_core.engine.result import Forecast
from forecast_core.engine.uncertainty import PredictiveDistribution, is_centred
from forecast_core.formatting import listed, spans
from forecast_core.models.composition import RUNAWAY
from forecast_core.models.methods import adfg, method_named, settings_read
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import only
from forecast_core.stats.arrays import Array, known_sum, lagged

YEARS_AHEAD = 4  # a sockeye of age 1.2 in the fourth year comes from the last escapement counted
COLUMNS = ["stock", "year", "ahead", "forecast", "lower", "upper", "actual"]


@dataclass(frozen=True, eq=False)
class Horizon:
    """The forecasts made `ahead` years ahead. Arrays are [aggregate, year], and end in the outlook's own year."""

    result: Forecast
    ahead: int
    forecast: Array
    unadjusted: Array
    actual: Array  # unknown for a group with a forecast stock still uncounted
    cells: Array  # [stock, age, year]
    active: Array  # [stock, year]
    carried: Array  # [stock, year]

    @property
    def year(self) -> int:
        return self.result.year + self.ahead - 1

    @property
    def years(self) -> Array:
        return np.arange(self.result.inputs.years[0], self.year + 1)

    @property
    def has_forecast(self) -> Array:
        """[year]: for any stock."""
        return np.asarray(~np.isnan(self.forecast).all(axis=0))

    @cached
    def limits_in(self, year: int) -> Array:
        """[lower or upper, aggregate], from the errors at this horizon that were known at the origin. Not by age."""
        result, count = self.result, year - int(self.years[0]) + 1
        if self.ahead == 1:
            return result.limits_in(count - 1)
        inputs, known = result.inputs, max(count - self.ahead, 0)
        returns, run = (_to_length(fish[..., :known], count) for fish in (inputs.returns, inputs.history.run))
        sums = add_up(result.hierarchy, self.cells[..., :count], self.active[:, :count], returns, run)
        draws = SkewedDraws(result.hierarchy, sums, returns, run, centred=is_centred(result.settings))
        distribution = PredictiveDistribution(result.hierarchy, sums.forecast, draws)
        return distribution.limits((count - 1,), result.settings.level, False)[..., 0]

    def rows(self, years: Iterable[int], aggregates: Iterable[Aggregate]) -> Iterator[tuple[object, ...]]:
        """As `COLUMNS`, for those that have a forecast."""
        positions = [(aggregate.name, self.result.hierarchy.row[aggregate]) for aggregate in aggregates]
        for column in np.flatnonzero(np.isin(self.years, list(years))):
            year = int(self.years[column])
            for name, row in positions:
                if not np.isnan(forecast := self.forecast[row, column]):
                    yield name, year, self.ahead, forecast, *self.limits_in(year)[:, row], self.actual[row, column]


@dataclass(frozen=True, eq=False)
class Outlook:
    result: Forecast
    horizons: tuple[Horizon, ...]  # only the first, if the method is not fitted for the others
    notes: tuple[Note, ...]  # on the later years, beside the forecast's own

    @property
    def from_spawners(self) -> bool:
        """Whether the later years are the 1991 report's outlook, and not the method's own forecasts."""
        return _follows_the_report(self.result)

    @property
    def by_stock(self) -> Array:
        """[stock, year ahead], from the forecast year on."""
        runs = [horizon.forecast[self.result.hierarchy.rivers, -1] for horizon in self.horizons]
        return _to_length(np.stack(runs, axis=-1), YEARS_AHEAD)

    def rows(self, years: range | None = None) -> pd.DataFrame:
        """By stock and in total: the outlook itself, or else every forecast of these years at each horizon."""
        shown = [aggregate for aggregate in self.result.hierarchy.row if aggregate.level in ("river", "total")]
        rows = [
            row for horizon in self.horizons for row in horizon.rows([horizon.year] if years is None else years, shown)
        ]
        types = dict.fromkeys(COLUMNS[1:3], "int64") | dict.fromkeys(COLUMNS[3:], "float64")
        table = pd.DataFrame(rows, columns=COLUMNS).astype(types)
        return table.sort_values(["year", "ahead"], kind="stable", ignore_index=True)


def outlook(result: Forecast, fit_slow: bool = False) -> Outlook:
    """A slow method is fitted for the later years only if `fit_slow` asks for it."""
    return _outlook(result, fit_slow and result.method.slow)


@cached
def _outlook(result: Forecast, fit_slow: bool) -> Outlook:
    active = result.inputs.scope.active
    sums = result.sums.forecast, result.unadjusted.forecast, result.actual
    first = Horizon(result, 1, *sums, result.cells, active, np.zeros(active.shape, dtype=bool))
    label = method_named(result.settings.method).label
    if result.method.hindcasts_on_request:
        reason = f"{label} gives no outlook beyond {result.year}, because that needs a hindcast of every earlier year."
    elif result.method.slow and not fit_slow:
        reason = f"{label} is slow to fit, so only the command `runcast outlook` takes it beyond {result.year}."
    else:
        later = tuple(_horizon(result, ahead) for ahead in range(2, YEARS_AHEAD + 1))
        return Outlook(result, (first, *later), tuple(_notes(result, later)))
    return Outlook(result, (first,), (Note(reason, Kind.METHOD, Severity.WARNING),))


def _follows_the_report(result: Forecast) -> bool:
    return result.settings.method == adfg.METHOD.name


def _horizon(result: Forecast, ahead: int) -> Horizon:
    dataset, settings, inputs, hierarchy = result.dataset, result.settings, result.inputs, result.hierarchy
    count = len(inputs.years) + ahead - 1
    if _follows_the_report(result):
        unadjusted, active, carried = years_ahead.from_spawners(inputs, settings.significance, ahead)
        cells = unadjusted
    else:
        read = only(settings, *settings_read(result.method))
        unadjusted, active, carried = years_ahead.by_method(dataset, inputs, settings.method, read, ahead)
        run = _to_length(inputs.history.run, count)
        factor = correct(dataset, settings, known_sum(unadjusted, axis=1), run, active).factor
        # A factor comes from the errors before its own year, so each forecast takes the factor of its origin.
        cells = unadjusted * lagged(factor, ahead - 1, fill=1)[:, None]

    observed, no_ages = _to_length(whole_history(dataset, settings.ages).run, count), np.full(cells.shape, np.nan)
    after, before = (add_up(hierarchy, fish, active, no_ages, observed) for fish in (cells, unadjusted))
    uncounted = hierarchy.any(~np.isnan(after.forecast[hierarchy.rivers]) & np.isnan(observed))
    actual = np.where(uncounted, np.nan, after.actual)
    return Horizon(result, ahead, after.forecast, before.forecast, actual, cells, active, carried)


def _to_length(values: Array, years: int) -> Array:
    """Cut short, or run on with unknown years."""
    unknown = np.full((*values.shape[:-1], max(years - values.shape[-1], 0)), np.nan)
    return np.concatenate([values[..., :years], unknown], axis=-1)


def _notes(result: Forecast, later: tuple[Horizon, ...]) -> Iterator[Note]:
    carried = np.array([horizon.carried[:, -1] for horizon in later])
    if carried.any():
        stocks = listed(np.array(result.inputs.history.stocks)[carried.any(axis=0)])
        years = spans(horizon.year for horizon in later if horizon.carried[:, -1].any())
        text = f"The record of {stocks} is too short to fit the method for {years}, so a nearer year's forecast stands."
        yield Note(text, Kind.FALLBACK, Severity.WARNING, stocks)
    records = np.fmax.reduce(result.inputs.history.run, axis=-1)
    runaway = np.array([horizon.forecast[result.hierarchy.rivers, -1] > RUNAWAY * records for horizon in later])
    if runaway.any():
        stocks = listed(np.array(result.inputs.history.stocks)[runaway.any(axis=0)])
        years = spans(horizon.year for horizon, found in zip(later, runaway, strict=True) if found.any())
        text = f"The outlook for {stocks} in {years} is over {RUNAWAY} times the record run. Try another method."
        yield Note(text, Kind.IMPLAUSIBLE, Severity.ALERT, stocks)
    with_total = [horizon for horizon in later if not np.isnan(horizon.forecast[-1, -1])]
    if no_range := [horizon.year for horizon in with_total if np.isnan(horizon.limits_in(horizon.year)[1, -1])]:
        text = f"There are too few earlier hindcasts to give a range for {spans(no_range)}."
        yield Note(text, Kind.RANGE, Severity.WARNING)
    if result.settings.overrides:
        yield Note(f"Overrides apply to {result.year} alone, and do not move the later years.", Kind.OVERRIDE)
