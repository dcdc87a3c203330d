"""What a reader of a forecast must be told about how it was made."""

from collections.abc import Iterator

import numpy as np

from forecast_core import ages, overrides
from forecast_core.correction import MIN_ERRORS, Correction
from forecast_core.methods import METHODS
from forecast_core.methods.base import FALLBACK, Combined
from forecast_core.panel import MIN_YEARS, STALE_YEARS, Panel
from forecast_core.settings import CORRECTIONS, Settings, WhatIf
from forecast_core.words import fish, listed

SIMULATED = "Simulated data: these rivers and numbers are invented."


def alerts(settings: Settings, combined: Combined) -> tuple[str, ...]:
    return (*combined.notes, *map(overrides.describe, settings.overrides), *map(_what_if, settings.what_if))


def caveats(
    settings: Settings, panel: Panel, combined: Combined, correction: Correction, upper: float
) -> tuple[str, ...]:
    notes = [*_about_stocks(panel), *_about_correction(settings, correction)]
    if settings.method not in METHODS and settings.method != FALLBACK:
        stock, age = np.nonzero((combined.weights[FALLBACK] > 0)[..., -1] & panel.scope.wanted[..., -1])
        if len(stock):
            cells = listed(f"{panel.history.stocks[s]} {panel.ages[a]}" for s, a in zip(stock, age, strict=True))
            notes.append(f"This model cannot be used for {cells}, so the mean return stands in.")
    if np.isnan(upper):
        notes.append("There are too few earlier hindcasts to give a range.")
    return tuple(notes)


def _what_if(change: WhatIf) -> str:
    age = "" if change.age == ages.ALL else f" at age {change.age}"
    when = f" in {change.year}" if change.year else ""
    return f"What if: {change.stock} {change.measure}{age}{when} set to {fish(change.value)}, whatever the data say."


def _about_stocks(panel: Panel) -> Iterator[str]:
    names, active = np.array(panel.history.stocks), panel.scope.active[:, -1]
    if not active.all():
        yield (
            f"Left out of the total: {listed(names[~active])}. A stock needs {MIN_YEARS} years of returns "
            f"at each major age, one of them in the last {STALE_YEARS} years."
        )
    if len(panel.years) > 1 and (late := active & np.isnan(panel.history.run[:, -2])).any():
        yield (
            f"No {panel.history.year - 1} run is in the data for {listed(names[late])}: it is forecast from "
            "the predictors that it has, and that year is scored without it."
        )


def _about_correction(settings: Settings, correction: Correction) -> Iterator[str]:
    kind = str(settings.correction)
    for side, model in correction.sides.items():
        where, n = f" for the {side} side" if side else "", int(model.n[-1])
        if np.isnan(model.factor[-1]):
            reason = (
                f"it needs {MIN_ERRORS[kind]} earlier errors and has {n}"
                if n < MIN_ERRORS[kind]
                else "last year's error is unknown, or the errors do not vary"
            )
            yield f"No {CORRECTIONS[kind]} correction was made{where}: {reason}."
        elif not 0.5 <= model.factor[-1] <= 2:
            yield f"The correction{where} multiplies the forecast by {model.factor[-1]:.2f}: treat it with caution."
