"""The outline of the land around a map's places, from the file that is shipped with Runcast."""

from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.paths import bundled
from forecast_core.stats.arrays import Array

FILE = bundled("data", "coast", "land.csv")


class Bounds(NamedTuple):
    """The edges of a map, in degrees."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, other: "Bounds") -> bool:
        return (
            self.west <= other.west
            and other.east <= self.east
            and self.south <= other.south <= other.north <= self.north
        )


COVERED = Bounds(-168, 54, -146, 63)


def clipped(ring: Array, bounds: Bounds) -> Array:
    """A ring [point, longitude or latitude], with what lies outside pressed onto the edge. Empty if all of it does."""
    pressed = np.clip(ring, bounds[:2], bounds[2:])
    if not (pressed == ring).all(axis=1).any():
        return ring[:0]
    along_an_edge = ((pressed[:-2] == pressed[1:-1]) & (pressed[1:-1] == pressed[2:]) & (pressed != ring)[1:-1]).any(
        axis=1
    )
    at_a_corner = (pressed != ring).all(axis=1) & (pressed != np.roll(pressed, 1, axis=0)).any(axis=1)
    return np.asarray(pressed[np.concatenate([[True], ~along_an_edge, [True]]) | at_a_corner])


@cached
def land(bounds: Bounds) -> Array:
    """The coast as [point, longitude or latitude], with NaN after every ring. Empty unless the file covers it."""
    parts = [np.empty((0, 2))]
    if COVERED.holds(bounds):
        # A map shows more than its bounds where its frame is wider or taller than they are.
        across, up = bounds.east - bounds.west, (bounds.north - bounds.south) / 2
        wider = Bounds(bounds.west - across, bounds.south - up, bounds.east + across, bounds.north + up)
        table = np.loadtxt(FILE, delimiter=",", skiprows=1)
        for ring in np.split(table[:, 1:], np.flatnonzero(np.diff(table[:, 0])) + 1):
            if len(inside := clipped(ring, wider)):
                parts += [inside, np.full((1, 2), np.nan)]
    return np.vstack(parts)
