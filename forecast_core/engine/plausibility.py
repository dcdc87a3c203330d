"""Alerts for forecasts and limits that lie far outside the record, for a river or for one of its ages."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from forecast_core.data import ages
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
