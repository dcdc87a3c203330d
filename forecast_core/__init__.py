"""Runcast's forecasting core. The names in `__all__` are the public interface; the rest may change."""

from forecast_core.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.pipeline import forecast
from forecast_core.reading.sources import load
from forecast_core.result import Forecast
from forecast_core.settings import Settings
from forecast_core.version import __version__

__all__ = ["Dataset", "Forecast", "InputError", "Settings", "__version__", "forecast", "load"]
