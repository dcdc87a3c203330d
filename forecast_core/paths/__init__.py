"""Where Runcast's own files and the user's data live."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def bundled(*parts: str) -> Path:
    """A file shipped with Runcast: beside the package in a checkout, inside it in a wheel."""
    root = inside if (inside := _PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
    return root.joinpath(*parts)


def home() -> Path:
    """The folder for downloads and saved data: `RUNCAST_HOME`, or the user's data folder."""
    if chosen := os.environ.get("RUNCAST_HOME"):
        return Path(os.path.expanduser(chosen))
    from platformdirs import user_data_path

    return user_data_path("runcast", appauthor=False)
