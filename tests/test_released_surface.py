"""What release 0.1.0 (commit 0076a4b) offered must keep working. `released_surface.json` was written by it."""

import importlib
import json
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
import streamlit as st
import typer.main
from streamlit.testing.v1 import AppTest

import forecast_core
from forecast_core import Dataset, Forecast, InputError, Settings, cli, forecast, load
from forecast_core.models import MODELS
from forecast_core.models.methods import METHODS
from tests.support import ROOT, runcast

RELEASED = json.loads((ROOT / "tests" / "released_surface.json").read_text())
COLUMNS = ["stock", "age", "year", "unadjusted", "forecast", "lower", "upper", "actual"]
ADDRESSES = "home forecast rivers hindcasts productivity what_if briefing data models state_space reports glossary"
IMPORTS = {
    "settings": "Settings Override WhatIf",
    "dataset": "Dataset Stock",
    "errors": "InputError",
    "pipeline": "forecast",
    "result": "Forecast",
    "panel": "Panel",
    "arrays": "earlier_mean earlier_sum lagged",
    "progress": "report",
    "models": "FAMILIES MODELS",
    "models.base": "Model Prediction",
    "models.linear": "log regression",
    "models.lines": "Line",
    "models.averages": "Typical",
    "cli": "main",
}


def test_the_python_api():
    assert {"Dataset", "Forecast", "InputError", "Settings", "__version__", "forecast", "load"} <= {
        *forecast_core.__all__
    }
    dataset = load("simulated", answers=None)
    again = Dataset.from_long(table=dataset.to_long(), name="again")
    assert (again.name, again.simulated, again.notes, again.warnings) == ("again", True, (), ())
    result = forecast(dataset=dataset, settings=Settings(year=2020, window="all"))
    assert isinstance(result, Forecast) and result.lower < result.total < result.upper
    assert (result.year, result.dataset, result.settings.window) == (2020, dataset, "all")
    assert result.notes and all(isinstance(note, str) for note in (*result.notes, *dataset.notes))
    assert list(result.table) == list(result.hindcasts) == COLUMNS
    named = {"stock", "age", "year", "model", "predictor", "point", "spread", "n", "p", "weight", "status", "reasons"}
    assert named <= set(result.predictions)
    with pytest.raises(InputError):
        Settings(window="sideways")


def test_every_setting_keeps_its_name_and_default():
    defaults = {name: getattr(Settings(), name) for name in RELEASED["settings"]}
    assert json.loads(json.dumps(defaults)) == RELEASED["settings"]


def test_every_method_and_model_keeps_its_name():
    assert set(RELEASED["methods"]) <= set(METHODS)
    assert set(RELEASED["models"]) <= set(MODELS)


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag(command):
    parameters = typer.main.get_command(cli.app).commands[command].params
    assert set(RELEASED["flags"][command]) <= {flag for parameter in parameters for flag in parameter.opts}


@pytest.mark.parametrize("data", ["simulated", "chignik", "southeast-pink"])
def test_the_built_in_data_and_the_csv_columns(data):
    assert list(runcast("forecast", data, "--format", "csv").frame) == COLUMNS


def test_every_page_address():
    with (
        mock.patch.object(st, "navigation", side_effect=lambda *_, **__: st.stop()),
        mock.patch.object(st, "Page") as page,
    ):
        AppTest.from_file(str(ROOT / "app.py"), default_timeout=60).run()
    addresses = {
        call.kwargs.get("url_path") or str(call.args[0]).rpartition("/")[2].removesuffix(".py")
        for call in page.call_args_list
    }
    assert set(ADDRESSES.split()) <= addresses


@pytest.mark.parametrize("module", IMPORTS)
def test_released_imports(module):
    imported = importlib.import_module(f"forecast_core.{module}")
    assert [name for name in IMPORTS[module].split() if not hasattr(imported, name)] == []


def test_moved_modules_are_attributes_of_the_package_in_a_new_program():
    code = "import forecast_core as f; assert f.pipeline.forecast is f.forecast and f.dataset.Dataset is f.Dataset"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_a_model_written_from_the_released_guide(simulated, monkeypatch):
    from forecast_core.panel import Panel

    from forecast_core.models.base import Model, Prediction
    from forecast_core.models.linear import log, regression

    def siblings_and_smolts(panel: Panel, settings: Settings) -> Prediction:
        assert panel.history.series("spawners", "all", 1).shape == panel.spawners[:, 0].shape
        terms = [log(panel.siblings), log(panel.smolts)]
        return regression(log(panel.returns), terms, predictor=panel.siblings, logged=True)[0]

    model = Model(
        "sibling-smolt",
        "Sibling and smolt",
        "A regression.",
        siblings_and_smolts,
        needs=("ages", "smolts"),
        predictor="Younger siblings",
    )
    monkeypatch.setitem(MODELS, model.name, model)
    used = forecast(simulated, Settings(method=model.name)).predictions.query("status == 'used'")
    assert np.isfinite(used.loc[used["model"] == model.name, "point"]).sum() > 100
