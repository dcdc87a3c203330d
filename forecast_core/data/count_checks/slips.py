"""The slips that people make, each with the counts as they would have been without it."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Iterator
from contextlib import suppress
from math import inf, isnan
from typing import NamedTuple

from forecast_core.data import daily
from forecast_core.data.count_checks.record import Count, Day, Key
from forecast_core.data.count_checks.rules import Ledger

_SCALES = {10: "a digit too many", 0.1: "a dropped digit", 100: "two digits too many", 0.001: "a count in thousands"}


class Slip(NamedTuple):
    name: str  # completes "The likely slip is"
    remedy: str  # an order, for a button
    date: datetime.date
    counts: Day  # the whole day, put right


def explaining(
    ledger: Ledger, date: datetime.date, counts: Day, keys: Collection[Key], taken: Collection[datetime.date]
) -> list[Slip]:
    """The slips without which these series would pass every check. `taken` are the dates that have counts."""
    whole_day = len(keys) == len(counts)
    if whole_day and ledger.repeated(counts):
        return [Slip("an earlier day's counts given again", "Remove this day", date, {})]

    def passes(slip: Slip) -> bool:
        day = daily.day_number(slip.date)
        if whole_day and ledger.fault_of_day(slip.date, slip.counts):
            return False
        return not any(ledger.fault_in(key, day, slip.counts) for key in keys)

    free = (other for other in _other_dates(ledger, date) if other not in taken)
    moves = (moved(counts, other) for other in free if whole_day)
    groups = (moves, _mistyped(date, counts, keys), _misplaced(ledger, date, counts, keys))
    possible = [slip for group in groups if (slip := next(filter(passes, group), None))]
    return [slip for slip in possible if _adds_up(ledger, slip, keys)] or possible


def _adds_up(ledger: Ledger, slip: Slip, keys: Collection[Key]) -> bool:
    """Whether each cumulative count would be exactly the day before's plus the daily count."""
    yesterday = daily.day_number(slip.date) - 1
    return all(
        ledger.tally(key)[:2] == (yesterday, slip.counts[key].cumulative - slip.counts[key].daily) for key in keys
    )


def moved(counts: Day, date: datetime.date) -> Slip:
    when = f"{daily.day_and_month(date)} {date.year}"
    return Slip(f"a wrong date, for {when}", f"Move these counts to {when}", date, counts)


def _other_dates(ledger: Ledger, date: datetime.date) -> Iterator[datetime.date]:
    """The day after the last count, the day and month exchanged, and the same day of a neighbouring month."""
    last = max(ledger.days, default=datetime.date.min)
    if ledger.days:
        yield last + datetime.timedelta(days=1)
    for month, day in ((date.day, date.month), (date.month + 1, date.day), (date.month - 1, date.day)):
        with suppress(ValueError):
            if (other := date.replace(month=month, day=day)) > last:
                yield other


def _mistyped(date: datetime.date, counts: Day, keys: Collection[Key]) -> Iterator[Slip]:
    for scale, name in _SCALES.items():
        for forms in (("cumulative",), ("daily",), Count._fields)[:: 1 if len(keys) == 1 else -1]:
            right = {
                key: counts[key]._replace(**{form: round(getattr(counts[key], form) / scale, 0) for form in forms})
                for key in keys
            }
            values = [value for count in right.values() for form in forms if not isnan(value := getattr(count, form))]
            change = f"Divide by {scale:,}" if scale > 1 else f"Multiply by {1 / scale:,.0f}"
            if any(values) and (scale != 100 or len(keys) == 1):
                remedy = f"Change it to {values[0]:,.0f}" if len(values) == 1 else change
                yield Slip(name if len(values) == 1 else f"{name} in each", remedy, date, counts | right)


def _misplaced(ledger: Ledger, date: datetime.date, counts: Day, keys: Collection[Key]) -> Iterator[Slip]:
    turned = counts | {key: Count(*reversed(counts[key])) for key in keys}
    if all(isnan(counts[key].daily) or counts[key].daily == counts[key].cumulative for key in keys):
        as_daily = {key: Count(daily=counts[key].cumulative) for key in keys}
        fallen = all(counts[key].cumulative <= (ledger.tally(key).low or inf) for key in keys)
        if fallen and any(count.daily for count in as_daily.values()):
            yield Slip("a daily count given as cumulative", "Take as daily", date, counts | as_daily)
    elif all(isnan(counts[key].cumulative) for key in keys):
        yield Slip("a cumulative count given as daily", "Take as cumulative", date, turned)
    else:
        yield Slip("an exchange of the daily and cumulative counts", "Exchange them", date, turned)
    other_measure = {daily.CATCH: daily.ESCAPEMENT, daily.ESCAPEMENT: daily.CATCH}
    exchanges = {"catch and escapement": {key: Key(key.name, other_measure[key.measure]) for key in keys}}
    if len(names := list(dict.fromkeys(key.name for key in keys))) == 2:
        exchanges[" and ".join(names)] = {key: Key(names[key.name == names[0]], key.measure) for key in keys}
    for what, partners in exchanges.items():
        if all(partner in keys for partner in partners.values()):
            right = {key: counts[partner] for key, partner in partners.items()}
            yield Slip(f"an exchange of {what}", "Exchange them", date, counts | right)
