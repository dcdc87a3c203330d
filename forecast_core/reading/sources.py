"""What `DATA` can be: `simulated`, `bristol-bay`, or files."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from forecast_core.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading import bristol_bay, download
from forecast_core.reading.files import File, read
from forecast_core.reading.report_data import DATASETS
from forecast_core.reading.simulate import simulate

SIMULATED, BRISTOL_BAY = "simulated", "bristol-bay"
BUILT_IN = {SIMULATED: "Simulated bay", BRISTOL_BAY: bristol_bay.NAME} | {
    key: label for key, (label, _) in DATASETS.items()
}


def load(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Dataset:
    """A built-in data set by name, or one data set from any number of files."""
    if not data:
        raise InputError(f"Name the data: {', '.join(BUILT_IN)}, or files.")
    if len(data) == 1 and data[0] in BUILT_IN:
        return built_in(str(data[0]))
    return read([File.at(Path(path)) for path in data], answers)


def built_in(name: str) -> Dataset:
    if name in DATASETS:
        return DATASETS[name][1]()
    return simulate() if name == SIMULATED else bristol_bay.assemble(download.stored())


def default_name() -> str:
    return BRISTOL_BAY if download.is_stored() else SIMULATED
