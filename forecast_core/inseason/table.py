"""In-season forecasts as one table, for the command line and for Python."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.inseason.catch import division, part_of
from forecast_core.inseason.caveats import notes_on
from forecast_core.inseason.counts import Place, counts_of, total_of
from forecast_core.inseason.season import (
    DEFAULT_METHOD,
    Estimate,
    Season,
    counted_years,
    current_year,
    final_count,
    follow,
)
from forecast_core.notes import Note
from forecast_core.reading.daily.files import read_counts
from forecast_core.reading.files import File
from forecast_core.settings import Settings

COLUMNS = ["name", "date", "to_date", "forecast", "lower", "upper", "actual"]
QUANTITIES = {"run": "inshore run", "catch": "landed catch", "escapement": "escapement"}


class Update(NamedTuple):
    rows: pd.DataFrame
    notes: tuple[Note, ...]
    season: Season  # the last one in `rows`
    day: int | None  # None if the rows are whole seasons


def forecast_in_season(
    dataset: Dataset,
    date: datetime.date | str | None = None,
    *,
    seasons: Iterable[int] | None = None,
    counts: Iterable[str | PathLike[str]] | str | PathLike[str] = (),
    settings: Settings | None = None,
    quantity: str = "run",
) -> pd.DataFrame:
    """The final inshore run of each district and `Total`, in fish, as forecast on `date` or on every day of `seasons`.

    A `quantity` of "catch" gives each district's landed catch instead, and "escapement" each river's escapement.

    With no date or seasons, it is the latest day counted. `counts` names files of daily counts, which replace the
    data set's own in their seasons. `settings` make the preseason forecast, by default with the ensemble. The columns
    are `name, date, to_date, forecast, lower, upper, actual`, and `attrs["notes"]` holds what a reader must know.
    """
    paths = [counts] if isinstance(counts, str | PathLike) else counts
    files = [File.at(Path(path)) for path in paths]
    years = None if seasons is None else list(seasons)
    made = update(dataset, settings or Settings(method=DEFAULT_METHOD), as_date(date), years, files, quantity)
    made.rows.attrs["notes"] = tuple(map(str, made.notes))
    return made.rows


def as_date(date: datetime.date | str | None) -> datetime.date | None:
    try:
        found = datetime.date.fromisoformat(date) if isinstance(date, str) else date
    except ValueError:
        raise InputError(f"The date '{date}' is not a day written as YYYY-MM-DD.") from None
    if found and not 1800 <= found.year <= 2200:
        raise InputError(f"The date {found} is not between 1800 and 2200.")
    return found


def update(
    dataset: Dataset,
    settings: Settings,
    date: datetime.date | None,
    years: Sequence[int] | None,
    files: Sequence[File] = (),
    quantity: str = "run",
    answers: Mapping[str, str] | None = None,
) -> Update:
    """`years` is passed over where it has no daily counts, but must hold at least one season that has."""
    if date and years is not None:
        raise InputError("Give either a date or seasons, not both.")
    if quantity not in QUANTITIES:
        raise InputError(f"The quantity '{quantity}' is not run, catch or escapement.")
    own, notes = dataset, []
    if files:
        only_year = years[0] if years and len(years) == 1 else None
        new = read_counts(files, dataset, date, date.year if date else only_year, answers)
        dataset, notes = daily.with_seasons_replaced(dataset, new.rows), list(new.notes)
        if date is None and years is None:
            date = new.rows["date"].max().date()
    if years is None:
        season = follow(dataset, settings, date.year if date else current_year(dataset))
        day = daily.day_number(date) if date else season.last_report or season.usual_days[0]
        rows = _rows(season, np.array([day]), own, quantity)
        rows["date"] = pd.Timestamp(date or season.date(day)).normalize()
        return Update(rows, (*notes, *notes_on(season, day)), season, day)
    followed = [follow(dataset, settings, year) for year in _seasons_among(dataset, settings, years)]
    rows = pd.concat([_rows(season, np.array(season.days), own, quantity) for season in followed], ignore_index=True)
    notes += dict.fromkeys(note for season in followed for note in notes_on(season, season.days[-1]))
    return Update(rows, tuple(notes), followed[-1], None)


def _seasons_among(dataset: Dataset, settings: Settings, years: Sequence[int]) -> list[int]:
    counted = counted_years(dataset)
    if found := [year for year in counted if year in years]:
        return found
    if not counted:
        follow(dataset, settings, current_year(dataset))  # says why, if the seasons are too few
        raise InputError(f"{dataset.name} has no season that can be replayed. Give a date in the coming one.")
    raise InputError(
        f"{dataset.name} has no daily counts to follow in those years. "
        f"The first season that can be followed is {counted[0]} and the last is {counted[-1]}."
    )


def _estimates(season: Season, quantity: str) -> tuple[Estimate, ...]:
    if quantity == "run":
        return season.estimates
    divided = division(season)
    total = divided.total.catch if quantity == "catch" else divided.total.escapement
    if not total.place.series:
        raise InputError(f"{season.dataset.name} has no daily counts of {quantity}, so it cannot be followed.")
    return (*([parts.catch for parts in divided.fished] if quantity == "catch" else divided.rivers), total)


def _finals(dataset: Dataset, season: Season, quantity: str) -> dict[str, float]:
    """By name, the final counts that `dataset` has of the season's places."""
    counts, names = counts_of(dataset), [estimate.name for estimate in season.districts]
    districts = tuple(place for place in counts.districts if place.name in names)
    if len(districts) < len(names):
        return {}

    def final(place: Place) -> float:
        whole = final_count(dataset, place, season.year)
        if quantity == "run" or place.district or np.isnan(whole):
            return whole
        part = part_of(place, escaped=quantity == "escapement")
        return float(sum(series.to_date[counts.season(season.year), -1] for series in part.series))

    places = counts.rivers if quantity == "escapement" else districts
    return {place.name: final(place) for place in (*places, total_of(districts))}


def _rows(season: Season, days: np.ndarray, own: Dataset, quantity: str) -> pd.DataFrame:
    """Where counts were replaced, `actual` is still the final count of the data set's `own`, if it has one."""
    estimates, finals = _estimates(season, quantity), _finals(season.dataset, season, quantity)
    if own is not season.dataset:
        finals |= {name: final for name, final in _finals(own, season, quantity).items() if not np.isnan(final)}
    actual = [finals[estimate.name] for estimate in estimates]
    numbers = {
        column: np.stack([getattr(estimate, column)[days] for estimate in estimates], axis=1).ravel()
        for column in COLUMNS[2:-1]
    }
    return pd.DataFrame(
        {
            "name": np.tile([estimate.name for estimate in estimates], len(days)),
            "date": np.repeat(daily.dates_of(season.year, days), len(actual)),
            **numbers,
            "actual": np.tile(actual, len(days)),
        }
    )
