"""The plain sentence with which each page opens, built from the numbers."""

import numpy as np

from forecast_core.analysis import odds, summary
from forecast_core.analysis.comparison.standings import Standings
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.analysis.past_runs import benchmarks
from forecast_core.analysis.productivity import Productivity
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, chance, fish, level_label, listed, span
from forecast_core.present import provenance
from forecast_core.stats import scoring


def range_label(result: Forecast) -> str:
    return level_label(result.settings.level)


def run(result: Forecast, aggregate: Aggregate = TOTAL_RUN, with_range: bool = False) -> str:
    point, lower, upper, _, _ = summary.estimate(result, aggregate)
    text = f"The {result.year} {'' if aggregate == TOTAL_RUN else f'{aggregate.label} '}run is forecast"
    text += f" at {fish(point)}{result.mark(aggregate)} fish"
    if (with_range or aggregate != TOTAL_RUN) and not np.isnan(upper):
        text += f" ({range_label(result)} {span(lower, upper)})"
    past = benchmarks(result, aggregate)
    return f"{text}, {against(point, past[0].mean)} the {past[0].label}." if past else f"{text}."


def what_came(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    """For a past year."""
    row = result.hierarchy.row[aggregate]
    scored, actual = result.sums.scored[row, -1], result.sums.actual[row, -1]
    if np.isnan(actual):
        return None
    miss = f"the forecast, made from earlier years alone, was {against(scored, actual)} it"
    if not np.isnan(result.actual[row, -1]):
        return f"The {result.year} run came in at {fish(actual)}: {miss}."
    counted = ~np.isnan(result.sums.actual[result.hierarchy.rivers, -1])
    missing = listed(np.array(result.inputs.history.stocks)[result.inputs.scope.active[:, -1] & ~counted])
    return f"Leaving out {missing}, not yet counted, {fish(actual)} came against {fish(scored)} forecast."


def range_basis(result: Forecast) -> str | None:
    if np.isnan(result.upper):
        return None
    basis = result.distribution.basis.format(n=int(result.distribution.n[-1, -1]))
    return f"The {range_label(result)} comes from {basis}."


def track_record(record: Record, aggregate: Aggregate) -> str:
    years = record.covered
    where = f"the {'total' if aggregate == TOTAL_RUN else aggregate.label} run"
    miss, bias = (float(measure(record.forecast, record.actual)) for measure in (scoring.mape, scoring.mpe))
    if np.isnan(miss):
        return f"There are no hindcasts of {where} to score yet."
    lean = f"ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "had no bias"
    return f"In {years[0]}-{years[-1]}, hindcasts of {where} typically missed by {miss:.0f}%, and {lean}."


def ocean(productivity: Productivity) -> str:
    last = np.flatnonzero(~np.isnan(productivity.observed))[-1]
    text = f"The {productivity.years[last]} run was {productivity.observed[last]:.1f} fish per spawner"
    text += f", against a mean of {productivity.mean:.1f}"
    r = productivity.correlation
    if np.isnan(r):
        return f"{text}."
    if abs(r) < 0.2:
        return f"{text}; temperature has had little bearing on it (correlation {r:.2f})."
    return f"{text}; warm years at sea have gone with {'better' if r > 0 else 'poorer'} returns (correlation {r:.2f})."


def chance_above(result: Forecast, threshold: float) -> str:
    of_run, of_harvest = (
        odds.percent_above(each(result), threshold) for each in (odds.possible_runs, odds.possible_harvests)
    )
    text = f"The chance of more than {fish(threshold)} fish is {chance(of_run)} for the run"
    return f"{text}." if np.isnan(of_harvest) else f"{text}, and {chance(of_harvest)} for the harvest."


def partial_harvest(result: Forecast) -> str | None:
    if result.without_goals and not np.isnan(result.total_harvest):
        return f"The harvest leaves out {listed(result.without_goals)}, because no escapement goal is set there."
    return None


def forecast_in_use(ranking: Standings, result: Forecast | None) -> str | None:
    aggregate = Aggregate("age", ranking.river, ranking.age)
    if result is None or not summary.has_aggregate(result, aggregate):
        return None
    point = summary.point_forecast(result, aggregate)
    text = f"The forecast in use for this age is {fish(point)}{result.mark(aggregate)} ({provenance.how(result)})."
    return text + " That method chooses among the Kenai memo's models only." * (result.method.name == "best")


def change_from_pinned(result: Forecast, pinned: Forecast) -> str:
    for name, now, before in (
        ("run", result.total, pinned.total),
        ("harvest", result.total_harvest, pinned.total_harvest),
    ):
        if abs(now - before) >= 1:
            way = "more" if now > before else "fewer"
            return f"The {name} is now {fish(now)}: {fish(abs(now - before))} {way} than pinned."
    return f"The run is {fish(result.total)}, the same as pinned."
