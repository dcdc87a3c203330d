"""The Egegik hindcasts of 1971-81, from the brood table that the report's figures add up to."""

from functools import partial

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.display.table import Table
from forecast_core.engine import stages
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.models.distributions import limits
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.weighted import REPORTS_CHOICE, combined_variance, summed_distribution
from forecast_core.models.recruits import lognormal_variance
from forecast_core.reading import report_data
from forecast_core.reports.base import Answer, Inputs, Sheet, Worksheet
from forecast_core.reports.charts import Chart
from forecast_core.reports.estimators import OBSERVED, of_table
from forecast_core.settings import Settings
from forecast_core.stats import rvf
from forecast_core.stats.arrays import Array, earlier_count

printed = partial(report_data.printed, "egegik_1982")
AGES = {"4(2)": "1.2", "5(3)": "2.2", "5(2)": "1.3", "6(3)": "2.3"}  # in the order of the model inputs
REFITTED = ("5(2)", "6(3)")  # the others' younger siblings are not printed for the early broods
YEARS = np.arange(1971, 1982)
ESTIMATORS = {
    "regression": "sibling-linear",
    "mean_ratio": "mean-ratio",
    "ratio_of_means": "ratio-of-means",
    "rtd_mean_ratio": "to-date-mean-ratio",
    "rtd_ratio_of_means": "to-date-ratio-of-means",
}
ESTIMATES = printed("estimates").set_index(["age", "estimator", "return_year"]).sort_index()
ESTIMATES["estimate_fish"] = ESTIMATES["estimate_fish"].where(ESTIMATES["estimate_fish"] > 0)  # 0 is no forecast
TOTALS = printed("table67_total_run_interval").merge(printed("table66_total_run")).set_index("return_year")


def as_printed(age: str, estimator: str, column: str = "estimate_fish") -> Array:
    """[year]."""
    return np.asarray(ESTIMATES.loc[(age, estimator), column].reindex(YEARS), dtype=float)


def _sheets() -> dict[str, Sheet]:
    table = printed("brood_table").astype({"age_european": str})
    broods = table.pivot(index="brood_year", columns="age_european", values="return_fish")
    broods = broods[sorted(broods, key=ages.order)].rename_axis(index="Brood year", columns=None)
    given = {f"{AGES[age]} spawner-recruit": as_printed(age, "spawner_recruit") for age in AGES}
    for age in (name for name in AGES if name not in REFITTED):
        given[f"{AGES[age]} sibling"] = as_printed(age, "regression")
        given[f"{AGES[age]} sibling SD"] = as_printed(age, "regression", "sd_fish")
    return {
        "broods": Sheet("Returns by brood and age", broods.reset_index(), ("Brood year",), optional=tuple(broods)),
        "given": Sheet("Estimates that cannot be refitted", pd.DataFrame({"Year": YEARS, **given}), ("Year",)),
    }


def model_inputs_of(broods: pd.DataFrame) -> ModelInputs:
    rows = broods.melt("Brood year", var_name="age")
    rows = rows.assign(stock="Egegik", measure=RETURN, year=rows["Brood year"] + rows["age"].map(ages.total))
    settings = Settings(year=int(YEARS[-1]) + 1, window="all", ages=tuple(AGES.values()))
    model_inputs = stages.model_inputs(Dataset.from_long(rows, "Returns by brood and age"), settings)
    if model_inputs.ages != settings.ages or model_inputs.years[0] > YEARS[0]:
        raise InputError("Returns by brood and age: too few are left to forecast from.")
    return model_inputs


def hindcast_years(model_inputs: ModelInputs, values: Array | None) -> Array:
    """[age, year]."""
    return np.asarray(values)[0][:, np.isin(model_inputs.years, YEARS)]


def total_with_limits(model_inputs: ModelInputs, point: Array, variance: Array) -> tuple[Array, Array, Array]:
    """[age, year] to the run's forecast and its 80% limits."""
    broods = hindcast_years(model_inputs, earlier_count(model_inputs.returns)).min(axis=0, keepdims=True)
    total = point.sum(axis=0, keepdims=True)
    lower, upper = limits(summed_distribution(total, variance.sum(axis=0, keepdims=True), broods), total, 0.8)
    return total[0], lower[0], upper[0]


