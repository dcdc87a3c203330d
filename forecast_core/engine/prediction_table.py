"""Models' predictions as one long table. A model that cannot be used is a row with a reason."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecast_core.models.base import REASONS, Prediction
from forecast_core.models.distributions import EVERY_YEAR
from forecast_core.models.inputs import ModelInputs
from forecast_core.stats.arrays import Array

STATUSES = {"used": "Used", "not_chosen": "Not needed", **REASONS}


def prediction_table(
    inputs: ModelInputs,
    predictions: Mapping[str, Prediction],
    weights: Mapping[str, Array],
    years: slice = EVERY_YEAR,
    only_cell: tuple[int, int] | None = None,
) -> pd.DataFrame:
    """`status` is the first reason against a model, and `reasons` is all. `only_cell` is a stock and an age."""
    if only_cell:
        year = np.flatnonzero(inputs.scope.wanted[only_cell][years])
        stock, age = (np.full(len(year), index) for index in only_cell)
    else:
        stock, age, year = np.nonzero(inputs.scope.wanted[..., years])
    cell = stock, age, year

    def at(values: Array | None, missing: object = np.nan) -> Array:
        return np.full(len(stock), missing) if values is None else values[..., years][cell]

    names = np.array(inputs.history.stocks, dtype=object)
    by_model = []
    for name, prediction in predictions.items():
        weight = at(weights.get(name), 0.0)
        status, reasons = (
            np.where(weight > 0, "used", "not_chosen").astype(object),
            at(None, "").astype(object),
        )
        against = {reason: at(prediction.rejected.get(reason), False) for reason in REASONS}
        against["failed"] |= np.isnan(at(prediction.usable)) & ~np.any(list(against.values()), axis=0)
        for reason, applies in reversed(against.items()):
            status[applies & (weight == 0)] = reason
            reasons[applies] = f"{reason} " + reasons[applies]
        low, high = prediction.fitted_range or (None, None)
        columns = {
            "stock": names[stock],
            "age": np.array(inputs.ages, dtype=object)[age],
            "year": inputs.years[years][year],
            "model": np.full(len(stock), name, dtype=object),
            "form": at(prediction.form, ""),
            "predictor": at(prediction.predictor),
            "fitted_min": at(low),
            "fitted_max": at(high),
            "point": np.maximum(at(prediction.point), 0),
            "spread": at(prediction.spread),
            "n": at(prediction.n).astype(int),
            "p": at(prediction.p),
            "weight": weight,
            "status": status,
            "reasons": np.array([text.strip() for text in reasons], dtype=object),
        }
        by_model.append(columns)
    order = np.argsort(np.tile(np.arange(len(stock)), len(by_model)), kind="stable")
    return pd.DataFrame({key: np.concatenate([rows[key] for rows in by_model])[order] for key in by_model[0]})
