"""The Egegik report's tables, each recomputed from the ones before it. Figures are labelled by brood year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from forecast_core.engine import stages
from forecast_core.models.egegik import RATIO_OF_MEANS, sibling_line, sibling_ratio
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.weighted import REPORTS_CHOICE, combined_variance
from forecast_core.models.recruits import lognormal_variance
from forecast_core.reports.checks import Check, check
from forecast_core.reports.egegik import (
    AGES,
    ESTIMATES,
    ESTIMATORS,
    REFITTED,
    TOTALS,
    WORKSHEET,
    YEARS,
    as_printed,
    hindcast_years,
    model_inputs_of,
    printed,
    total_with_limits,
)
from forecast_core.settings import Settings
from forecast_core.stats import rvf
from forecast_core.stats.arrays import Array, lagged, ratio
from forecast_core.stats.scoring import percent_error

# The early returns are known to the nearest thousand, which explains these shares of an estimate and of its SD.
_REFITS = {
    ("5(2)", "regression"): (0.005, 0.005),
    ("5(2)", "mean_ratio"): (0.03, 0.06),
    ("5(2)", "ratio_of_means"): (0.005, 0.02),
    ("6(3)", "regression"): (0.005, 0.005),
    ("6(3)", "mean_ratio"): (0.01, 0.015),
    ("6(3)", "ratio_of_means"): (0.005, 0.025),
    ("6(3)", "rtd_mean_ratio"): (0.015, 0.015),
    ("6(3)", "rtd_ratio_of_means"): (0.015, 0.01),
}
_LOGNORMAL = {"4(2)": 0.08, "5(3)": 0.02, "5(2)": 0.06, "6(3)": 0.005}
_CELLS = pd.MultiIndex.from_tuples([(age, year - int(age[0])) for age in AGES for year in YEARS.tolist()])
_AVERAGES = printed("weighted_averages").set_index(["method", "age", "brood_year"]).sort_index()


def _by_brood(values: Array) -> pd.Series:
    """From [age, year]."""
    return pd.Series(values.ravel(), _CELLS)


def _averaged(method: str, column: str) -> Array:
    return np.asarray(_AVERAGES.loc[method, column].reindex(_CELLS), dtype=float).reshape(len(AGES), -1)


def _fits(model_inputs: ModelInputs) -> Iterator[Check]:
    def ours(values: Array | None) -> pd.Series:
        return _by_brood(hindcast_years(model_inputs, values))

    for (age, estimator), shares in _REFITS.items():
        prediction = stages.predict(model_inputs, ESTIMATORS[estimator], Settings())
        theirs = ESTIMATES.loc[(age, estimator)].set_index("brood_year")
        name = f"{age} {estimator.replace('rtd', 'return-to-date').replace('_', ' ')}"
        yield check(name, theirs["estimate_fish"], ours(prediction.point)[age], share=shares[0])
        yield check(f"{name}, SD", theirs["sd_fish"], ours(prediction.spread)[age], share=shares[1])
    fits, line = (
        printed("regression_fits").set_index(["age", "brood_year"]),
        sibling_line(model_inputs.returns, model_inputs.siblings)[1],
    )
    yield check("Regression R²", fits.loc[list(REFITTED), "r_squared"], ours(1 - ratio(line.sse, line.sst)), 0.01)
    pooled = sibling_ratio(model_inputs.returns, model_inputs.siblings, RATIO_OF_MEANS)[1]
    first = printed("ratios").set_index(["estimator", "age", "brood_year"])["ratio_se"]["ratio_of_means"][
        [("6(3)", 1965)]
    ]
    yield check("SE of the first ratio of means", first, ours(np.sqrt(pooled.s2 * pooled.inverse[0, 0])), 0.005)
    for age, share in _LOGNORMAL.items():
        theirs = ESTIMATES.loc[(age, "spawner_recruit")].set_index("brood_year")["variance_fish2"]
        yield check(
            f"{age} lognormal variance", theirs, ours(lognormal_variance(model_inputs.returns))[age], share=share
        )
    lines = ESTIMATES.xs("regression", level="estimator").set_index("brood_year", append=True).droplevel("return_year")
    upper = lines["estimate_fish"] + stdtrit(fits["n"] - 2, 0.975) * lines["sd_fish"]
    yield check("Regression upper limits", lines["upper_95_fish"], upper, share=0.001)


def _weights(model_inputs: ModelInputs) -> Iterator[Check]:
    came = dict(zip(AGES, hindcast_years(model_inputs, model_inputs.returns), strict=True))
    theirs = printed("rvf").set_index(["age", "estimator", "last_brood_year"])["rvf_fish2"].sort_index()
    ours = {
        (age, name): pd.Series(rvf.rvf_through(as_printed(age, name) - came[age]), YEARS - int(age[0]))
        for age, name in theirs.index.droplevel(2).unique()
    }
    yield check("RVF, in billions", theirs / 1e9, pd.concat(ours) / 1e9, share=0.04)

    sibling = {model: name for name, model in ESTIMATORS.items()}
    pairs = [[(age, "spawner_recruit") for age in AGES], [(a, sibling[REPORTS_CHOICE[AGES[a]]]) for a in AGES]]
    estimates, variances = (
        np.array([[as_printed(*key, column) for key in row] for row in pairs])
        for column in ("estimate_fish", "variance_fish2")
    )
    weights = rvf.inverse_weights(estimates, lagged(np.array([[theirs[key] for key in row] for row in pairs], float)))
    point, variance = (weights * estimates).sum(axis=0), combined_variance(weights, variances)
    stated, stated_variance = (_averaged("weighted_two", column) for column in ("estimate_fish", "variance_fish2"))
    yield check("Weighted estimates", _by_brood(stated), point, share=0.007)
    yield check("Weighted variances, in billions", _by_brood(stated_variance) / 1e9, variance / 1e9, share=0.03)
    yield check("Runs, from the printed RVF", TOTALS["estimate_fish"], point.sum(axis=0), share=0.001)
    yield check(
        "SD of the 1971 run, from the printed RVF", TOTALS["sd_fish"][:1], np.sqrt(variance[:, 0].sum()), share=0.001
    )
    weights = rvf.inverse_weights(estimates, rvf.rvf_before(estimates - np.array(list(came.values()))))
    yield check(
        "Runs, with RVF recomputed", TOTALS["estimate_fish"], (weights * estimates).sum(axis=(0, 1)), share=0.02
    )
    yield check("Table 67 SD", TOTALS["sd_fish"], np.sqrt(stated_variance.sum(axis=0)), share=0.001)
    ends = TOTALS[["lower_80_fish", "upper_80_fish"]].unstack()
    yield check("Table 67 limits", ends, total_with_limits(model_inputs, stated, stated_variance)[1:], 500)


def _totals() -> Iterator[Check]:
    methods, observed = ("unweighted_three", "weighted_three", "weighted_two"), TOTALS["observed_fish"].to_numpy()
    runs, errors = (
        pd.concat({name: TOTALS[f"{name}_{unit}"] for name in methods}) for unit in ("fish", "error_percent")
    )
    yield check("Table 66 runs", runs, [_averaged(name, "estimate_fish").sum(axis=0) for name in methods])
    yield check("Table 66 errors", errors, percent_error(runs.to_numpy().reshape(len(methods), -1), observed), 0.5)


def checks() -> list[Check]:
    model_inputs = model_inputs_of(WORKSHEET.sheets["broods"].start)
    return [*_fits(model_inputs), *_weights(model_inputs), *_totals()]
