"""How well ranges have held the actual run, and whether odds came true as often as they said."""

import pandas as pd

from forecast_core.analysis import odds
from forecast_core.analysis.comparison import calibration
from forecast_core.analysis.comparison.methods import methods_with_ranges
from forecast_core.analysis.comparison.ranges import range_scores, scored_with_rivers
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import level_label
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.odds import goal_name
from forecast_core.present.tables.base import Table

_KINDS = {"Cases": "whole", "Held": "percent", "Mean width": "fish", "Interval score": "fish"}
_SCORE = "The interval score is the width plus a penalty for each run outside the range. Smaller is better."


def held(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    rows = [
        (label, *range_scores({label: result}, each, years)[label])
        for label, each in scored_with_rivers(result, aggregate).items()
    ]
    return Table(
        f"How often the {range_label(result)} held the run",
        pd.DataFrame(rows, columns=["Where", *_KINDS]),
        _KINDS,
        _SCORE,
    )


def held_by_method(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    results = methods_with_ranges(result, years)
    rows = [
        (label, method, *scores)
        for label, each in scored_with_rivers(result, aggregate).items()
        for method, scores in range_scores(results, each, years).items()
    ]
    note = f"Each method with its own window and correction, on the years that all of them cover. {_SCORE}"
    frame = pd.DataFrame(rows, columns=["Where", "Method", *_KINDS])
    return Table(f"The {range_label(result)} of every method", frame, _KINDS, note)


def odds_against_outcomes(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    tallies = {}
    for label, place in scored_with_rivers(result, aggregate).items():
        for level in calibration.LEVELS:
            tallies[f"{label}: inside the {level_label(level)}"] = calibration.range_tally(result, place, years, level)
        for side, tally in zip(("below", "above"), calibration.tail_tallies(result, place, years), strict=True):
            tallies[f"{label}: {side} the {range_label(result)}"] = tally
    return _tally_table("Ranges: what was expected and what happened", tallies)


def shortfalls_against_outcomes(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    tallies, ends = {}, odds.goal_ends(result)
    for end in reversed(ends):
        each_river, any_river = calibration.shortfall_tallies(result, aggregate, years, end)
        goal = goal_name(result, end)
        tallies[f"A river short of {goal}"] = each_river
        if each_river.cases > any_river.cases:
            tallies[f"A year with any river short of {goal}"] = any_river
    note = (
        "A river is short if its inshore run is below the goal, even with no fishing. Every year takes today's goals."
    )
    return _tally_table(f"{aggregate.label}: shortfalls expected and seen", tallies, note)


def _tally_table(title: str, tallies: dict[str, calibration.Tally], note: str = "") -> Table:
    kinds = dict.fromkeys(["Cases", "Expected", "Happened"], "whole")
    rows = [(event, *tally) for event, tally in tallies.items() if tally.cases]
    note = f"Expected is the sum of the chances given. {note}".strip()
    return Table(title, pd.DataFrame(rows, columns=["Event", *kinds]), kinds, note)
