"""The run in numbers: the means of past runs, the forecast by age and place, and the steps of its waterfalls."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import Stock
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.data.off_years import parity
from forecast_core.engine import summary
from forecast_core.engine.correction import corrected_groups
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import possible_runs
from forecast_core.formatting import period
from forecast_core.stats.arrays import Array, known_sum, ratio
from forecast_core.stats.scoring import known_mean
from forecast_core.topics import review
from forecast_core.topics.harvest.numbers import harvest_districts, harvest_estimate, past_inshore_catches
from forecast_core.topics.hindcasts.comparison import issued_totals, last_forecast
from forecast_core.topics.review.numbers import Review
from forecast_core.topics.run import explanation

_CYCLE_CORRELATION = 0.4  # the least autocorrelation that counts as a cycle
OTHER_AGES = "other"
_DENSITY_POINTS = 60
_TAIL_PERCENT = 1.0


class Benchmark(NamedTuple):
    name: str
    years: str  # such as 2016-2025 or "8 runs in 2016-2025", or empty where the name says which
    mean: float
    lowest: float
    highest: float
    first_year: int
    last_year: int

    @property
    def label(self) -> str:
        return f"{self.name} ({self.years})" if self.years else self.name


def past_runs(result: Forecast, aggregate: Aggregate) -> tuple[Array, Array, Array]:
    """The years before the forecast, the run in each, and whether a stock is missing from it."""
    history = result.inputs.history
    members = result.hierarchy.members(aggregate)
    runs = history.settled_run[[m for m in members if result.inputs.scope.active[m, -1]] or members, :-1]
    return history.years[:-1], known_sum(runs, axis=0), np.asarray(np.isnan(runs).any(axis=0))


def recent_mean(years: Array, runs: Array, count: int) -> Benchmark | None:
    """The mean of the `count` years that end with the last known run, if the record is so long and most are known.

    A stock that runs every other year has instead the mean of its last `count` runs, under a name that says so.
    """
    years, runs = years[~np.isnan(runs)], runs[~np.isnan(runs)]
    if not len(years):
        return None
    first, last = years[-1] - count + 1, years[-1]
    if len(years) >= count and (np.diff(years[-count:]) == 2).all():
        return _benchmark(
            f"mean of {count} {parity(last)} years", years[-count:], runs[-count:], period(years[-count:])
        )
    within = years >= first
    if years[0] > first or within.sum() <= count / 2:
        return None
    counted = "" if within.sum() == count else f"{within.sum()} runs in "
    return _benchmark(f"{count}-year mean", years[within], runs[within], counted + period((first, last)))


def benchmarks(result: Forecast, aggregate: Aggregate) -> list[Benchmark]:
    """The 10- and 20-year means of whole runs, and for a cyclic river the same point in its cycle."""
    years, runs, partial = past_runs(result, aggregate)
    runs = np.where(partial, np.nan, runs)
    found = [recent_mean(years, runs, 10), recent_mean(years, runs, 20)]
    if aggregate.level == "river" and (cycle := cycle_length(runs)):
        same = np.flatnonzero(((result.year - years) % cycle == 0) & ~np.isnan(runs))[-4:]
        found.append(_benchmark(f"mean at this point of its {cycle}-year cycle", years[same], runs[same]))
    return [benchmark for benchmark in found if benchmark]


def cycle_length(runs: Array) -> int | None:
    """The lag of 2 to 6 years, if any, at which the autocorrelation of the last 30 log runs peaks after a trough."""
    logs = np.log1p(runs[-30:])
    if (~np.isnan(logs)).sum() < 20 or np.nanstd(logs) == 0:
        return None
    logs = (logs - np.nanmean(logs)) / np.nanstd(logs)
    correlation = {lag: float(known_mean(logs[lag:] * logs[:-lag])) for lag in range(1, 7)}
    best = max(range(2, 7), key=lambda lag: correlation[lag] - 0.02 * lag)
    trough = min(correlation[lag] for lag in range(1, best))
    return best if correlation[best] >= _CYCLE_CORRELATION and trough < 0 else None


def _benchmark(name: str, years: Array, runs: Array, span: str = "") -> Benchmark | None:
    return Benchmark(name, span, runs.mean(), runs.min(), runs.max(), years[0], years[-1]) if len(runs) else None


def rivers_of(result: Forecast, aggregate: Aggregate) -> list[Stock]:
    """The aggregate's rivers that have a forecast."""
    forecast = set(summary.forecast_rivers(result))
    stocks = (result.dataset.stocks[index] for index in result.hierarchy.members(aggregate))
    return [stock for stock in stocks if stock.name in forecast]


