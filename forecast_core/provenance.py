"""What a table, chart or export says about where its numbers came from."""

from forecast_core.dataset import Dataset
from forecast_core.result import Forecast
from forecast_core.settings import CORRECTIONS, WINDOWS, as_text, changed
from forecast_core.version import __version__

_MAIN = ("year", "method", "window", "correction", "overrides", "what_if")


def data_label(dataset: Dataset) -> str:
    return f"SIMULATED DATA ({dataset.name})" if dataset.simulated else dataset.name


def how(result: Forecast) -> str:
    """ADF&G 1991 method, Mixed window, Average correction."""
    window, correction = WINDOWS[str(result.settings.window)], CORRECTIONS[str(result.settings.correction)]
    return f"{result.method.label} method, {window} window, {'no' if correction == 'None' else correction} correction"


def stamp(source: Forecast | Dataset) -> str:
    """One line: the data, every setting that is not a default, and the version."""
    if isinstance(source, Dataset):
        return f"{data_label(source)} · Runcast {__version__}"
    rest = [f"{name} {as_text(value)}" for name, value in changed(source.settings).items() if name not in _MAIN]
    return " · ".join(
        [data_label(source.dataset), f"{source.year}, {how(source)}", *source.alerts, *rest, f"Runcast {__version__}"]
    )
