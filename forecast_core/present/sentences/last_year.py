"""How the last forecast did, how issued forecasts have done, and why this forecast differs from the last run."""

from forecast_core.analysis import explanation
from forecast_core.analysis.comparison.side_by_side import issued_records, last_forecast
from forecast_core.analysis.comparison.track_record import REVISED
from forecast_core.analysis.explanation import Part, Step
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, fish, listed, period
from forecast_core.present.sentences.forecast import range_label


def how_the_last_did(result: Forecast) -> str | None:
    if (last := last_forecast(result)) is None:
        return None
    text = f"For {last.year}, this method would have forecast {fish(last.forecast)}"
    if last.uncounted:
        text += f" without {listed(last.uncounted)}, which is not yet counted"
    text += f", and {fish(last.actual)} came: the forecast was {against(last.forecast, last.actual)} the run."
    if last.held is not None:
        text += f" Its {range_label(result)} {'held' if last.held else 'missed'} the run."
    whole = " for all rivers" if last.uncounted else ""
    return " ".join([text, *(f"{who} issued {fish(total)}{whole}." for who, total in last.issued.items())])


def issued_record(result: Forecast) -> str | None:
    sentences = [
        f"Forecasts issued by {agency} typically missed by {issued.scores.mape:.0f}% in {period(issued.covered)}, "
        f"and this method by {hindcast.scores.mape:.0f}%."
        for agency, issued, hindcast in issued_records(result)
    ]
    return " ".join([*sentences, REVISED]) if sentences else None


def questions(result: Forecast) -> tuple[str, str]:
    """The headings of `how_the_last_did` and `why_it_differs`. A run that skips years has no last year."""
    last = last_forecast(result)
    if last is None or last.year == result.year - 1:
        return "How did last year's forecast do?", "Why is this different from last year?"
    return f"How did the {last.year} forecast do?", f"Why is this different from {last.year}?"


def why_it_differs(result: Forecast) -> str | None:
    """None if there is no last run to start from."""
    if not (steps := explanation.steps(result)):
        return None
    last, *changes, _ = steps
    uncounted = sum(step.fish for step in changes if step.part == Part.UNCOUNTED)
    changes = [step for step in changes if step.part != Part.UNCOUNTED]
    opening = "Leaving out rivers with no count, the" if uncounted else "The"
    comparison = against(result.total - uncounted, last.fish)
    text = f"{opening} forecast is {comparison} the {last.label.lower()} of {fish(last.fish)}."
    if len(changes) < 2:
        return text
    rise, fall = (pick(changes, key=lambda step: step.fish) for pick in (max, min))
    if rise.fish > 0:
        text += f" The largest rise, {fish(rise.fish)}, is {_source(rise)}."
    if fall.fish < 0:
        text += f" The largest fall, {fish(-fall.fish)}, is {_source(fall)}."
    return text


def _source(step: Step) -> str:
    if step.part == Part.CORRECTION:
        return "the correction for past errors"
    return f"{'from' if step.part == Part.OVERRIDES else 'in'} {step.label.lower()}"
