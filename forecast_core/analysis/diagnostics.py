"""Checks on one model's hindcast errors, which should be unbiased, independent, even in size and normal."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.comparison.track_record import Record
from forecast_core.stats.arrays import Array, lagged

FEWEST = 8
LAGS = 5  # a sockeye generation


class Check(NamedTuple):
    question: str
    test: str
    p: float


def enough(record: Record) -> bool:
    errors = (record.forecast - record.actual)[~np.isnan(record.forecast)]
    return len(errors) >= FEWEST and np.ptp(np.abs(errors)) > 1e-6 * max(np.nanmax(record.actual), 1)


def autocorrelations(record: Record) -> Array:
    """At lags 1 to `LAGS`, over the pairs of years that both have an error."""
    errors = record.forecast - record.actual
    errors = errors - np.nanmean(errors)
    return np.array([np.nansum(errors * lagged(errors, lag)) for lag in range(1, LAGS + 1)]) / np.nansum(errors**2)


def checks(record: Record) -> list[Check]:
    """`record` must be `enough`."""
    from scipy import stats

    known = ~np.isnan(record.forecast)
    forecast, errors, n = record.forecast[known], (record.forecast - record.actual)[known], known.sum()
    ljung_box = n * (n + 2) * (autocorrelations(record) ** 2 / (n - np.arange(1, LAGS + 1))).sum()
    growth = stats.spearmanr(forecast, np.abs(errors)).pvalue if np.ptp(forecast) else np.nan
    return [
        Check("Do forecasts run high or low?", "t test of the mean error", stats.ttest_1samp(errors, 0).pvalue),
        Check("Does one error foretell another?", f"Ljung-Box, {LAGS} lags", stats.chi2.sf(ljung_box, LAGS)),
        Check("Does their size vary with the forecast?", "Spearman correlation", growth),
        Check("Are they skewed or heavy-tailed?", "Shapiro-Wilk", stats.shapiro(errors).pvalue),
    ]
