"""How well ranges have held the actual run."""

import pandas as pd

from forecast_core.analysis.comparison.methods import methods_with_ranges
from forecast_core.analysis.comparison.ranges import range_scores
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.tables.base import Table

_KINDS = {"n": "whole", "Held": "percent", "Mean width": "count", "Interval score": "count"}


def _where(result: Forecast, aggregate: Aggregate) -> dict[str, Aggregate | None]:
    return {aggregate.label: aggregate} | ({"Each river": None} if len(result.dataset.stocks) > 1 else {})


def held(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    rows = [
        (label, *range_scores({label: result}, each, years)[label]) for label, each in _where(result, aggregate).items()
    ]
    return Table(
        f"How often the {range_label(result)} held the run", pd.DataFrame(rows, columns=["Where", *_KINDS]), _KINDS
    )


def held_by_method(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    results = methods_with_ranges(result, years)
    rows = [
        (label, method, *scores)
        for label, each in _where(result, aggregate).items()
        for method, scores in range_scores(results, each, years).items()
    ]
    note = "Each method with its own window and correction, on the years that all of them cover."
    frame = pd.DataFrame(rows, columns=["Where", "Method", *_KINDS])
    return Table(f"The {range_label(result)} of every method", frame, _KINDS, note)
