"""The one interface that every method has: a set of models and a rule for combining them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.data.hierarchy import Hierarchy, Sums
from forecast_core.models.base import HindcastsOnRequest, Prediction
from forecast_core.models.distributions import JointDraws, StudentDistribution
from forecast_core.models.inputs import ModelInputs
from forecast_core.notes import Note
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, ratio

FALLBACK = "mean"


@dataclass(frozen=True, eq=False)
class Combined:
    """Arrays [stock, age, year]."""

    point: Array
    weights: dict[str, Array]  # by model; they sum to 1 wherever there is a point
    notes: tuple[Note, ...] = ()  # about the last year, shown wherever its number is
    summary: str = ""  # what was done for the last year, if that depends on the data: it replaces the method's own


class Corrected(NamedTuple):
    """What a method's own draws or interval are made from."""

    inputs: ModelInputs
    predictions: Mapping[str, Prediction]
    combined: Combined
    hierarchy: Hierarchy
    factor: Array  # [stock, year]
    cells: Array  # [stock, age, year], adjusted
    sums: Sums  # adjusted


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    summary: str
    models: tuple[str, ...]
    combine: Callable[[ModelInputs, Mapping[str, Prediction], Settings], Combined]
    window: str = "all"
    correction: str = "none"
    reads: tuple[str, ...] = ()  # the settings that `combine` reads
    minor_ages: bool = False  # whether it forecasts every age, or the major ones
    draws: Callable[[Corrected], JointDraws] | None = None  # None: from the errors of its hindcasts
    symmetric_interval: Callable[[Corrected], StudentDistribution] | None = None  # None: the 1991 report's
    slow: bool = False
    hindcasts_on_request: HindcastsOnRequest | None = None  # None: every earlier year is hindcast at once


def weighted_mean(points: Mapping[str, Array], weights: Mapping[str, Array | float]) -> Combined:
    """Average the points that are known, rescaling the weights. The fallback fills in where none is."""
    raw = {name: np.where(np.isnan(point), 0.0, weights[name]) for name, point in points.items() if name in weights}
    scale = ratio(1.0, sum(raw.values()))
    point = sum(weight * np.fmax(points[name], 0) for name, weight in raw.items()) * scale
    used = {name: np.fmax(weight * scale, 0) for name, weight in raw.items()}
    if FALLBACK in points:
        stands_in = np.isnan(point) & ~np.isnan(points[FALLBACK])
        point = np.where(stands_in, points[FALLBACK], point)
        used[FALLBACK] = used.get(FALLBACK, 0.0) + stands_in
    return Combined(point, used)
