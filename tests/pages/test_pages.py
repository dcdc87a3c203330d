"""Every real file gives a forecast or a plain reason on every page, with every fold open."""

import runpy
from functools import partial
from unittest import mock

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from forecast_core import load
from forecast_core.storage import archive, store
from pages.common import controls, warm
from tests.support import ROOT, dataset_of, series, shared

ANSWERS = {"var2025_final.csv": {"returns": "SEAKCatch"}, "SEAK": {"returns": "B"}}
FILES = sorted(
    path.name for path in (ROOT.parent / "shared" / "formats").glob("*") if path.stem not in ("README", "expected")
)
VIEWS = [
    *(("forecast", {"show": part}) for part in ("run", "harvest", "odds", "misses", "methods")),
    *(("briefing", {"screen": screen}) for screen in ("rivers", "harvest", "record", "ocean", "risks")),
    *(("hindcasts", {"record": part}) for part in ("windows", "corrections", "ranges", "tables")),
    ("rivers", {"part": "history"}),
    ("what_if", {"pin": "{}", "correction": "linear"}),
    *((page, {}) for page in ("rivers", "hindcasts", "productivity", "models", "state_space", "data")),
]
AWKWARD = {
    "all zeros": series("A", "1.2", 2000, [0] * 12) + [("A", "goal_lower", None, "all", 0)],
    "three years": series("A", "all", 2000, [5, 9, 4]) + [("A", "goal_lower", None, "all", 100)],
    "one goal of two": series("A", "4", 2000, range(50, 70))
    + series("B", "4", 2012, [9] * 5)
    + [("A", "goal_upper", None, "all", 30)],
}


def opened(label, key):
    fold = st.container()
    return mock.MagicMock(
        open=True, __enter__=lambda _: fold.__enter__(), __exit__=lambda _, *raised: fold.__exit__(*raised)
    )


def visit_every_page(dataset, **choices):
    store.save(packed := archive.pack(archive.Contents(dataset)))
    for page, own in VIEWS:
        # AppTest's own switch_page would run the page without app.py, and so without the sidebar and the address.
        chosen = mock.Mock(url_path=page, run=partial(runpy.run_path, str(ROOT / "pages" / f"{page}.py")))
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
        app.query_params.update({"data": store.key_of(packed), **choices, **own})
        with (
            mock.patch.object(controls, "folded", opened),
            mock.patch.object(warm, "once"),
            mock.patch.object(st, "navigation", return_value=chosen),
        ):
            app.run()
        assert app.session_state["view"].dataset == dataset
        assert not app.exception and not app.error, (page, own)
        words = " ".join(each.proto.body for each in app.get("html") if not each.proto.body.startswith("<style"))
        assert "rc-headline" in words or app.warning or app.info, (page, own)
        assert not {"nan", "nan%", "inf", "inf%", "None"} & set(words.replace("<", " <").replace(",", " ").split()), (
            page,
            own,
        )


@pytest.mark.parametrize("name", FILES or ["any"])
def test_real_files(name):
    answers = next((given for start, given in ANSWERS.items() if name.startswith(start)), None)
    visit_every_page(load(shared("formats", name), answers=answers))


@pytest.mark.parametrize("method", ["state-space", "arima"])
def test_no_page_starts_slow_work(simulated, method):
    with mock.patch("numpyro.infer.MCMC") as sampler, mock.patch("statsmodels.tsa.arima.model.ARIMA") as arima:
        visit_every_page(simulated, method=method)
    assert not sampler.called and not arima.called


@pytest.mark.parametrize("method", ["adfg", "ensemble"])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data(case, method):
    visit_every_page(dataset_of(AWKWARD[case]), method=method)
