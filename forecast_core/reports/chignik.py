"""The 1968 Chignik forecast, refitted from its printed data, and its cross-checks."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.formatting import fish, span
from forecast_core.models.averages import latest_mean
from forecast_core.models.chignik import MEAN_YEARS, log_ratio, surface
from forecast_core.models.linear import log, regression
from forecast_core.reading import report_data
from forecast_core.reading.report_data import LAKES
from forecast_core.reports import entry
from forecast_core.reports.base import Answer, Inputs, Report, Sheet, Worksheet, blank, columns
from forecast_core.reports.charts import Chart
from forecast_core.reports.checks import Check, beside, check
from forecast_core.reports.fits import Anova, Estimate, anova, anova_table, estimate, extrapolations, in_order
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array

printed = partial(report_data.printed, "chignik_1968")
UNIT = 10_000  # the report fits its models to tens of thousands of fish
_YOUNGER, _OLDER, _SPAWNERS = "Age .2, year before", "Age .3", "Spawners, 5 years before"
_HEADINGS = {"year": "Year", "ocean2_previous_year_fish": _YOUNGER, "ocean3_fish": _OLDER}
_STATED = printed("stated_values").set_index("quantity")["value"]


def _sheet(title: str, name: str, spawners: bool) -> Sheet:
    table = columns(printed(name), _HEADINGS | ({"spawners_5_years_earlier_fish": _SPAWNERS} if spawners else {}))
    return Sheet(title, table, ("Year",), grows=True, optional=tuple(table.columns[1:]))


_SHEETS = {name: _sheet(lake, name, name == "black_lake") for name, lake in LAKES.items()}


class Lake(NamedTuple):
    older: Estimate
    younger: float
    coefficients: Array  # in the report's units
    anova: Anova
    warnings: tuple[str, ...]


def refit(table: pd.DataFrame, lake: str) -> Lake:
    """The quadratic surface if the table has spawners, else the log ratio."""
    table = in_order(table, lake)
    y, x = table[_OLDER].to_numpy(), table[_YOUNGER].to_numpy()
    if _SPAWNERS in table:
        (prediction, fit), unit, powers = surface(y, x, table[_SPAWNERS].to_numpy()), float(UNIT), [0, 1, 1, 2, 2, 2]
    else:
        (prediction, fit), unit, powers = log_ratio(y, x), np.log(10), [0, 1]
    return Lake(
        estimate(prediction, fit, lake),
        float(latest_mean(np.append(x, np.nan), MEAN_YEARS)[-1]),
        np.append(fit.intercept[-1], fit.slopes[:, -1]) * np.power(UNIT, powers) / unit,
        anova(fit, unit),
        tuple(extrapolations(lake, fit, table.drop(columns=["Year", _OLDER]))),
    )


def _scale(lake: Lake) -> str:
    return "in units of 10,000 fish" if lake.anova.terms > 1 else "on log₁₀ of the ratio"


def _recompute(inputs: Inputs) -> Answer:
    lakes = {name: refit(inputs[name], lake) for name, lake in LAKES.items()}
    issued, squares = printed("forecast_1968").set_index("stock"), printed("anova").set_index(["stock", "source"])
    terms, rows, details = printed("coefficients").set_index(["stock", "term"])["value"], {}, []
    for name, lake in lakes.items():
        rows[f"{LAKES[name]}, age .3"] = issued.at[name, "ocean3_fish"], lake.older.point
        rows[f"{LAKES[name]}, age .2"] = issued.at[name, "ocean2_fish"], lake.younger
        pairs = zip(terms[name].items(), lake.coefficients, strict=False)
        fitted = {term.replace("_", " ").replace("ocean2", "age .2").capitalize(): (a, b) for (term, a), b in pairs}
        details += [
            anova_table(
                f"{LAKES[name]}: analysis of variance, {_scale(lake)}", lake.anova, squares["sum_of_squares"][name]
            ),
            beside(f"{LAKES[name]}: coefficients", fitted, "precise"),
        ]
    total, (black, late) = sum(ours for _, ours in rows.values()), lakes.values()
    note = (
        f"The report gives no range. The regressions' own 80% limits for age .3 are {span(*black.older[1:])} at "
        f"Black Lake and {span(*late.older[1:])} at Chignik Lake."
    )
    whole = rows | {"Total run": (_STATED["total_run"], total)}
    return Answer(
        f"Recomputed, the 1968 Chignik forecast is {fish(total)} sockeye; "
        f"the report printed {fish(_STATED['total_run'])}.",
        (beside("The 1968 forecast, in fish", whole, "whole", (len(rows),), note), *details),
        Chart("The 1968 run by stock and age", pd.DataFrame(rows, index=["Printed", "Recomputed"]).T),
        (*black.warnings, *late.warnings),
        (
            f"The age .2 forecasts are said to be five-year means. Those are {fish(black.younger)} and "
            f"{fish(late.younger)}, not the printed {' and '.join(map(fish, issued['ocean2_fish']))}.",
        ),
    )


def _checks() -> list[Check]:
    black, late = lakes = [refit(_SHEETS[name].start, lake) for name, lake in LAKES.items()]
    terms, table = (
        printed("coefficients").set_index(["stock", "term"])["value"],
        printed("anova").set_index(["stock", "source"]),
    )
    issued, ratios = printed("forecast_1968").set_index("stock"), printed("chignik_lake").set_index("year")
    history = printed("table1_forecast_history").set_index("year")
    forecast, came = history["predicted_run_fish"].to_numpy(), history["actual_run_fish"].to_numpy()
    squares, f = table["sum_of_squares"], table["f_statistic"].dropna()
    return [
        check("Black Lake coefficients", terms["black_lake"][:6], black.coefficients, 0.001),
        check("Black Lake sums of squares", squares["black_lake"], black.anova[:3], 0.002),
        check("Black Lake fit", terms["black_lake"][6:], [black.anova.sd**2, black.anova.sd, black.anova.r], 0.001),
        check(
            "Chignik Lake ratios",
            ratios["printed_ratio"],
            ratios["ocean3_fish"] / ratios["ocean2_previous_year_fish"],
            0.001,
        ),
        check("Chignik Lake coefficients", terms["chignik_lake"][:2], late.coefficients, 1e-5),
        check("Chignik Lake sums of squares", squares["chignik_lake"], late.anova[:3], 1e-5),
        check("Chignik Lake fit", terms["chignik_lake"][2:], late.anova.sd, 0.001),
        check("F", f, [black.anova.f, late.anova.f], [0.005, 0.001]),
        check("Age .3 forecasts", issued["ocean3_fish"], [lake.older.point for lake in lakes], 500),
        check("Age .2 forecasts", issued["ocean2_fish"], [lake.younger for lake in lakes], 500),
        check("Total run", _STATED[["total_run"]], sum(lake.older.point + lake.younger for lake in lakes), 500),
        check("Table 1 errors", history["error_percent"], scoring.percent_error(forecast, came), 0.1),
        check("Mean absolute error", _STATED[["mean_absolute_error"]], scoring.mape(forecast, came), 0.05),
        check("Mean actual run", _STATED[["mean_actual_run"]], came.mean(), 1),
    ]


def _own_stock(inputs: Inputs) -> Answer:
    table = inputs["years"]
    fits = {"Log ratio": table.drop(columns=_SPAWNERS)}
    fits |= {"Quadratic surface": table} if table[_SPAWNERS].notna().any() else {}
    lakes = {label: refit(fit, label) for label, fit in fits.items()}
    return Answer(
        " ".join(
            f"The {label.lower()} gives {fish(lake.older.point)} (80% limits {span(*lake.older[1:])})."
            for label, lake in lakes.items()
        ),
        tuple(anova_table(f"{label}, {_scale(lake)}", lake.anova) for label, lake in lakes.items()),
        warnings=tuple(line for lake in lakes.values() for line in lake.warnings),
    )


def _cross_check(title: str, guide: str, predictor: str, ricker: bool) -> Worksheet:
    """The report gives neither data nor curve for its two cross-checks."""

    def work(inputs: Inputs) -> Answer:
        if inputs["years"].empty:
            return Answer("The report prints no data for this check. Enter your own above.")
        table = in_order(inputs["years"], title)
        x, y = table[predictor].to_numpy(), table["Return"].to_numpy()
        prediction, fit = regression(log(y), [x], logged=True, offset=log(x)) if ricker else regression(y, [x])
        found = estimate(prediction, fit, title)
        return Answer(
            f"From {fit.n[-1]:.0f} year classes, the check gives {fish(found.point)} (80% limits {span(*found[1:])}). "
            "It is weak evidence: set it beside the forecast, and never average it in.",
            (anova_table("Analysis of variance", anova(fit)),),
            warnings=tuple(extrapolations("This", fit, table[[predictor]])),
        )

    sheet = Sheet("Year classes", blank((), ("Year class", predictor, "Return")), ("Year class",), True, ("Return",))
    return Worksheet(
        title, f"{guide} Give three year classes or more, and a last one with no return.", {"years": sheet}, work
    )


_LAST = "The last year is forecast from the others."
REPORT = Report(
    "Dahlberg, Phinney & Lechner (1968)",
    Worksheet("Chignik 1968", f"Counts are fish. {_LAST}", _SHEETS, _recompute),
    f"It prints no data for its juvenile-biomass check ({fish(_STATED['black_lake_ocean3_from_juvenile_biomass'])}), "
    f"its spawner-return check ({fish(_STATED['chignik_lake_ocean3_from_spawner_return'])}) or its entry curves.",
    _checks,
    (
        Worksheet(
            "Analysis of variance",
            f"Black Lake's counts are filled in: clear them and paste yours. Spawners may be left empty. {_LAST}",
            {"years": _sheet("Counts, in fish", "black_lake", spawners=True)},
            _own_stock,
        ),
        _cross_check(
            "Juvenile-biomass check", "A straight line from juveniles, in any unit, to their return.", "Biomass", False
        ),
        _cross_check(
            "Spawner-return check", "A Ricker curve from spawners to their offspring's return.", "Spawners", True
        ),
        entry.worksheet(printed("forecast_1968").set_index("stock")["total_fish"].rename(LAKES)),
    ),
    report_data.CHIGNIK,
)
