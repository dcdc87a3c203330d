"""An issued forecast keeps its numbers, says what it is, and is scored as it was issued."""

import datetime
import io
import json
from dataclasses import replace

import docx
import numpy as np
import pandas as pd
import pytest

from forecast_core import Settings, forecast, load
from forecast_core.data.dataset import COLUMNS
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.data.issues import Issue
from forecast_core.display.blocks import Headline, Paragraph
from forecast_core.display.stamp import stamp, subject_line
from forecast_core.engine.issued import State, standing
from forecast_core.errors import InputError
from forecast_core.export import formats
from forecast_core.inseason.season import follow
from forecast_core.storage.archive import Contents, pack
from forecast_core.topics import run
from forecast_core.topics.hindcasts.numbers import records_by_agency
from forecast_core.topics.review import before_recomputed, exhibits, sentences
from forecast_core.topics.review.issuing import make_issue
from forecast_core.topics.review.numbers import review_of
from tests.support import dataset_of, runcast, series

DAY = datetime.date(2020, 11, 13)
RUNS = {"A": [900, 1100, 1000, 1200, 800] * 4, "B": [450, 550, 500, 600, 400] * 4}  # 2001-2020
# The mean of the last five runs is 1,000 for A and 500 for B. The analyst sets A to 1,400.
CHOSEN = Settings(
    method="running-mean", mean_years=5, correction="none", overrides=[(2021, "A", "all", None, 1400, "Many jacks")]
)


def with_rows(dataset, *rows):
    return dataset.with_rows(pd.DataFrame(rows, columns=COLUMNS))


def with_season(dataset, **counts):
    """Each river's run and spawners in 2021."""
    measures = ("return", "spawners")
    rows = [(river, m, 2021, "all", n) for river, pair in counts.items() for m, n in zip(measures, pair, strict=True)]
    return with_rows(dataset, *rows)


def words(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Headline | Paragraph))


def word_text(content):
    document = docx.Document(io.BytesIO(content))
    return " ".join(part.text for part in [*document.paragraphs, *document.sections[0].footer.paragraphs])


@pytest.fixture(scope="module")
def issued():
    rows = [row for river, runs in RUNS.items() for row in series(river, "all", 2001, runs)]
    rows += [row for river, runs in RUNS.items() for row in series(river, "all", 2001, np.divide(runs, 2), "spawners")]
    rows += [(river, "district: Bay", None, "all", 1) for river in RUNS] + [("A", "goal_lower", None, "all", 600)]
    dataset = dataset_of(rows, "Two Rivers / coho")
    return dataset.with_issue(make_issue(forecast(dataset, CHOSEN), "The Office", 1, DAY))


def test_an_issue_survives_json_and_refuses_a_newer_or_damaged_form(issued):
    stored = json.loads(json.dumps(issued.issues[0].to_json(), allow_nan=False))
    assert Issue.from_json(stored) == issued.issues[0]
    with pytest.raises(InputError, match="newer Runcast"):
        Issue.from_json(stored | {"format": 2})
    with pytest.raises(InputError, match="damaged"):
        Issue.from_json(stored | {"rows": stored["rows"][:-1]})


def test_only_the_issued_numbers_carry_the_issuers_name(issued):
    same, other = forecast(issued, replace(CHOSEN, start_from="ADF&G")), forecast(issued, replace(CHOSEN, level=0.9))
    assert subject_line(same).endswith("Issued by The Office on 13 November 2020")
    assert formats.file_name(same, "docx") == "two-rivers-coho-forecast-2021-issued.docx"
    assert "Exploring: not the forecast issued by The Office" in stamp(other)
    memo = word_text(formats.FORMATS["docx"].build(same))
    assert "Issued by The Office" in memo and "official" not in memo
    twice = with_rows(issued, ("A", "issued: The Office", 2021, "all", 700))
    assert "Issued by The Office (in Runcast) on" in subject_line(forecast(twice, CHOSEN))
    assert "Unofficial" in subject_line(forecast(issued, replace(CHOSEN, year=2020)))
    assert standing(forecast(with_season(issued, A=(1300, 500)), replace(CHOSEN, year=2021))).state == State.ISSUED


@pytest.mark.parametrize(
    ("revision", "now"),
    [
        (("B", "return", 2020, "all", 900), "2,000 fish"),
        (("B", "spawners", 2020, "all", 100), "other catches"),
        (("A", "goal_lower", None, "all", 650), "other goals"),
    ],
)
def test_after_a_revision_the_frozen_numbers_still_lead(issued, revision, now):
    result = forecast(with_rows(issued, revision), CHOSEN)
    assert f"the same settings now give {now}." in standing(result).sentence
    headlines = [
        block.text for block in [*before_recomputed(result), *run.opening(result)] if isinstance(block, Headline)
    ]
    assert len(headlines) == 1 and headlines[0].startswith("The 2021 run is forecast at 1,900* fish")


