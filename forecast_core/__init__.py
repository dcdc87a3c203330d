"""Runcast's forecasting core. The names in `__all__` are the public interface; the rest may change."""

from forecast_core import aliases
from forecast_core.data.dataset import Dataset
from forecast_core.data_sets import add_data, create_data, data_history, issue_forecast, restore_data, review_forecast
from forecast_core.engine.pipeline import forecast
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason.table import forecast_in_season
from forecast_core.settings import Settings
from forecast_core.storage.sources import load
from forecast_core.version import __version__

aliases.install()
__getattr__ = aliases.released_module

__all__ = [
    "Dataset",
    "Forecast",
    "InputError",
    "Settings",
    "__version__",
    "forecast",
    "forecast_in_season",
    "load",
    "add_data",
    "create_data",
    "data_history",
    "issue_forecast",
    "restore_data",
    "review_forecast",
]
