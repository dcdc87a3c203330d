"""Alerts for forecasts and limits that lie far outside the record, and for hindcasts that keep missing to one side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from forecast_core.data import ages, nesting
from forecast_core.data.dataset import Stock
from forecast_core.data.hierarchy import Hierarchy
from forecast_core.formatting import fish, listed, spans
from forecast_core.models.composition import RUNAWAY
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.notes import Kind, Note, Severity
from forecast_core.stats.arrays import Array, earlier_count, earlier_range, lagged

FAR_LIMIT = 4  # times the record
_FAR_BELOW = 4  # the smallest return over the forecast
_MATTERS = 0.1  # an age's share of its river, below which a slip at that age changes little
_SPIKE = 10  # times every earlier return
_MOST_NAMED = 3
# A string of misses to one side: at least this many, each by more than twice, whose ratios multiply to this or more.
_FEWEST_MISSES, _PRODUCT_OF_MISSES = 3, 100


def beyond_the_record(inputs: ModelInputs, hierarchy: Hierarchy, forecast: Array, upper: Array) -> Iterator[Note]:
    """`forecast` is [aggregate, year], and `upper` is the top of each aggregate's range in the last year.

    An age is named only if its river as a whole is not, and a limit only if its forecast is not.
    """
    rivers = hierarchy.rivers
    rows = slice(rivers.stop)  # the ages, and then the rivers
    counts = np.concatenate([inputs.by_age(inputs.history.returned).reshape(rivers.start, -1), inputs.history.run])
    lowest, highest = earlier_range(counts)
    low, high = lowest[:, -1], highest[:, -1]
    point, upper = forecast[rows, -1], upper[rows]
    river = np.concatenate([np.repeat(np.arange(rivers.start, rivers.stop), len(inputs.ages)), np.r_[rivers]])
    is_river = river == np.arange(rivers.stop)
    names = [aggregate.label.removesuffix(f" {ages.ALL}") for aggregate in hierarchy.row]

    def alert(found: Array, values: Array, records: Array, sentence: str) -> Iterator[Note]:
        named = sorted(np.flatnonzero(found & (is_river | ~found[river])), key=lambda row: -values[row])
        if named:
            cases = listed((f"{names[i]} ({fish(values[i])} against {fish(records[i])})" for i in named), _MOST_NAMED)
            subject = listed(names[i] for i in named)
            yield Note(sentence.format(cases), Kind.IMPLAUSIBLE, Severity.ALERT, subject)

    too_high = (point > RUNAWAY * high + 1) & (point >= _MATTERS * point[river])
    too_low = (_FAR_BELOW * point < low) & (low >= _MATTERS * low[river])
    too_wide = (upper > FAR_LIMIT * high + 1) & (upper > high[river]) & ~too_high & ~too_high[river]
    yield from alert(
        too_high,
        point,
        high,
        f"The forecast is more than {RUNAWAY} times the largest run on record for {{}}. Do not rely on it.",
    )
    yield from alert(
        too_low, point, low, "The forecast is far below the smallest run on record for {}. Do not rely on it."
    )
    yield from alert(
        too_wide,
        upper,
        high,
        f"The top of the range is more than {FAR_LIMIT} times the largest run on record for {{}}. Do not plan on it.",
    )

    last, before = lagged(counts)[:, -1], lagged(highest)[:, -1]
    spike = (last > _SPIKE * np.maximum(before, 1)) & (last >= 2 * _MATTERS * last[river]) & (point > RUNAWAY * before)
    yield from alert(
        spike & ~too_high & (earlier_count(counts)[:, -1] > 2 * MIN_YEARS),
        last,
        before,
        f"The {inputs.history.year - 1} run was more than {_SPIKE} times any before it for {{}}, and the forecast "
        "leans on that one year. Check the count.",
    )

    hindcasts = forecast[rivers, :-1]
    runaway = hindcasts > RUNAWAY * np.fmax(highest[rivers, :-1], inputs.history.run[:, :-1]) + 1
    if runaway.any():
        yield Note(
            f"Hindcasts of {spans(inputs.years[:-1][runaway.any(axis=0)])} gave a river more than {RUNAWAY} times "
            "its record run. They count in the track record.",
            Kind.IMPLAUSIBLE,
            Severity.WARNING,
        )


def miss_streaks(forecast: Array, run: Array, sign: int) -> Array:
    """[stock]: how many of the latest hindcasts in a row were far too high (`sign` 1) or far too low (-1).

    Zero where they are too few or too small to tell of a change in the stock. The arrays are [stock, year].
    """
    scored = forecast + run > 0
    log_ratio = np.where(scored, sign * np.log(np.maximum(forecast, 1) / np.maximum(run, 1)), 0)[:, ::-1]
    far = log_ratio > np.log(2)
    streak = far & np.logical_and.accumulate(far | ~scored[:, ::-1], axis=1)
    count, log_product = streak.sum(axis=1), (log_ratio * streak).sum(axis=1)
    return np.where((count >= _FEWEST_MISSES) & (log_product >= np.log(_PRODUCT_OF_MISSES)), count, 0)


def one_sided_misses(inputs: ModelInputs, forecast: Array) -> Iterator[Note]:
    """For the forecast stocks whose latest hindcasts all missed far to one side. `forecast` is [stock, year]."""
    for sign, size, side in ((1, "more than twice", "high"), (-1, "less than half", "low")):
        counts = miss_streaks(forecast, inputs.history.run, sign) * ~np.isnan(forecast[:, -1])
        streaks = {name: count for name, count in zip(inputs.history.stocks, counts, strict=True) if count}
        if streaks:
            cases = listed((f"{name} (the last {count})" for name, count in streaks.items()), _MOST_NAMED)
            yield Note(
                f"Recent hindcasts were all {size} the run that came for {cases}. The forecast may be far too {side} "
                "again: compare it with the latest runs.",
                Kind.BIAS,
                Severity.ALERT,
                listed(streaks),
            )


def parts_beyond_their_whole(stocks: Sequence[Stock], runs: Array) -> Iterator[Note]:
    """Where the forecasts `runs` [stock] of the stocks inside another add up to more than its own."""
    names = [stock.name for stock in stocks]
    for name, inside in nesting.contents(stocks).items():
        parts = nesting.outermost(stocks, (index for index, part in enumerate(names) if part in inside))
        if (together := np.nansum(runs[parts])) > (whole := runs[names.index(name)]):
            yield Note(
                f"The {fish(together)} forecast for {listed(names[part] for part in parts)} is more than the "
                f"{fish(whole)} for {name}, which contains those fish. Each stock is forecast from its own counts.",
                Kind.IMPLAUSIBLE,
                Severity.WARNING,
                name,
            )
