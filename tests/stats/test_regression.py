import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from forecast_core.stats.regression import expanding_fit


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("predictors", [1, 2, 3])
def test_every_years_fit_agrees_with_statsmodels(predictors, intercept):
    random = np.random.default_rng(predictors)
    x = random.lognormal(14, 0.5, (predictors, 3, 25))
    y = 2 + 1e-6 * x.sum(axis=0) + random.normal(size=(3, 25))
    y[random.random(y.shape) < 0.15] = np.nan
    fit = expanding_fit(y, *x, intercept=intercept)
    ours = np.stack([fit.predict(*x), fit.variance(*x), fit.p_value(), fit.slopes[0], fit.n])
    for row in range(3):
        design = np.column_stack([*(x[:, row] / 1e6), *[np.ones(25)] * intercept])
        for year in range(10, 25):
            known = np.flatnonzero(~np.isnan(y[row, :year]))
            model = OLS(y[row, known], design[known]).fit()
            new = model.get_prediction(design[year : year + 1])
            theirs = [
                new.predicted_mean[0],
                new.se_obs[0] ** 2,
                model.pvalues[0],
                model.params[0] / 1e6,
                len(known),
            ]
            np.testing.assert_allclose(ours[:, row, year], theirs, rtol=1e-8)


def test_a_predictor_that_never_varies_or_repeats_another_gives_no_fit():
    y, x = np.arange(8.0), np.array([3.0, 1, 4, 1, 5, 9, 2, 6])
    assert np.isnan(expanding_fit(y, np.full(8, 0.1)).predict(x)).all()
    assert np.isnan(expanding_fit(y, x, 0.3 * x + 1).predict(x, x)).all()
