"""The office's routines on a stored data set, for programs and for the command line."""

from __future__ import annotations

import getpass
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

import pandas as pd

from forecast_core.data import count_checks, daily
from forecast_core.data.count_checks.marks import with_reader_alerts
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason.season import current_year
from forecast_core.notes import Kind, Note, Severity, as_notes, most_serious_first
from forecast_core.reading.daily.files import read_counts
from forecast_core.reading.files import divided_answers, is_daily
from forecast_core.settings import Settings
from forecast_core.storage import sources, store

ISSUE_METHOD = "ensemble"
_DAYS_ADDED = Note("Daily counts were added or revised from files.", Kind.EDITED)


class NotAccepted(InputError):
    """New counts raised alerts, so they were not stored."""

    def __init__(self, alerts: list[Note]) -> None:
        super().__init__(" ".join([*alerts, "Nothing was stored. If the counts are right, give accept=True."]))
        self.alerts = alerts


def create_data(name: str, dataset: Dataset, *, title: str = "", author: str = "") -> str:
    """Store a data set under a name. Returns its address."""
    return store.create(dataset, title=title, name=name, author=author or login_name()).address


def add_data(
    name: str,
    *files: str | PathLike[str],
    accept: bool = False,
    author: str = "",
    answers: Mapping[str, str] | None = None,
) -> tuple[Note, ...]:
    """Add a season or daily counts as one revision. Returns what was noticed, and last what was stored."""
    if not files:
        raise InputError("Name the files to add.")
    before, base, status = store.read(name)
    given = sources.files_at(files)
    days = [file for file in given if is_daily(file, answers)]
    seasons = [file for file in given if file not in days]
    for_seasons, for_days = divided_answers(answers, seasons, days)
    after, notes = before, list[Note]()
    if seasons:
        after, remarks, cautions = sources.add_files(before, seasons, for_seasons)
        notes += [*remarks, *as_notes(cautions, Severity.WARNING)]
        notes += [note for note in after.warnings if note not in before.warnings]
    if days:
        year = current_year(after) if RETURN in after.measures else None
        counts = read_counts(days, after, year=year, answers=for_days)
        after = daily.with_days_added(after, counts.rows)
        after = replace(after, notes=tuple(dict.fromkeys([*after.notes, _DAYS_ADDED])))
        notes += counts.notes
    noticed = most_serious_first(dict.fromkeys([*count_checks.new_alerts(before, after), *notes]))
    alerts = [note for note in noticed if note.severity == Severity.ALERT and note.kind != Kind.SIMULATED]
    if alerts and not accept:
        raise NotAccepted(alerts)
    if after == before:
        return (*noticed, Note(f"{status.title} already holds these values, so no revision was added."))
    if days:
        after = with_reader_alerts(after, counts.rows, counts.notes)
    now = store.edit(status.address, after, base, author=author or login_name())
    return (*noticed, Note(f"{now.title}, revision {now.revision}. {now.change}.", Kind.EDITED))


def data_history(name: str) -> pd.DataFrame:
    """A row for each revision, oldest first."""
    rows = [(number, time.isoformat(), author, change) for number, time, author, change, _ in store.history(name)]
    return pd.DataFrame(rows, columns=["revision", "time", "author", "change"])


def restore_data(name: str, revision: int, *, author: str = "") -> int:
    """Add a revision with the data of an earlier one. Returns its number."""
    return store.restore(name, revision, author=author or login_name()).revision


def issue_forecast(name: str, issuer: str, settings: Settings | None = None) -> Forecast:
    """Forecast from the latest revision, by default with the ensemble, and freeze the numbers under today's date."""
    from forecast_core.topics.review.issuing import make_issue  # the topics are slow to import

    dataset, revision, status = store.read(name)
    result = pipeline.forecast(dataset, settings or Settings(method=ISSUE_METHOD))
    store.add_issue(status.address, issue := make_issue(result, issuer, revision), revision)
    return replace(result, dataset=dataset.with_issue(issue))


def review_forecast(name: str, year: int | None = None) -> pd.DataFrame:
    """A season's issue against the run that came: by default the latest issued season that has counts."""
    from forecast_core.topics.review.numbers import review_of

    return review_of(store.read(name).dataset, year).table.copy()


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have none
        return "unknown"
