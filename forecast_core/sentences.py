"""The plain sentence with which each page opens, built from the numbers."""

import numpy as np

from forecast_core import odds, scoring
from forecast_core.nodes import WHOLE, Node
from forecast_core.past_runs import benchmarks
from forecast_core.productivity import Productivity
from forecast_core.result import Forecast
from forecast_core.track_record import Record
from forecast_core.words import against, chance, fish, level_label, listed, span


def range_label(result: Forecast) -> str:
    return level_label(result.settings.level)


def run(result: Forecast, node: Node = WHOLE, with_range: bool = False) -> str:
    row = result.nodes.row[node]
    point, lower, upper = (values[row, -1] for values in (result.sums.forecast, *result.limits))
    text = f"The {result.year} {'' if node == WHOLE else f'{node.label} '}run is forecast"
    text += f" at {fish(point)}{result.mark(node)} fish"
    if (with_range or node != WHOLE) and not np.isnan(upper):
        text += f" ({range_label(result)} {span(lower, upper)})"
    past = benchmarks(result, node)
    return f"{text}, {against(point, past[0].mean)} the {past[0].label}." if past else f"{text}."


def what_came(result: Forecast, node: Node = WHOLE) -> str | None:
    """For a past year."""
    row = result.nodes.row[node]
    scored, actual = result.sums.scored[row, -1], result.sums.actual[row, -1]
    if np.isnan(actual):
        return None
    miss = f"the forecast, made from earlier years alone, was {against(scored, actual)} it"
    if not np.isnan(result.actual[row, -1]):
        return f"The {result.year} run came in at {fish(actual)}: {miss}."
    counted = ~np.isnan(result.sums.actual[result.nodes.rivers, -1])
    missing = listed(np.array(result.panel.history.stocks)[result.panel.scope.active[:, -1] & ~counted])
    return f"Leaving out {missing}, not yet counted, {fish(actual)} came against {fish(scored)} forecast."


def range_basis(result: Forecast) -> str | None:
    if np.isnan(result.upper):
        return None
    basis = result.spread.basis.format(n=int(result.spread.n[-1, -1]))
    return f"The {range_label(result)} comes from {basis}."


def track_record(record: Record, node: Node) -> str:
    years = record.covered
    where = f"the {'total' if node == WHOLE else node.label} run"
    miss, bias = (float(measure(record.forecast, record.actual)) for measure in (scoring.mape, scoring.mpe))
    if np.isnan(miss):
        return f"There are no hindcasts of {where} to score yet."
    lean = f"ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "had no bias"
    return f"In {years[0]}-{years[-1]}, hindcasts of {where} typically missed by {miss:.0f}%, and {lean}."


def ocean(found: Productivity) -> str:
    last = np.flatnonzero(~np.isnan(found.observed))[-1]
    text = f"The {found.years[last]} run was {found.observed[last]:.1f} fish per spawner"
    text += f", against a mean of {found.mean:.1f}"
    r = found.correlation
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
        return f"The harvest leaves out {listed(result.without_goals)}, for want of a goal."
    return None
