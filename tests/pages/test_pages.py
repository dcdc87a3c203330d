"""Every real file gives a forecast or a plain reason on every page, with every fold open."""

import re
from unittest import mock

import pytest

from forecast_core import InputError, Settings, forecast, load, progress
from forecast_core.export import briefing
from tests.pages.support import html_of, stored, visit
from tests.support import ROOT, dataset_of, series, shared

ANSWERS = {"var2025_final.csv": {"returns": "SEAKCatch"}, "SEAK": {"returns": "B"}}
FILES = sorted(
    path.name for path in (ROOT.parent / "shared" / "formats").glob("*") if path.stem not in ("README", "expected")
)
VIEWS = [
    *(("forecast", {"show": part}) for part in ("run", "harvest", "odds", "misses", "methods")),
    *(("harvest", {"view": part}) for part in ("odds", "rivers", "record")),
    *(("hindcasts", {"record": part}) for part in ("windows", "corrections", "ranges", "odds", "tables")),
    ("forecast", {"chart": "map"}),
    *(("productivity", {"plot": chart}) for chart in ("scatter", "link")),
    ("rivers", {"part": "history"}),
    ("briefing", {"changing": "yes"}),
    ("what_if", {"pin": "{}", "correction": "linear"}),
    *((page, {}) for page in ("rivers", "in_season", "hindcasts", "productivity", "models", "state_space", "data")),
]
AWKWARD = {
    "all zeros": series("A", "1.2", 2000, [0] * 12) + [("A", "goal_lower", None, "all", 0)],
    "three years": series("A", "all", 2000, [5, 9, 4]) + [("A", "goal_lower", None, "all", 100)],
    "one goal of two": series("A", "4", 2000, range(50, 70))
    + series("B", "4", 2012, [9] * 5)
    + [("A", "goal_upper", None, "all", 30)],
}


def later_slides(dataset, method):
    """Only those that these data have: the address of any other shows the first slide again."""
    try:
        with progress.reporting(progress.refuse):
            screens = briefing.slides(forecast(dataset, Settings(method=method)))
    except (InputError, progress.NotPrepared):
        return []
    return [("briefing", {"screen": screen.key}) for screen in screens[1:]]


def visit_every_page(dataset, method):
    key = stored(dataset)
    for page, own in [*VIEWS, *later_slides(dataset, method)]:
        app = visit(page, data=key, method=method, **own)
        assert app.session_state["view"].dataset == dataset
        assert not app.exception and not app.error, (page, own)
        words = html_of(app)
        # An abbreviation may follow its plain words in brackets, or stand in a tooltip.
        assert not re.findall(r".{0,40}(?<![(\w])(?:MAD|MAE|Drifting)\b", re.sub("<[^>]*>", " ", words)), (page, own)
        assert "rc-headline" in words or app.warning or app.info, (page, own)
        assert not {"nan", "nan%", "inf", "inf%", "None"} & set(words.replace("<", " <").replace(",", " ").split()), (
            page,
            own,
        )


@pytest.mark.parametrize("name", FILES or ["any"])
def test_real_files(name):
    """The Forecast and Models pages run both leading methods on every file. The other pages take them in turn."""
    answers = next((given for start, given in ANSWERS.items() if name.startswith(start)), None)
    visit_every_page(load(shared("formats", name), answers=answers), "ensemble" if FILES.index(name) % 2 else "adfg")


@pytest.mark.parametrize("method", ["state-space", "arima"])
def test_no_page_starts_slow_work(simulated, method):
    with mock.patch("numpyro.infer.MCMC") as sampler, mock.patch("statsmodels.tsa.arima.model.ARIMA") as arima:
        visit_every_page(simulated, method=method)
    assert not sampler.called and not arima.called


@pytest.mark.parametrize("method", ["adfg", "ensemble"])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data(case, method):
    visit_every_page(dataset_of(AWKWARD[case]), method=method)
