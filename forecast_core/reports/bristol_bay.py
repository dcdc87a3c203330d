"""The 1991 Bristol Bay forecast, from its printed components and hindcast errors. Thousands of fish."""

from functools import partial

import numpy as np
import pandas as pd

from forecast_core.data.dataset import Interception
from forecast_core.engine.correction import model_errors
from forecast_core.engine.harvest import Harvest, allocate
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.models.base import Prediction
from forecast_core.models.distributions import from_errors, limits
from forecast_core.models.methods.adfg import plain_mean
from forecast_core.models.methods.base import FALLBACK
from forecast_core.reading import report_data
from forecast_core.reports.base import Answer, Inputs, Report, Sheet, Worksheet, columns
from forecast_core.reports.charts import Chart
from forecast_core.reports.checks import Check, beside, check
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, ratio

printed = partial(report_data.printed, "bristol_bay_1991")
AGES = ["1.2", "2.2", "1.3", "2.3"]
_COMPONENTS = {"spawner_recruit": "Spawner-recruit", "sibling": "Sibling", "smolt": "Smolt"}
_RIVERS = printed("rivers").set_index("river")
_EAST = (_RIVERS["side"] == "east").to_numpy()
_CELLS = pd.MultiIndex.from_product([_RIVERS.index, AGES], names=["River", "Age"])
_STATED = printed("stated_values").set_index("quantity")["value"]


def _by_cell(table: pd.DataFrame, column: str) -> pd.Series:
    return table.set_index(["river", "age"])[column].reindex(_CELLS)


def _river_rows(name: str) -> pd.DataFrame:
    return printed(name).query("row_type == 'river'").set_index("river")


def _errors() -> pd.DataFrame:
    """Percent, by year, for each window and series."""
    both = pd.concat([printed(f"appendix_{part}_hindcast_errors") for part in ("b1", "b2")])
    return both.pivot(index="year", columns=["data_window", "series"], values="error_percent")


def _sheets() -> dict[str, Sheet]:
    parts, cells = printed("appendix_c_components"), pd.DataFrame(index=_CELLS)
    for name, label in _COMPONENTS.items():
        cells[label] = _by_cell(parts[parts["component"] == name], "prediction_thousands")
        cells[f"Use {label.lower()}"] = _by_cell(parts[parts["component"] == name], "status") == "used"
    cells["Mean return"] = _by_cell(printed("mean_return_fallbacks"), "mean_return_thousands")
    errors = _errors()
    past = {
        "East error (%)": errors["recent", "combined_east"],
        "West error (%)": errors["recent", "combined_west"],
        "Bay error (%)": errors["recent", "total"],
        "Bay error, Mixed (%)": errors["mixed", "total"],
    }
    run = printed("appendix_a1_forecast_history").set_index("year")["total_return_millions"]
    years = pd.DataFrame(past).assign(**{"Run (millions)": run}).rename_axis("Year").reset_index()
    goals = columns(printed("rivers"), {"river": "River", "spawning_goal_thousands": "Goal (thousands)"})
    share = pd.DataFrame({"Share of the harvest (%)": [_STATED["south_peninsula_share"]]})
    numbers = (*_COMPONENTS.values(), "Mean return")
    return {
        "cells": Sheet(
            "Predictions, in thousands of fish",
            cells.reset_index(),
            ("River", "Age"),
            optional=numbers,
            units=dict.fromkeys(numbers, 1e3),
        ),
        "errors": Sheet(
            "Hindcast errors, Recent window unless marked",
            years,
            ("Year",),
            signed=tuple(past),
            units={"Run (millions)": 1e6},
        ),
        "goals": Sheet("Spawning goals", goals, ("River",), units={"Goal (thousands)": 1e3}),
        "share": Sheet("South Peninsula catch", share),
    }


def unadjusted(cells: pd.DataFrame) -> Array:
    """[river, age]."""
    none = np.zeros(len(cells))
    components = {
        label: Prediction(cells[label].to_numpy(), none, {"failed": ~cells[f"Use {label.lower()}"].to_numpy(bool)})
        for label in _COMPONENTS.values()
    }
    point = plain_mean(components | {FALLBACK: Prediction(cells["Mean return"].to_numpy(), none, {})}).point
    if np.isnan(point).any():
        river, age = _CELLS[np.isnan(point).argmax()]
        raise InputError(f"{river}, age {age}, has no prediction in use. Tick one, or give a mean return.")
    return point.reshape(-1, len(AGES))


def east_factors(past: pd.DataFrame) -> Array:
    """The correction of 1984 to 1991, each from earlier errors."""
    if (past.filter(like="error") <= -100).any(axis=None):
        raise InputError("Hindcast errors: a forecast cannot be 100% or more too low.")
    forecast = np.append(1 + past["East error (%)"] / 100, 1)
    return model_errors("average", forecast, forecast, np.append(np.ones(len(past)), np.nan)).factor


