"""What a table, chart or export says about where its numbers came from."""

from forecast_core.dataset import Dataset
from forecast_core.result import Forecast
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings, as_text, changed
from forecast_core.version import __version__

_MAIN = ("year", "method", "window", "correction", "overrides", "what_if")


def data_label(dataset: Dataset) -> str:
    return f"SIMULATED DATA ({dataset.name})" if dataset.simulated else dataset.name


def made_with(settings: Settings) -> str:
    """Mixed window, Average correction."""
    correction = "no" if settings.correction == "none" else CORRECTIONS[str(settings.correction)]
    return f"{WINDOWS[str(settings.window)]} window, {correction} correction"


def how(result: Forecast) -> str:
    return f"{result.method.label} method, {made_with(result.settings)}"


def other_settings(settings: Settings) -> list[str]:
    """Those that are not defaults, and that neither `how` nor a note gives."""
    return [f"{name} {as_text(value)}" for name, value in changed(settings).items() if name not in _MAIN]


def stamp(source: Forecast | Dataset) -> str:
    """One line: the data, every setting that is not a default, and the version."""
    if isinstance(source, Dataset):
        return f"{data_label(source)} · Runcast {__version__}"
    rest = other_settings(source.settings)
    return " · ".join(
        [data_label(source.dataset), f"{source.year}, {how(source)}", *source.alerts, *rest, f"Runcast {__version__}"]
    )
