"""What `DATA` can be: `simulated`, `bristol-bay` or one saved forecast, and files, alone or on top of those."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from forecast_core.data.dataset import Dataset
from forecast_core.data.season import merge, names
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note, Severity, as_notes
from forecast_core.reading import bristol_bay, download
from forecast_core.reading.daily.files import holds_daily_counts, read_counts
from forecast_core.reading.files import File, read
from forecast_core.reading.recognise import grids
from forecast_core.reading.recognise.limits import Budget
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.report_data import DATASETS
from forecast_core.reading.simulate import simulate
from forecast_core.storage.archive import Contents, is_archive, unpack

SIMULATED, BRISTOL_BAY = "simulated", "bristol-bay"
BUILT_IN = {SIMULATED: "Simulated bay", BRISTOL_BAY: bristol_bay.NAME} | {
    key: label for key, (label, _) in DATASETS.items()
}


def load(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Dataset:
    """One data set from any number of files. They may follow a built-in name or a saved forecast, and add to it."""
    return open_data(*data, answers=answers).dataset


def open_data(*data: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Contents:
    """As `load`, with the settings and results as issued if `data` is a saved forecast and nothing more."""
    if not data:
        raise InputError(f"Name the data: {', '.join(BUILT_IN)}, or files.")
    first, *others = data
    for later in others:
        if later in BUILT_IN or is_archive(str(later)):
            raise InputError(f"{later} is a whole data set. Name only one, and put it before any files to add to it.")
    if first in BUILT_IN:
        base = Contents(built_in(str(first)))
    elif is_archive(str(first)):
        base = open_files(_files_at([first]))
    else:
        return open_files(_files_at(data), answers)
    return Contents(_with_files(base.dataset, _files_at(others), answers)) if others else base


def open_files(files: Sequence[File], answers: Mapping[str, str] | None = None) -> Contents:
    files = [file._replace(name=_printable(file.name)) for file in files]
    saved = [file for file in files if is_archive(file.name)]
    if saved and len(files) > 1:
        raise InputError(f"{saved[0].name} holds a whole data set, so open it by itself.")
    return unpack(saved[0]) if saved else Contents(read(files, answers))


def _files_at(paths: Iterable[str | PathLike[str]]) -> list[File]:
    files = (File.at(Path(path)) for path in paths)
    return [file._replace(name=_printable(file.name)) for file in files]


def _with_files(dataset: Dataset, files: Sequence[File], answers: Mapping[str, str] | None) -> Dataset:
    """As the dashboard adds a season. What it would ask about becomes a note or a warning."""
    new = read(files, answers)
    if len(new.daily):  # read again, since their names must be matched to this data set's
        days = read_counts([file for file in files if _is_daily(file)], dataset)
        new = new.with_daily(days.rows)
        new = replace(new, warnings=(*new.warnings, *(note for note in days.notes if note.severity > Severity.INFO)))
    unknown = names.unknown_names(dataset, new)
    matched = {key: name for key, known in unknown.items() if (name := names.likely(key[1], known))}
    addition = merge.add(dataset, names.renamed(new, matched), new)
    remarks = [f"'{given}' is taken to be {name}." for (_, given), name in matched.items()]
    remarks += [addition.sentence] if len(new.to_long()) else []
    remarks += [f"This adds {len(new.daily)} daily counts."] if len(new.daily) else []
    notes = [Note(f"{new.name}: {text}", Kind.EDITED, subject=new.name) for text in remarks]
    merged = addition.dataset
    # The first caution on simulated data points to the dashboard's upload form, and they are labelled in any case.
    cautions = addition.cautions[1:] if dataset.simulated else addition.cautions
    warnings = dict.fromkeys([*merged.warnings, *as_notes(cautions, Severity.WARNING)])
    return replace(merged, notes=(*merged.notes, *new.notes, *notes), warnings=tuple(warnings))


def _is_daily(file: File) -> bool:
    return holds_daily_counts(grids.sheets(file.name, file.content, Budget(), NoteCollector()))


def _printable(name: str) -> str:
    """A file's name need not be UTF-8, and it goes on to name a data set, and perhaps a stock."""
    return re.sub("[\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)


def files_behind(data: Sequence[str]) -> list[Path]:
    """The files that opening `data` reads."""
    downloaded = download.folder().glob("*") if BRISTOL_BAY in data else ()
    return [*downloaded, *(Path(name) for name in data if name not in BUILT_IN)]


def built_in(name: str) -> Dataset:
    if name in DATASETS:
        return DATASETS[name][1]()
    return simulate() if name == SIMULATED else bristol_bay.assemble(download.stored())


def default_name() -> str:
    return BRISTOL_BAY if download.is_stored() else SIMULATED
