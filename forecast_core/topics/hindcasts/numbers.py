"""How hindcasts and issued forecasts have fared, compared on the years that all of them cover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import issued
from forecast_core.engine.correction import ErrorModel, corrected_groups, model_errors
from forecast_core.engine.pipeline import hindcast
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, ratio

RECENT_YEARS = 20
REVISED = "Hindcasts use today's revised counts. Issued forecasts were made with the counts of their day."


class Scores(NamedTuple):
    mpe: float
    mape: float
    mae: float


class Record(NamedTuple):
    """Forecasts and actual runs of the years before the forecast. Both are unknown where either is."""

    years: Array
    forecast: Array
    actual: Array

    def within(self, years: Iterable[int]) -> Record:
        keep = np.isin(self.years, list(years))
        return Record(self.years, np.where(keep, self.forecast, np.nan), np.where(keep, self.actual, np.nan))

    @property
    def covered(self) -> Array:
        return np.asarray(self.years[~np.isnan(self.forecast)])

    @property
    def error(self) -> Array:
        return np.asarray(self.forecast - self.actual)

    @property
    def percent_error(self) -> Array:
        return scoring.percent_error(self.forecast, self.actual)

    @property
    def scores(self) -> Scores:
        measures = scoring.mpe, scoring.mape, scoring.mae
        return Scores(*(float(measure(self.forecast, self.actual)) for measure in measures))


def hindcast_record(result: Forecast, aggregate: Aggregate, adjusted: bool = True) -> Record:
    """A year in which only some of a group's rivers are counted is left out."""
    sums, row = result.sums if adjusted else result.unadjusted, result.hierarchy.row[aggregate]
    return _paired(result, sums.forecast[row], result.actual[row])


def _paired(result: Forecast, forecast: Array, actual: Array) -> Record:
    known = ~np.isnan(forecast + actual)
    return Record(result.inputs.years[:-1], *(np.where(known, fish, np.nan)[:-1] for fish in (forecast, actual)))


def partly_counted_years(result: Forecast, aggregate: Aggregate) -> list[int]:
    """The earlier years that `hindcast_record` leaves out although some of the aggregate's rivers were counted."""
    row = result.hierarchy.row[aggregate]
    partly = ~np.isnan(result.sums.actual[row]) & np.isnan(result.actual[row])
    return [int(year) for year in result.inputs.years[:-1][partly[:-1]]]


def hindcast_years(result: Forecast) -> Array:
    """The earlier years in which any river has both a hindcast and a run."""
    scored = ~np.isnan(result.sums.error[result.hierarchy.rivers, :-1]).all(axis=0)
    return np.asarray(result.inputs.years[:-1][scored])


def recent_years(result: Forecast) -> range:
    return range(result.year - RECENT_YEARS, result.year)


def recent_record(result: Forecast) -> Record:
    """The record of the total run in `recent_years`."""
    return hindcast_record(result, TOTAL_RUN).within(recent_years(result))


