"""The Bayesian spawner-recruit model, as a model like any other. Its workings are in `models/state_space/`."""

from dataclasses import dataclass

import numpy as np

from forecast_core.models.base import HindcastsOnRequest, Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.state_space.fits import Fit, fit_each, points
from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit, observe
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import Settings

HINDCASTS = HindcastsOnRequest("sampled_hindcasts", usual_years=5, most_years=400)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sampled(Prediction):
    fits: dict[tuple[int, int], Fit]  # by the positions of stock and year
    refusals: tuple[Note, ...]  # why a stock has no fit for the forecast year


def predict(inputs: ModelInputs, settings: Settings) -> Sampled:
    """The forecast year and the `sampled_hindcasts` years before it, each by a fit of its own."""
    asked = inputs.ready & (inputs.years >= inputs.history.year - settings.sampled_hindcasts)
    jobs, refusals, refused = {}, [], np.zeros(inputs.shape, bool)
    for stock, year in np.argwhere(asked).tolist():
        try:
            jobs[stock, year] = inputs.history.stocks[stock], observe(inputs, stock, int(inputs.years[year]), settings)
        except CannotFit as reason:
            refused[stock, :, year] = True
            if year == len(inputs.years) - 1:
                refusals.append(Note(str(reason), Kind.LEFT_OUT, Severity.ALERT))
    fits = dict(zip(jobs, fit_each(jobs.values()), strict=True))

    point, sd = np.full(inputs.shape, np.nan), np.full(inputs.shape, np.nan)
    n, failed = np.zeros(inputs.shape), np.zeros(inputs.shape, bool)
    for (stock, year), fit in fits.items():
        wanted = inputs.scope.wanted[stock, :, year]
        draws = fit.draws(inputs.ages)[wanted]
        point[stock, wanted, year], sd[stock, wanted, year] = points(draws), draws.std(axis=1)
        n[stock, :, year], failed[stock, :, year] = fit.observations.runs, bool(fit.posterior.faults)
    return Sampled(point, n, {"too_few": refused, "failed": failed}, sd, fits=fits, refusals=tuple(refusals))


MODEL = Model(
    "bayesian-ricker",
    "Bayesian Ricker",
    "A Ricker curve with drifting productivity and a trend in age at maturity, fitted to counts that have errors.",
    predict,
    needs=("ages", "spawners"),
    reads=(*ERROR_SETTINGS, HINDCASTS.setting),
    slow=True,
    hindcasts_on_request=HINDCASTS,
)
MODELS: tuple[Model, ...] = (MODEL,)
