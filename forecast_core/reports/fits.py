"""One regression on a table of years: the last year is forecast from the others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.models.base import Prediction
from forecast_core.stats.arrays import ratio
from forecast_core.stats.regression import Fit


class Estimate(NamedTuple):
    point: float
    lower: float  # of the regression's own 80% limits
    upper: float


def estimate(prediction: Prediction, fit: Fit, place: str) -> Estimate:
    """The last year's. Raises `InputError` if there is none."""
    assert prediction.limits
    found = Estimate(*(float(values[-1]) for values in (prediction.usable, *prediction.limits(0.8))))
    if not np.isnan(found.point):
        return found
    if prediction.rejected["no_predictor"][-1]:
        raise InputError(f"{place}: the last year is the one forecast, and one of its predictors is empty or zero.")
    if prediction.rejected["too_few"][-1]:
        raise InputError(
            f"{place}: the fit needs {len(fit.slopes) + 2} whole years before the last, and has {fit.n[-1]:.0f}."
        )
    raise InputError(f"{place}: these numbers give no fit. Check that each predictor varies from year to year.")


def in_order(table: pd.DataFrame, place: str) -> pd.DataFrame:
    """By the year in its first column."""
    if table.empty:
        raise InputError(f"{place}: there are no rows.")
    return table.sort_values(table.columns[0])


def extrapolations(place: str, fit: Fit, predictors: pd.DataFrame) -> Iterator[str]:
    for name, column in predictors.items():
        now, low, high = (values[-1] for values in (column.to_numpy(), *fit.range_of(column.to_numpy())))
        if not low <= now <= high:
            yield f"{place} is an extrapolation: “{name}” is {now:,.10g}; the fit covers {low:,.10g} to {high:,.10g}."


class Anova(NamedTuple):
    regression: float  # sums of squares
    residual: float
    total: float
    terms: int
    df: int
    f: float
    p: float
    sd: float
    r: float


def anova(fit: Fit, unit: float = 1.0) -> Anova:
    """Of the last year's fit, with the response counted in `unit`."""
    residual, total = fit.sse[-1] / unit**2, fit.sst[-1] / unit**2
    explained, terms, df = max(total - residual, 0), len(fit.slopes), int(fit.df[-1])
    f, r = float(ratio(explained / terms, residual / df)), float(np.sqrt(ratio(explained, total)))
    return Anova(explained, residual, total, terms, df, f, float(fdtrc(terms, df, f)), np.sqrt(residual / df), r)


def anova_table(title: str, found: Anova, printed: Mapping[str, float] | None = None) -> Table:
    """`printed` gives a report's sums of squares, by source."""
    squares, df = np.array(found[:3]), np.array([found.terms, found.df, found.terms + found.df])
    frame = pd.DataFrame(
        {
            "Variation": ["Regression", "Residual", "Total"],
            **(
                {}
                if printed is None
                else {"Printed": [printed[source] for source in ("regression", "residual", "total")]}
            ),
            "Sum of squares": squares,
            "Degrees of freedom": df,
            "Mean square": squares / df * [1, 1, np.nan],
            "F": [found.f, np.nan, np.nan],
            "P": [found.p, np.nan, np.nan],
        }
    )
    kinds = dict.fromkeys(frame.columns[1:], "precise") | {"F": "number", "P": "p"}
    sd = fish(found.sd) if found.sd >= 1000 else f"{found.sd:.4g}"
    return Table(title, frame, kinds, f"Residual SD {sd}; multiple R {found.r:.3f}.")
