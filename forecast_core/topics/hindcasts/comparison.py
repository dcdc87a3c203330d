"""A forecast beside its rivals: other methods, windows and corrections, simple rules, and agencies' forecasts."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import progress
from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import pipeline
from forecast_core.engine.issued import State, issuer_name, standing
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_ages
from forecast_core.errors import InputError
from forecast_core.models import long_level
from forecast_core.models.methods import METHODS
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, earlier_mean, lagged
from forecast_core.topics.hindcasts import numbers
from forecast_core.topics.hindcasts.numbers import Record, past_ranges, range_scores

Runs = tuple[tuple[str, Forecast | str], ...]
_FEWEST_YEARS = 5
LEADING_METHODS = ("ensemble", "adfg")
_LAST_RUN_WITHIN = 2  # years: pink salmon may run only every other year


def every_method(result: Forecast) -> Runs:
    """Every method's own forecast from the same data and year, or why there is none. Starts no slow work."""
    runs: dict[str, Forecast | str] = {}
    for name in METHODS:
        own = replace(result.settings, method=name, window=None, correction=None, overrides=())
        try:
            with progress.reporting(progress.refuse):
                runs[name] = pipeline.forecast(result.dataset, own)
        except progress.NotPrepared:
            runs[name] = "Not run yet"
        except InputError:
            runs[name] = "No forecast from these data"
    return tuple(runs.items())


def method_scores(runs: Runs) -> tuple[pd.DataFrame, Array]:
    """By method, best first: its `rank` by MAPE, its `Scores` and how often its range `held`; and the years scored."""
    forecasts = {name: run for name, run in runs if isinstance(run, Forecast)}
    records = {name: numbers.recent_record(run) for name, run in forecasts.items()}
    # A slow method has few hindcasts, and must not shorten the others' records.
    quick = numbers.on_common_years({name: own for name, own in records.items() if not METHODS[name].slow})
    years = next(iter(quick.values())).covered if quick else np.array([], dtype=int)
    rows = {
        name: (*records[name].within(years).scores, range_scores({name: run}, TOTAL_RUN, years)[name].held)
        for name, run in forecasts.items()
        if len(years) and set(years) <= set(records[name].covered)
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=[*numbers.Scores._fields, "held"], dtype=float)
    table = table.reindex([name for name, _ in runs]).sort_values("mape", kind="stable")
    return table.assign(rank=table["mape"].round(9).rank(method="min")), years


def methods_with_ranges(result: Forecast, years: range) -> dict[str, Forecast]:
    """By label, the methods that have a past range for any river in these years."""
    return {
        run.method.label: run
        for _, run in every_method(result)
        if isinstance(run, Forecast) and not np.isnan(past_ranges(run, None, years)).all()
    }


def totals_by_window_and_correction(result: Forecast) -> pd.DataFrame:
    def total(window: str, correction: str) -> float:
        other = pipeline.attempt(result, window=window, correction=correction)
        return other.total if other else np.nan

    rows = [[total(window, correction) for correction in CORRECTIONS] for window in WINDOWS]
    return pd.DataFrame(rows, list(WINDOWS), list(CORRECTIONS))


def simple_rules(run: Array, two_lines: bool = False) -> dict[str, Array]:
    """Where odd and even years are `two_lines`, as with pink salmon, the last run is that of two years before."""
    last, years = ("the run of two years before", 2) if two_lines else ("last year's run", 1)
    return {
        f"repeating {last}": lagged(run, years),
        "repeating the run of four years before": lagged(run, 4),
        "the mean of the last five years": earlier_mean(run, 5),
    }


class Rival(NamedTuple):
    """Another forecast of the total, with both MAPEs over the same years. They are NaN if there are none."""

    name: str
    forecast: float
    years: Array
    mape: float
    own_mape: float


def ensemble_rival(result: Forecast) -> Rival | None:
    if (other := pipeline.attempt(result, method="ensemble", window=None, correction=None, overrides=())) is None:
        return None
    records = numbers.on_common_years({"own": numbers.recent_record(result), "other": numbers.recent_record(other)})
    if len(records) < 2:
        return Rival(other.method.label, other.total, np.array([]), np.nan, np.nan)
    own, theirs = records.values()
    return Rival(other.method.label, other.total, own.covered, theirs.scores.mape, own.scores.mape)


def better_simple_rule(result: Forecast) -> Rival | None:
    """The rule with the smallest recent percent error, if that is smaller than this forecast's."""
    run = result.inputs.history.run[result.inputs.scope.active[:, -1] & result.hierarchy.in_total].sum(axis=0)
    apart = long_level.two_lines(result.inputs, result.settings.odd_even)[result.inputs.scope.major[..., -1], -1]
    rules, own, actual = simple_rules(run, apart.all()), numbers.recent_record(result), run[:-1]
    hindcasts = np.stack([own.forecast, *(rule[:-1] for rule in rules.values())])
    scored = scoring.common_years(hindcasts, actual) & (actual > 0) & np.isclose(own.actual, actual)
    if scored.sum() < _FEWEST_YEARS:
        return None
    ours, *theirs = np.round(scoring.mape(hindcasts[:, scored], actual[scored]))
    if min(theirs) >= ours:
        return None
    name = list(rules)[int(np.argmin(theirs))]
    return Rival(name, rules[name][-1], own.years[scored], min(theirs), ours)


