"""Helpers shared by the tests."""

import contextlib
import io
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pandas as pd
import pytest

from forecast_core import Dataset, cli
from forecast_core.data.dataset import COLUMNS
from forecast_core.models.methods import METHODS
from forecast_core.reading import download

ROOT = Path(__file__).resolve().parents[1]
FETCHED = download.folder()  # found before any test points RUNCAST_HOME elsewhere
QUICK_METHODS = [name for name, method in METHODS.items() if not method.slow]


def unavailable(reason):
    """For a missing tool: skip on a developer's machine, but fail in CI, which installs every tool."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared(*parts):
    """Other people's files, which are kept beside the project and never in it."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        pytest.skip(f"../shared/{'/'.join(parts)} is not beside this checkout")
    return path


def bristol_bay_files():
    """The folder of real Bristol Bay files: the one beside the project, or the one that `runcast fetch` made."""
    for folder in (ROOT.parent / "shared" / "public-data", FETCHED):
        if all((folder / source.file).is_file() for source in download.registry()):
            return folder
    pytest.skip("the Bristol Bay files are neither in ../shared nor fetched: run `runcast fetch`")


def dataset_of(rows, name="invented"):
    """From rows (stock, measure, year, age, value)."""
    return Dataset.from_long(pd.DataFrame(rows, columns=COLUMNS), name)


def series(stock, age, first_year, values, measure="return"):
    return [(stock, measure, first_year + index, age, value) for index, value in enumerate(values)]


def only_rows(dataset, rows):
    """The data set with only these rows of its counts."""
    return replace(dataset, counts=dataset.counts[rows].reset_index(drop=True))


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def frame(self):
        return pd.read_csv(io.StringIO(self.out), dtype={"age": str, "stock": str})


def runcast(*args):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["runcast", *map(str, args)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        cli.main()
    return Outcome(ended.value.code, out.getvalue(), err.getvalue())
