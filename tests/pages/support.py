"""Run a page inside app.py, with no browser."""

import runpy
from contextlib import contextmanager
from functools import partial
from unittest import mock

import streamlit as st
from streamlit.testing.v1 import AppTest

from forecast_core.storage import store
from pages.state import warm
from pages.widgets import controls
from tests.support import ROOT


def stored(dataset):
    """The key under which an address finds this data set."""
    return store.create(dataset).address


def _opened(label, key):
    fold = st.container()
    return mock.MagicMock(
        open=True, __enter__=lambda _: fold.__enter__(), __exit__=lambda _, *raised: fold.__exit__(*raised)
    )


@contextmanager
def showing(page):
    """Within this, the app shows `page` with every fold open."""
    # AppTest's own switch_page would run the page without app.py, and so without the sidebar and the address.
    chosen = mock.Mock(url_path=page, run=partial(runpy.run_path, str(ROOT / "pages" / f"{page}.py")))
    with (
        mock.patch.object(controls, "folded", _opened),
        mock.patch.object(warm, "prepare_next"),
        # Runcast has no custom components, and searching every installed package for them doubles the time of a run.
        mock.patch("streamlit.components.v2.component_manager.BidiComponentManager.discover_and_register_components"),
        mock.patch.object(st, "navigation", return_value=chosen),
    ):
        yield


def visit(page, **choices):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.query_params.update(choices)
    with showing(page):
        return app.run()


def html_of(app):
    return " ".join(each.proto.body for each in app.get("html") if not each.proto.body.startswith("<style"))
