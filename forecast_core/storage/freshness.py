"""Whether the data have fallen behind the calendar or the public download, and how to bring them up to date."""

import datetime

from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.history import next_season, whole_history
from forecast_core.notes import Kind, Note, Severity
from forecast_core.reading import download
from forecast_core.reading.report_data import DATASETS
from forecast_core.storage.sources import BRISTOL_BAY

SEASON_END = (9, 30)  # month and day. Most runs are in by then, and the next year's forecasts are being made


def today() -> datetime.date:
    return datetime.date.today()


def update_offer(source: str) -> Note | None:
    """If `source`, the name that the data were opened by, is a download to which there is more to add."""
    if source != BRISTOL_BAY or not (adds := download.update_adds()):
        return None
    return Note(f"An update to the Bristol Bay data adds {adds}.", Kind.OUT_OF_DATE, Severity.WARNING, source)


def season_passed(source: str, dataset: Dataset, chosen_year: int | None) -> Note | None:
    """If the next season that the data allow is already over. A year that was chosen on purpose needs no notice."""
    if chosen_year is not None or dataset.simulated or source in DATASETS or RETURN not in dataset.measures:
        return None
    season, now = next_season(whole_history(dataset)), today()
    last_over = now.year if (now.month, now.day) > SEASON_END else now.year - 1
    if season > last_over:
        return None
    lacking = "its counts" if season == last_over else f"the counts for {season}-{last_over}"
    text = f"The {season} season has already passed. To forecast the next one, add {lacking}."
    return Note(text, Kind.OUT_OF_DATE, Severity.WARNING, dataset.name)
