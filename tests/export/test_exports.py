import subprocess
import sys
from dataclasses import replace

import pytest

from forecast_core import Settings, __version__, forecast, progress
from forecast_core.export import contents
from forecast_core.export.formats import FORMATS
from forecast_core.models.methods import METHODS
from forecast_core.reading.simulate import simulate
from tests import exported
from tests.support import ROOT, dataset_of, runcast, series

DOCUMENTS = ("html", "docx", "xlsx")
NAMES = ["=1+1", "<b>x</b>", "![a](b)", "</script><i>", "https://example.invalid", "bell\a"]
RUNS = [900, 1400, 1100, 700, 1600, 1200, 800, 1300, 1000, 1500, 600, 1100]
SPARSE = {
    "no hindcasts": (series("Creek", "1.2", 2019, [100, 200, 600]), 300),
    "no ages": (series("Creek", "all", 2010, RUNS), 1100),
    "all zeros": (series("Creek", "1.2", 2010, [0] * 12), 0),
    "one goal of two": (
        [*series("A", "4", 2010, RUNS), *series("B", "4", 2010, RUNS[::-1]), ("A", "goal_lower", None, "all", 500)],
        2200,
    ),
}


def check_total(extension, content, expected):
    found, rounding = exported.total(extension, content)
    assert found == pytest.approx(expected, abs=rounding, rel=0)


@pytest.fixture(scope="module")
def overridden():
    dataset = simulate(rivers=2)
    override = (2020, dataset.stocks[0].name, "1.3", None, 1e6, "The weir washed out")
    result = forecast(dataset, Settings(year=2020, level=0.9, overrides=[override]))
    return result, {extension: kind.build(result) for extension, kind in FORMATS.items()}


@pytest.mark.parametrize("extension", DOCUMENTS)
def test_each_file_has_the_total_and_says_where_it_came_from(overridden, extension):
    result, files = overridden
    check_total(extension, files[extension], result.total)
    text = exported.text(extension, files[extension])
    for stated in ("Simulated bay", "Mixed window", "level 0.9", "The weir washed out", f"Runcast {__version__}"):
        assert stated in text
    assert "not an official forecast" in text
    assert all(title in text for title in ("harvest by district and river", "hindcasts by year"))


def test_simulated_data_are_labelled_on_every_sheet_and_page(overridden):
    _, files = overridden
    book = exported.workbook(files["xlsx"])
    assert set(contents.SECTIONS) - {"Review", "In season"} < set(book.sheetnames)  # no issue, and no counts
    assert all(sheet["A1"].value.startswith("SIMULATED") and sheet.print_title_rows for sheet in book)
    assert all("SIMULATED" in each.header.paragraphs[0].text for each in exported.memo(files["docx"]).sections)
    assert "SIMULATED" in exported.html_body(files["html"]).partition("</thead>")[0].partition("<thead>")[2]


def test_the_workbook_holds_percentages_as_excel_does(overridden):
    _, year, *_ = list(exported.workbook(overridden[1]["xlsx"])["Track record"].iter_rows(min_row=5))
    _, _, predicted, actual, _, percent = year[:6]
    assert percent.value == pytest.approx(predicted.value / actual.value - 1)
    assert percent.number_format.endswith("%")


def test_plotly_is_in_the_briefing_once(overridden):
    assert overridden[1]["html"].count(b"* plotly.js v") == 1


@pytest.mark.parametrize("case", SPARSE)
def test_sparse_data_still_give_every_file(case):
    rows, mean = SPARSE[case]
    result = forecast(dataset_of(rows), Settings(method="mean"))
    for extension, kind in FORMATS.items():
        check_total(extension, kind.build(result), mean)


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if not each.slow])
def test_every_quick_method_gives_every_file_and_starts_no_slow_work(overridden, method):
    result = forecast(overridden[0].dataset, Settings(method=method))
    with progress.reporting(lambda done, text: pytest.fail(f"Slow work was started: {text}")):
        for extension, kind in FORMATS.items():
            check_total(extension, kind.build(result), result.total)


def test_names_stay_text():
    dataset = replace(dataset_of([row for name in NAMES for row in series(name, "1.2", 2010, RUNS)]), name=NAMES[0])
    files = {extension: FORMATS[extension].build(forecast(dataset)) for extension in DOCUMENTS}
    for extension, content in files.items():
        text = exported.text(extension, content)
        assert all(name.strip("\a") in text for name in NAMES)
    cells = [cell for sheet in exported.workbook(files["xlsx"]) for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert b"<b>x" not in files["html"] and b"</script><i>" not in files["html"]


def test_starting_up_imports_no_writer():
    code = "import sys, forecast_core.export.formats; print({'docx', 'xlsxwriter', 'plotly.offline'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize("extension", FORMATS)
def test_the_command_line_writes_each_file(tmp_path, extension):
    data, output = ROOT / "tests/fixtures/saved/forecast-v1.runcast", tmp_path / f"out.{extension}"
    assert runcast("forecast", data, "--output", output).code == 0
    check_total(extension, output.read_bytes(), 400)


def test_the_command_line_reopens_a_saved_forecast_with_its_settings(tmp_path):
    flags, kept = ("--year", 2020, "--window", "recent", "--correction", "linear"), tmp_path / "kept.runcast"
    runcast("forecast", "simulated", *flags, "--output", kept)
    again = runcast("forecast", kept, "--format", "csv")
    assert again.out == runcast("forecast", "simulated", *flags, "--format", "csv").out
    assert "gives the same numbers" in again.err