def run_by_age(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> pd.DataFrame:
    """The `fish` and `percent` of every major age and then `OTHER_AGES`. Empty if the forecast has no ages."""
    members, labels = result.hierarchy.members(aggregate), np.array(result.inputs.ages)
    by_age = np.nansum(result.cells[members, :, -1], axis=0)
    major = result.inputs.scope.major[members, :, -1].any(axis=0) & (labels != ages.ALL)
    fish = pd.Series(by_age[major], labels[major])
    if major.any() and by_age[~major].sum() >= 1:
        fish[OTHER_AGES] = by_age[~major].sum()
    return pd.DataFrame({"fish": fish, "percent": 100 * ratio(fish.to_numpy(), by_age.sum())})


def district_runs(result: Forecast) -> pd.DataFrame:
    """Largest first: each `district`, or river in none, with its `run` and its `percent` of the total."""
    districts = harvest_districts(result)
    runs = np.array([summary.point_forecast(result, district) for district in districts])
    table = pd.DataFrame({"district": districts, "run": runs, "percent": 100 * ratio(runs, result.total)})
    return table.sort_values("run", ascending=False, kind="stable", ignore_index=True)


def river_forecasts(result: Forecast) -> pd.DataFrame:
    """By river, largest first: its `run`, and the `lower` limit, `upper` limit and `width` of its range."""
    names = summary.forecast_rivers(result)
    rows = [result.hierarchy.row[Aggregate("river", name)] for name in names]
    run, (lower, upper) = result.sums.forecast[rows, -1], result.limits_in()[:, rows]
    columns = {"run": run, "lower": lower, "upper": upper, "width": upper - lower}
    return pd.DataFrame(columns, names).sort_values("run", ascending=False, kind="stable")


def past_totals(result: Forecast) -> pd.DataFrame:
    """By year: the total `run` and inshore `catch`, unknown unless every river now forecast was counted."""
    years, runs, partial = past_runs(result, TOTAL_RUN)
    return pd.DataFrame({"run": np.where(partial, np.nan, runs), "catch": past_inshore_catches(result)[:-1]}, years)


def past_means(result: Forecast, column: str) -> list[Benchmark]:
    """The 10- and 20-year means of one column of `past_totals`, where there are years enough."""
    past = past_totals(result)[column]
    means = (recent_mean(past.index.to_numpy(), past.to_numpy(), count) for count in (10, 20))
    return [mean for mean in means if mean]


class AppliedCorrection(NamedTuple):
    side: str  # empty for a correction of the whole run
    before: float
    change: float  # in fish
    percent: float


def applied_corrections(result: Forecast) -> list[AppliedCorrection]:
    """What the correction adds to every group of rivers that it changes, before any analyst's number."""
    before = np.where(result.hierarchy.in_total, np.nansum(result.unadjusted_cells[..., -1], axis=1), 0)
    change = before * (result.correction.factor[:, -1] - 1)
    groups = corrected_groups(result.dataset, result.settings)
    sums = {side: (before[stocks].sum(), change[stocks].sum()) for side, stocks in groups.items()}
    return [AppliedCorrection(side, was, by, 100 * by / was) for side, (was, by) in sums.items() if abs(by) >= 1]


def unadjusted_run(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> float | None:
    """The forecast before the correction. None unless a correction has changed it."""
    if (result.correction.factor[result.hierarchy.members(aggregate), -1] == 1).all():
        return None
    return float(result.unadjusted.forecast[result.hierarchy.row[aggregate], -1])


def issued_by_place(result: Forecast, year: int) -> pd.DataFrame:
    """A row for each of `places`, and a column for every agency that issued a forecast for the year."""
    return pd.DataFrame([issued_totals(result, year, place.aggregate) for place in summary.places(result)], dtype=float)


def last_review(result: Forecast) -> Review | None:
    """The review of the season before the forecast's, if a forecast was issued for it."""
    last = last_forecast(result) if result.dataset.issues else None
    return review.of_season(result.dataset, last.year if last else result.year - 1)


def contained_rivers(result: Forecast) -> list[str]:
    """The forecast rivers that the total leaves out, because another stock contains them."""
    in_total = {
        stock.name for stock, added in zip(result.dataset.stocks, result.hierarchy.in_total, strict=True) if added
    }
    return [river for river in summary.forecast_rivers(result) if river not in in_total]


def run_density(result: Forecast, aggregate: Aggregate, ceiling: float) -> tuple[Array, Array]:
    """Sizes of run up to `ceiling`, the range's limits among them, and a kernel density at each whose peak is 1.

    Both are empty where there is no range, or it has no width.
    """
    lower, upper = result.range_of(aggregate)
    if not upper > lower:
        return np.empty(0), np.empty(0)
    draws = possible_runs(result, aggregate, -1)
    low, first_quartile, third_quartile, high = np.percentile(draws, [_TAIL_PERCENT, 25, 75, 100 - _TAIL_PERCENT])
    # Wider than Silverman's rule, so that the chance bumps of a thousand draws are not read as features.
    bandwidth = 1.1 * ((third_quartile - first_quartile) or upper - lower) * len(draws) ** -0.2
    ends = max(min(low - bandwidth, lower), 0), max(min(high + bandwidth, ceiling), upper)
    runs = np.union1d(np.linspace(*ends, _DENSITY_POINTS), [lower, upper])
    density = np.exp(-0.5 * ((runs[:, None] - draws) / bandwidth) ** 2).sum(axis=1)
    return runs, density / density.max()


class WaterfallStep(NamedTuple):
    name: str
    fish: float
    is_total: bool = False  # otherwise it is a change to the running total


def since_last_run(result: Forecast) -> list[WaterfallStep]:
    """The steps from the last run to the forecast. There are none if no river's last run is known."""
    levels = (explanation.Part.LAST_RUN, explanation.Part.FORECAST)
    return [
        WaterfallStep(step.label, step.fish, step.part in levels) for step in explanation.steps_from_last_run(result)
    ]


def running_totals(steps: list[WaterfallStep]) -> list[float]:
    totals: list[float] = []
    for step in steps:
        totals.append(step.fish if step.is_total else totals[-1] + step.fish)
    return totals


def run_to_catch(result: Forecast) -> list[WaterfallStep]:
    """The steps from the unadjusted run to the catch, leaving out those that change nothing."""
    unadjusted = result.unadjusted_total
    corrected = np.nansum(
        (result.unadjusted_cells[..., -1] * result.correction.factor[:, -1:])[result.hierarchy.in_total]
    )
    adjustments = {"Correction": corrected - unadjusted, "Override*": result.total - corrected}
    steps = [WaterfallStep(name, change) for name, change in adjustments.items() if abs(change) > 0.5]
    if steps:
        steps.insert(0, WaterfallStep("Unadjusted run", unadjusted, is_total=True))
    steps.append(WaterfallStep("Forecast run", result.total, is_total=True))
    total = harvest_estimate(result)
    if np.isnan(total.catch):
        return steps
    deductions = {"Intercepted catch": total.intercepted_catch, "Escapement": total.escapement}
    steps += [WaterfallStep(name, -count) for name, count in deductions.items() if count]
    return [
        *steps,
        WaterfallStep("Inshore catch" if total.intercepted_catch else "Catch", total.inshore_catch, is_total=True),
    ]
