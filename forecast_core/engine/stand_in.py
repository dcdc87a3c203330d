"""Where the mean return stands in for the model or method that was asked for, the forecast says so."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forecast_core.formatting import spans
from forecast_core.models import MODELS
from forecast_core.models.base import REASONS, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods import METHODS
from forecast_core.models.methods.base import FALLBACK, Combined, Method
from forecast_core.notes import Kind, Note, Severity
from forecast_core.stats.arrays import Array

_CHOOSES_THE_MEAN = (FALLBACK, "best")  # for these it is no stand-in
_WORTH_AN_ALERT = 0.05  # a share of the forecast


def stands_in(method: Method, combined: Combined, cells: Array) -> Array:
    """[stock, age, year]: the forecast cells that are the mean return because nothing else could be used."""
    if method.name in _CHOOSES_THE_MEAN or FALLBACK not in combined.weights:
        return np.zeros(cells.shape, dtype=bool)
    return np.asarray((combined.weights[FALLBACK] == 1) & ~np.isnan(cells))


def share(method: Method, combined: Combined, cells: Array, stocks: list[int] | slice = slice(None)) -> float:
    """The stand-in's part of these stocks' unadjusted forecast, from 0 to 1."""
    standing, point = stands_in(method, combined, cells)[stocks, :, -1], cells[stocks, :, -1]
    if not standing.any():
        return 0.0
    return (
        1.0 if standing.sum() == (~np.isnan(point)).sum() else float(point[standing].sum() / max(np.nansum(point), 1))
    )


def relabelled(method: Method, combined: Combined, cells: Array) -> Method:
    """The method under a label that says what made its number. A method's own rule may use the mean at some ages."""
    part, mean = share(method, combined, cells), MODELS[FALLBACK]
    if part == 1:
        return replace(method, label=f"{mean.label} (in place of {method.label})", summary=mean.summary)
    method = replace(method, summary=combined.summary or method.summary)
    if part and method.name not in METHODS:
        return replace(method, label=f"{method.label} (partly the mean return)")
    return method


def notes(
    method: Method, inputs: ModelInputs, predictions: dict[str, Prediction], combined: Combined, cells: Array
) -> Iterator[Note]:
    standing, part = stands_in(method, combined, cells), share(method, combined, cells)
    single = method.name not in METHODS
    if (single and standing[..., -1].any()) or part > 0.5:
        where = "these data" if part == 1 else inputs.named(standing[..., -1])
        if single:
            cause = f"{MODELS[method.name].label} cannot be used for {where}"
            reasons = _reasons(predictions[method.name], standing)
        else:
            cause = f"No model of the {METHODS[method.name].label} method can be used for {where}"
            fitted = {
                name: _reasons(prediction, standing & (prediction.n > 0)) for name, prediction in predictions.items()
            }
            reasons = ". ".join(f"{MODELS[name].label}: {text}" for name, text in fitted.items() if text and part == 1)
        if reasons:
            cause += f" ({reasons})"
        extent = (
            "is the whole"
            if part == 1
            else f"makes {100 * part:.0f}% of the"
            if part >= 0.01
            else "makes little of the"
        )
        severity = Severity.ALERT if part >= _WORTH_AN_ALERT else Severity.WARNING
        yield Note(f"{cause}, so the mean return stands in and {extent} forecast.", Kind.FALLBACK, severity, where)
    if single and standing[..., :-1].any():
        years = spans(inputs.years[:-1][standing[..., :-1].any(axis=(0, 1))])
        text = f"The mean return stands in for {MODELS[method.name].label} in some or all of the hindcasts of {years}."
        yield Note(text, Kind.FALLBACK, Severity.WARNING)


def _reasons(prediction: Prediction, cells: Array) -> str:
    """Why it was rejected in the forecast year, at any of these cells."""
    rejected = prediction.rejected
    return "; ".join(
        text.lower() for key, text in REASONS.items() if key in rejected and (rejected[key] & cells)[..., -1].any()
    )
