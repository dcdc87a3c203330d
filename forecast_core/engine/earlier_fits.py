"""A past year's fits, cut from the latest year's. Each year is predicted from earlier ones alone, so they are equal."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace

import numpy as np

from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import Combined
from forecast_core.stats.arrays import Array


def cut_back(
    latest: ModelInputs,
    past: ModelInputs,
    predictions: Mapping[str, Prediction],
    combined: Combined,
    refit: Callable[[str], Prediction],
) -> tuple[dict[str, Prediction], Combined]:
    """The `latest` predictions and their combination, as they stood for the `past` inputs.

    A curve belongs to one year's fit. So `refit` makes that fit, but only if its curve or limits are asked for.
    """
    ages = slice(None) if past.ages == latest.ages else [latest.ages.index(age) for age in past.ages]

    def cut(values: Array) -> Array:
        return np.broadcast_to(values, latest.shape)[:, ages, : len(past.years)]

    def earlier(name: str, prediction: Prediction) -> Prediction:
        values = {each.name: getattr(prediction, each.name) for each in fields(prediction)}
        changes = {key: cut(each) for key, each in values.items() if isinstance(each, np.ndarray)}
        ends = prediction.fitted_range
        return replace(
            prediction,
            **changes,
            rejected={reason: cut(applies) for reason, applies in prediction.rejected.items()},
            fitted_range=(cut(ends[0]), cut(ends[1])) if ends else None,
            curve=(lambda at: refit(name).curve(at)) if prediction.curve else None,  # type: ignore[misc]
            limits=(lambda level: refit(name).limits(level)) if prediction.limits else None,  # type: ignore[misc]
        )

    weights = {name: cut(weight) for name, weight in combined.weights.items()}
    return {name: earlier(name, each) for name, each in predictions.items()}, Combined(cut(combined.point), weights)
