"""A straight line on at most one count: in fish, in logs or as a Ricker curve, with or without AR errors."""

from dataclasses import dataclass, replace

import numpy as np

from forecast_core.data import ages
from forecast_core.models import linear
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, positive
from forecast_core.stats.autoregression import fit_with_errors

_PREDICTORS = {"siblings": "Younger siblings", "spawners": "Spawners"}


def fitted_returns(inputs: ModelInputs, settings: Settings) -> Array:
    """The returns of `first_brood` and later. Where an age does not give the brood, it cuts by return year."""
    if settings.first_brood is None:
        return inputs.returns
    brood = inputs.years - np.array([ages.total(age) or 0 for age in inputs.ages])[:, None]
    return np.where(brood >= settings.first_brood, inputs.returns, np.nan)


@dataclass(frozen=True)
class Line:
    on: str | None = None  # "siblings", "spawners", or nothing but a constant
    logged: bool = False
    order: int = 0  # of the AR errors
    span: int | None = None  # fit only this many of the latest broods
    intercept: bool = True  # only a plain fit to all broods can do without
    ricker: bool = False  # ln(y / x) on x

    def model(self, name: str, label: str, summary: str) -> Model:
        needs = {"siblings": ("ages",), "spawners": ("ages", "spawners")}.get(self.on or "", ())
        reads = ("first_brood", "log_point") if self.logged else ("first_brood",)
        return Model(name, label, summary, self.predict, needs, reads, _PREDICTORS.get(self.on or "", ""))

    def predict(self, inputs: ModelInputs, settings: Settings) -> Prediction:
        x, y = getattr(inputs, self.on) if self.on else None, fitted_returns(inputs, settings)
        y = linear.log(y) if self.logged else y
        terms, offset = self._terms(x)
        log_mean = self.logged and settings.log_point == "mean"
        if self.order or self.span:
            errors = fit_with_errors(y - offset, terms, self.order, self.span, inputs.scope.wanted)
            prediction = linear.from_normal(
                errors.centre + offset, errors.variance, errors.n, errors.df, self.logged, log_mean * errors.s2 / 2
            )
            reasons = {"too_few": ~errors.enough}
            if x is not None:
                reasons |= {"no_predictor": np.isnan(terms[0] + offset), "placeholder": linear.placeholder(x)}
            prediction = replace(prediction, rejected=reasons)
            level, slopes, s2 = errors.level, errors.slopes, errors.s2
        else:
            prediction, fit = linear.regression(
                y, terms, predictor=x, logged=self.logged, offset=offset, intercept=self.intercept, log_mean=log_mean
            )
            level, slopes, s2 = fit.intercept, fit.slopes, fit.s2
        if x is None:
            return prediction
        start, slope = (level + s2 / 2 if log_mean else level)[..., -1:].copy(), slopes[0][..., -1:].copy()

        def curve(at: Array) -> Array:
            (term,), shift = self._terms(at)
            return linear.in_fish(start + slope * term + shift, self.logged)

        return replace(prediction, predictor=x, curve=curve)

    def _terms(self, x: Array | None) -> tuple[list[Array], Array | float]:
        """The regression's terms and offset."""
        if x is None:
            return [], 0.0
        if self.ricker:
            return [x], linear.log(x)
        if self.logged:
            return [linear.log(x)], 0.0
        # Through the origin, no siblings would mean no fish at all.
        return [x if self.intercept else positive(x)], 0.0
