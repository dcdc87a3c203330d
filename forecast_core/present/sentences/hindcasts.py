"""How hindcasts have fared."""

import numpy as np

from forecast_core.analysis import odds
from forecast_core.analysis.comparison import calibration
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.odds import goal_name


def track_record_headline(record: Record, aggregate: Aggregate) -> str:
    years = record.covered
    where = f"the {'total' if aggregate == TOTAL_RUN else aggregate.label} run"
    bias, miss, _ = record.scores
    if np.isnan(miss):
        return f"There are no hindcasts of {where} to score yet."
    lean = f"ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "had no bias"
    return f"In {years[0]}-{years[-1]}, hindcasts of {where} typically missed by {miss:.0f}%, and {lean}."


def odds_record(result: Forecast, aggregate: Aggregate, years: range) -> str | None:
    """None if no hindcast in these years has a range."""
    held = calibration.range_tally(result, aggregate, years, result.settings.level)
    if not held.cases:
        return None
    text = f"The {range_label(result)} held the run in {held.happened} of {_counted(held.cases, 'year')}"
    text += f", where about {held.expected:.0f} would be right."
    end = odds.goal_ends(result)[-1]
    short, _ = calibration.shortfall_tallies(result, aggregate, years, end)
    if short.cases:
        expected = "less than once" if short.expected < 1 else f"about {_counted(round(short.expected), 'time')}"
        happened = f"happened {_counted(short.happened, 'time')}" if short.happened else "never happened"
        text += f" By the odds, a river would fall short of {goal_name(result, end)} {expected}. It {happened}."
    return text


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
