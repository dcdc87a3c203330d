"""Sentences, exhibits, exports and pages format results. They read no raw array, run no forecast and score nothing."""

import ast

import pytest

from tests.support import ROOT

RAW_ARRAYS = {"sums", "cells", "unadjusted_cells", "inputs", "hierarchy", "combined", "members", "distribution"}
COMPUTING = ("forecast_core.engine.pipeline", "forecast_core.engine.stages", "forecast_core.stats.scoring")
PATTERNS = (
    "forecast_core/topics/*/sentences.py",
    "forecast_core/topics/*/exhibits.py",
    "forecast_core/export/*.py",
    "pages/*.py",
)
FILES = sorted(path for pattern in PATTERNS for path in ROOT.glob(pattern))


def faults(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and node.attr in RAW_ARRAYS and ast.unparse(node.value) != "row":
            yield ast.unparse(node)
        if isinstance(node, ast.ImportFrom):
            yield from (name for each in node.names if (name := f"{node.module}.{each.name}").startswith(COMPUTING))


def test_no_file_computes():
    found = {str(path.relative_to(ROOT)): list(faults(path.read_text("utf-8"))) for path in FILES}
    assert {path: each for path, each in found.items() if each} == {}


@pytest.mark.parametrize("source", ["result.sums.forecast[-1]", "from forecast_core.engine import pipeline"])
def test_the_check_finds_computing(source):
    assert len(list(faults(source))) == 1
