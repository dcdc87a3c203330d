"""Where to put the labels of a chart's markers, so that they cover as little as they can."""

import numpy as np

from forecast_core.stats.arrays import Array

# Plotly's text positions, in order of preference, each with its direction from the marker.
_POSITIONS = {
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top center": (0, 1),
    "bottom center": (0, -1),
    "top right": (1, 1),
    "bottom right": (1, -1),
    "top left": (-1, 1),
    "bottom left": (-1, -1),
}
_PASSES = 4


def text_positions(centres: Array, radii: Array, sizes: Array, frame: tuple[float, float]) -> list[str]:
    """All in pixels: `centres` and the labels' `sizes` are [marker, x or y], within a `frame` of (width, height)."""
    directions = np.array(list(_POSITIONS.values()))
    gaps = (radii[:, None, None] + 2) * directions / np.hypot(*directions.T)[:, None] ** 0.5
    middles = centres[:, None] + gaps + directions * sizes[:, None] / 2
    boxes = np.concatenate([middles - sizes[:, None] / 2, middles + sizes[:, None] / 2], axis=-1)
    markers = np.hstack([centres - 0.9 * radii[:, None], centres + 0.9 * radii[:, None]])
    outside = sizes.prod(axis=1)[:, None] - _shared_area(boxes, np.array([[0, 0, *frame]]))
    fixed_cost = np.round(2 * outside + _shared_area(boxes, markers))
    chosen, every = fixed_cost.argmin(axis=1), np.arange(len(centres))
    for index in np.tile(every, _PASSES):
        others = boxes[every, chosen][every != index]
        chosen[index] = np.argmin(fixed_cost[index] + 2 * _shared_area(boxes[index], others))
    return [list(_POSITIONS)[each] for each in chosen]


def _shared_area(boxes: Array, others: Array) -> Array:
    """How much of each box [..., (left, bottom, right, top)] the others cover."""
    low, high = np.maximum(boxes[..., None, :2], others[:, :2]), np.minimum(boxes[..., None, 2:], others[:, 2:])
    return np.asarray(np.maximum(high - low, 0).prod(axis=-1).sum(axis=-1))
