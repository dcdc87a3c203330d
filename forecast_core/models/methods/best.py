"""For each stock and age, the Kenai memo's candidate with the smallest recent error."""

from collections.abc import Mapping

import numpy as np

from forecast_core.models import kenai
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import FALLBACK, Combined, Method, weighted_mean
from forecast_core.settings import Settings
from forecast_core.stats.selection import IN_DATA_UNITS, IN_PERCENT, compare_on_common_years, implausible, select

CANDIDATES = (FALLBACK, "sibling-linear", "mean-ratio", *(model.name for model in kenai.MODELS))
# The memo states no rule. This one was inferred from the forecasts that it chose.
MEMO_RULE = {"best_measure": "mpe", "best_years": 5, "best_margin": 0.01}


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    usable = {name: prediction.usable for name, prediction in predictions.items()}
    points, measure = np.stack(list(usable.values())), settings.best_measure
    entered = ~np.isnan(points) & ~implausible(points, inputs.returns)
    scores = compare_on_common_years(points, inputs.returns, settings.best_years, entered).score(measure)
    margin = settings.best_margin * (100 if measure in IN_PERCENT else 1)
    weights = select(scores, points, margin, relative=measure in IN_DATA_UNITS)[1]
    return weighted_mean(usable, dict(zip(usable, weights, strict=True)))


METHOD = Method(
    "best",
    "Best recent model",
    "For each river and age, the model of the 2013 Kenai memo with the smallest error in recent years.",
    CANDIDATES,
    combine,
    reads=tuple(MEMO_RULE),
    minor_ages=True,
)
