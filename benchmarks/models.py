"""Every quick model, hindcast for nine rivers and all years, against statsmodels on a sample of the same fits.

Models with AR errors are set against its ARIMA, and smoothing against its SimpleExpSmoothing. Every other
model is set against a single least-squares fit, which is less than statsmodels would need for some (the
drifting ones) and more than an average needs.
"""

import time
import warnings
from collections import defaultdict
from functools import partial

import numpy as np
from statsmodels.api import OLS
from statsmodels.tsa.api import ARIMA, SimpleExpSmoothing

from benchmarks.timing import cold_seconds, report
from forecast_core import Dataset, Settings
from forecast_core.engine import pipeline, stages
from forecast_core.models import MODELS
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import log
from forecast_core.models.single_predictor import Line
from forecast_core.reading.simulate import simulate

SAMPLE = 20
QUICK = [name for name, model in MODELS.items() if not model.slow]


def hindcast(dataset: Dataset, settings: Settings) -> None:
    inputs = stages.model_inputs(dataset, settings)
    for name in QUICK:
        stages.predict(inputs, name, settings)


def line_of(name: str) -> Line:
    owner = getattr(MODELS[name].predict, "__self__", None)
    return owner if isinstance(owner, Line) else Line()


def kind_of(name: str) -> str:
    return "AR errors" if line_of(name).order else "Smoothing" if name == "smoothing" else "Least squares and averages"


def statsmodels_fit(name: str, y: np.ndarray, x: np.ndarray) -> None:
    """Predict the last year, with its variance, from those before it. `x` is [year, term]."""
    line = line_of(name)
    start = -1 - line.span if line.span else 0
    past, terms = y[start:-1], x[start:-1]
    known = np.isfinite(past + terms.sum(axis=1))
    if line.order:
        past, terms = np.where(known, past, np.nan)[known.argmax() :], np.nan_to_num(terms)[known.argmax() :]
        fit = ARIMA(past, terms, order=(line.order, 0, 0), trend="n").fit(cov_type="none")
        fit.get_forecast(exog=np.nan_to_num(x[-1:]))
    elif name == "smoothing":
        SimpleExpSmoothing(past[known], initialization_method="estimated").fit().forecast()
    elif known.any():
        OLS(past[known], terms[known]).fit().get_prediction(x[-1:])


def statsmodels_seconds(inputs: ModelInputs, name: str, settings: Settings) -> tuple[int, float]:
    """The number of fits, and what they would take at the sample's pace."""
    prediction = stages.predict(inputs, name, settings)
    cells = np.argwhere(np.isfinite(prediction.point) & inputs.scope.wanted)
    if not len(cells):
        return 0, 0.0
    scaled = log if line_of(name).logged else lambda count: count / 1e6
    terms = [np.ones(inputs.shape), *([] if prediction.predictor is None else [scaled(prediction.predictor)])]
    y, x, seconds = scaled(inputs.returns), np.stack(terms, axis=-1), []
    for stock, age, year in np.random.default_rng(0).choice(cells, SAMPLE):
        start = time.perf_counter()
        statsmodels_fit(name, y[stock, age, : year + 1], x[stock, age, : year + 1])
        seconds.append(time.perf_counter() - start)
    return len(cells), len(cells) * float(np.median(seconds))


def main() -> None:
    warnings.simplefilter("ignore")
    dataset = simulate(9)
    settings = pipeline.resolve(dataset, Settings(window="all"))
    whole = cold_seconds(partial(hindcast, dataset, settings), 3)
    inputs, totals = stages.model_inputs(dataset, settings), defaultdict(lambda: np.zeros(3))
    for name in QUICK:
        fits, theirs = statsmodels_seconds(inputs, name, settings)
        ours = cold_seconds(partial(MODELS[name].predict, inputs, settings), 5)
        totals[kind_of(name)] += fits, ours, theirs
        pace = f"{theirs / ours:,.0f} times" if fits else "no inputs in these data"
        print(f"  {name:26} {fits:6,} fits {1000 * ours:7.1f} ms  {pace}")
    fits, _, theirs = sum(totals.values())
    print(f"{len(QUICK)} models, {fits:,.0f} fits: Runcast {whole:.2f} s; statsmodels about {theirs:,.0f} s")
    for kind, (_, ours_of_kind, theirs_of_kind) in totals.items():
        report(f"{kind}, faster than statsmodels", theirs_of_kind / ours_of_kind, 100)
    report("Every quick model, faster than statsmodels", theirs / whole, 100)


if __name__ == "__main__":
    main()
