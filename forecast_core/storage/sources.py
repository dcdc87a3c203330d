"""What `DATA` can be: a built-in name, a stored data set or a saved forecast, and files, alone or on top of those."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.season import merge, names
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, Severity, as_notes
from forecast_core.reading import bristol_bay, download
from forecast_core.reading.files import File, read
from forecast_core.reading.report_data import DATASETS
from forecast_core.reading.simulate import simulate
from forecast_core.storage import database, store
from forecast_core.storage.archive import Contents, is_archive, unpack

SIMULATED, BRISTOL_BAY = "simulated", "bristol-bay"
BUILT_IN = {SIMULATED: "Simulated bay", BRISTOL_BAY: bristol_bay.NAME} | {
    key: label for key, (label, _) in DATASETS.items()
}


def load(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Dataset:
    """One data set from any number of files. They may follow a name or a saved forecast, and add to it."""
    return open_data(*data, answers=answers).dataset


def open_data(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Contents:
    """As `load`, with the settings and results as issued if `data` is a saved forecast and nothing more."""
    if not data:
        raise InputError(f"Name the data: {', '.join(BUILT_IN)}, or files.")
    first, *others = data
    for later in others:
        if later in BUILT_IN or is_archive(str(later)) or stored_name(later):
            raise InputError(f"{later} is a whole data set. Name only one, and put it before any files to add to it.")
    if first in BUILT_IN:
        base = Contents(built_in(str(first)))
    elif stored_name(first):
        base = Contents(store.read(str(first)).dataset)
    elif is_archive(str(first)):
        base = open_files(files_at([first]))
    elif isinstance(first, str) and store.NAME.fullmatch(first) and not os.path.lexists(first):
        raise InputError(f"There is no file or data set named {first}. `runcast data list` lists the data sets.")
    else:
        return open_files(files_at(data), answers)
    if not others:
        return base
    files = files_at(others)
    name = f"{base.dataset.name} with {listed([file.name for file in files], 3)}"
    dataset = replace(_with_files(base.dataset, files, answers), name=name)
    last_run = dataset.counts.loc[dataset.counts["measure"] == RETURN, "year"].max()
    has_come = base.issued and last_run >= base.issued.season  # so the saved forecast can now be reviewed
    return Contents(Contents(dataset, base.issued).with_saved_issue() if has_come else dataset)


def stored_name(data: str | PathLike[str]) -> bool:
    """Whether `data` means a stored data set. A file of the same name wins, as it did before there were names."""
    if not isinstance(data, str) or not store.NAME.fullmatch(data) or data in BUILT_IN:
        return False
    return (os.path.isdir(data) or not os.path.exists(data)) and store.status(data) is not None


def all_names(data: Sequence[str]) -> bool:
    """Whether each of `data` is a whole data set, stored or built in."""
    return all(name in BUILT_IN or stored_name(name) for name in data)


def open_files(files: Sequence[File], answers: Mapping[str, str] | None = None) -> Contents:
    files = [file._replace(name=_printable(file.name)) for file in files]
    saved = [file for file in files if is_archive(file.name)]
    if saved and len(files) > 1:
        raise InputError(f"{saved[0].name} holds a whole data set, so open it by itself.")
    return unpack(saved[0]) if saved else Contents(read(files, answers))


def files_at(paths: Iterable[str | PathLike[str]]) -> list[File]:
    files = (File.at(Path(path)) for path in paths)
    return [file._replace(name=_printable(file.name)) for file in files]


class Added(NamedTuple):
    dataset: Dataset
    remarks: tuple[Note, ...]  # how the files were read, and how much they change
    cautions: tuple[str, ...]


def _with_files(dataset: Dataset, files: Sequence[File], answers: Mapping[str, str] | None) -> Dataset:
    """What the dashboard would ask about becomes a note or a warning."""
    merged, remarks, cautions = add_files(dataset, files, answers)
    warnings = dict.fromkeys([*merged.warnings, *as_notes(cautions, Severity.WARNING)])
    return replace(merged, notes=(*merged.notes, *remarks), warnings=tuple(warnings))


def add_files(dataset: Dataset, files: Sequence[File], answers: Mapping[str, str] | None) -> Added:
    """As the dashboard adds a season."""
    new = read(files, answers, onto=dataset)
    unknown = names.unknown_names(dataset, new)
    matched = {key: name for key, known in unknown.items() if (name := names.likely(key[1], known))}
    addition = merge.add(dataset, names.renamed(new, matched), new)
    remarks = [f"'{given}' is taken to be {name}." for (_, given), name in matched.items()]
    remarks += [addition.sentence] if len(new.to_long()) else []
    remarks += [f"This adds {len(new.daily)} daily counts."] if len(new.daily) else []
    notes = [Note(f"{new.name}: {text}", Kind.EDITED, subject=new.name) for text in remarks]
    # The first caution on simulated data points to the dashboard's upload form, and they are labelled in any case.
    cautions = addition.cautions[1:] if dataset.simulated else addition.cautions
    return Added(addition.dataset, (*new.notes, *notes), cautions)


def _printable(name: str) -> str:
    """A file's name need not be UTF-8, and it goes on to name a data set, and perhaps a stock."""
    return re.sub("[\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)


def files_behind(data: Sequence[str]) -> list[Path]:
    """The files that opening `data` may read."""
    downloaded = download.folder().glob("*") if BRISTOL_BAY in data else ()
    return [database.path(), *downloaded, *(Path(name) for name in data if name not in BUILT_IN)]


def built_in(name: str) -> Dataset:
    if name in DATASETS:
        return DATASETS[name][1]()
    return simulate() if name == SIMULATED else bristol_bay.assemble(download.stored())


def default_name() -> str:
    return BRISTOL_BAY if download.is_stored() else SIMULATED
