"""Every page gives an answer or a plain reason on every kind of data, with every fold open."""

import re
from unittest import mock

import pytest

from forecast_core import Settings, forecast, load
from forecast_core.export import briefing
from forecast_core.export.formats import FORMATS
from tests.pages.support import html_of, stored, visit
from tests.support import ROOT, dataset_of, series, shared

# The Glossary and Reports pages do not depend on the loaded data.
PAGES = sorted({path.stem for path in (ROOT / "pages").glob("[a-z]*.py")} - {"glossary", "reports"})
# The values of tabs and toggles, other than those on which a page opens.
TOGGLES = [
    *(("forecast", {"show": part}) for part in ("harvest", "odds", "misses", "methods")),
    ("forecast", {"chart": "map"}),
    *(("harvest", {"view": part}) for part in ("rivers", "record")),
    *(("hindcasts", {"record": part}) for part in ("corrections", "ranges", "odds", "tables")),
    *(("in_season", {"section": part}) for part in ("add", "record")),
    *(("productivity", {"plot": chart}) for chart in ("scatter", "link")),
    *(("goals", {"show": part}) for part in ("above", "season", "proposal", "rivers")),
    ("rivers", {"part": "history"}),
    ("briefing", {"changing": "yes"}),
    ("what_if", {"pin": "{}", "correction": "linear"}),
]
AWKWARD = {
    "all zeros": series("A", "1.2", 2000, [0] * 12) + [("A", "goal_lower", None, "all", 0)],
    "three years": series("A", "all", 2000, [5, 9, 4]) + [("A", "goal_lower", None, "all", 100)],
    "one goal of two": series("A", "4", 2000, range(50, 70))
    + series("B", "4", 2012, [9] * 5)
    + [("A", "goal_upper", None, "all", 30)],
}
REAL = {  # the file, and the answers to the reader's questions
    "ages, spawners and smolts": ("KE_BRTB_ADJ.csv", None),
    "covariates and no ages": ("var2025_final.csv", {"returns": "SEAKCatch"}),
    "several stocks with gaps": ("FRASER_Production Data_Detailed Format_5_Summer_Stocks.csv", None),
    "ocean ages alone": ("Chignik Early_Run2019fx.csv", None),
}


def dataset_named(kind):
    if kind in AWKWARD:
        return dataset_of(AWKWARD[kind])
    file, answers = REAL[kind]
    return load(shared("formats", file), answers=answers)


def faults_in(html):
    """Missing numbers, and jargon. An abbreviation may follow its plain words in brackets, or stand in a tooltip."""
    jargon = re.findall(r"(?<![(\w])(?:MAD|MAE|Drifting)\b.{0,40}", re.sub("<[^>]*>", " ", html))
    words = re.split(r"[\s,<>]", html.replace(">None<", "><"))  # a cell may name the correction None
    return [*jargon, *{"nan", "nan%", "inf", "inf%", "None"} & set(words)]


def check_views(dataset, views, methods):
    """The views take the methods in turn."""
    key = stored(dataset)
    for index, (page, toggles) in enumerate(views):
        app = visit(page, data=key, method=methods[index % len(methods)], **toggles)
        assert app.session_state["view"].dataset == dataset
        assert not app.exception and not app.error, (page, toggles)
        assert "rc-headline" in html_of(app) or app.warning or app.info, (page, toggles)
        assert not faults_in(html_of(app)), (page, toggles)


@pytest.mark.parametrize(
    ("kind", "methods"),
    [
        ("all zeros", ["adfg", "ensemble"]),
        ("three years", ["ensemble", "adfg"]),
        ("one goal of two", ["adfg", "ensemble"]),
        ("ages, spawners and smolts", ["ensemble", "adfg"]),
        ("covariates and no ages", ["adfg", "ensemble"]),
    ],
)
def test_every_page(kind, methods):
    check_views(dataset_named(kind), [(page, {}) for page in PAGES], methods)


def test_every_toggle_and_slide(simulated):
    slides = [("briefing", {"screen": slide.key}) for slide in briefing.slides(forecast(simulated))[1:]]
    check_views(simulated, [*TOGGLES, *slides], ["adfg", "ensemble"])


@pytest.mark.parametrize("method", ["adfg", "ensemble"])
@pytest.mark.parametrize("kind", [*REAL, "three years", "one goal of two"])
def test_every_slide_and_table_is_built(kind, method):
    """The briefing file holds much of what lies behind the pages' tabs, and costs about as much as one page."""
    html = FORMATS["html"].build(forecast(dataset_named(kind), Settings(method=method))).decode()
    words = re.sub(r"<(script|style)\b.*?</\1>", "", html, flags=re.DOTALL)
    assert "<table" in words and not faults_in(words)


def test_no_page_starts_slow_work(simulated):
    with mock.patch("numpyro.infer.MCMC") as sampler, mock.patch("statsmodels.tsa.arima.model.ARIMA") as arima:
        check_views(simulated, [(page, {}) for page in PAGES], ["arima"])
        check_views(simulated, [("forecast", {}), ("models", {}), ("state_space", {})], ["state-space"])
    assert not sampler.called and not arima.called
