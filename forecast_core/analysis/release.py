"""The numbers that a forecast release and a briefing single out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.analysis import harvest, odds, summary
from forecast_core.analysis.chart_data.map import Site, sites
from forecast_core.analysis.past_runs import Benchmark, past_runs, recent_mean
from forecast_core.data import ages
from forecast_core.data.dataset import Stock
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import known_sum, ratio

OTHER_AGES = "other"


class AppliedCorrection(NamedTuple):
    side: str  # empty where the data have no sides
    before: float
    change: float  # in fish
    percent: float


def rivers_of(result: Forecast, aggregate: Aggregate) -> list[Stock]:
    """The aggregate's rivers that have a forecast."""
    forecast = set(summary.forecast_rivers(result))
    stocks = (result.dataset.stocks[index] for index in result.hierarchy.members(aggregate))
    return [stock for stock in stocks if stock.name in forecast]


def run_by_age(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> pd.DataFrame:
    """`fish` and `percent` for each major age and then `OTHER_AGES`. Empty where the forecast has no ages."""
    members, labels = result.hierarchy.members(aggregate), np.array(result.inputs.ages)
    by_age = np.nansum(result.cells[members, :, -1], axis=0)
    major = result.inputs.scope.major[members, :, -1].any(axis=0) & (labels != ages.ALL)
    fish = pd.Series(by_age[major], labels[major])
    if major.any() and by_age[~major].sum() >= 1:
        fish[OTHER_AGES] = by_age[~major].sum()
    return pd.DataFrame({"fish": fish, "percent": 100 * ratio(fish.to_numpy(), by_age.sum())})


def district_runs(result: Forecast) -> pd.DataFrame:
    """Largest first: each `district`, or river in none, with its `run` and its `percent` of the total."""
    districts = harvest.harvest_districts(result)
    runs = np.array([summary.point_forecast(result, district) for district in districts])
    table = pd.DataFrame({"district": districts, "run": runs, "percent": 100 * ratio(runs, result.total)})
    return table.sort_values("run", ascending=False, kind="stable", ignore_index=True)


def strongest_and_weakest(result: Forecast) -> list[tuple[Site, Benchmark]]:
    """Of the map's districts, or else its rivers, those furthest above and below their usual run. Empty without two."""
    for level in ("district", "river"):
        known = [
            (site, site.usual)
            for site in sites(result)
            if site.aggregate.level == level and site.usual and site.usual.mean
        ]
        if len(known) > 1:
            known.sort(key=lambda pair: pair[0].forecast / pair[1].mean)
            return [known[-1], known[0]]
    return []


def district_catches(result: Forecast) -> list[tuple[Aggregate, harvest.HarvestEstimate]]:
    """The districts that have a forecast of the catch, largest first."""
    every = ((district, harvest.harvest_estimate(result, district)) for district in harvest.harvest_districts(result))
    return sorted(
        (each for each in every if not np.isnan(each[1].inshore_catch)), key=lambda each: -each[1].inshore_catch
    )


def river_runs(result: Forecast) -> pd.DataFrame:
    """By river, largest first: its `run`, and the `lower` limit, `upper` limit and `width` of its range."""
    names = summary.forecast_rivers(result)
    rows = [result.hierarchy.row[Aggregate("river", name)] for name in names]
    run, (lower, upper) = result.sums.forecast[rows, -1], result.limits_in()[:, rows]
    columns = {"run": run, "lower": lower, "upper": upper, "width": upper - lower}
    return pd.DataFrame(columns, names).sort_values("run", ascending=False, kind="stable")


def shortfall_chances(result: Forecast) -> pd.Series:
    """By river, likeliest first: the percent chance of falling short of the goal in use."""
    chances = odds.shortfalls(result, result.settings.goal)["chance"].dropna()
    return chances.sort_values(ascending=False, kind="stable")


def tenth_percentile_run(result: Forecast) -> float:
    return float(np.quantile(odds.possible_runs(result), 0.1))


def past_totals(result: Forecast) -> pd.DataFrame:
    """By year: the total `run` and `catch`, unknown unless every river now forecast was counted."""
    years, runs, partial = past_runs(result, TOTAL_RUN)
    return pd.DataFrame({"run": np.where(partial, np.nan, runs), "catch": harvest.past_catches(result)[:-1]}, years)


def past_means(result: Forecast, column: str) -> list[Benchmark]:
    """The 10- and 20-year means of one column of `past_totals`, where there are years enough."""
    past = past_totals(result)[column]
    means = (recent_mean(past.index.to_numpy(), past.to_numpy(), count) for count in (10, 20))
    return [mean for mean in means if mean]


def applied_corrections(result: Forecast) -> list[AppliedCorrection]:
    """What the correction for past errors adds to each side that it changes, before any analyst's number."""
    before = known_sum(result.unadjusted_cells[..., -1], axis=1)
    change = before * (result.correction.factor[:, -1] - 1)
    sides = np.array([stock.side or "" for stock in result.dataset.stocks])
    sums = {str(side): (np.nansum(before[sides == side]), np.nansum(change[sides == side])) for side in sides}
    return [AppliedCorrection(side, was, by, 100 * by / was) for side, (was, by) in sums.items() if abs(by) >= 1]
