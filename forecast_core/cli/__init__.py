"""The `runcast` command."""

from forecast_core.cli.commands import app, main

__all__ = ["app", "main"]