def _recompute(inputs: Inputs) -> Answer:
    model_inputs, given = model_inputs_of(inputs["broods"]), inputs["given"]
    estimates, variances = np.empty((2, 2, len(AGES), len(YEARS)))
    variances[0] = hindcast_years(model_inputs, lognormal_variance(model_inputs.returns))
    for index, (label, age) in enumerate(AGES.items()):
        if label in REFITTED:
            sibling = stages.predict(model_inputs, REPORTS_CHOICE[age], Settings())
            point, sd = (hindcast_years(model_inputs, values)[index] for values in (sibling.usable, sibling.spread))
        else:
            point, sd = given[f"{age} sibling"], given[f"{age} sibling SD"]
        estimates[:, index], variances[1, index] = (given[f"{age} spawner-recruit"], point), sd**2
    observed = hindcast_years(model_inputs, model_inputs.returns)
    weights = rvf.inverse_weights(estimates, rvf.rvf_before(estimates - observed))
    by_age = np.nansum(weights * estimates, axis=0)
    total, lower, upper = total_with_limits(model_inputs, by_age, combined_variance(weights, variances))
    runs = pd.DataFrame({OBSERVED: TOTALS["observed_fish"], "Printed": TOTALS["estimate_fish"], "Recomputed": total})
    ends = {
        "Low, printed": TOTALS["lower_80_fish"],
        "Low": lower,
        "High, printed": TOTALS["upper_80_fish"],
        "High": upper,
    }
    frame = runs.assign(**ends).rename_axis("Year").reset_index()
    shares = {f"Age {age}": 100 * weight for age, weight in zip(AGES.values(), weights[1], strict=True)}
    held = ((lower <= runs[OBSERVED]) & (runs[OBSERVED] <= upper)).sum()
    note = f"The recomputed 80% range holds the observed run in {held} of {len(YEARS)} years."
    return Answer(
        f"Recomputed, the Egegik hindcast for {YEARS[-1]} is {fish(total[-1])} sockeye; "
        f"the report printed {fish(runs['Printed'].iloc[-1])}.",
        (
            Table("Hindcasts of the run", frame, dict.fromkeys(frame, "fish") | {"Year": "year"}, note),
            Table(
                "The sibling estimate's weight",
                pd.DataFrame({"Year": YEARS, **shares}),
                dict.fromkeys(shares, "percent") | {"Year": "year"},
                "The spawner-recruit estimate has the rest.",
            ),
        ),
        Chart("Hindcasts and observed runs", runs),
        disagreements=(
            f"For {YEARS[0]} the report copies age 1.3 from another table, and so prints "
            f"{fish(runs['Printed'].iloc[0])} where its method gives {fish(total[0])}.",
            "Its age 2.3 sibling estimates for 1979-81 are about 3% low, and their SDs a quarter to a third high.",
        ),
    )


def _comparison() -> Worksheet:
    labels = (
        "Spawner-recruit",
        "Regression",
        "Mean ratio",
        "Ratio of means",
        "To date, mean ratio",
        "To date, ratio of means",
    )
    rivals = {
        label: as_printed("6(3)", name) for label, name in zip(labels, ("spawner_recruit", *ESTIMATORS), strict=True)
    }
    observed = printed("brood_table").query("age == '6(3)'").set_index("return_year")["return_fish"][YEARS].to_numpy()
    table = pd.DataFrame({"Year": YEARS, OBSERVED: observed, **rivals})
    return Worksheet(
        "Compare estimators",
        "The report's hindcasts of age 2.3 are filled in: clear them and paste yours. A column may stay empty.",
        {"years": Sheet("Hindcasts, in fish", table, ("Year",), True, tuple(table.columns[1:]))},
        of_table,
    )


WORKSHEET = Worksheet(
    "Egegik 1982",
    "Counts are fish. The report prints no brood table: this one is pieced together from its other tables, and "
    "ages 1.2 and 2.2 are approximate before brood 1966. An empty cell is unknown.",
    _sheets(),
    _recompute,
)
TOOLS = (_comparison(),)
