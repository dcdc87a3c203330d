"""How earlier forecasts of the inshore catch and of fish size fared, beside those that an agency issued."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.dataset import ALL_STOCKS, ISSUED_HARVEST
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, lagged
from forecast_core.topics.harvest.numbers import harvest_estimate, harvest_series, has_total_catch
from forecast_core.topics.harvest.pounds import weight_hindcasts

RECORD_YEARS = 20


class Score(NamedTuple):
    years: Array
    mape: float  # the typical miss, in percent
    mpe: float  # the bias, in percent: below zero, forecasts ran low


class IssuedScore(NamedTuple):
    """An agency's forecasts of the inshore catch, and the hindcasts of the same years."""

    agency: str
    issued: Score
    hindcast: Score


class WeightScore(NamedTuple):
    """Mean absolute errors, in pounds a fish."""

    years: Array
    error: float
    error_of_last_years: float  # had the weight of the year before been the forecast


def catch_record(result: Forecast, with_limits: bool = False) -> pd.DataFrame:
    """The total inshore catch in the latest earlier years that have both a hindcast and a whole count.

    The columns are `year`, `forecast` and `actual`, and with limits also `lower`, `upper` and `held`.
    """
    scored = _scored(result, TOTAL_RUN)
    forecast, actual = (values[scored] for values in _hindcast_and_actual(result, TOTAL_RUN))
    record = pd.DataFrame({"year": result.inputs.years[scored], "forecast": forecast, "actual": actual})
    if not with_limits:
        return record
    estimates = [harvest_estimate(result, TOTAL_RUN, int(index)) for index in scored]
    lower, upper = np.reshape([(past.inshore_catch_lower, past.inshore_catch_upper) for past in estimates], (-1, 2)).T
    held = np.where(np.isnan(upper), np.nan, (lower <= actual) & (actual <= upper))
    return record.assign(lower=lower, upper=upper, held=held)


def catch_score(result: Forecast, aggregate: Aggregate = TOTAL_RUN, field: str = "inshore_catch") -> Score:
    """The record of the inshore catch or, with `inshore_surplus`, of the surplus taken as a forecast of it."""
    return _score(result, *_hindcast_and_actual(result, aggregate, field), _scored(result, aggregate))


def has_record(result: Forecast) -> bool:
    """Whether the total catch is forecast, and has hindcasts that can be scored."""
    return has_total_catch(result) and not np.isnan(catch_score(result).mape)


@cached
def issued_catches(result: Forecast) -> dict[str, Array]:
    """By agency, [year]: the inshore catch that it forecast for all stocks together, the forecast year included."""
    if result.inputs.history.only_ages:
        return {}  # an agency forecasts the catch of every age
    counts, issued = result.dataset.counts, {}
    for measure, agency in result.dataset.named(ISSUED_HARVEST).items():
        rows = counts[(counts["measure"] == measure) & (counts["stock"] == ALL_STOCKS)]
        name = "the agency" if measure == ISSUED_HARVEST else agency
        issued[name] = rows.groupby("year")["value"].sum().reindex(result.inputs.years).to_numpy(float)
    return issued


def issued_record(result: Forecast) -> pd.DataFrame:
    """The inshore catch in the years with an issued forecast: `year`, `forecast`, a column an agency, and `actual`."""
    issued = {f"Issued by {agency}": values for agency, values in issued_catches(result).items()}
    forecast, actual = _hindcast_and_actual(result, TOTAL_RUN)
    record = pd.DataFrame({"year": result.inputs.years, "forecast": forecast, **issued, "actual": actual})
    return record.dropna(subset=list(issued), how="all").reset_index(drop=True)


@cached
def issued_scores(result: Forecast) -> list[IssuedScore]:
    scores = []
    for agency, issued in issued_catches(result).items():
        scored = _scored(result, TOTAL_RUN)
        if len(scored := scored[~np.isnan(issued[scored])]):
            ours, actual = _hindcast_and_actual(result, TOTAL_RUN)
            scores.append(IssuedScore(agency, *(_score(result, said, actual, scored) for said in (issued, ours))))
    return scores


def weight_score(result: Forecast) -> WeightScore | None:
    """The record of the mean weight in the latest years with one, by stock where stocks have their own."""
    forecast, actual = weight_hindcasts(result)
    errors = forecast - actual
    before = lagged(actual)
    changes = np.where(np.isnan(before), lagged(actual, 2), before) - actual  # some pink salmon run every other year
    known = ~np.isnan(errors + changes)
    scored = np.flatnonzero(known.any(axis=0))[-RECORD_YEARS:]
    if not len(scored):
        return None
    error, naive = (float(np.abs(miss[:, scored][known[:, scored]]).mean()) for miss in (errors, changes))
    return WeightScore(result.inputs.history.years[scored], error, naive)


def _hindcast_and_actual(result: Forecast, place: Aggregate, field: str = "inshore_catch") -> tuple[Array, Array]:
    return harvest_series(result, field, place), harvest_series(result, "actual_inshore_catch", place)


def _scored(result: Forecast, aggregate: Aggregate) -> Array:
    """The positions of the years in the record."""
    forecast, actual = _hindcast_and_actual(result, aggregate)
    return np.flatnonzero(~np.isnan(forecast + actual)[:-1])[-RECORD_YEARS:]


def _score(result: Forecast, forecast: Array, actual: Array, scored: Array) -> Score:
    mape, mpe = (float(measure(forecast[scored], actual[scored])) for measure in (scoring.mape, scoring.mpe))
    return Score(result.inputs.years[scored], mape, mpe)
