"""What a page, table, chart or export says about where its numbers came from."""

from __future__ import annotations

from forecast_core.data.dataset import Dataset
from forecast_core.engine.issued import standing
from forecast_core.engine.result import Forecast
from forecast_core.formatting import level_label
from forecast_core.settings import AFTER_FORECAST, CORRECTIONS, WINDOWS, Settings, as_text, changed
from forecast_core.version import __version__

_SEPARATOR = " · "
_MAIN = ("year", "method", "window", "correction", "overrides", "what_if", "proposal", *AFTER_FORECAST)


class Stamp(str):
    """The data, any details of how the numbers were made, and the version, as one line of text."""

    data: str
    details: tuple[str, ...]
    version = f"Runcast {__version__}"

    def __new__(cls, data: str, *details: str) -> Stamp:
        stamp = super().__new__(cls, _SEPARATOR.join([data, *details, cls.version]))
        stamp.data, stamp.details = data, details
        return stamp

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.data, *self.details

    @property
    def two_lines(self) -> list[str]:
        """The data and version, and then the details, for a narrow chart."""
        return [_SEPARATOR.join([self.data, self.version]), _SEPARATOR.join(self.details)]


def data_label(dataset: Dataset) -> str:
    return f"SIMULATED DATA ({dataset.name})" if dataset.simulated else dataset.name


def made_with(settings: Settings) -> str:
    """The window and the correction in words, such as "Mixed window, Average correction"."""
    correction = "no" if settings.correction == "none" else CORRECTIONS[str(settings.correction)]
    return f"{WINDOWS[str(settings.window)]} window, {correction} correction"


def method_and_choices(result: Forecast) -> str:
    return f"{result.method.label} method, {made_with(result.settings)}"


def other_settings(settings: Settings) -> list[str]:
    """The settings that are not defaults, and that neither `method_and_choices` nor a note gives."""
    return [f"{name} {as_text(value)}" for name, value in changed(settings).items() if name not in _MAIN]


def stamp(source: Forecast | Dataset, with_standing: bool = True) -> str:
    """One line: the data, whether this is the forecast issued, every setting that is not a default, and the version."""
    if isinstance(source, Dataset):
        return data_stamp(source)
    issued = [standing(source).label] if with_standing and standing(source).issue else []
    choices = f"{source.year}, {method_and_choices(source)}"
    return data_stamp(source.dataset, *issued, choices, *source.alerts, *other_settings(source.settings))


def data_stamp(dataset: Dataset, *details: str) -> str:
    return Stamp(data_label(dataset), *details)


def subject(result: Forecast) -> str:
    """The data set and the year. A lone stock is named too, unless the data set's name has it already."""
    label, (first, *others) = data_label(result.dataset), result.dataset.stocks
    if not others and first.name.lower() not in label.lower():
        label = f"{first.name} ({label})"
    return f"{label}, {result.year}"


def subject_line(result: Forecast) -> str:
    """What is forecast, and who issued it, if anyone."""
    return f"{subject(result)} · {standing(result).label}"


def range_label(result: Forecast) -> str:
    return level_label(result.settings.level)
