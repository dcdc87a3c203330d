"""The memo's prose and the briefing's slides, on a district whose every number can be worked by hand."""

import re

import pytest

from forecast_core import Settings, forecast
from forecast_core.export import briefing, memo
from forecast_core.topics.run.sentences import correction_in_fish, opening_figures
from tests import exported
from tests.support import dataset_of, series

RIVERS = {"Ash": ("North", 3000, 1000), "Elm": ("North", 1000, 1000), "Oak": ("South", 1500, 500)}


@pytest.fixture(scope="module")
def steady():
    """Each river's run never changes, half of it escapes, and a tenth is intercepted."""
    rows = [("all", "interception_share_of_run", None, "all", 0.1), ("all", "intercepted by: The Cape", None, "all", 1)]
    for name, (district, younger, older) in RIVERS.items():
        rows += [*series(name, "1.2", 2000, [younger] * 22), *series(name, "1.3", 2000, [older] * 22)]
        rows += series(name, "all", 2000, [(younger + older) / 2] * 22, "spawners")
        rows += [(name, f"district: {district}", None, "all", 1), (name, "goal_lower", None, "all", 500)]
    return forecast(dataset_of(rows), Settings(method="mean"))


def test_the_opening_block_divides_the_run(steady):
    figures = {label: value.split(" ")[0] for label, value in opening_figures(steady) if "range" not in label}
    assert figures == {
        "Total run": "8,000",
        "Escapement": "4,000",
        "Inshore catch": "3,200",
        "Intercepted catch (The Cape)": "800",
        "Inshore run": "7,200",
    }
    assert dict(opening_figures(forecast(steady.dataset)))["Surplus over goals"] == "6,500"  # the 1991 method


def test_the_memo_has_its_author_districts_and_figures(steady):
    document = exported.memo(memo.write(steady, author="A. <b>Name</b>", contact="Room 4"))
    paragraphs = [paragraph.text for paragraph in document.paragraphs]
    assert {"Prepared by: A. <b>Name</b>", "Contact: Room 4"} <= set(paragraphs)
    (north,) = (text for text in paragraphs if text.startswith("North district."))
    for stated in ("6,000 fish", "4,000 to Ash and 2,000 to Elm", "4,000 at age 1.2 (67%)", "Elm, at least 500"):
        assert stated in north
    assert len(document.inline_shapes) == 4  # past runs, past catches, rivers, and the next four years
    assert "Prepared by" not in exported.text("docx", memo.write(steady))


def test_a_correction_is_explained_in_fish():
    """The runs step up, so their mean of 550 has lately been too low."""
    dataset = dataset_of(series("Ash", "1.2", 2000, [100] * 8 + [1000] * 8))
    plain, corrected = (forecast(dataset, Settings(method="mean", correction=kind)) for kind in ("none", "average"))
    added, before = re.search(
        r"raises the run by ([\d,]+) fish .* unadjusted ([\d,]+)", correction_in_fish(corrected)
    ).groups()
    assert before == "550" and float(added.replace(",", "")) == pytest.approx(corrected.total - 550, rel=0.005)
    assert correction_in_fish(plain) == "No correction was made for past errors."


def test_each_slide_charts_every_place_that_its_headline_names(simulated):
    result = forecast(simulated, Settings(method="ensemble"))
    places = {name for stock in simulated.stocks for name in (stock.name, stock.district)}
    named = {}
    for screen in briefing.slides(result):
        named[screen.key] = [name for name in places if name in screen.sentence()]
        assert all(name in screen.chart.build().to_json() for name in named[screen.key]), screen.key
    assert all(named[key] for key in ("rivers", "catch", "harvest", "risks"))
