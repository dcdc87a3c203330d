"""The forecast, its range and what came."""

import numpy as np

from forecast_core.analysis import summary
from forecast_core.analysis.comparison.second_opinion import better_simple_rule, ensemble_rival
from forecast_core.analysis.odds import percent_above, possible_runs
from forecast_core.analysis.past_runs import benchmarks
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, fish, level_label, listed, span
from forecast_core.present import provenance

UNOFFICIAL = "Unofficial: not issued by any fishery agency"


def subject(result: Forecast) -> str:
    """Bristol Bay sockeye, 2027. A lone stock is named too, unless the data set's name has it already."""
    label, (first, *others) = provenance.data_label(result.dataset), result.dataset.stocks
    if not others and first.name.lower() not in label.lower():
        label = f"{first.name} ({label})"
    return f"{label}, {result.year}"


def subject_line(result: Forecast) -> str:
    """What is forecast, and that the forecast is unofficial."""
    return f"{subject(result)} · {UNOFFICIAL}"


def range_label(result: Forecast) -> str:
    return level_label(result.settings.level)


def run_headline(result: Forecast, aggregate: Aggregate = TOTAL_RUN, with_range: bool = False) -> str:
    point, lower, upper, _, _ = summary.estimate(result, aggregate)
    text = f"The {result.year} {'' if aggregate == TOTAL_RUN else f'{aggregate.label} '}run is forecast"
    qualifier = provenance.qualifier(result, aggregate)
    text += f" at {fish(point)}{result.mark(aggregate)} fish{qualifier}"
    if (with_range or aggregate != TOTAL_RUN) and not np.isnan(upper):
        limits = f"{range_label(result)} {span(lower, upper)}"
        text += f", {limits}" if qualifier else f" ({limits})"
    past = benchmarks(result, aggregate)
    return f"{text}, {against(point, past[0].mean)} the {past[0].label}." if past else f"{text}."


def what_came(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    """For a past year."""
    if (outcome := summary.outcome(result, aggregate)) is None:
        return None
    forecast, actual, uncounted = outcome
    if uncounted:
        return (
            f"Leaving out {listed(uncounted)}, not yet counted, {fish(actual)} came against {fish(forecast)} forecast."
        )
    miss = f"the forecast, made from earlier years alone, was {against(forecast, actual)} it"
    return f"The {result.year} run came in at {fish(actual)}: {miss}."


def range_basis(result: Forecast) -> str | None:
    return None if np.isnan(result.upper) else f"The {range_label(result)} comes from {summary.range_basis(result)}."


def lopsided_odds(result: Forecast) -> str | None:
    """Only where the forecast is well off the middle of the possible seasons."""
    if not result.upper > result.lower:
        return None
    larger = round(percent_above(possible_runs(result, TOTAL_RUN, -1), result.total) / 10)
    if 4 <= larger <= 6:
        return None
    way, chances = ("larger", larger) if larger > 5 else ("smaller", 10 - larger)
    return f"Judging by past errors, the chance that the run is {way} than this is about {min(chances, 9)} in 10."


def second_opinion(result: Forecast) -> str | None:
    """The ensemble's number, or beside the ensemble a simple rule's where that has beaten it."""
    if result.settings.method == "ensemble":
        return simple_rule(result)
    if (rival := ensemble_rival(result)) is None:
        return None
    text = f"The {rival.name} method gives {fish(rival.forecast)}"
    if np.isnan(rival.own_mape):
        return f"{text}."
    years = f"{rival.years[0]}-{rival.years[-1]}"
    return f"{text}; in {years} it typically missed by {rival.mape:.0f}%, and this one by {rival.own_mape:.0f}%."


def simple_rule(result: Forecast) -> str | None:
    if (rule := better_simple_rule(result)) is None:
        return None
    gives = "" if np.isnan(rule.forecast) else f" The rule gives {fish(rule.forecast)}."
    return (
        f"A simple rule has done better here: in {rule.years[0]}-{rule.years[-1]}, {rule.name} typically missed by "
        f"{rule.mape:.0f}%, and this method by {rule.own_mape:.0f}%.{gives}"
    )
