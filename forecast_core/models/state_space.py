"""The Bayesian spawner-recruit model, as a model like any other. Its workings are in `forecast_core.state_space`."""

from dataclasses import dataclass

import numpy as np

from forecast_core.models.base import Model, Prediction
from forecast_core.panel import Panel
from forecast_core.settings import Settings
from forecast_core.state_space.fits import Fit, fit_each, points
from forecast_core.state_space.observations import ERROR_SETTINGS, CannotFit, observe


@dataclass(frozen=True, eq=False, kw_only=True)
class Sampled(Prediction):
    fits: dict[tuple[int, int], Fit]  # by the positions of stock and year
    refusals: tuple[str, ...]  # why a stock has no fit for the forecast year


def predict(panel: Panel, settings: Settings) -> Sampled:
    """The forecast year and the `sampled_hindcasts` years before it, each by a fit of its own."""
    asked = panel.ready & (panel.years >= panel.history.year - settings.sampled_hindcasts)
    jobs, refusals, refused = {}, [], np.zeros(panel.shape, bool)
    for stock, year in np.argwhere(asked).tolist():
        try:
            jobs[stock, year] = panel.history.stocks[stock], observe(panel, stock, int(panel.years[year]), settings)
        except CannotFit as reason:
            refused[stock, :, year] = True
            refusals += [str(reason)] if year == len(panel.years) - 1 else []
    fits = dict(zip(jobs, fit_each(jobs.values()), strict=True))

    point, sd = np.full(panel.shape, np.nan), np.full(panel.shape, np.nan)
    n, failed = np.zeros(panel.shape), np.zeros(panel.shape, bool)
    for (stock, year), fit in fits.items():
        wanted = panel.scope.wanted[stock, :, year]
        draws = fit.draws(panel.ages)[wanted]
        point[stock, wanted, year], sd[stock, wanted, year] = points(draws), draws.std(axis=1)
        n[stock, :, year], failed[stock, :, year] = fit.seen.runs, bool(fit.posterior.faults)
    return Sampled(point, n, {"too_few": refused, "failed": failed}, sd, fits=fits, refusals=tuple(refusals))


MODEL = Model(
    "bayesian-ricker",
    "Bayesian Ricker",
    "A Ricker curve with drifting productivity and a trend in age at maturity, fitted to counts that have errors.",
    predict,
    needs=("ages", "spawners"),
    reads=(*ERROR_SETTINGS, "sampled_hindcasts"),
    slow=True,
)
MODELS: tuple[Model, ...] = (MODEL,)
