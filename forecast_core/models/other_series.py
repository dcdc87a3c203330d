"""The ensemble's member for whatever else the data hold, such as a survey of juveniles."""

from dataclasses import replace

from forecast_core.data.dataset import JACKS, TEMPERATURE
from forecast_core.models import pink
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.settings import Settings

_MIN_YEARS = 8


def other_series(inputs: ModelInputs, settings: Settings) -> Prediction:
    """Unless they are chosen, temperatures and jacks are left to the parts of the ensemble that already read them."""
    prediction = pink.covariates(inputs, settings, left_out=(TEMPERATURE, JACKS))
    return replace(prediction, p=None, rejected=prediction.rejected | {"too_few": prediction.n < _MIN_YEARS})


MODEL = Model(
    "other-series",
    "Other series in the data",
    "A regression on series such as a survey of juveniles, where the data have any.",
    other_series,
    needs=("covariates",),
    reads=("covariates", "covariate_scale"),
)
