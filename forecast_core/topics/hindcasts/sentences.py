"""The track record of hindcasts, their ranges and agencies' forecasts, in words."""

import numpy as np

from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.stamp import range_label
from forecast_core.engine.result import Forecast
from forecast_core.formatting import counted, fish, lean, period, spans
from forecast_core.topics.hindcasts import calibration, comparison
from forecast_core.topics.hindcasts.numbers import Record, partly_counted_years


def track_record_headline(record: Record, aggregate: Aggregate) -> str:
    years = record.covered
    where = f"the {'total' if aggregate == TOTAL_RUN else aggregate.label} run"
    bias, miss, _ = record.scores
    if np.isnan(miss):
        return f"There are no hindcasts of {where} to score yet."
    return f"In {period(years)}, hindcasts of {where} typically missed by {miss:.0f}%, and {lean(bias)}."


def partly_counted(result: Forecast, aggregate: Aggregate, years: range) -> str | None:
    if left_out := [year for year in partly_counted_years(result, aggregate) if year in years]:
        verb = "is" if len(left_out) == 1 else "are"
        return f"{spans(left_out)} {verb} left out, because only some of the rivers were counted."
    return None


def nothing_to_score(result: Forecast, aggregate: Aggregate, years: range) -> str:
    """Why these years give no record of the aggregate."""
    where = f"the {'total' if aggregate == TOTAL_RUN else aggregate.label} run"
    partly = set(partly_counted_years(result, aggregate)) & set(years)
    reason = "only some of its rivers were counted" if partly else "it has no hindcast with a counted run"
    return f"Hindcasts of {where} cannot be scored in {period(years)}, because {reason}."


def how_the_correction_is_fitted(result: Forecast, kind: str) -> str:
    """What the chart of the error model shows, and how that differs from what the forecast does."""
    if len(result.dataset.stocks) == 1:
        return "The chart below shows the errors before the correction, and the model that is fitted to them."
    if kind == "steady":
        text = "This correction is one factor for every river, so the chart below fits it to the errors of the total."
        chosen = result.settings.corrected_sides is not None
        return f"{text} The forecast itself uses the total of the chosen sides alone." if chosen else text
    return (
        "To show how this correction works, the chart below fits it to the errors of this one place. The forecast, "
        f"and everything above, is corrected {'one whole side at a time' if result.dataset.sides else 'as a whole'}."
    )


def odds_record(result: Forecast, aggregate: Aggregate, years: range) -> str | None:
    """How often the range held, against the odds. None if no hindcast has a range."""
    held = calibration.range_tally(result, aggregate, years, result.settings.level)
    if not held.cases:
        return None
    text = f"The {range_label(result)} held the run in {held.happened} of {counted(held.cases, 'year')}"
    return f"{text}, where about {held.expected:.0f} would be right."


def against_issued_by_river(record: comparison.RecordByRiver) -> str:
    """Whether the agency or the hindcasts came closer on single rivers: over all years, how often, and lately."""
    agency, by_year, overall = record
    several = overall.cases > len(by_year)
    text = (
        f"{'River by river in' if several else 'In'} {period(overall.years)}, {agency} typically missed by "
        f"{fish(overall.issued)} fish{' a river' if several else ''}, and these hindcasts by {fish(overall.hindcast)}."
    )
    if len(by_year) == 1:
        return text
    lost, last = sum(year.issued < year.hindcast for year in by_year), by_year[-1]
    return (
        f"{text} {agency} was closer in {lost or 'none'} of {len(by_year)} years. In {last.years[0]} it missed by "
        f"{fish(last.issued)}, and the hindcasts by {fish(last.hindcast)}."
    )
