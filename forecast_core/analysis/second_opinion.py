"""The earlier import path of `comparison.second_opinion`."""

from forecast_core.analysis.comparison.second_opinion import second_opinion

__all__ = ["second_opinion"]
