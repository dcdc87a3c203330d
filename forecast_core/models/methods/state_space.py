"""The Kenai memo's second forecast: one Bayesian model a stock, with its posterior for a range."""

from collections.abc import Mapping

import numpy as np

from forecast_core.models.base import Prediction
from forecast_core.models.bayesian_ricker import MODEL, Sampled
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import Combined, Corrected, Method
from forecast_core.models.state_space.distribution import PosteriorDraws
from forecast_core.models.state_space.fits import warnings
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import Settings

_SUM_OF_MEDIANS = Note(
    "Rivers are fitted independently and their medians are added, so a total is more likely too low than too high, "
    "and its range may be too narrow.",
    Kind.METHOD,
    Severity.ALERT,
)


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    """Nothing stands in for a fit that has not converged: its number is given, with a warning."""
    sampled = _sampled(predictions)
    notes = (*sampled.refusals, *warnings(sampled.fits.values(), inputs.history.year))
    if inputs.scope.active[:, -1].sum() > 1 and not sampled.refusals:
        notes += (_SUM_OF_MEDIANS,)
    return Combined(sampled.point, {MODEL.name: 1.0 * ~np.isnan(sampled.point)}, notes)


def draws(corrected: Corrected) -> PosteriorDraws:
    sampled = _sampled(corrected.predictions)
    return PosteriorDraws(sampled.fits, corrected.hierarchy, sampled.point, corrected.cells)


def _sampled(predictions: Mapping[str, Prediction]) -> Sampled:
    sampled = predictions[MODEL.name]
    assert isinstance(sampled, Sampled)
    return sampled


METHOD = Method(
    "state-space",
    "State-space",
    "A Bayesian spawner-recruit model of each stock. The forecast is its posterior median.",
    (MODEL.name,),
    combine,
    minor_ages=True,
    draws=draws,
    slow=True,
    hindcasts_on_request=MODEL.hindcasts_on_request,
)
