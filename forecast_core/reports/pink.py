"""The 1976 Southeast Alaska pink salmon forecast, refitted from its printed data. Millions of fish."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.models.linear import regression
from forecast_core.reading import report_data
from forecast_core.reports import fry
from forecast_core.reports.base import Answer, Inputs, Report, Sheet, Worksheet, columns
from forecast_core.reports.charts import Chart
from forecast_core.reports.checks import Check, beside, check
from forecast_core.reports.fits import Estimate, anova, estimate, extrapolations, in_order

printed = partial(report_data.printed, "southeast_pink_1976")
UNITS = ("southern", "northern")
_TEMPERATURE, _RETURN = "Temperature (°C)", "Return (millions)"
_HEADINGS = {
    "return_year": "Year",
    "fry_index_per_m2": fry.INDEX,
    "temperature_c": _TEMPERATURE,
    "return_millions": _RETURN,
}
_RESULTS = printed("regression_results").set_index("region")
_TABLE2 = printed("table2_district_forecasts")
_DISTRICTS = _TABLE2[_TABLE2["row_type"] == "district"].astype({"district": int}).astype({"district": str})
_TOTALS = _TABLE2[_TABLE2["row_type"] == "region_total"].set_index("region")
# The printed statistics of a fit, with the distance that their rounding explains.
_STATISTICS = {
    "intercept_millions": ("Intercept", 0.005),
    "fry_coefficient": ("Fry coefficient", 0.0005),
    "temperature_coefficient": ("Temperature coefficient", 0.0005),
    "residual_sd_millions": ("Residual SD", 0.01),
    "multiple_r": ("Multiple R", 0.01),
    "forecast_millions": ("Forecast", 0.05),
    "prediction_se_millions": ("Standard error of the forecast", 0.02),
    "half_width_80_millions": ("Half-width of the 80% range", 0.05),
}
_SHEETS = {
    unit: Sheet(
        f"{unit.capitalize()} unit",
        columns(years, _HEADINGS),
        ("Year",),
        True,
        (*_HEADINGS.values(),)[1:],
        (_TEMPERATURE,),
        units={"Return (millions)": 1e6},
    )
    for unit, years in printed("regression_data").groupby("region", sort=False)
} | {
    "districts": Sheet(
        "Districts, which share their unit's forecast by weight",
        columns(
            _DISTRICTS,
            {"district": "District", "forecast_millions": "Weight", "escapement_goal_millions": "Goal (millions)"},
        ),
        ("District",),
        units={"Goal (millions)": 1e6},
    )
}


class Unit(NamedTuple):
    run: Estimate
    statistics: pd.Series
    warnings: tuple[str, ...]


def refit(table: pd.DataFrame, unit: str) -> Unit:
    place = f"The {unit} unit"
    table = in_order(table, place)
    predictors = table[[fry.INDEX, _TEMPERATURE]]
    prediction, fit = regression(table[_RETURN].to_numpy(), list(predictors.to_numpy().T))
    run, found, se = estimate(prediction, fit, place), anova(fit), np.asarray(prediction.spread)[-1]
    values = [fit.intercept[-1], *fit.slopes[:, -1], found.sd, found.r, run.point, se, run.upper - run.point]
    return Unit(run, pd.Series(values, list(_STATISTICS)), tuple(extrapolations(place, fit, predictors)))


def _by_district(districts: pd.DataFrame, units: dict[str, Unit]) -> pd.DataFrame:
    run = np.zeros((3, len(districts)))
    for name, unit in units.items():
        inside = (_DISTRICTS["region"] == name).to_numpy()
        run[:, inside] = fry.partition(np.array(unit.run), districts["Weight"].to_numpy()[inside])
    if np.isnan(run).any():
        raise InputError("Districts: the weights of a unit cannot all be zero.")
    harvest = fry.allowable_harvest(run, districts["Goal (millions)"].to_numpy())
    ours = {"Run": run[0], "Harvest": harvest[0], "Harvest, high": harvest[2]}
    frame = pd.DataFrame(index=districts["District"])
    for (name, values), theirs in zip(ours.items(), ("forecast", "harvest", "harvest_upper"), strict=True):
        frame[f"{name}, printed"], frame[name] = _DISTRICTS[f"{theirs}_millions"].to_numpy(), values
    return 1e6 * frame


def _recompute(inputs: Inputs) -> Answer:
    units = {name: refit(inputs[name], name) for name in UNITS}
    districts, whole = _by_district(inputs["districts"], units), _TABLE2.iloc[-1]
    runs = pd.DataFrame({"Printed": _TOTALS["forecast_millions"], "Recomputed": [u.run.point for u in units.values()]})
    rows, total, details = {}, runs["Recomputed"].sum(), []
    for name, unit in units.items():
        label = name.capitalize()
        rows[f"{label} run"] = _TOTALS.at[name, "forecast_millions"], unit.run.point
        rows[f"{label}, high end of the 80% range"] = _TOTALS.at[name, "upper_millions"], unit.run.upper
        fitted = {_STATISTICS[key][0]: (_RESULTS.at[name, key], value) for key, value in unit.statistics.items()}
        details.append(beside(f"{label} regression, in millions of fish", fitted, "precise"))
    rows["Total run"] = whole["forecast_millions"], total
    rows["Allowable harvest"] = whole["harvest_millions"], districts["Harvest"].sum() / 1e6
    south, north = units.values()
    note = f"Low ends: {fish(1e6 * south.run.lower)} and {fish(1e6 * north.run.lower)}, printed as under a million."
    return Answer(
        f"Recomputed, the 1976 Southeast forecast is {fish(1e6 * total)} pink salmon; "
        f"the report printed {whole['forecast_millions']} million.",
        (
            beside("The 1976 forecast", rows, "fish", (len(rows) - 2,), note, 1e6),
            Table("By district", districts.reset_index(), dict.fromkeys(districts, "fish")),
            *details,
        ),
        Chart("The 1976 run by unit", 1e6 * runs.rename(index=str.capitalize)),
        (*south.warnings, *north.warnings),
        (
            f"The northern regression does not follow from its printed data, which give {north.run.point:.2f} million, "
            f"not {_RESULTS.at['northern', 'forecast_millions']}.",
            f"The southern range is too narrow: a minus sign is missing from its formula, so the high end is "
            f"{south.run.upper:.2f} million, not {_TOTALS.at['southern', 'upper_millions']}.",
        ),
    )


def _index_checks() -> list[Check]:
    counts = printed("alevin_counts").set_index(["region", "brood_year", "district"])
    totals = printed("alevin_totals").set_index(["region", "brood_year"])
    summed, sampled = counts.groupby(totals.index.names).sum(), printed("northern_escapement_percent")
    usual = printed("northern_escapement_percent_means").set_index("district")["mean_1965_1974_percent"]
    adjusted = printed("northern_adjusted_fry").pivot(
        index="district", columns="brood_year", values="adjusted_fry_per_m2"
    )
    areas = printed("northern_spawning_areas")["effective_spawning_area_million_m2"].to_numpy()
    pairs = (("District fry indices", counts), ("Pooled southern index", totals))
    return [
        *(
            check(label, t["fry_index_per_m2"], fry.fry_index(t["live_alevins_count"], t["digs_count"]), 0.06)
            for label, t in pairs
        ),
        check("Total alevins", totals["live_alevins_count"], summed["live_alevins_count"]),
        check("Total digs", totals["digs_count"], summed["digs_count"]),
        check(
            "Adjusted northern indices",
            sampled.set_index(["brood_year", "district"])["adjusted_fry_per_m2"],
            fry.adjusted_index(
                sampled["fry_index_per_m2"].to_numpy(),
                sampled["escapement_in_sample_streams_percent"].to_numpy(),
                usual[sampled["district"]].to_numpy(),
            ),
            0.06,
        ),
        check(
            "Area-weighted northern index",
            printed("northern_weighted_index").set_index("brood_year")["weighted_fry_index_per_m2"],
            fry.area_weighted(adjusted.to_numpy(), areas),
            0.1,
        ),
    ]


def _checks() -> list[Check]:
    districts = _DISTRICTS.set_index("district").rename(index="District {}".format)
    run, upper, goal = districts[["forecast_millions", "upper_millions", "escapement_goal_millions"]].to_numpy().T
    shared = [fry.partition(np.array(_TOTALS.at[u, "upper_millions"]), run[districts["region"] == u]) for u in UNITS]
    history = printed("table1_forecast_history").set_index(["region", "return_year"])
    return [
        *(
            check(
                f"{unit.capitalize()} regression",
                _RESULTS.loc[unit, list(_STATISTICS)],
                refit(_SHEETS[unit].start, unit).statistics,
                [within for _, within in _STATISTICS.values()],
            )
            for unit in UNITS
        ),
        *_index_checks(),
        check("District harvests", districts["harvest_millions"], fry.allowable_harvest(run, goal), 0.001),
        check(
            "District harvests, high", districts["harvest_upper_millions"], fry.allowable_harvest(upper, goal), 0.001
        ),
        check("District runs, high", districts["upper_millions"], np.concatenate(shared), 0.2),
        check(
            "Table 1 deviations",
            history["deviation_millions"],
            history["forecast_millions"] - history["actual_millions"],
            0.001,
        ),
    ]


def _tools() -> tuple[Worksheet, ...]:
    counts = printed("alevin_counts").astype({"district": str})
    sampled = printed("northern_escapement_percent").astype({"district": str}).drop(columns="fry_index_per_m2")
    headings = {"brood_year": fry.BROOD, "district": "District", "live_alevins_count": "Alevins", "digs_count": "Digs"}
    digs = columns(counts.merge(sampled), headings | {"escapement_in_sample_streams_percent": fry.SAMPLED})
    areas = columns(
        printed("northern_spawning_areas")
        .merge(printed("northern_escapement_percent_means"))
        .astype({"district": str}),
        {"district": "District", "effective_spawning_area_million_m2": fry.AREA, "mean_1965_1974_percent": fry.USUAL},
    )
    south = counts.query("region == 'southern' and brood_year == 1974").merge(_DISTRICTS)
    districts = columns(south, {"district": "District", "fry_index_per_m2": fry.INDEX})
    districts.insert(1, fry.PARENTS, np.nan)
    districts["Goal"] = (1e6 * south["escapement_goal_millions"]).round()
    classes = pd.DataFrame({"Timing": ["Early", "Middle", "Late"], fry.PARENTS: np.nan, fry.INDEX: np.nan})
    ends = (
        1e6 * _TOTALS.loc["southern", ["forecast_millions", "lower_millions", "upper_millions"]].astype(float)
    ).round()
    run = Sheet("The unit's forecast, in fish", pd.DataFrame([ends.fillna(0).to_numpy()], columns=fry.ENDS))
    weight, blanks = (
        "Each gets a share in proportion to its parent escapement times its fry index.",
        (fry.PARENTS, fry.INDEX),
    )
    return (
        Worksheet(
            "Fry indices from dig counts",
            f"The north's last two broods are filled in: clear them and paste yours. A dig is {fry.DIG_AREA} m². "
            "Areas are in any one unit. With no usual share, the mean of that brood and earlier ones is taken.",
            {
                "digs": Sheet("Dig counts", digs, (fry.BROOD, "District"), True, (fry.SAMPLED,)),
                "districts": Sheet("Spawning areas", areas, ("District",), True, (fry.AREA, fry.USUAL)),
            },
            fry.indices,
        ),
        Worksheet(
            "Forecast and harvest by district",
            f"The southern districts of 1976 are filled in, with goals in fish. {weight}",
            {"run": run, "parts": Sheet("Districts", districts, ("District",), True, blanks)},
            fry.shares,
        ),
        Worksheet(
            "Forecast by timing",
            f"Early streams peak before 10 August, and late ones from 1 September. {weight}",
            {"run": run, "parts": Sheet("Timing classes", classes, ("Timing",), True, blanks)},
            fry.shares,
        ),
    )


REPORT = Report(
    "Kingsbury & Larson (1976)",
    Worksheet("Southeast pink 1976", "Each unit's last year is forecast from the others.", _SHEETS, _recompute),
    "It prints no escapements for its district and timing shares, so district shares are taken as printed.",
    _checks,
    _tools(),
    report_data.PINK,
)
