"""Controls for the settings that only some methods and models read."""

from collections.abc import Collection

import streamlit as st

from forecast_core.data.dataset import ISSUED, RETURN
from forecast_core.settings import MEASURES, Settings
from pages.common import address, controls
from pages.common.frame import View

_DEFAULTS = Settings()
_CHOICES = {
    "best_measure": ("Choose models by", {name: name.upper() for name in MEASURES}),
    "log_point": ("Log models give the", {"median": "Median", "mean": "Mean"}),
    "odd_even": ("Odd/even year term", {"no": "No", "yes": "Yes"}),
    "covariate_scale": ("Scale of the covariate regression", {"fish": "Fish", "log": "Logarithm"}),
    "sibling_choice": ("Sibling estimator", {"report": "As in the 1982 report", "rvf": "Lowest RVF to date"}),
    "recruit_variance": ("Spawner-recruit variance", {"report": "Of past returns", "prediction": "Of the prediction"}),
}
_NUMBERS = {
    "significance": ("Largest P of a usable slope", 0.001, 1.0, 0.05),
    "best_years": ("Years of errors to choose by", 1, 30, 1),
    "best_margin": ("Margin for a tie", 0.0, 1.0, 0.01),
    "mean_years": ("Years in the running mean", 1, 30, 1),
    "first_brood": ("First brood to fit (Kenai and ForecastR models)", 1800, 2201, 1),
    "error_ratio": ("Counting variance over process variance", 0.0, 10.0, 0.25),
    "run_cv": ("CV of the run, where the data give none", 0.01, 1.0, 0.01),
    "escapement_cv": ("CV of escapement, where the data give none", 0.01, 1.0, 0.01),
    "sampled_hindcasts": ("Years to hindcast (slow)", 0, 400, 1),
    "age_sample": ("Effective age sample, where the data give none", 5, 2000, 10),
}
_LAGS = range(1, 7)


def draw(view: View, names: Collection[str], place: str = "") -> None:
    """A control for each of these settings. `place` tells apart two sets on one page."""
    for name, (label, options) in _CHOICES.items():
        if name in names:
            controls.choose(label, name, options, getattr(_DEFAULTS, name), place=place)
    for name, (label, low, high, step) in _NUMBERS.items():
        if name in names:
            value, default = getattr(view.settings, name), getattr(_DEFAULTS, name)
            controls.number(label, name, value, default, place=place, min_value=low, max_value=high, step=step)
    if "covariates" in names:
        _covariates(view, place)


def _covariates(view: View, place: str) -> None:
    dataset = view.dataset
    series = [m for m in dataset.measures if m not in dataset.named(ISSUED)]
    pairs = [*((measure, lag) for measure in series if measure != RETURN for lag in _LAGS), *view.settings.covariates]
    labels = {f"{measure}, {lag} year{'s' * (lag > 1)} before": (measure, lag) for measure, lag in pairs}
    chosen = [label for label, pair in labels.items() if pair in view.settings.covariates]

    def store(new: list[str]) -> None:
        address.put("covariates", [labels[label] for label in new] or None)

    controls.bound(st.multiselect, f"{place}covariates", chosen, store, "Covariates", list(labels), max_selections=8)
