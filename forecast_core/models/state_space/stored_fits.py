"""Fits kept on disk, so that a briefing can be prepared. A cache that fails costs time and nothing else."""

from __future__ import annotations

import io
import os
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

import numpy as np

from forecast_core.models.state_space.posterior import Posterior
from forecast_core.paths import atomic, home

FORMAT = 1
MAX_BYTES = 200_000_000
_MAX_UNSAVED = 200
_unsaved: dict[Path, Posterior] = {}  # what the disk would not take: a page must still find it after its button


def path_of(key: str) -> Path:
    return home() / "state-space" / f"{key}.npz"


def read(path: Path) -> Posterior | None:
    """None for a file that is missing, damaged or of another format."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            if stored["format"] != FORMAT:
                return _unsaved.get(path)
            return Posterior(**{field.name: stored[field.name] for field in fields(Posterior)})
    except Exception:  # a damaged archive fails in a dozen ways, and each means the same
        return _unsaved.get(path)


def touch(path: Path) -> None:
    """The fits that were used longest ago are the first to go."""
    with suppress(OSError):
        os.utime(path)


def write(path: Path, posterior: Posterior) -> bool:
    """Whether it reached the disk."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        atomic.clear_stale(path.parent, ".writing-*")  # where release 0.1 drafted a fit
        np.savez(content := io.BytesIO(), format=FORMAT, **vars(posterior))
        atomic.write(path, content.getvalue())
    except OSError:
        _unsaved[path] = posterior
        for oldest in list(_unsaved)[:-_MAX_UNSAVED]:
            del _unsaved[oldest]
        return False
    with suppress(OSError):  # another process may be pruning too
        _prune(path.parent)
    return True


def _prune(folder: Path) -> None:
    size = 0
    for path, status in sorted(((p, p.stat()) for p in folder.glob("*.npz")), key=lambda pair: -pair[1].st_mtime_ns):
        if (size := size + status.st_size) > MAX_BYTES:
            path.unlink()
