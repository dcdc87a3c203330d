"""Rival estimators of one age, by the Egegik report's four criteria and their correlations."""

import numpy as np
import pandas as pd

from forecast_core.display.table import Table
from forecast_core.engine import stages
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.models import MODELS
from forecast_core.models.methods.weighted import RECRUITS, SIBLINGS
from forecast_core.reports.base import Answer, Inputs
from forecast_core.stats import rvf

OBSERVED = "Observed"
_FEWEST = 3


def compare(years: pd.DataFrame) -> Answer:
    """`years` has a row for each year in order, a column `Observed`, and one for each estimator."""
    observed = years[OBSERVED].to_numpy(float)
    rivals = years.drop(columns=OBSERVED)
    rivals = rivals.loc[:, rivals[~np.isnan(observed)].count() >= _FEWEST]
    names, estimates = rivals.columns.to_numpy(), rivals.to_numpy(float).T
    common = years.index[~np.isnan(estimates + observed).any(axis=0)]
    if not len(names) or len(common) < _FEWEST:
        return Answer(f"The estimators have fewer than {_FEWEST} observed years in common, too few to compare them.")
    found, errors = rvf.criteria(estimates, observed), np.where(years.index.isin(common), estimates - observed, np.nan)
    scores = {
        "Sum of errors": found.error_sum,
        "Sum of absolute errors": found.absolute_error_sum,
        "Years closest": found.years_closest,
        "Years with lowest RVF": found.years_lowest_rvf,
        "Root of RVF": np.sqrt(rvf.rvf_through(errors)[:, -1]),
    }
    losses = np.array([abs(found.error_sum), found.absolute_error_sum, -found.years_closest, -found.years_lowest_rvf])
    wins = (losses == losses.min(axis=1, keepdims=True)).sum(axis=0)
    best = names[wins == wins.max()]
    labels = [OBSERVED, *names]
    matrix = pd.DataFrame(rvf.correlations(np.vstack([observed, estimates])), columns=labels)
    note = (
        "RVF, the residual variance of forecast, is the sum of squared errors over one less than their number; its "
        "root is in fish. Errors are forecast minus actual, and the best sum is the nearest zero."
    )
    kinds = dict(zip(scores, ("percent", "percent", "whole", "whole", "whole"), strict=True))
    return Answer(
        f"Over {found.years} years from {common[0]:.0f} to {common[-1]:.0f}, {listed(best)} "
        f"{'is' if len(best) == 1 else 'are each'} best on {wins.max()} of the four criteria.",
        (
            Table("The four selection criteria", pd.DataFrame({"Estimator": names, **scores}), kinds, note),
            Table(
                "Correlations",
                pd.concat([pd.Series(labels, name="Series"), matrix], axis=1),
                dict.fromkeys(labels, "number"),
                "Estimators that are highly correlated add little to each other in an average.",
            ),
        ),
    )


def of_table(inputs: Inputs) -> Answer:
    return compare(inputs["years"].set_index("Year").sort_index())


def of_river(result: Forecast, river: str, age: str) -> Answer:
    """The hindcasts of the report's estimators, in the forecast's window."""
    model_inputs = result.inputs
    cell = model_inputs.history.stocks.index(river), model_inputs.ages.index(age)
    rivals = {
        MODELS[name].label: stages.predict(model_inputs, name, result.settings).usable[cell]
        for name in (RECRUITS, "recruits-apportioned", *SIBLINGS)
    }
    return compare(pd.DataFrame({OBSERVED: model_inputs.returns[cell], **rivals}, model_inputs.years))
