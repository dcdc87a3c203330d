"""The models that users of ForecastR expect, beyond those that the reports already have."""

from dataclasses import replace

import numpy as np

from forecast_core.models import linear
from forecast_core.models.arima import arima
from forecast_core.models.averages import Typical, judged_by_errors
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.single_predictor import Line, fitted_returns
from forecast_core.models.smoothing import smoothing
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_mean, ratio


def _series(inputs: ModelInputs, measure: str, lag: int) -> Array:
    """An age's own values of a series, else those given for all ages."""
    own, all_stocks = (
        inputs.by_age(lambda age: inputs.history.series(measure, age, lag)),
        inputs.history.series(measure, lag=lag),
    )
    return np.where(np.isnan(own), all_stocks[:, None], own)


def _in_file(inputs: ModelInputs, prefix: str) -> list[tuple[str, int]]:
    """ForecastR's columns of one kind, which are dated the year before the run that they predict."""
    return [(measure, 1) for measure in inputs.history.measures if measure.lower().startswith(prefix)]


def return_rate(inputs: ModelInputs, settings: Settings) -> Prediction:
    """From the first count that can be used: a chosen `Pred_` series, any other, smolts, then spawners."""
    returns, offered = fitted_returns(inputs, settings), _in_file(inputs, "pred_")
    named = sorted(offered, key=lambda pair: pair not in settings.covariates)
    counts = {name: _series(inputs, name, lag) for name, lag in named}
    counts |= {"smolts": inputs.smolts, "spawners": inputs.spawners}
    every = np.stack(list(counts.values()))
    rates = ratio(returns, every)
    known = earlier_count(rates)
    first = (every > 0) & (known >= MIN_YEARS)
    first[-1] = True
    pick = first.argmax(axis=0)
    x, rate, n = (np.take_along_axis(values, pick[None], axis=0)[0] for values in (every, earlier_mean(rates), known))
    prediction = judged_by_errors(rate * x, returns, n, {"no_predictor": ~(x > 0), "too_few": n < MIN_YEARS})
    return replace(prediction, predictor=x, form=np.array(list(counts), dtype=object)[pick])


def sibling_with_covariates(inputs: ModelInputs, settings: Settings) -> Prediction:
    """With the chosen covariates, or else the file's `Cov_` columns."""
    chosen = settings.covariates or _in_file(inputs, "cov_")
    terms = [_series(inputs, measure, lag) for measure, lag in chosen] or [np.full(inputs.shape, np.nan)]
    return linear.regression(fitted_returns(inputs, settings), [inputs.siblings, *terms], predictor=inputs.siblings)[0]


MODELS = (
    Model("last-year", "Last year", "The latest return at that age.", Typical(1).of_returns, reads=("first_brood",)),
    Model(
        "running-mean",
        "Running mean",
        "The mean of the last few returns: four, unless you choose another number.",
        lambda inputs, settings: Typical(settings.mean_years).of_returns(inputs, settings),
        reads=("first_brood", "mean_years"),
    ),
    Model(
        "return-rate",
        "Return rate",
        "The mean return per juvenile (or, failing that, per spawner), times this brood's count.",
        return_rate,
        reads=("first_brood", "covariates"),
    ),
    Line("siblings", intercept=False).model(
        "sibling-origin", "Sibling through the origin", "A straight line through zero on the younger sibling."
    ),
    Line("spawners", True).model("log-spawners", "Log spawners", "A log-log line on the brood's escapement."),
    Model(
        "sibling-covariates",
        "Sibling with covariates",
        "A linear regression on the younger sibling and the covariates that you choose.",
        sibling_with_covariates,
        needs=("ages", "covariates"),
        reads=("first_brood", "covariates"),
        predictor="Younger siblings",
    ),
    Model(
        "smoothing",
        "Exponential smoothing",
        "A mean of earlier returns whose weights fade with age, at the rate that fits them best.",
        smoothing,
        reads=("first_brood",),
    ),
    Model(
        "arima",
        "ARIMA",
        "The best of five small ARIMA models of the age's own series, refitted every five years.",
        arima,
        reads=("first_brood",),
        slow=True,
    ),
)