def records_by_window(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    return _records_under(result, aggregate, "window", WINDOWS)


def records_by_correction(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """What the forecast itself would have given with each correction."""
    return _records_under(result, aggregate, "correction", CORRECTIONS)


def _records_under(
    result: Forecast, aggregate: Aggregate, setting: str, labels: Mapping[str, str]
) -> dict[str, Record]:
    """By label, the record under every choice of one setting. Choices that would need slow work are left out."""
    records = {}
    for choice, label in labels.items():
        with suppress(InputError):
            settings = replace(result.settings, **{setting: choice})  # type: ignore[arg-type]
            records[label] = hindcast_record(hindcast(result.dataset, settings), aggregate)
    return records


def uncorrected_rivers(result: Forecast, aggregate: Aggregate) -> dict[tuple[str, ...], list[str]]:
    """The aggregate's rivers that some corrections leave alone, each set with the labels of those corrections."""
    found: dict[tuple[str, ...], list[str]] = {}
    for kind, label in CORRECTIONS.items():
        groups = corrected_groups(result.dataset, replace(result.settings, correction=kind))
        corrected = {index for group in groups.values() for index in group}
        left = tuple(result.dataset.stocks[i].name for i in result.hierarchy.members(aggregate) if i not in corrected)
        if left and kind != "none":
            found.setdefault(left, []).append(label)
    return found


@cached
def issued_by_river(result: Forecast) -> dict[str, Array]:
    """By issuer, [stock, year]: the data set's own issues, and then agencies' forecasts."""
    own: dict[str, Array] = {}
    for issue in () if result.inputs.history.only_ages else issued.issues_on_record(result):
        runs = own.setdefault(
            issued.issuer_name(result.dataset, issue), np.full(result.inputs.history.run.shape, np.nan)
        )
        runs[:, issue.season - result.inputs.years[0]] = issued.frozen_by_stock(issue, result.dataset)
    return own | issued.agencies_by_river(result)


def issued_forecasts(result: Forecast, aggregate: Aggregate) -> dict[str, Array]:
    """By issuer, [year]: its forecast of the aggregate, in the years when it forecast all of the aggregate's rivers.

    A total that an agency stated goes before the sum of its rivers.
    """
    forecasts = {agency: _whole(result, aggregate, rivers) for agency, rivers in issued_by_river(result).items()}
    if aggregate == TOTAL_RUN:
        for agency, stated in issued.agencies_totals(result).items():
            forecasts[agency] = np.where(np.isnan(stated), forecasts.get(agency, np.nan), stated)
    return forecasts


def _whole(result: Forecast, aggregate: Aggregate, by_stock: Array) -> Array:
    """[year]: the sum over the aggregate's rivers, unknown if it lacks one that was forecast or counted."""
    members = result.hierarchy.members(aggregate)
    needed = (result.inputs.scope.active | ~np.isnan(result.inputs.history.run))[members]
    return np.where(needed.any(axis=0), np.where(needed, by_stock[members], 0).sum(axis=0), np.nan)


def records_by_agency(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """Each agency's record, in the years when it forecast all of the aggregate and all of it was counted."""
    run = _whole(result, aggregate, result.inputs.history.run)
    records = {agency: _paired(result, said, run) for agency, said in issued_forecasts(result, aggregate).items()}
    return {agency: record for agency, record in records.items() if len(record.covered)}


def records_as_issued(result: Forecast, aggregate: Aggregate) -> dict[str, Record]:
    """`records_by_agency`, labelled to stand beside hindcasts."""
    return {f"{agency}, as issued": record for agency, record in records_by_agency(result, aggregate).items()}


def on_common_years(records: Mapping[str, Record]) -> dict[str, Record]:
    """The records, cut to the years that all of them cover. Those with no years at all are left out."""
    records = {name: record for name, record in records.items() if len(record.covered)}
    if not records:
        return {}
    years = np.unique(np.concatenate([record.covered for record in records.values()]))
    covered = np.stack([np.where(np.isin(years, record.covered), years, np.nan) for record in records.values()])
    common = years[scoring.common_years(covered, years)]
    return {name: record.within(common) for name, record in records.items()}


def error_model(result: Forecast, aggregate: Aggregate, kind: str) -> ErrorModel:
    """A correction fitted to one aggregate's unadjusted errors."""
    forecast, scored, actual = (sums[result.hierarchy.row[aggregate]].copy() for sums in result.unadjusted)
    scored[-1] = actual[-1] = np.nan
    return model_errors(kind, forecast, scored, actual, result.settings.correction_years)


def scored_with_rivers(result: Forecast, aggregate: Aggregate) -> dict[str, Aggregate | None]:
    """By label: the aggregate, and None for every river's own ranges, which give many more cases to judge by."""
    return {aggregate.label: aggregate} | ({"Each river": None} if len(result.dataset.stocks) > 1 else {})


def past_positions(result: Forecast, years: range | Array) -> list[int]:
    """Where these years are among the forecast's earlier years."""
    return np.flatnonzero(np.isin(result.inputs.years[:-1], years)).tolist()


def past_ranges(
    result: Forecast, aggregate: Aggregate | None, years: range | Array, level: float | None = None
) -> Array:
    """[lower, upper or actual; case] for one aggregate, or for every river if None. A case lacks all three or none.

    `level` is by default the forecast's own.
    """
    rows = result.hierarchy.rivers if aggregate is None else result.hierarchy.row[aggregate]
    by_age = aggregate is not None and aggregate.level == "age"
    positions = past_positions(result, years)
    limits = result.distribution.limits(tuple(positions), level or result.settings.level, by_age)
    cases = np.stack([values[rows].ravel() for values in (*limits, result.actual[:, positions])])
    return np.where(np.isnan(cases).any(axis=0), np.nan, cases)


class RangeScores(NamedTuple):
    n: int
    held: float  # percent
    mean_width: float
    interval_score: float


def range_scores(
    results: Mapping[str, Forecast], aggregate: Aggregate | None, years: range | Array
) -> dict[str, RangeScores]:
    """Each forecast's ranges for one aggregate, or for every river if None, on the cases that all of them cover."""
    cases = {name: past_ranges(result, aggregate, years) for name, result in results.items()}
    if not cases:
        return {}
    lower_limits, _, actuals = np.stack(list(cases.values()), axis=1)
    common, scores = scoring.common_years(lower_limits, actuals[0]), {}
    for name, own in cases.items():
        lower, upper, actual = np.where(common, own, np.nan)
        scores[name] = RangeScores(
            int(common.sum()),
            float(scoring.coverage(lower, upper, actual)),
            float(scoring.known_mean(upper - lower)),
            float(scoring.interval_score(lower, upper, actual, results[name].settings.level)),
        )
    return scores


class Series(NamedTuple):
    years: Array
    values: Array


class HindcastRanges(NamedTuple):
    years: Array
    forecast: Array
    actual: Array
    lower: Array
    upper: Array


class FittedErrors(NamedTuple):
    observed: Series
    fitted: Series
    in_fish: bool  # otherwise in percent of the forecast
    largest_error: float  # in size, over every year, so that the unit does not change with the years shown


def error_series(record: Record, years: range, percent: bool) -> Series:
    """Forecast minus actual, in fish or in percent of the actual run, for the years in which it is known."""
    record = record.within(years)
    values = record.percent_error if percent else record.error
    known = ~np.isnan(values)
    return Series(record.years[known], values[known])


def hindcast_ranges(result: Forecast, aggregate: Aggregate, years: range) -> HindcastRanges:
    record = hindcast_record(result, aggregate).within(years)
    known = ~np.isnan(record.forecast)
    lower, upper, _ = past_ranges(result, aggregate, record.covered)
    return HindcastRanges(record.years[known], record.forecast[known], record.actual[known], lower, upper)


def fitted_errors(result: Forecast, aggregate: Aggregate, years: range, correction: str) -> FittedErrors:
    """The errors and their model, on the correction's own scale: fish for a trend, else percent of the forecast."""
    model = error_model(result, aggregate, correction)
    forecast = result.unadjusted.forecast[result.hierarchy.row[aggregate]]
    error, fitted = hindcast_record(result, aggregate, adjusted=False).error, model.fitted
    in_fish = correction in ("linear", "quadratic")
    if not in_fish:
        error, fitted = 100 * ratio(error, forecast[:-1]), 100 * ratio(fitted, forecast)
    all_years = result.inputs.years
    shown = np.isin(all_years, [*years, result.year] if years.stop >= result.year else years) & ~np.isnan(forecast)
    return FittedErrors(
        Series(all_years[:-1][shown[:-1]], error[shown[:-1]]),
        Series(all_years[shown], fitted[shown]),
        in_fish,
        np.abs(np.nan_to_num(error)).max(initial=0),
    )
