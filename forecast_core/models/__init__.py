"""The registry of models, which menus, docs and tests read."""

from forecast_core.models import (
    all_predictors,
    bayesian_ricker,
    bristol_bay,
    chignik,
    cross_stock_sibling,
    drifting,
    egegik,
    forecastr,
    kenai,
    long_level,
    other_series,
    pink,
)
from forecast_core.models.base import Model
from forecast_core.models.blend import model as blend

FAMILIES: dict[str, tuple[Model, ...]] = {
    "Bristol Bay 1991": bristol_bay.MODELS,
    "Egegik 1982": egegik.MODELS,
    "Kenai 2013": kenai.MODELS,
    "Chignik 1968": chignik.MODELS,
    "Southeast pink 1976": pink.MODELS,
    "ForecastR": forecastr.MODELS,
    "Ensemble members": (
        blend.MODEL,
        all_predictors.MODEL,
        *drifting.MEMBERS,
        cross_stock_sibling.MODEL,
        long_level.MODEL,
        other_series.MODEL,
    ),
    "Other drifting regressions": drifting.OTHERS,
    "State-space": bayesian_ricker.MODELS,
}
MODELS: dict[str, Model] = {model.name: model for family in FAMILIES.values() for model in family}