class Contender(NamedTuple):
    result: Forecast
    record: Record | None  # over the recent years that every contender with a record covers


class IssuedRecord(NamedTuple):
    """An agency's forecasts of the total, and the hindcasts of the same years."""

    agency: str
    issued: Record
    hindcast: Record


class LastForecast(NamedTuple):
    """The hindcast of the last run, over the rivers that have been counted."""

    year: int
    forecast: float
    actual: float
    uncounted: list[str]
    held: bool | None  # whether its range held the run; None without a range or a whole count
    issued: dict[str, float]


def contenders(result: Forecast) -> list[Contender]:
    """The leading methods, after `result` if it is neither. The others have their own window and correction."""
    runs = {} if result.settings.method in LEADING_METHODS else {result.settings.method: result}
    for name in LEADING_METHODS:
        with suppress(InputError):
            runs[name] = result if name == result.settings.method else _under_method(result, name)
    records = numbers.on_common_years({name: numbers.recent_record(run) for name, run in runs.items()})
    scored = {name: record for name, record in records.items() if len(record.covered)}
    return [Contender(run, scored.get(name)) for name, run in runs.items()]


def _under_method(result: Forecast, method: str) -> Forecast:
    """Another method's forecast, with the overrides of those ages that it forecasts."""
    settings = replace(result.settings, method=method, window=None, correction=None, overrides=())
    plain = pipeline.forecast(result.dataset, settings)
    kept = tuple(chosen for chosen in result.settings.overrides if chosen.age in forecast_ages(plain, chosen.stock))
    return pipeline.forecast(result.dataset, replace(settings, overrides=kept)) if kept else plain


def issued_totals(result: Forecast, year: int, aggregate: Aggregate = TOTAL_RUN) -> dict[str, float]:
    """By issuer: what it forecast for the aggregate in the forecast year or an earlier one.

    An issue is left out where it is the forecast itself.
    """
    position, forecasts = year - int(result.inputs.years[0]), numbers.issued_forecasts(result, aggregate)
    if year == result.year and (own := standing(result)).issue and own.state == State.ISSUED:
        forecasts.pop(issuer_name(result.dataset, own.issue), None)
    return {agency: float(issued[position]) for agency, issued in forecasts.items() if issued[position] > 0}


@cached
def issued_records(result: Forecast) -> tuple[IssuedRecord, ...]:
    found = []
    for agency, issued in numbers.records_by_agency(result, TOTAL_RUN).items():
        pair = list(numbers.on_common_years({"issued": issued, "hindcast": numbers.recent_record(result)}).values())
        if len(pair) == 2 and len(pair[0].covered):
            found.append(IssuedRecord(agency, *pair))
    return tuple(found)


class RiverMisses(NamedTuple):
    """Mean absolute errors in fish, over the rivers that have an issued forecast, a hindcast and a counted run."""

    years: tuple[int, ...]
    cases: int
    issued: float
    hindcast: float


class RecordByRiver(NamedTuple):
    agency: str
    by_year: list[RiverMisses]
    overall: RiverMisses


@cached
def records_by_river(result: Forecast, aggregate: Aggregate, years: range) -> list[RecordByRiver]:
    """Each agency against the hindcasts, river by river, so that a year with an uncounted river still counts."""
    cases: dict[str, list[tuple[int, float, float]]] = {}
    for index in result.hierarchy.members(aggregate):
        river = Aggregate("river", result.dataset.stocks[index].name)
        own = numbers.hindcast_record(result, river).within(years)
        for agency, issued in numbers.records_by_agency(result, river).items():
            both = ~np.isnan(issued.error + own.error)
            cases.setdefault(agency, []).extend(zip(own.years[both], issued.error[both], own.error[both], strict=True))

    def misses(rows: Array) -> RiverMisses:
        return RiverMisses(tuple(sorted(set(map(int, rows[:, 0])))), len(rows), *np.abs(rows[:, 1:]).mean(axis=0))

    return [
        RecordByRiver(agency, [misses(rows[rows[:, 0] == year]) for year in np.unique(rows[:, 0])], misses(rows))
        for agency, found in cases.items()
        if len(rows := np.array(found))
    ]


def last_forecast(result: Forecast) -> LastForecast | None:
    """None if the last run has no hindcast."""
    row, rivers = result.hierarchy.row[TOTAL_RUN], result.hierarchy.rivers
    for index in range(-2, -2 - min(_LAST_RUN_WITHIN, len(result.inputs.years) - 1), -1):
        forecast, actual = float(result.sums.scored[row, index]), float(result.sums.actual[row, index])
        if np.isnan(forecast + actual):
            continue
        lacking = ~np.isnan(result.sums.forecast[rivers, index]) & np.isnan(result.sums.actual[rivers, index])
        lacking &= result.hierarchy.in_total
        uncounted = [str(name) for name in np.array(result.inputs.history.stocks)[lacking]]
        lower, upper = (np.nan, np.nan) if uncounted else result.range_of(TOTAL_RUN, index)
        held = None if np.isnan(upper) else lower <= actual <= upper
        year = int(result.inputs.years[index])
        return LastForecast(year, forecast, actual, uncounted, held, issued_totals(result, year))
    return None
