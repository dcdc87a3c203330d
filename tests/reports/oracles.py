"""Holds a report's checks, as the Reports page shows them, to a table of independently recomputed values."""

from typing import NamedTuple

import pytest

from forecast_core.cache import cached
from forecast_core.reports import REPORTS


class Row(NamedTuple):
    check: str
    count: int
    within: float | str = 0  # a distance, or a percentage of the printed figure
    misprints: dict | None = None  # figure: the value that its inputs give, or None if it is only known to be off
    misprints_within: float = 0


def each_of(rows):
    return pytest.mark.parametrize("row", rows, ids=lambda row: row.check)


@cached
def checks(report):
    return dict(REPORTS[report].checks())


def start(report):
    return {name: sheet.start.copy() for name, sheet in REPORTS[report].worksheet.sheets.items()}


def assert_row(report, row):
    values, misprints = checks(report)[row.check], row.misprints or {}
    assert len(values) == row.count
    assert set(values.index[~values["agrees"]]) == set(misprints)
    for name, printed, recomputed, _ in values.itertuples():
        if name not in misprints:
            within = abs(printed) * float(row.within[:-1]) / 100 if isinstance(row.within, str) else row.within
            assert recomputed == pytest.approx(printed, abs=within + 1e-9), name
        elif misprints[name] is not None:
            assert recomputed == pytest.approx(misprints[name], abs=row.misprints_within + 1e-9), name
