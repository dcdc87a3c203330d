"""Every model for one river and age, ranked on the latest years that all of them cover."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from forecast_core import progress
from forecast_core.cache import cached, cached_attribute
from forecast_core.data.dataset import ISSUED, RETURN, SPAWNERS, Dataset
from forecast_core.engine import pipeline, stages
from forecast_core.engine.caveats import about_ages, about_choices
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.models import MODELS
from forecast_core.models.base import REASONS, Prediction
from forecast_core.models.methods import method_named
from forecast_core.models.methods.base import FALLBACK
from forecast_core.models.short_list import SHORT_LIST
from forecast_core.notes import Note, Severity
from forecast_core.settings import MEASURES, Override, Settings
from forecast_core.stats.arrays import Array, lagged
from forecast_core.stats.selection import Comparison, compare_on_common_years, implausible
from forecast_core.topics.hindcasts.numbers import Record

# One method's reasons to drop a prediction that it did make. Ranking on what is left would leave few common years.
_GATES = ("out_of_range", "not_significant")
FEWEST_TO_DIAGNOSE = 8
LAGS = 5  # a sockeye generation


def baseline_forecast(dataset: Dataset, settings: Settings) -> Forecast:
    """A quick forecast with the same years, window and ages, which no override or slow method can hold up."""
    settings = pipeline.resolve(dataset, settings)
    method = "best" if method_named(settings.method).minor_ages else FALLBACK
    plain = replace(settings, method=method, correction="none", overrides=(), first_brood=None)
    return _with_first_brood(pipeline.forecast(dataset, plain), settings.first_brood)


@cached
def _with_first_brood(base: Forecast, first_brood: int | None) -> Forecast:
    """The ranking honours the first brood year. The baseline does not, so a year too late to fit can be undone."""
    return replace(base, settings=replace(base.settings, first_brood=first_brood)) if first_brood else base


def baseline_alerts(base: Forecast) -> list[Note]:
    """The alerts about the data and the settings. The baseline's own number is never shown, so its alerts are not."""
    notes = (*base.dataset.warnings, *about_ages(base.inputs), *about_choices(base.settings))
    return [note for note in notes if note.severity == Severity.ALERT]


class SkippedYears(NamedTuple):
    off_years: Array
    uncounted: Array
    without_hindcast: Array
    models: list[str]  # the ranked models that lack a hindcast in any of those years
    zero_predictor: Array  # the years in which one of them had a count of zero to forecast from


