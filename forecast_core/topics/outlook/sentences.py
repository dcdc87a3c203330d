"""The outlook in words."""

from math import isnan

from forecast_core.data import ages
from forecast_core.display.stamp import range_label
from forecast_core.engine.outlook import Outlook
from forecast_core.engine.summary import only_ages
from forecast_core.formatting import fish, listed, period, span
from forecast_core.topics.outlook import numbers

_NOTABLE_BIAS = 10  # percent


def title(outlook: Outlook) -> str:
    return "The 1991 report's outlook" if outlook.from_spawners else "Four-year outlook"


def headline(outlook: Outlook) -> str:
    """Needs a later year with a run."""
    result, later = outlook.result, numbers.with_a_run(outlook)[1:]
    run = f"the run of {ages.in_words(only_ages(result))}" if only_ages(result) else "the run"
    opening = f"From spawners alone, the 1991 report's outlook puts {run}" if outlook.from_spawners else ""
    runs = listed(f"{fish(numbers.estimate(horizon).forecast)} in {horizon.year}" for horizon in later)
    return f"{opening or f'After {result.year}, {run} is forecast'} at {runs}."


def last_range(outlook: Outlook) -> str | None:
    last = numbers.with_a_run(outlook)[-1]
    _, lower, upper, _, _ = numbers.estimate(last)
    return None if isnan(upper) else f"The {range_label(outlook.result)} for {last.year} is {span(lower, upper)}."


def basis(outlook: Outlook) -> str:
    result = outlook.result
    if outlook.from_spawners:
        return (
            f"The {result.year} figure is the forecast itself. The later years have no siblings and no correction, and "
            "the mean return stands in where a spawner-recruit fit fails its tests or the spawners are not yet "
            f"counted. On that footing {result.year} would be {fish(numbers.first_year_from_spawners(result))}."
        )
    return (
        f"The {result.year} figure is the forecast itself. The later years come from the same method, with forecasts "
        "in place of the returns that are not yet counted."
    )


def before_correction(outlook: Outlook) -> str | None:
    totals = {horizon.year: numbers.estimate(horizon) for horizon in numbers.with_a_run(outlook)}
    unadjusted = [
        f"{fish(total.unadjusted)} in {year}" for year, total in totals.items() if total.unadjusted != total.forecast
    ]
    if outlook.result.settings.correction == "none" or not unadjusted:
        return None
    if outlook.from_spawners:
        return f"The forecast's own unadjusted total is {unadjusted[0]}."
    return f"Unadjusted for past errors, the total is {listed(unadjusted)}."


def record(outlook: Outlook) -> str:
    later = [record for record in numbers.records(outlook) if record.ahead > 1]
    if not later:
        return "These data are too short to test the later years' forecasts."
    misses = listed(f"{record.mape:.0f}% at {record.ahead} years ahead" for record in later)
    text = f"In hindcasts of {period(later[0].years)}, the total's typical miss was {misses}."
    if abs((last := later[-1]).mpe) >= _NOTABLE_BIAS:
        side = "low" if last.mpe < 0 else "high"
        text += f" At {last.ahead} years ahead it ran {abs(last.mpe):.0f}% {side} on average."
    return text