def test_the_review_scores_run_catch_escapement_and_overrides(issued):
    review = review_of(with_season(issued, A=(1300, 500), B=(2000, 900)))
    table = review.table.set_index(["level", "name"])
    assert table.loc[
        [("river", "A"), ("district", "Bay"), ("total", "Total")], ["issued", "actual"]
    ].to_numpy().tolist() == [
        [1400, 1300],
        [1900, 3300],
        [1900, 3300],
    ]
    assert exhibits.run_by_place(review).frame["Range"].tolist() == ["Came above", "Held", "Came above", "Came above"]
    assert exhibits.catch_by_place(review).frame["Actual"].tolist() == [1900, 800, 1100, 1900]
    assert exhibits.escapement_by_place(review).frame["Against the goal"].dropna().tolist() == ["Below"]
    assert exhibits.overrides(review).text == [["A", "1,400", "1,000", "1,300", "Helped", "Many jacks"]]
    assert "hurt" in sentences.overrides(review_of(with_season(issued, A=(1100, 500))))
    assert "1,900* fish, and 3,300 came" in word_text(formats.season_summary(review))


def test_a_partly_counted_season_has_no_total(issued, tmp_path):
    partly = with_season(issued, B=(400, 200))
    assert "Leaving out A, not yet counted, it was 500, and 400 came" in sentences.headline(review_of(partly))
    (path := tmp_path / "saved.runcast").write_bytes(pack(Contents(partly)))
    printed = pd.read_csv(io.StringIO(runcast("review", path, "--format", "csv").out))
    assert list(printed) == ["level", "name", "age", "year", "issued", "lower", "upper", "actual"]
    assert printed.set_index("name")["actual"].dropna().to_dict() == {"B": 400}
    with pytest.raises(InputError, match="no issued forecast for 2019. It has one for 2021"):
        review_of(partly, 2019)


def test_next_year_scores_the_last_issue_and_not_a_hindcast(issued):
    second = make_issue(forecast(issued, replace(CHOSEN, overrides=())), "The Office", 1, DAY)
    result = forecast(with_season(issued.with_issue(second), A=(700, 300), B=(300, 100)), Settings(method="ensemble"))
    said = words(run.since_last_year(result))
    assert "issued at 1,500 fish, and 1,000 came: the forecast was 50% above" in said and "would have" not in said
    assert "in place of the 1,900 first issued" in said
    assert records_by_agency(result, TOTAL_RUN)["The Office"].scores.mape == pytest.approx(50)
    assert "issued at 1,500 fish" in word_text(formats.FORMATS["docx"].build(result))


def test_a_forecast_issued_in_hindsight_stays_out_of_the_record(issued):
    late = issued.with_issue(make_issue(forecast(issued, replace(CHOSEN, year=2019)), "Hindsight"))
    assert "Hindsight" not in records_by_agency(forecast(late, CHOSEN), TOTAL_RUN)
    assert "already in the data" in sentences.provenance(review_of(late, 2019))


def test_the_season_starts_from_the_issue_or_an_agency_and_earlier_seasons_do_not():
    data, plain = load("simulated"), Settings(method="ensemble")
    base = forecast(data, plain)
    year, rivers = base.year, base.table.query("age == 'all' and stock != 'Total'")
    cells = base.table.query("age != 'all'")
    doubled = [(year, cell.stock, cell.age, None, 2 * cell.forecast, "Why not") for cell in cells.itertuples()]
    issued = data.with_issue(make_issue(forecast(data, replace(plain, overrides=doubled)), "The Office"))
    issued = with_rows(
        issued, *((row.stock, "issued: Other", year, "all", row.forecast / 2) for row in rivers.itertuples())
    )

    def start(settings, dataset=issued, season=year):
        return follow(dataset, settings, season).total.forecast[0]

    usual = start(plain, data)
    # The intercepted catch is a share of the surplus over goals, so the inshore run is nearly in proportion.
    assert start(plain) == start(Settings(method="adfg")) == pytest.approx(2 * usual, rel=0.03)
    assert start(replace(plain, start_from="Other")) == pytest.approx(usual / 2, rel=0.05)
    assert start(replace(plain, start_from="settings")) == pytest.approx(usual)
    assert start(replace(plain, start_from="Other"), season=year - 1) == pytest.approx(start(plain, data, year - 1))
