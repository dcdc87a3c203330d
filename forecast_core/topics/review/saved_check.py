"""Whether this version still gives the numbers of a saved forecast."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import progress
from forecast_core.data.dataset import TOTAL, Dataset
from forecast_core.data.issues import PLACE, Issue
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import fish, listed, span
from forecast_core.topics.review.issuing import frozen_rows
from forecast_core.version import __version__

_PARTS = {"forecasts": ["forecast"], "ranges": ["lower", "upper"], "surpluses": ["surplus"]}
_LATER_PARTS = {"catches": ["catch"], "pounds": ["pounds"]}  # which a forecast saved in version 1 lacks


class Verdict(NamedTuple):
    result: Forecast | None  # today's recomputation, only if it gives the numbers as issued
    sentence: str


def check_saved(dataset: Dataset, issued: Issue) -> Verdict:
    """Recompute the forecast, unless that is slow work, and compare it with the numbers as issued."""
    total = issued.total
    limits = "" if np.isnan(total["upper"]) else f" (range {span(total['lower'], total['upper'])})"
    opening = (
        f"As issued on {issued.date} with Runcast {issued.version}, the {issued.season} run was forecast at "
        f"{fish(total['forecast'])} fish{limits}."
    )
    try:
        with progress.reporting(progress.refuse):
            result = pipeline.forecast(dataset, issued.chosen_settings())
            rows = frozen_rows(result)
    except progress.NotPrepared:
        return Verdict(None, f"{opening} Recomputing it is slow, so it has not been checked.")
    except InputError as error:
        return Verdict(None, f"{opening} Runcast {__version__} cannot recompute it. {error}")
    differing = _differing(issued.rows, rows)
    if "forecasts" in differing:
        return Verdict(
            None,
            f"{opening} Runcast {__version__} gives other numbers from the same data and settings, for "
            f"{listed(differing['forecasts'], most=5)}: its total is {result.total:,.0f} against "
            f"{total['forecast']:,.0f}.",
        )
    if differing:
        return Verdict(
            None, f"{opening} Runcast {__version__} gives the same forecasts, but other {listed(differing)}."
        )
    return Verdict(result, f"{opening} Recomputing it gives the same numbers.")


def _differing(then: pd.DataFrame, now: pd.DataFrame) -> dict[str, list[str]]:
    """For each kind of number, the stocks where it has moved by more than another machine's rounding would move it."""
    both = then.merge(now, how="outer", on=PLACE, suffixes=("", "_now")).query("level != 'district'")
    issued_later = {part: columns for part, columns in _LATER_PARTS.items() if then[columns].notna().any(axis=None)}
    differing = {}
    for part, columns in (_PARTS | issued_later).items():
        old, new = both[columns].to_numpy(float), both[[f"{name}_now" for name in columns]].to_numpy(float)
        same = np.isclose(old, new, rtol=1e-9, atol=0.01, equal_nan=True).all(axis=1)
        if not same.all():
            differing[part] = [name for name in both.loc[~same, "name"].unique() if name != TOTAL] or ["the total"]
    return differing
