"""The earlier import path of `comparison.standings`."""

from forecast_core.analysis.comparison.standings import Standings, groundwork, standings

__all__ = ["Standings", "groundwork", "standings"]
