"""Slips in the daily counts. The checks belong to the data, so their alerts go wherever a forecast does."""

from __future__ import annotations

from forecast_core.cache import cached
from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.notes import Kind, Note, Severity


@cached
def alerts(dataset: Dataset, year: int, day: int = daily.DAYS) -> tuple[Note, ...]:
    """The alerts on one season's counts that were known by `day`."""
    rows = dataset.daily[dataset.daily["measure"].isin(daily.DAILY_FORM) & (dataset.daily["date"].dt.year == year)]
    fallen = rows[rows["value"] < rows.groupby(["name", "measure"])["value"].shift() / 2]
    return tuple(
        Note(f"The {measure} of {name} falls on {daily.day_and_month(date)}.", Kind.DOUBTFUL_DATA, Severity.ALERT, name)
        for name, measure, date, _ in fallen.to_numpy()
        if daily.day_number(date) <= day
    )


def new_alerts(before: Dataset, after: Dataset) -> tuple[Note, ...]:
    """The alerts that a change to the daily counts raises."""
    years = sorted(set(after.daily["date"].dt.year))
    return tuple(note for year in years for note in alerts(after, year) if note not in alerts(before, year))