def run_limits(past: pd.DataFrame, total: float, corrected: bool = True) -> tuple[float, float]:
    """The east side's share of each run is not printed, but follows from the errors of the two sides and the bay."""
    east, west, bay, mixed = past.filter(like="error").to_numpy().T / 100
    run = 1000 * past["Run (millions)"].to_numpy()
    missed = run * mixed
    if corrected:
        missed += run * np.clip(ratio(bay - west, east - west), 0, 1) * (1 + east) * (east_factors(past)[:-1] - 1)
    point = np.full((1, len(past) + 1), total)
    lower, upper = limits(from_errors(point, np.append(missed, np.nan)[None]), point, 0.8)
    return lower[0, -1], upper[0, -1]


def _adjusted(inputs: Inputs, factor: float) -> tuple[Array, Harvest]:
    cells, share = unadjusted(inputs["cells"]) * np.where(_EAST, factor, 1)[:, None], inputs["share"].iat[0, 0]
    if share > 100:
        raise InputError("South Peninsula catch: a share cannot be above 100%.")
    goals = inputs["goals"]["Goal (thousands)"].to_numpy()
    return cells, allocate(cells.sum(axis=1), goals, Interception(share / 100, "harvest"))


def _recompute(inputs: Inputs) -> Answer:
    past = inputs["errors"]
    factor = east_factors(past)[-1]
    cells, harvest = _adjusted(inputs, factor)
    total = harvest.run.sum()
    lower, upper = run_limits(past, total)
    harvest_upper = max(upper - harvest.goal.sum(), 0)
    two, three, stated = _river_rows("table2_forecast"), printed("table3_harvest").iloc[-1], _STATED / 1000
    rivers = pd.DataFrame({"Printed": two["total_thousands"], "Recomputed": harvest.run})
    rows = {river: (a, b) for river, a, b in rivers.itertuples()} | {
        "Total run": (stated["total_forecast"], total),
        "Low end of its 80% range": (stated["total_lower_80"], lower),
        "High end of its 80% range": (stated["total_upper_80"], upper),
        "Harvest": (stated["harvest"], harvest.total.sum()),
        "High end of the harvest's range": (stated["harvest_upper_80"], harvest_upper),
        "South Peninsula catch": (three["south_peninsula_harvest_thousands"], harvest.intercepted.sum()),
        "Inshore harvest": (three["inshore_harvest_thousands"], harvest.inshore.sum()),
    }
    by_age = zip(_CELLS, two.filter(like="age_").to_numpy().ravel(), cells.ravel(), strict=True)
    note = f"The east side is raised by {factor - 1:.2%}; the report has {-_STATED['east_average_error']}%."
    plain = run_limits(past, total, corrected=False)
    return Answer(
        f"Recomputed, the 1991 Bristol Bay forecast is {fish(1000 * total)} sockeye; "
        f"the report printed {fish(_STATED['total_forecast'])}.",
        (
            beside("The 1991 forecast, in fish", rows, "whole", (len(rivers), len(rivers) + 3), note, 1000),
            beside("By river and age, in fish", {" ".join(k): (a, b) for k, a, b in by_age}, "whole", unit=1000),
        ),
        Chart("The 1991 run by river", 1000 * rivers),
        disagreements=(
            f"The text bases the range on seven hindcasts, which give {fish(1000 * plain[0])} to "
            f"{fish(1000 * plain[1])}. The printed range matches the four corrected ones, which are used here.",
            f"The harvest's high end is printed as {fish(_STATED['harvest_upper_80'])}, with no method. The run's "
            f"high end less the goals is {fish(1000 * harvest_upper)}.",
        ),
    )


