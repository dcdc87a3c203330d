"""What one publication of the bulletin is made from."""

from __future__ import annotations

import datetime
from contextlib import suppress
from dataclasses import dataclass

from forecast_core import progress
from forecast_core.cache import cached_attribute
from forecast_core.data import count_checks
from forecast_core.data.dataset import Dataset
from forecast_core.data.history import coming_year
from forecast_core.data.issues import Issue
from forecast_core.engine.caveats import SIMULATED
from forecast_core.engine.outlook import Outlook, outlook
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason.caveats import notes_on
from forecast_core.inseason.season import DEFAULT_METHOD, Season, can_follow, counted_years, follow
from forecast_core.notes import Note, Severity
from forecast_core.settings import Settings
from forecast_core.storage import as_issued, store
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.review.numbers import Review, level_of, review_issue


@dataclass(frozen=True, eq=False)
class Edition:
    dataset: Dataset  # today's
    status: store.Status | None
    issue: Issue  # the one in force for the latest issued season
    updated: datetime.datetime

    @classmethod
    def of(cls, dataset: Dataset, status: store.Status | None = None) -> Edition:
        if not dataset.issues:
            raise InputError(
                f"No forecast has been issued from {dataset.name}, so there is no bulletin to publish. Issue one with "
                f"`runcast issue {(status and (status.name or status.address)) or 'NAME'}`, or under Issue on the "
                "dashboard's Data page."
            )
        issue = max(reversed(dataset.issues), key=lambda issue: issue.season)
        return cls(dataset, status, issue, datetime.datetime.now().astimezone().replace(microsecond=0))

    @property
    def review(self) -> Review:
        return review_issue(self.dataset, self.issue)

    @property
    def stage(self) -> str:
        return "in_season" if self.season else "review" if self.review.has_counts else "preseason"

    @cached_attribute
    def season(self) -> Season | None:
        """The issue's season, from its first daily count until its run is in the yearly data."""
        dataset, year = self.dataset, self.issue.season
        if year < coming_year(dataset) or year not in counted_years(dataset) or not can_follow(dataset, year):
            return None
        season = follow(dataset, Settings(method=DEFAULT_METHOD, level=level_of(self.issue)), year)
        return season if season.last_report else None

    @cached_attribute
    def result(self) -> Forecast | None:
        """For what an issue does not freeze. None once the run is counted, or unless it gives the issued numbers."""
        return None if self.stage == "review" else as_issued.reproduced(self.dataset, self.status, self.issue)

    @cached_attribute
    def outlook(self) -> Outlook | None:
        with suppress(progress.NotPrepared):
            return outlook(self.result) if self.result else None
        return None

    @cached_attribute
    def alerts(self) -> tuple[Note, ...]:
        """Those on today's counts and data first, and then those that went with the issue."""
        on_counts = [finding.note for finding in count_checks.in_hand(self.dataset)]
        notes = [SIMULATED] if self.dataset.simulated else []
        if season := self.season:
            # The alerts of a forecast recomputed from revised data are about numbers that nobody issued.
            recomputed = season.result.alerts if season.result else ()
            on_counts += [note for note in notes_on(season, season.last_report) if note not in recomputed]
        notes += [*on_counts, *self.dataset.warnings, *self.issue.notes]
        if self.result:
            notes += [*harvest_notes(self.result), *(self.outlook.notes if self.outlook else ())]
        return tuple(dict.fromkeys(note for note in notes if note.severity == Severity.ALERT))
