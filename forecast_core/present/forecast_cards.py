"""The cards at the top of the Forecast page: each method's total, any issued forecast, and the catch."""

from math import isnan
from typing import NamedTuple

from forecast_core.analysis.comparison.side_by_side import Contender, issued_records, issued_totals
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.analysis.harvest import harvest_estimate
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, period, span
from forecast_core.present import provenance
from forecast_core.present.glossary import TERMS
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.harvest import inshore_name, pounds


class Card(NamedTuple):
    label: str
    tip: str
    number: str
    lines: tuple[str, ...]


def method_card(contender: Contender) -> Card:
    result, record = contender
    label = f"{result.method.label} method"
    if result.settings.correction != "none":
        label += ", adjusted"
    tip = f"{result.method.summary} {provenance.made_with(result.settings)}."
    lines = _range(result, result.lower, result.upper), *_record(record)
    return Card(label, tip, fish(result.total) + result.mark(TOTAL_RUN), lines)


def issued_card(result: Forecast) -> Card | None:
    """The first agency's forecast and record, and any other's forecast."""
    if not (totals := issued_totals(result, result.year)):
        return None
    (agency, total), *others = totals.items()
    lines = [line for each in issued_records(result) if each.agency == agency for line in _record(each.issued)]
    lines += [f"{other} issued {fish(its_total)}" for other, its_total in others]
    return Card(f"Issued by {agency}", TERMS["Issued forecast"], fish(total), tuple(lines))


def catch_card(result: Forecast) -> Card | None:
    """Without a catch, the surplus if every river has a goal."""
    total, mark = harvest_estimate(result), result.mark(TOTAL_RUN)
    if not isnan(total.inshore_catch):
        name = inshore_name(result).capitalize()
        lines = [_range(result, total.inshore_catch_lower, total.inshore_catch_upper)]
        if not isnan(total.inshore_pounds):
            lines.append(f"About {pounds(total.inshore_pounds)}")
        return Card(name, TERMS[name], fish(total.inshore_catch) + mark, tuple(lines))
    if isnan(total.surplus) or result.without_goals:
        return None
    limits = _range(result, total.surplus_lower, total.surplus_upper)
    return Card("Surplus over goals", TERMS["Surplus"], fish(total.surplus) + mark, (limits,))


def _range(result: Forecast, lower: float, upper: float) -> str:
    return "No range yet" if isnan(upper) else f"{range_label(result)} {span(lower, upper)}"


def _record(record: Record | None) -> tuple[str, ...]:
    if record is None or isnan(record.scores.mape):
        return ("No record of hindcasts yet",)
    bias, miss, _ = record.scores
    lean = f"Ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "No bias"
    return f"Typical miss {miss:.0f}% in {period(record.covered)}", lean
