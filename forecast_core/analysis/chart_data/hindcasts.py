"""An aggregate's hindcasts and their errors, year by year."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.ranges import past_ranges
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, ratio
from forecast_core.stats.scoring import percent_error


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


def errors(record: Record, years: range, percent: bool) -> Series:
    """Forecast minus actual, in fish or in percent of the actual run, for the years in which it is known."""
    record = record.within(years)
    values = percent_error(record.forecast, record.actual) if percent else record.forecast - record.actual
    known = ~np.isnan(values)
    return Series(record.years[known], values[known])


def hindcast_ranges(result: Forecast, aggregate: Aggregate, years: range) -> HindcastRanges:
    record = track_record.record(result, aggregate).within(years)
    known = ~np.isnan(record.forecast)
    lower, upper, _ = past_ranges(result, aggregate, record.covered)
    return HindcastRanges(record.years[known], record.forecast[known], record.actual[known], lower, upper)


def fitted_errors(result: Forecast, aggregate: Aggregate, years: range, correction: str) -> FittedErrors:
    """On the scale on which the correction is fitted: fish for a trend, percent of the forecast for the others."""
    model = track_record.error_model(result, aggregate, correction)
    forecast = result.unadjusted.forecast[result.hierarchy.row[aggregate]]
    error, fitted = track_record.record(result, aggregate, adjusted=False).error, model.fitted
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
