"""Data and settings in, a forecast out. The forecast is the last of the hindcasts: there is one path."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.dataset import COLUMNS, Dataset
from forecast_core.data.hierarchy import Hierarchy, add_up
from forecast_core.data.history import is_off_year, next_season, whole_history
from forecast_core.data.off_years import parity
from forecast_core.engine import overrides, stages, stand_in
from forecast_core.engine.correction import correct
from forecast_core.engine.result import Forecast
from forecast_core.engine.uncertainty import predictive_distribution
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.models import MODELS
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.methods import method_named, settings_read
from forecast_core.models.methods.base import Corrected
from forecast_core.settings import AFTER_FORECAST, WINDOWS, Settings, WhatIf, without
from forecast_core.stats.arrays import Array, known_sum


def forecast(dataset: Dataset, settings: Settings | None = None) -> Forecast:
    """Forecast one season from the years before it. Raises `InputError` if the data do not allow that."""
    result = hindcast(dataset, settings or Settings())
    if np.isnan(result.total):
        raise InputError(_why_not(result))
    return result


def hindcast(dataset: Dataset, settings: Settings) -> Forecast:
    """As `forecast`, but the last year may lack a total."""
    settings, labels = resolve(dataset, settings), (dataset.name, dataset.notes, dataset.warnings)
    counts = tuple(change for change in settings.what_if if change.measure != "goal")
    of_run = replace(without(settings, "proposal", *AFTER_FORECAST), what_if=counts)
    result = _run(with_what_ifs(dataset, counts, labels) if counts else dataset, of_run, labels)
    return result if settings == of_run else _with_settings(result, settings)


@cached
def _with_settings(result: Forecast, settings: Settings) -> Forecast:
    """For settings that change no run, such as a proposed goal: the fits and the draws are shared."""
    return replace(result, settings=settings)


def hindcast_rows(
    dataset: Dataset, settings: Settings, first: int | None, last: int | None
) -> tuple[Forecast, pd.DataFrame]:
    """The hindcasts of the years `first` to `last`; by default, of every year before next season."""
    if first is not None and last is not None and first > last:
        raise InputError(f"The first year, {first}, is after the last, {last}.")
    whole = whole_history(dataset)
    last = next_season(whole) - 1 if last is None else last
    year = min(max(last + 1, next_season(whole)), whole.year)
    if on_request := method_named(settings.method).hindcasts_on_request:
        # Each year costs a whole fit, so only those asked for are made.
        year = min(last, whole.year)
        count = min(max(year - first, 0), on_request.most_years) if first else on_request.usual_years - 1
        settings = replace(settings, **{on_request.setting: count})  # type: ignore[arg-type]
    result = hindcast(dataset, replace(settings, year=year))
    every = pd.concat([result.hindcasts, result.table], ignore_index=True)
    rows = every[every["year"].between(first or 0, last)]
    if every.empty:
        raise InputError(_why_not(result))
    if rows.empty:
        raise InputError(
            f"{dataset.name} allows no hindcast in those years. With these settings, the first year that can be "
            f"forecast is {every['year'].min()} and the last is {every['year'].max()}."
        )
    return result, rows


def attempt(result: Forecast, **changes: object) -> Forecast | None:
    """The same forecast with other settings, if the data allow it."""
    try:
        return forecast(result.dataset, replace(result.settings, **changes))  # type: ignore[arg-type]
    except InputError:
        return None


def forecast_years(dataset: Dataset) -> list[int]:
    """The years that can be asked for, latest first."""
    whole = whole_history(dataset)
    years = range(whole.year, min(int(whole.years[0]) + MIN_YEARS, whole.year) - 1, -1)
    too_early = whole.years[whole.off_years.undecided.all(axis=0)]
    return [year for year in years if year not in too_early and not is_off_year(whole, year)]


def resolve(dataset: Dataset, settings: Settings) -> Settings:
    """Fill in the year, window and correction, and refuse what does not fit the data."""
    method, whole = method_named(settings.method), whole_history(dataset)
    year = settings.year or next_season(whole)
    if year > whole.year:
        raise InputError(
            f"{dataset.name} has returns up to {whole.year - 1}, so {year} cannot be forecast. "
            f"The latest year that can is {whole.year}."
        )
    for kind, asked, known in (
        ("age", settings.ages or (), whole.ages),
        ("side", settings.corrected_sides or (), dataset.sides),
        ("river", [name for name, _ in settings.river_windows], whole.stocks),
        ("river", [change.stock for change in settings.overrides], whole.stocks),
        ("river", [change.stock for change in settings.what_if], whole.stocks),
        ("river", [proposal.stock for proposal in settings.proposal], whole.stocks),
        ("model", [change.model for change in settings.overrides if change.model], MODELS),
        ("series", [name for name, _ in settings.covariates], dataset.measures),
    ):
        if unknown := [name for name in asked if name not in known]:
            raise InputError(f"{dataset.name} has no {kind} {listed(unknown)}.")
    return replace(
        settings,
        year=year,
        window=settings.window or method.window,
        correction=settings.correction or method.correction,
        overrides=tuple(change for change in settings.overrides if change.year == year),
        proposal=settings.proposal if year >= next_season(whole) else (),
    )


@cached
def with_what_ifs(dataset: Dataset, changes: tuple[WhatIf, ...], labels: object) -> Dataset:
    """The data with the what-if counts in place. A what-if goal is a proposal, and leaves the data alone."""
    rows = [change for change in changes if change.measure != "goal"]
    return dataset.with_rows(pd.DataFrame(rows, columns=COLUMNS)) if rows else dataset


@cached
def _run(dataset: Dataset, settings: Settings, labels: object) -> Forecast:
    """`labels` keeps apart equal data that two users have named differently."""
    method = method_named(settings.method)
    inputs = stages.model_inputs(dataset, settings, method.minor_ages)
    if not inputs.ages:
        raise InputError(_why_no_stock(dataset, inputs))
    predictions, combined = overrides.with_chosen_models(inputs, *stages.fit(dataset, settings), settings)
    cells = _whole_stocks(inputs, combined.point)
    run, active = inputs.history.run, inputs.scope.active
    fix = correct(dataset, settings, known_sum(cells, axis=1), run, active)
    adjusted = overrides.with_chosen_numbers(inputs, cells * fix.factor[:, None], settings)

    hierarchy = Hierarchy(dataset.stocks, inputs.ages)
    after = add_up(hierarchy, adjusted, active, inputs.returns, run)
    corrected = Corrected(inputs, predictions, combined, hierarchy, fix.factor, adjusted, after)
    distribution = predictive_distribution(method, corrected, cells, fix.lacking, settings)
    method = stand_in.relabelled(method, combined, cells)
    return Forecast(
        dataset, settings, method, inputs, predictions, combined, fix, hierarchy, cells, adjusted, distribution
    )


def _whole_stocks(inputs: ModelInputs, point: Array) -> Array:
    """The wanted ages of the stocks that have a forecast at every major age."""
    whole = inputs.ready & ~(inputs.scope.major & np.isnan(point)).any(axis=1)
    return np.where(inputs.scope.wanted & whole[:, None], point, np.nan)


def _why_no_stock(dataset: Dataset, inputs: ModelInputs) -> str:
    if is_off_year(inputs.history, year := inputs.history.year):
        return f"{dataset.name} has no run in {parity(year)} years, so none in {year}. The next run is in {year + 1}."
    return (
        f"{dataset.name} is too short to forecast {inputs.history.year}: a stock needs {MIN_YEARS} earlier "
        "years of returns at each major age, and one of them recent."
    )


def _why_not(result: Forecast) -> str:
    inputs = result.inputs
    names, active = np.array(inputs.history.stocks), inputs.scope.active[:, -1]
    if not active.any():
        return _why_no_stock(result.dataset, inputs)
    if (short := active & ~inputs.ready[:, -1]).any():
        return (
            f"The {WINDOWS[str(result.settings.window)]} window starts in {result.settings.recent_start} for "
            f"{listed(names[short])}, which leaves fewer than {MIN_YEARS} years before {result.year}. "
            "Choose the All window, or an earlier start."
        )
    failed = names[active & np.isnan(result.cells[..., -1]).all(axis=1)]
    reason = " ".join(result.combined.notes)
    if not reason and result.settings.first_brood and "first_brood" in settings_read(result.method):
        reason = f"Too few broods have returned since the first brood to fit, {result.settings.first_brood}."
    asked = method_named(result.settings.method)
    return f"{asked.label} gives no {result.year} forecast for {listed(failed)}. {reason}".strip()
