"""A report's printed figures beside the same figures recomputed from its other tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.display.table import Table

_SLACK = 1e-9  # several printed averages end in exactly .5


class Check(NamedTuple):
    label: str
    values: pd.DataFrame  # by figure: printed, recomputed, agrees


def check(
    label: str, printed: pd.Series | Mapping[str, Any], recomputed: Any, within: Any = 0.0, share: float = 0.0
) -> Check:
    """`recomputed` is a Series with the same labels, or values in the same order.

    The two agree within a distance, or a share of the printed figure, that the report's rounding explains.
    """
    printed = pd.Series(printed, dtype=float)
    ours = recomputed.reindex(printed.index) if isinstance(recomputed, pd.Series) else np.ravel(recomputed)
    values = pd.DataFrame({"printed": printed, "recomputed": ours}, dtype=float)
    values["agrees"] = (values["recomputed"] - printed).abs() <= np.add(within, share * printed.abs()) + _SLACK
    values.index = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in values.index]
    return Check(label, values.dropna(subset="printed"))


def tally(checks: Sequence[Check]) -> str:
    agrees = pd.concat([compared.values["agrees"] for compared in checks])
    return f"{agrees.sum():,} of {len(agrees):,} printed figures can be recomputed, allowing for rounded inputs."


def checks_table(checks: Sequence[Check]) -> Table:
    """One row for each check, and under it one for each figure that disagrees."""
    rows: list[tuple[str, str, float, float]] = []
    indented = []
    for label, values in checks:
        rows.append((label, f"{values['agrees'].sum()} of {len(values)}", np.nan, np.nan))
        for name, printed, recomputed, _ in values[~values["agrees"]].itertuples():
            indented.append(len(rows))
            rows.append((name[:1].upper() + name[1:].replace("_", " "), "No", printed, recomputed))
    frame = pd.DataFrame(rows, columns=["Figures", "Agree", "Printed", "Recomputed"])
    note = "From the printed inputs, in the report's units. Only the figures that disagree are listed one by one."
    return Table("Every check", frame, dict.fromkeys(frame.columns[2:], "precise"), note, indented=tuple(indented))


def beside(
    title: str,
    rows: Mapping[str, tuple[float, float]],
    kind: str,
    strong: tuple[int, ...] = (),
    note: str = "",
    unit: float = 1,
) -> Table:
    """`rows` maps a figure's name to its printed and recomputed values, counted in `unit`."""
    cells = [(name, printed * unit, ours * unit) for name, (printed, ours) in rows.items()]
    frame = pd.DataFrame(cells, columns=["Figure", "Printed", "Recomputed"])
    return Table(title, frame, dict.fromkeys(frame.columns[1:], kind), note, strong)
