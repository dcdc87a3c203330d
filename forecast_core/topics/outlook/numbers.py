"""The outlook by place, and its record at each horizon."""

from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import years_ahead
from forecast_core.engine.outlook import Horizon, Outlook
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import Estimate, Place, places
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.topics.hindcasts.numbers import recent_years

_FEWEST_YEARS = 5  # of hindcasts, before they are given as a record


class HorizonRecord(NamedTuple):
    """How the recent hindcasts at one horizon fared. All but the last two fields are of the total."""

    ahead: int
    years: tuple[int, ...]
    mape: float
    mpe: float
    held: float  # the percentage of ranges that held the run
    river_mae: float
    rivers_held: float


def with_a_run(outlook: Outlook) -> list[Horizon]:
    """The horizons that have a total, which an off year has not."""
    return [horizon for horizon in outlook.horizons if not np.isnan(horizon.forecast[-1, -1])]


def counted_runs(outlook: Outlook) -> Array:
    """[year]: the total run of the rivers that have been counted."""
    return np.asarray(outlook.result.sums.actual[-1])


def estimate(horizon: Horizon, aggregate: Aggregate = TOTAL_RUN) -> Estimate:
    row = horizon.result.hierarchy.row[aggregate]
    lower, upper = horizon.limits_in(horizon.year)[:, row]
    return Estimate(horizon.forecast[row, -1], lower, upper, horizon.unadjusted[row, -1], horizon.actual[row, -1])


def outlook_places(outlook: Outlook) -> list[Place]:
    """The forecast's own places, and any stock that runs only in the other years, odd or even."""
    result, usual = outlook.result, places(outlook.result)
    ever = np.flatnonzero(~np.isnan(outlook.by_stock).all(axis=1)).tolist()
    if not (others := [index for index in ever if not result.inputs.scope.active[index, -1]]):
        return usual
    added = [Place(Aggregate("river", result.dataset.stocks[index].name), [index]) for index in others]
    return [*(place for place in usual if place.aggregate != TOTAL_RUN), *added, Place(TOTAL_RUN, ever)]


def first_year_from_spawners(result: Forecast) -> float:
    """The total that the 1991 report's outlook gives for the forecast year itself."""
    cells = years_ahead.from_spawners(result.inputs, result.settings.significance, 1).cells[..., -1]
    return float(known_sum(known_sum(cells, axis=1)[result.hierarchy.members(TOTAL_RUN)], axis=0))


@cached
def records(outlook: Outlook) -> tuple[HorizonRecord, ...]:
    """Over the years that the forecast's own record covers, for the horizons that have enough of them."""
    found = (_record(horizon) for horizon in with_a_run(outlook))
    return tuple(record for record in found if record)


def _record(horizon: Horizon) -> HorizonRecord | None:
    rivers = horizon.result.hierarchy.rivers
    scored = np.isin(horizon.years, recent_years(horizon.result)) & ~np.isnan(horizon.forecast + horizon.actual)[-1]
    if scored.sum() < _FEWEST_YEARS:
        return None
    years = tuple(horizon.years[scored].tolist())
    forecast, actual = horizon.forecast[:, scored], horizon.actual[:, scored]
    lower, upper = np.stack([horizon.limits_in(year) for year in years], axis=-1)
    return HorizonRecord(
        horizon.ahead,
        years,
        float(scoring.mape(forecast[-1], actual[-1])),
        float(scoring.mpe(forecast[-1], actual[-1])),
        float(scoring.coverage(lower[-1], upper[-1], actual[-1])),
        float(scoring.mae(forecast[rivers].ravel(), actual[rivers].ravel())),
        float(scoring.coverage(*(fish[rivers].ravel() for fish in (lower, upper, actual)))),
    )