@dataclass(frozen=True, eq=False)
class Standings:
    """Every model's predictions, scores and rank for one river and age."""

    base: Forecast
    river: str
    age: str
    predictions: dict[str, Prediction]

    @cached_attribute
    def cell(self) -> tuple[int, int]:
        return self.base.inputs.history.stocks.index(self.river), self.base.inputs.ages.index(self.age)

    @property
    def actual(self) -> Array:
        return np.asarray(self.base.inputs.returns[self.cell])

    @property
    def waiting(self) -> list[str]:
        """Slow models that have not been run."""
        return [name for name in MODELS if name not in self.predictions]

    @cached_attribute
    def points(self) -> dict[str, Array]:
        """Each model's hindcasts and forecast."""
        points = {}
        for name, prediction in self.predictions.items():
            rejected = {reason: on[self.cell] for reason, on in prediction.rejected.items() if reason not in _GATES}
            points[name] = Prediction(prediction.point[self.cell], prediction.n[self.cell], rejected).usable
        return points

    @cached_attribute
    def _comparison(self) -> Comparison:
        points = np.stack(list(self.points.values()))
        entered = ~np.isnan(points) & ~implausible(points, self.actual)
        return compare_on_common_years(points, self.actual, self.base.settings.best_years, entered, slice(-1, None))

    @cached_attribute
    def years(self) -> Array:
        """The years behind the scores."""
        scored = ~np.isnan(self._comparison.actual[0])
        return np.asarray(np.arange(self.base.year - len(scored), self.base.year)[scored])

    @property
    def skipped_years(self) -> SkippedYears:
        """The years that the ranking passes over, since the first that it scores."""
        years = self.base.inputs.years[:-1]
        skipped = (years > self.years.min(initial=self.base.year)) & ~np.isin(years, self.years)
        off = self.base.inputs.history.off_years.empty[self.cell[0], :-1]
        counted = ~np.isnan(self.actual[:-1])
        gaps = {name: np.isnan(self.points[name][:-1]) & skipped & counted for name in self.ranks}
        lacking = [name for name, gap in gaps.items() if gap.any()]
        zero = np.zeros(len(years), dtype=bool)
        for name in lacking:
            if (predictor := self.predictions[name].predictor) is not None:
                zero |= gaps[name] & (predictor[self.cell][:-1] == 0)
        uncounted = years[skipped & ~off & ~counted]
        return SkippedYears(years[skipped & off], uncounted, years[skipped & counted], lacking, years[zero])

    @cached_attribute
    def scores(self) -> dict[str, dict[str, float]]:
        """The scores, by measure and model."""
        return {m: dict(zip(self.points, self._comparison.score(m)[:, 0].tolist(), strict=True)) for m in MEASURES}

    @cached_attribute
    def ranks(self) -> dict[str, int]:
        """The ranked models, best first. Equal scores share a rank."""
        scores = self.scores[self.base.settings.best_measure]
        size = {name: float(f"{abs(score):.9g}") for name, score in scores.items() if not np.isnan(score)}
        ordered = sorted(size, key=size.__getitem__)
        return {name: 1 + sum(other < size[name] for other in size.values()) for name in ordered}

    @cached_attribute
    def with_forecast(self) -> list[str]:
        """The models that forecast this year, best first."""
        return list(dict.fromkeys([*self.ranks, *(n for n, points in self.points.items() if not np.isnan(points[-1]))]))

    def on_offer(self, *also: str) -> list[str]:
        """The models for a menu, best first: the leader, the short list, and any that are named."""
        kept = {*self.with_forecast[:1], *SHORT_LIST, *also}
        return [name for name in self.with_forecast if name in kept]

    def record(self, model: str) -> Record:
        forecast, actual = self.points[model][:-1], self.actual[:-1]
        unknown = np.isnan(forecast + actual)
        return Record(self.base.inputs.years[:-1], *(np.where(unknown, np.nan, fish) for fish in (forecast, actual)))

    def latest_mape(self, count: int) -> dict[str, float]:
        """Each ranked model's MAPE over the last `count` of the years scored."""
        return {name: self.record(name).within(self.years[-count:]).scores.mape for name in self.ranks}

    def overrides_in(self, result: Forecast | None) -> list[Override]:
        every = result.settings.overrides if result else ()
        return [override for override in every if (override.stock, override.age) == (self.river, self.age)]

    def weights_in(self, result: Forecast | None) -> dict[str, float]:
        """Each model's percent share of that forecast at this age. None has a share of an analyst's own number."""
        if result is None or self.age not in result.inputs.ages:
            return {}
        if any(override.value is not None for override in self.overrides_in(result)):
            return {}
        cell = self.cell[0], result.inputs.ages.index(self.age), -1
        return {name: 100 * weight[cell] for name, weight in result.combined.weights.items() if weight[cell] > 0}

    def run_slow_model(self, name: str) -> None:
        """Fit one of `waiting`, so that the next standings include it."""
        stages.predict(self.base.inputs, name, self.base.settings)

    def label(self, model: str) -> str:
        as_mean = "log_point" in MODELS[model].reads and self.base.settings.log_point == "mean"
        return f"{MODELS[model].label} (mean)" if as_mean else MODELS[model].label

    def remark(self, model: str) -> str:
        """What speaks against this year's forecast, or why the model has no rank."""
        if model not in self.predictions:
            return "Not run yet"
        prediction, now = self.predictions[model], (*self.cell, -1)
        if "ages_assumed" in prediction.rejected and prediction.rejected["ages_assumed"][now]:
            return REASONS["ages_assumed"]
        if prediction.n[now] == 0:
            return "No data for this model"
        remarks = [
            text
            for reason, text in REASONS.items()
            if reason in prediction.rejected and prediction.rejected[reason][now]
        ]
        if np.isnan(self.points[model][-1]):
            remarks = remarks or [REASONS["failed"]]
        elif implausible(self.points[model], self.actual)[-1]:
            remarks.append("Far outside all earlier returns")
        elif np.isnan(self.scores["mad"][model]):
            remarks.append("Too few recent hindcasts to rank")
        return "; ".join(remarks)


