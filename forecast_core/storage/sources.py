"""What `DATA` can be: `simulated`, `bristol-bay`, files, or one saved forecast."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading import bristol_bay, download
from forecast_core.reading.files import File, read
from forecast_core.reading.report_data import DATASETS
from forecast_core.reading.simulate import simulate
from forecast_core.storage.archive import Contents, is_archive, unpack

SIMULATED, BRISTOL_BAY = "simulated", "bristol-bay"
BUILT_IN = {SIMULATED: "Simulated bay", BRISTOL_BAY: bristol_bay.NAME} | {
    key: label for key, (label, _) in DATASETS.items()
}


def load(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Dataset:
    """A built-in data set by name, or one data set from any number of files."""
    return open_data(*data, answers=answers).dataset


def open_data(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Contents:
    """As `load`, with the settings and results as issued if `data` is a saved forecast."""
    if not data:
        raise InputError(f"Name the data: {', '.join(BUILT_IN)}, or files.")
    if len(data) == 1 and data[0] in BUILT_IN:
        return Contents(built_in(str(data[0])))
    return open_files([File.at(Path(path)) for path in data], answers)


def open_files(files: Sequence[File], answers: Mapping[str, str] | None = None) -> Contents:
    files = [file._replace(name=_printable(file.name)) for file in files]
    saved = [file for file in files if is_archive(file.name)]
    if saved and len(files) > 1:
        raise InputError(f"{saved[0].name} holds a whole data set, so open it by itself.")
    return unpack(saved[0]) if saved else Contents(read(files, answers))


def _printable(name: str) -> str:
    """A file's name need not be UTF-8, and it goes on to name a data set, and perhaps a stock."""
    return re.sub("[\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)


def files_behind(data: Sequence[str]) -> list[Path]:
    """The files that opening `data` reads."""
    if len(data) == 1 and data[0] in BUILT_IN:
        return list(download.folder().glob("*")) if data[0] == BRISTOL_BAY else []
    return [Path(each) for each in data]


def built_in(name: str) -> Dataset:
    if name in DATASETS:
        return DATASETS[name][1]()
    return simulate() if name == SIMULATED else bristol_bay.assemble(download.stored())


def default_name() -> str:
    return BRISTOL_BAY if download.is_stored() else SIMULATED
