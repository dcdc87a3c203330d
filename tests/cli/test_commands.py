import json
import subprocess
import sys

import pytest

from forecast_core import Settings, forecast, load
from forecast_core.cli import serve
from forecast_core.reading.templates import LAYOUTS, template
from tests.support import ROOT, runcast


def test_forecast_as_csv(simulated):
    outcome = runcast(
        "forecast", "simulated", "--year", 2010, "--window", "all", "--correction", "ar1", "--format", "csv"
    )
    assert outcome.out.startswith("stock,age,year,unadjusted,forecast,lower,upper,actual\n")
    assert "Simulated" in outcome.err
    total = outcome.frame.query("stock == 'Total'").squeeze()
    assert (total["age"], total["year"]) == ("all", 2010)
    assert total["forecast"] == pytest.approx(
        forecast(simulated, Settings(year=2010, window="all", correction="ar1")).total
    )
    assert total["actual"] == simulated.counts.query("measure == 'return' and year == 2010")["value"].sum()


def test_hindcast_years():
    assert set(runcast("hindcast", "simulated", "--from", 2000, "--to", 2002, "--format", "csv").frame["year"]) == {
        2000,
        2001,
        2002,
    }
    assert runcast("hindcast", "simulated", "--format", "csv").frame["year"].max() == 2025
    assert "MAPE" in runcast("hindcast", "simulated").out


def test_json_to_a_file(tmp_path):
    assert runcast("forecast", "simulated", "--output", tmp_path / "out.json").out == ""
    document = json.loads((tmp_path / "out.json").read_text())
    assert document["simulated"] is True
    assert document["rows"][-1]["stock"] == "Total" and document["rows"][-1]["actual"] is None


def test_read_of_its_own_output_gives_the_same_data(tmp_path, simulated):
    (tmp_path / "again.csv").write_text(runcast("read", "simulated").out)
    assert load(tmp_path / "again.csv") == simulated.with_daily(simulated.daily[:0])


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_templates_read_and_forecast(tmp_path, layout, extension):
    (path := tmp_path / f"template.{extension}").write_bytes(template(layout, extension))
    returns = runcast("read", path).frame.query("measure == 'return'")
    assert (returns["year"].min(), returns["year"].max(), len(returns)) == (2001, 2025, 25 * 7)
    assert "2026 run is forecast" in runcast("forecast", path).out


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("forecast bristol-bay", "runcast fetch"),
        ("forecast nowhere.csv", "nowhere.csv"),
        ("forecast simulated --window widest", "one of all, recent, mixed"),
        ("forecast simulated --format xml", "xml"),
        ("forecast simulated --output no/such/folder.csv", "cannot be written"),
        ("hindcast simulated --from 2010 --to 2000", "after the last"),
        ("hindcast simulated --to 1900", "no hindcast"),
        ("serve nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_input_exits_2_with_a_message(args, message):
    outcome = runcast(*args.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_core_starts_without_the_heavy_libraries():
    code = "import sys, forecast_core.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    ).stdout.split()
    assert not {"streamlit", "statsmodels", "scipy.stats", "jax", "numpyro"} & set(loaded)


def test_a_doubt_names_its_flag_and_the_flag_settles_it(tmp_path):
    (path := tmp_path / "Elm.csv").write_text("Year,1.2,1.3\n2010,50,60\n2011,70,80\n2012,90,40\n")
    for command in ("read", "forecast", "hindcast", "serve"):
        outcome = runcast(command, path)
        assert (outcome.code, outcome.out) == (2, "")
        assert "--years, one of: brood, return" in outcome.err
    outcome = runcast("read", path, "--years", "brood", "--unit", "thousands", "--stock", "Fir")
    assert "Fir,return,2014,1.2,50000\n" in outcome.out
    assert "as told" in outcome.err
    assert "The 2013 run" in runcast("forecast", path, "--years", "return").out


def test_serve_hands_the_flags_to_the_dashboard(tmp_path, monkeypatch):
    (path := tmp_path / "Elm.csv").write_text("Year,1.2\n2010,50\n")
    monkeypatch.setattr("streamlit.web.cli.main", lambda **_: None)
    monkeypatch.setattr("streamlit.net_util.get_external_ip", lambda: None)
    for variable in (serve.DATA_VARIABLE, serve.ANSWERS_VARIABLE):
        monkeypatch.setenv(variable, "")
    assert runcast("serve", path, "--years", "brood").code == 0
    assert (serve.served_data(), serve.served_answers()) == ([str(path)], {"years": "brood"})


def test_an_author_needs_a_memo():
    outcome = runcast("forecast", "simulated", "--author", "Research office")
    assert outcome.code == 2 and "ends in .docx" in outcome.err
