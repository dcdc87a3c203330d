"""The whole forecast behind an issue, made again from the yearly data that it was issued from."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from forecast_core import progress
from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.engine import pipeline
from forecast_core.engine.issued import State, has_issued_settings, standing
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.settings import Settings
from forecast_core.storage import store


def reproduced(
    dataset: Dataset, status: store.Status | None, issue: Issue, settings: Settings | None = None
) -> Forecast | None:
    """A forecast that gives the issue's numbers: from today's data if they do, or else from the issue's revision.

    None if neither does, as after a change in a model. `settings` may add choices that are no part of an issue.
    """
    if result := _if_as_issued(dataset, issue, settings):
        return result
    if status and issue.revision != status.revision and (then := store.issued_from(status, issue)):
        return _if_as_issued(replace(then, daily=dataset.daily, revised=dataset), issue, settings)
    return None


def forecast(dataset: Dataset, status: store.Status | None, settings: Settings) -> Forecast:
    """As `pipeline.forecast`, but an issue's own settings give its own numbers, whatever has been revised since."""
    if dataset.issues:
        resolved = pipeline.resolve(dataset, settings)
        issue = dataset.issue_for(resolved.year or 0)
        if issue and has_issued_settings(resolved, issue) and (result := reproduced(dataset, status, issue, resolved)):
            return result
    return pipeline.forecast(dataset, settings)


def _if_as_issued(dataset: Dataset, issue: Issue, settings: Settings | None) -> Forecast | None:
    with suppress(InputError, progress.NotPrepared):
        result = pipeline.forecast(dataset, settings or issue.chosen_settings())
        if standing(result).state == State.ISSUED:
            return result
    return None
