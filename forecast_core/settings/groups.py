"""Every setting, declared once, in groups by the stage that reads it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from forecast_core.settings.declaration import Choice, Number, list_of, optional, row, setting, text
from forecast_core.settings.edits import Override, Proposal, WhatIf

WINDOWS = {"all": "All", "recent": "Recent", "mixed": "Mixed"}
CORRECTIONS = {
    "none": "None",
    "steady": "Steady bias",
    "average": "Average",
    "linear": "Linear",
    "quadratic": "Quadratic",
    "ar1": "AR(1)",
}

MEASURE_LABELS = {
    "mad": "Typical miss in fish (MAD)",
    "mape": "Typical miss in percent (MAPE)",
    "mpe": "Bias in percent (MPE)",
    "rmse": "Miss weighted to big ones (RMSE)",
    "mase": "Miss against yearly change (MASE)",
    "maape": "Capped percent miss (MAAPE)",
}
MEASURES = tuple(MEASURE_LABELS)


_YEAR = Number(1800, 2201, whole=True)
_FISH = Number(0, 1e13)


def _override(items: list[Any]) -> Override:
    override = Override(*items)
    if (override.model is None) == (override.value is None) or not override.reason.strip():
        raise ValueError("either a model or a number, and a reason")
    return override


def _proposal(items: list[Any]) -> Proposal:
    ends = [end for end in items[1:] if end is not None]
    if not ends or ends != sorted(ends):
        raise ValueError("a river, a lower goal, and an upper goal that is no smaller")
    return Proposal(*items)


@dataclass(frozen=True, kw_only=True)
class MainChoices:
    year: int | None = setting(
        None, _YEAR, "Forecast year", "A past year is forecast from the years before it, and shown beside what came."
    )
    method: str = setting("adfg", text, "Method", "A set of models and a rule for combining them, or one model.")
    window: str | None = setting(
        None,
        Choice(WINDOWS),
        "Window",
        "The years that models learn from. All: every year. Recent: return years from the start year on. "
        "Mixed: each river's own choice of the two.",
    )
    correction: str | None = setting(
        None,
        Choice(CORRECTIONS),
        "Correction",
        "An adjustment for how far earlier hindcasts ran high or low. Steady bias corrects the total as far as its "
        "errors have agreed. The 1991 report's go by side: Average uses recent errors; Linear and Quadratic extend "
        "their trend; AR(1) follows last year's.",
    )


@dataclass(frozen=True, kw_only=True)
class DataChoices:
    """Which data the models see."""

    recent_start: int = setting(1978, _YEAR, "Recent window starts in", "The first return year of the Recent window.")
    river_windows: tuple[tuple[str, str], ...] = setting(
        (),
        list_of(row(text, Choice({"all": "All", "recent": "Recent"}))),
        "Recent rivers under Mixed",
        "Under the Mixed window these rivers use recent years, and the others use all years.",
    )
    ages: tuple[str, ...] | None = setting(
        None,
        list_of(text),
        "Ages to forecast",
        "By default, those making 5% or more of earlier returns stand for the whole run. "
        "Ages that you choose are compared with those ages' returns alone.",
    )
    temperature: str | None = setting(None, text, "Temperature series", "The series that stands for ocean temperature.")


@dataclass(frozen=True, kw_only=True)
class CorrectionAndRangeChoices:
    correction_years: int = setting(
        7, Number(3, 50, whole=True), "Years in the Average correction", "How many recent errors it averages."
    )
    corrected_sides: tuple[str, ...] | None = setting(
        None, list_of(text), "Sides to correct", "A side is a group of districts whose errors are corrected together."
    )
    level: float = setting(
        0.8,
        Number(0.5, 0.99, 0.05, percent=True),
        "Range (%)",
        "An 80% range is meant to hold the actual run in eight years out of ten.",
    )
    interval: str | None = setting(
        None,
        Choice({"skewed": "Skewed, from past errors", "symmetric": "Symmetric, as in the 1991 report"}),
        "Shape of the range",
        "A skewed range reaches further above the forecast than below it, as runs do. The symmetric one is the 1991 "
        "report's (for Weighted 1982, that report's), and can reach down to no fish at all.",
    )
    interval_errors: str = setting(
        "adjusted",
        Choice({"adjusted": "Corrected errors", "unadjusted": "Unadjusted errors"}),
        "Range from",
        "Whether the 1991 report's interval uses the errors of hindcasts after or before their correction.",
    )


@dataclass(frozen=True, kw_only=True)
class HarvestChoices:
    goal: str = setting(
        "middle",
        Choice({"middle": "Middle of its range", "lower": "Lower end of its range"}),
        "Escapement goal",
        "The point of each goal's range beyond which fish are the surplus. It does not move the catch.",
    )
    interception_share: float | None = setting(
        None,
        Number(0, 1, 0.005, percent=True),
        "Intercepted (%)",
        "Fish caught before they reach their district. For Bristol Bay, the June fishery off the South Peninsula.",
    )
    interception_basis: str | None = setting(
        None,
        Choice({"run": "The run", "harvest": "The catch"}),
        "That is a share of",
        "What the intercepted percentage is taken from.",
    )


@dataclass(frozen=True, kw_only=True)
class AnalystChanges:
    overrides: tuple[Override, ...] = setting(
        (),
        list_of(row(_YEAR, text, text, optional(text), optional(_FISH), text, build=_override)),
        "Overrides",
        "A model or number chosen in place of the method's own, for one river, age and year.",
    )
    what_if: tuple[WhatIf, ...] = setting(
        (),
        list_of(row(text, text, optional(_YEAR), text, _FISH, build=WhatIf._make)),
        "What-if values",
        "Counts that replace the data's own.",
    )
    proposal: tuple[Proposal, ...] = setting(
        (),
        list_of(row(text, optional(_FISH), optional(_FISH), build=_proposal)),
        "Proposed goals",
        "A river's lower and upper goal from next season on, in place of those in force.",
    )


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """Each is read by only some models or methods, which list it in their `reads`."""

    significance: float = setting(
        0.25, Number(0.001, 1, 0.05), "Largest P of a usable slope", "A regression with a larger P is left out."
    )
    best_measure: str = setting(
        "mad",
        Choice(MEASURE_LABELS),
        "Choose models by",
        "The measure of past error by which models are ranked.",
    )
    best_years: int = setting(
        5, Number(1, 30, whole=True), "Years of errors to choose by", "How many recent hindcasts are scored."
    )
    best_margin: float = setting(
        0.0, Number(0, 1, 0.01), "Margin for a tie", "Models that score this close to the best are averaged with it."
    )
    mean_years: int = setting(
        4, Number(1, 30, whole=True), "Years in the running mean", "How many recent returns it averages."
    )
    first_brood: int | None = setting(
        None, _YEAR, "First brood year to fit", "Earlier brood years are left out of the fit."
    )
    log_point: str = setting(
        "median",
        Choice({"median": "Median", "mean": "Mean"}),
        "Log models give the",
        "For a model fitted on logarithms, the mean is above the median.",
    )
    covariates: tuple[tuple[str, int], ...] = setting(
        (),
        list_of(row(text, Number(1, 10, whole=True))),
        "Covariates",
        "Other series to forecast from, each with how many years earlier it is taken.",
    )
    odd_even: str = setting(
        "no",
        Choice({"no": "No", "yes": "Yes"}),
        "Odd/even year term",
        "Lets odd and even years differ in size, as pink salmon runs do.",
    )
    covariate_scale: str = setting(
        "fish",
        Choice({"fish": "Fish", "log": "Logarithm"}),
        "Scale of the covariate regression",
        "Whether the run or its logarithm is fitted.",
    )
    sibling_choice: str = setting(
        "report",
        Choice({"report": "As in the 1982 report", "rvf": "Lowest RVF to date"}),
        "Sibling estimator",
        "Which sibling model each age uses. RVF is the mean squared error of a model's hindcasts.",
    )
    recruit_variance: str = setting(
        "report",
        Choice({"report": "Of past returns", "prediction": "Of the prediction"}),
        "Spawner-recruit variance",
        "The 1982 report used the variance of past returns.",
    )
    error_ratio: float = setting(
        1.0,
        Number(0, 10, 0.25),
        "Counting variance over process variance",
        "Zero takes the counts of spawners as exact.",
    )


@dataclass(frozen=True, kw_only=True)
class StateSpaceOptions:
    run_cv: float = setting(
        0.1,
        Number(0.01, 1, 0.01),
        "CV of the run, where the data give none",
        "The counting error, as a share of the run.",
    )
    escapement_cv: float = setting(
        0.1,
        Number(0.01, 1, 0.01),
        "CV of escapement, where the data give none",
        "The counting error, as a share of the escapement.",
    )
    age_sample: int = setting(
        100,
        Number(5, 2000, 10, whole=True),
        "Effective age sample, where the data give none",
        "How many independently aged fish a year's age shares are worth.",
    )
    sampled_hindcasts: int = setting(
        0, Number(0, 400, whole=True), "Years to hindcast (slow)", "Each river and year takes a fit of its own."
    )


@dataclass(frozen=True, kw_only=True)
class InSeasonChoices:
    start_from: str | None = setting(
        None,
        text,
        "Start from",
        "The preseason forecast that the in-season update starts from: by default the one issued here, or else the one "
        "on show. Another agency's can be chosen.",
    )


@dataclass(frozen=True, kw_only=True)
class GoalAnalysis:
    """The spawner-recruit analysis of the Goals page."""

    broods_from: int | None = setting(None, _YEAR, "First brood year", "Earlier broods are left out of the curve.")
    broods_to: int | None = setting(None, _YEAR, "Last brood year", "Later broods are left out of the curve.")
    mean_correction: str = setting(
        "off",
        Choice({"off": "Off", "on": "On"}),
        "Mean correction",
        "Off: yields are those of the median brood, as in ADF&G's EGprocess. On: those of the mean brood, which is "
        "larger.",
    )
    counted_by: str = setting(
        "weir",
        Choice({"weir": "Weir, tower or sonar", "survey": "Aerial or foot survey"}),
        "Escapement counted by",
        "The percentile method takes other percentiles for surveys, which are less exact.",
    )
