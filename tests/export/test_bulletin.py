"""The bulletin gives the issued numbers whatever has happened since, and shares a folder safely."""

import errno
import io
import json
import os
import re
from dataclasses import replace
from html.parser import HTMLParser

import pandas as pd
import pytest

from forecast_core import Settings, data_sets
from forecast_core.data.dataset import COLUMNS
from forecast_core.export import bulletin
from forecast_core.storage import store
from tests.support import ROOT, dataset_of, runcast, series

FIXTURE = ROOT / "tests" / "fixtures" / "bulletin" / "forecast-v1.json"
HOSTILE = "=1+1</text></svg></title><script>alert(1)</script>"
RUNS = {"A": [900, 1100, 1000, 1200, 800] * 4, HOSTILE: [450, 550, 500, 600, 400] * 4}  # 2001-2020
# The last five runs average 1,000 and 500, half of which escaped. The analyst sets A to 1,400.
CHOSEN = Settings(
    method="running-mean", mean_years=5, correction="none", overrides=[(2021, "A", "all", None, 1400, HOSTILE)]
)


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed((folder / "index.html").read_text())

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def publish(folder, name="bay"):
    outcome = runcast("publish", name, "--output", folder)
    assert outcome.code == 0, outcome.err
    return Page(folder), json.loads((folder / "forecast.json").read_text(), parse_constant=pytest.fail)


def revise(*rows):
    dataset, revision, _ = store.read("bay")
    store.edit("bay", dataset.with_rows(pd.DataFrame(rows, columns=COLUMNS)), revision)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def shape(value):
    """The fields of a JSON value, without their contents."""
    if isinstance(value, dict):
        return {name: shape(part) for name, part in value.items()}
    return [shape(part) for part in value[:1]] if isinstance(value, list) else None


@pytest.fixture
def site(tmp_path):
    rows = [row for river, runs in RUNS.items() for row in series(river, "all", 2001, runs)]
    rows += [
        row for river, runs in RUNS.items() for row in series(river, "all", 2001, [n / 2 for n in runs], "spawners")
    ]
    store.create(dataset_of([*rows, ("A", "goal_lower", None, "all", 600)]), name="bay", title=HOSTILE)
    refused = runcast("publish", "bay", "--output", tmp_path / "site")
    assert refused.code == 2 and "`runcast issue bay`" in refused.err and not (tmp_path / "site").exists()
    data_sets.issue_forecast("bay", HOSTILE, CHOSEN)
    return tmp_path / "site"


def test_a_revision_changes_nothing_that_was_issued_and_the_season_brings_the_review(site):
    page, before = publish(site)
    assert "run is forecast at 1,900* fish" in page.text and f"Reason: {HOSTILE}" in page.text
    csv, asked = (site / "forecast.csv").read_text(), [(name, "bay", "--issued") for name in ("forecast", "harvest")]
    assert pd.read_csv(io.StringIO(csv)).set_index("stock")["forecast"].to_dict() == pytest.approx(
        {"A": 1400, f"'{HOSTILE}": 500, "Total": 1900}
    )
    printed = [runcast(*command, "--format", "csv").out for command in asked]

    revise((HOSTILE, "return", 2020, "all", 5400), ("A", "goal_lower", None, "all", 950))
    revised, after = publish(site)
    assert after | {"updated": ""} == before | {"updated": ""} and after["outlook"]
    assert re.sub("Updated .*", "", revised.text) == re.sub("Updated .*", "", page.text)
    assert [runcast(*command, "--format", "csv").out for command in asked] == printed and all(printed)

    revise(("A", "return", 2021, "all", 1300), (HOSTILE, "return", 2021, "all", 2000))
    page, reviewed = publish(site)
    assert "issued at 1,900* fish, and 3,300 came" in page.text and (site / "forecast.csv").read_text() == csv
    assert (reviewed["stage"], reviewed["review"][-1]["actual"]) == ("review", 3300)
    assert "svg" in page.tags and "script" not in page.tags | revised.tags


def test_an_issue_that_cannot_be_made_again_is_published_from_its_frozen_numbers(site):
    issue = store.read("bay").dataset.issues[0]
    store.add_issue("bay", replace(issue, settings={**issue.settings, "method": "withdrawn"}), 1)
    page, document = publish(site)
    assert "1,900* fish" in page.text and "at least 600" in page.text and document["outlook"] is None
    assert "Total,all,2021,1500,1900," in runcast("forecast", "bay", "--issued", "--format", "csv").out
    assert runcast("harvest", "bay", "--issued").code == 2


def test_in_season_it_agrees_with_the_command_and_keeps_the_fields_of_version_1(simulated, tmp_path):
    year = int(simulated.daily["date"].max().year)
    days = simulated.daily[simulated.daily["date"] <= f"{year}-07-02"]
    store.create(replace(simulated, counts=simulated.counts.query("year < @year")).with_daily(days), name="bay")
    data_sets.issue_forecast("bay", "The Office", Settings())
    page, document = publish(site := tmp_path / "site")
    for quantity in ("run", "catch"):
        printed = runcast("inseason", "bay", "--quantity", quantity, "--format", "csv").out
        expected = pd.read_csv(io.StringIO(printed)).set_index("name")["forecast"].to_dict()
        assert {row["name"]: row["forecast"] for row in document["in_season"][quantity]} == pytest.approx(expected)
    assert page.text.index(f"On 2 July {year}") < page.text.index("as issued") and "SIMULATED" in page.text
    assert sum(map(len, contents(site).values())) < 200_000
    assert shape(document) == shape(json.loads(FIXTURE.read_text()))


def test_a_page_that_is_too_large_keeps_its_number_and_alerts(site, monkeypatch):
    monkeypatch.setattr(bulletin, "MOST_BYTES", 1000)
    page, _ = publish(site)
    assert "svg" not in page.tags and "1,900* fish" in page.text and "Reason:" in page.text


@pytest.mark.parametrize("name", ["index.html", "forecast.csv", "forecast.json"])
def test_a_strangers_file_is_never_replaced(site, name):
    site.mkdir()
    (site / name).write_text("[1]")
    refused = runcast("publish", "bay", "--output", site)
    assert refused.code == 2 and name in refused.err and contents(site) == {name: b"[1]"}


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_an_interrupted_publish_leaves_whole_files_and_can_be_repeated(site, monkeypatch, step):
    publish(site)
    (site / "notes.txt").write_text("Mine")
    before, real, calls = contents(site), getattr(os, step), []
    data_sets.issue_forecast("bay", "The Office", replace(CHOSEN, overrides=()))

    def second_call_fails(*arguments):
        calls.append(arguments)
        if len(calls) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(os, step, second_call_fails)
        assert "disk is full" in runcast("publish", "bay", "--output", site).err
    changed = {name for name, content in contents(site).items() if content != before.get(name)}
    assert changed == ({"forecast.csv"} if step == "replace" else set())
    assert "1,500 fish" in publish(site)[0].text and (site / "notes.txt").read_text() == "Mine"
