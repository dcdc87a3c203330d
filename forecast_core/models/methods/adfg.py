"""The Bristol Bay rule: the plain mean of the components that pass their gates, else the mean return."""

from collections.abc import Mapping

from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import FALLBACK, Combined, Method, weighted_mean
from forecast_core.settings import Settings

COMPONENTS = ("spawner-recruit", "sibling", "smolt")


def plain_mean(predictions: Mapping[str, Prediction]) -> Combined:
    points = {name: prediction.usable for name, prediction in predictions.items()}
    return weighted_mean(points, dict.fromkeys([name for name in points if name != FALLBACK] or points, 1.0))


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    return plain_mean(predictions)


METHOD = Method(
    "adfg",
    "ADF&G 1991",
    "The mean of the spawner-recruit, sibling and smolt regressions that pass their tests.",
    (*COMPONENTS, FALLBACK),
    combine,
    window="mixed",
    correction="average",
)
