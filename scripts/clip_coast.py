"""Make data/coast/land.csv from Natural Earth's outline. data/coast/README.md says how to run it."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from forecast_core.stats.arrays import Array
from forecast_core.topics.run.coast import COVERED, FILE, clipped


def rings(topology: dict) -> list[Array]:
    """Each polygon's outer ring in a TopoJSON file, as [point, longitude or latitude]."""
    scale, translate = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + translate for arc in topology["arcs"]]
    polygons = (polygon for geometry in topology["objects"]["land"]["geometries"] for polygon in geometry["arcs"])
    # A negative index stands for an arc that is walked backwards.
    return [np.vstack([arcs[each] if each >= 0 else arcs[~each][::-1] for each in outer]) for outer, *_ in polygons]


def main(source: Path) -> None:
    kept = [clipped(ring, COVERED) for ring in rings(json.loads(source.read_text("utf-8")))]
    kept = [ring for ring in kept if len(ring)]
    rows = [(number, *point) for number, ring in enumerate(kept) for point in ring]
    table = pd.DataFrame(rows, columns=["ring", "longitude", "latitude"])
    table.to_csv(FILE, index=False, float_format="%.3f", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
