"""The pinned forecast: its settings are kept in the address, so a link brings the comparison too."""

import json
from dataclasses import replace

from forecast_core import settings
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from pages.state import address
from pages.state.view import View


def hold(view: View) -> None:
    address.put("pin", json.dumps(settings.changed(view.settings), separators=(",", ":")))


def release() -> None:
    address.put("pin", None)


def pinned(view: View) -> Forecast | None:
    """None if nothing is pinned, or if what the address says is pinned cannot be forecast."""
    try:
        return replace(view, settings=settings.Settings(**json.loads(address.choices()["pin"]))).forecast()
    except (KeyError, TypeError, ValueError, RecursionError, InputError):
        return None
