"""The `runcast` command."""

from forecast_core.cli.application import app, main

__all__ = ["app", "main"]