def standings(base: Forecast, river: str, age: str) -> Standings:
    """The ranking for one river and age. It starts no slow work."""
    return _standings(base, river, age, _ready_predictions(base))


def settings_that_matter(base: Forecast, method: str) -> list[str]:
    """The model settings that can change anything with these data."""
    measures = base.dataset.measures
    names = ["first_brood", "log_point", "mean_years"]
    if method == "best":
        names.append("best_margin")
    if SPAWNERS in measures:
        names.append("error_ratio")
    if set(measures) - {RETURN, *base.dataset.named(ISSUED)}:
        names += ["covariates", "covariate_scale"]
    if (base.inputs.history.years_since_run == 1).any():
        names.append("odd_even")
    return names


def standings_of_many(base: Forecast, rivers_and_ages: Iterable[tuple[str, str]]) -> Iterator[Standings]:
    """Many rankings, which share one costly look at whether the slow models have been run."""
    ready = dict(_ready_predictions(base))
    return (Standings(base, river, age, ready) for river, age in rivers_and_ages)


def _ready_predictions(base: Forecast) -> tuple[tuple[str, Prediction], ...]:
    fitted = {} if base.settings.first_brood else base.members
    ready = []
    with progress.reporting(progress.refuse):
        for name in MODELS:
            with suppress(InputError):
                ready.append((name, fitted.get(name) or stages.predict(base.inputs, name, base.settings)))
    return tuple(ready)


@cached
def _standings(base: Forecast, river: str, age: str, ready: tuple[tuple[str, Prediction], ...]) -> Standings:
    return Standings(base, river, age, dict(ready))


class Check(NamedTuple):
    question: str
    test: str
    p: float


def can_be_diagnosed(record: Record) -> bool:
    errors = record.error[~np.isnan(record.forecast)]
    return len(errors) >= FEWEST_TO_DIAGNOSE and np.ptp(np.abs(errors)) > 1e-6 * max(np.nanmax(record.actual), 1)


def autocorrelations(record: Record) -> Array:
    """The errors' autocorrelations at lags 1 to `LAGS`, over the pairs of years that both have an error."""
    errors = record.error - np.nanmean(record.error)
    return np.array([np.nansum(errors * lagged(errors, lag)) for lag in range(1, LAGS + 1)]) / np.nansum(errors**2)


def diagnose_errors(record: Record) -> list[Check]:
    """Tests of the errors of a record that `can_be_diagnosed`."""
    from scipy import stats

    known = ~np.isnan(record.forecast)
    forecast, errors, n = record.forecast[known], record.error[known], known.sum()
    ljung_box = n * (n + 2) * (autocorrelations(record) ** 2 / (n - np.arange(1, LAGS + 1))).sum()
    growth = stats.spearmanr(forecast, np.abs(errors)).pvalue if np.ptp(forecast) else np.nan
    return [
        Check("Do forecasts run high or low?", "t test of the mean error", stats.ttest_1samp(errors, 0).pvalue),
        Check("Does one error foretell another?", f"Ljung-Box, {LAGS} lags", stats.chi2.sf(ljung_box, LAGS)),
        Check("Does their size vary with the forecast?", "Spearman correlation", growth),
        Check("Are they skewed or heavy-tailed?", "Shapiro-Wilk", stats.shapiro(errors).pvalue),
    ]


class ModelHistory(NamedTuple):
    """Returns and predictions, from the first known return. The last year is the one being forecast."""

    years: Array
    actual: Array
    predicted: Array


class Autocorrelation(NamedTuple):
    lags: Array
    correlations: Array
    bound: float  # independent errors stay within this of zero 95% of the time


def model_history(ranking: Standings, model: str) -> ModelHistory:
    first = int(np.isnan(ranking.actual).argmin())
    return ModelHistory(ranking.base.inputs.years[first:], ranking.actual[first:], ranking.points[model][first:])


def error_autocorrelation(ranking: Standings, model: str) -> Autocorrelation:
    record = ranking.record(model)
    correlations = autocorrelations(record)
    return Autocorrelation(np.arange(1, len(correlations) + 1), correlations, 1.96 / np.sqrt(len(record.covered)))