def _component_checks(inputs: Inputs) -> list[Check]:
    cells, parts = inputs["cells"], printed("appendix_c_components")
    before, factor = unadjusted(cells), 1 - _STATED["east_average_error"] / 100
    after, harvest = _adjusted(inputs, factor)
    two, three, table1 = (
        *map(_river_rows, ("table2_forecast", "table3_harvest")),
        printed("table1_east_side_adjustments"),
    )
    east, adopted, bay = before[_EAST].sum() / 1000, table1.iloc[-1], printed("table3_harvest").iloc[-1]
    means = printed("historical_mean_runs").set_index(["river", "first_year"])
    run = two["total_thousands"].reindex(means.index, level="river")
    outlook = _river_rows("table4_outlook").query("year == 1991")["forecast_thousands"]
    alone = cells["Spawner-recruit"].where(cells["Use spawner-recruit"], cells["Mean return"])
    alone = alone.groupby(cells["River"]).sum(min_count=len(AGES)).dropna()
    return [
        check(
            "Appendix C totals",
            printed("appendix_c_totals").set_index(["river", "component"])["total_thousands"],
            parts.groupby(["river", "component"])["prediction_thousands"].sum(),
        ),
        check(
            "Unadjusted age forecasts", _by_cell(printed("unadjusted_age_forecasts"), "forecast_thousands"), before, 0.5
        ),
        check("East side", adopted.filter(like="millions"), [east, east * (1 - factor), east * factor], 0.05),
        check("Table 2 by age", pd.Series(two.filter(like="age_").to_numpy().ravel(), _CELLS), after, 1.5),
        check("Table 2 by river", two["total_thousands"], harvest.run, 2),
        check(
            "Bay run and harvest", _STATED[["total_forecast", "harvest"]] / 1000, [after.sum(), harvest.total.sum()], 3
        ),
        check(
            "Table 3 totals",
            bay[["south_peninsula_harvest_thousands", "inshore_run_thousands", "inshore_harvest_thousands"]],
            [harvest.intercepted.sum(), harvest.inshore_run.sum(), harvest.inshore.sum()],
            3,
        ),
        check("South Peninsula catch by river", three["south_peninsula_harvest_thousands"], harvest.intercepted, 1),
        check("Inshore harvest by river", three["inshore_harvest_thousands"], harvest.inshore, 2),
        check(
            "Forecast against mean runs",
            means["forecast_vs_mean_percent"],
            scoring.percent_error(run.to_numpy(), means["mean_run_thousands"].to_numpy()),
            0.5,
        ),
        check("Table 4 outlook for 1991", outlook[alone.index], alone),
        check(
            "Table 1 adjusted forecasts",
            table1.set_index("error_model")["adjusted_forecast_millions"],
            (table1["original_forecast_millions"] - table1["estimated_error_millions"]).to_numpy(),
            0.01,
        ),
        check(
            "Harvest range, from the printed run range",
            _STATED[["harvest_lower_80", "harvest_upper_80"]] / 1000,
            np.maximum(_STATED[["total_lower_80", "total_upper_80"]].to_numpy() / 1000 - harvest.goal.sum(), 0),
            1,
        ),
    ]


def _error_checks(past: pd.DataFrame) -> list[Check]:
    history, forecasts = printed("appendix_a1_forecast_history").set_index("year"), 1 + _errors() / 100
    issued, came = history["forecast_millions"], history["total_return_millions"]
    summary = pd.concat([printed(f"appendix_{part}_summary") for part in ("b1", "b2")])
    summary = summary.set_index(["data_window", "series"])
    errors = forecasts[summary.index].to_numpy().T
    recent, every = (forecasts[window, "combined_east"].to_numpy() for window in ("recent", "all"))
    corrected, ends = recent * east_factors(past)[:-1], _STATED[["total_lower_80", "total_upper_80"]] / 1000
    # The report's "average percent error" divides by the forecast.
    averaged = {
        "east_average_error": recent,
        "east_recent_mpe_1987_1990_unadjusted": recent[3:],
        "east_recent_mpe_1987_1990_adjusted": corrected[3:],
        "east_all_mpe_1984_1990_unadjusted": every,
        "east_all_mpe_1986_1990_unadjusted": every[2:],
    }
    total, early = _STATED["total_forecast"] / 1000, history.index <= 1982
    return [
        check("Appendix A.1 errors", history["error_percent"], scoring.percent_error(issued, came), 0.06),
        check(
            "MAPE of 1961-82",
            _STATED[["mape_1961_1982"]],
            scoring.mape(issued.to_numpy()[early], came.to_numpy()[early]),
            0.05,
        ),
        check("Appendix B MPE", summary["mpe_percent"], scoring.mpe(errors, np.ones(errors.shape)), 0.1),
        check("Appendix B MAPE", summary["mape_percent"], scoring.mape(errors, np.ones(errors.shape)), 0.1),
        check("Mean errors", _STATED[list(averaged)], [100 * np.mean(1 - 1 / f) for f in averaged.values()], 0.05),
        check("Run range, from four corrected hindcasts", ends, run_limits(past, total), 100),
        check("Run range, as the text describes it", ends, run_limits(past, total, corrected=False), 100),
    ]


def _checks() -> list[Check]:
    inputs = {name: sheet.start for name, sheet in REPORT.worksheet.sheets.items()}
    return [*_component_checks(inputs), *_error_checks(inputs["errors"])]


REPORT = Report(
    "Cross, Stratton & Brannian (1992)",
    Worksheet("Bristol Bay 1991", "Untick a prediction to drop it from its average.", _sheets(), _recompute),
    "The report prints no brood tables, so its regressions cannot be refitted: this starts from their predictions.",
    _checks,
)
