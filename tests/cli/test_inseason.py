"""`runcast inseason`."""

import json

import pytest

from tests.support import ROOT, runcast

SUMMARY = ROOT / "tests" / "fixtures" / "daily" / "summary.txt"
CSV = ("--format", "csv")


def test_one_date_is_the_same_as_that_day_of_its_season(simulated):
    day = runcast("inseason", "simulated", "--date", "2020-07-04", *CSV)
    assert day.out.splitlines()[0] == "name,date,to_date,forecast,lower,upper,actual" and "Simulated" in day.err
    counted = simulated.daily.query("'2020' <= date <= '2020-07-04'")["value"].sum()
    assert day.frame.iloc[-1][["name", "date", "to_date"]].tolist() == ["Total", "2020-07-04", counted]
    seasons = runcast("inseason", "simulated", "--from", 2019, "--to", 2020, "--method", "ensemble", *CSV)
    assert set(day.out.splitlines()) < set(seasons.out.splitlines())
    assert seasons.frame["date"].nunique() >= 2 * 50


def test_a_summary_is_counted_without_the_fish_in_the_river():
    rows = runcast("inseason", "simulated", "--counts", SUMMARY, *CSV).frame.set_index("name")
    assert rows.loc["Headland", ["date", "to_date"]].tolist() == ["2026-07-04", 9_142_595 + 2_039_630]
    assert rows.loc["Total", "to_date"] == 13_862_995 + 3_440_630 and rows["actual"].isna().all()


def test_counts_replace_the_seasons_own_and_keep_its_actual(tmp_path):
    (path := tmp_path / "summary.txt").write_text(SUMMARY.read_text().replace("through 07/04/2026", ""))
    own = runcast("inseason", "simulated", "--date", "2020-07-04", *CSV).frame
    replaced = runcast("inseason", "simulated", "--date", "2020-07-04", "--counts", path, *CSV).frame
    assert replaced["to_date"].iloc[-1] == 13_862_995 + 3_440_630
    assert replaced["actual"].tolist() == own["actual"].tolist()
    assert replaced["forecast"].iloc[-1] < own["forecast"].iloc[-1]


def test_the_catch_and_the_escapement_of_a_summary():
    flags = "inseason", "simulated", "--counts", SUMMARY, "--quantity"
    run, catch, escapement = (runcast(*flags, name, *CSV).frame for name in ("run", "catch", "escapement"))
    assert list(catch) == list(escapement) == list(run) and catch["name"].tolist() == run["name"].tolist()
    assert (catch["to_date"].iloc[-1], escapement["to_date"].iloc[-1]) == (13_862_995, 3_440_630)
    assert catch["forecast"].iloc[-1] + escapement["forecast"].iloc[-1] == pytest.approx(run["forecast"].iloc[-1])
    assert "Alder (simulated)" in escapement["name"].tolist()
    text = runcast(*flags, "catch").out
    assert "13.9 million caught by 4 July" in text and "Next seven days' catch, to 11 July" in text


@pytest.mark.parametrize("with_yearly", [False, True])
def test_one_weirs_file_is_a_data_set(simulated, tmp_path, with_yearly):
    days = simulated.daily.query("name == 'Elm (simulated)' and date <= '2025-07-05'")
    days[["date", "value"]].set_axis(["Date", "Count"], axis=1).to_csv(tmp_path / "weir.csv", index=False)
    files = [tmp_path / "weir.csv"]
    if with_yearly:
        files.append(tmp_path / "yearly.csv")
        simulated.counts.query("stock == 'Elm (simulated)' and year < 2025").to_csv(files[-1], index=False)
    outcome = runcast("inseason", *files, *CSV)
    row = outcome.frame.iloc[-1]
    assert row[["date", "to_date"]].tolist() == ["2025-07-05", days.query("date >= '2025-01-01'")["value"].sum()]
    assert ("no preseason forecast" in outcome.err) != with_yearly and "leaves out any catch" in outcome.err
    assert "no daily counts of catch" in runcast("inseason", *files, "--quantity", "catch").err
    assert runcast("inseason", *files, "--quantity", "escapement", *CSV).frame.iloc[-1]["forecast"] == row["forecast"]


def test_text_and_json():
    text = runcast("inseason", "simulated", "--counts", SUMMARY).out
    assert text.startswith("On 4 July 2026 the run is about") and "SIMULATED" in text and "Below goal" in text
    document = json.loads(runcast("inseason", "simulated", "--format", "json").out)
    assert document["simulated"] and document["settings"]["method"] == "ensemble"
    assert document["rows"][-1]["actual"] is None


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--quantity", "pounds"), "not run, catch or escapement"),
        (("--date", "July"), "YYYY-MM-DD"),
        (("--date", "2020-07-04", "--from", 2019), "either"),
        (("--from", 2020, "--to", 2019), "is after the last"),
        (("--from", 1960, "--to", 1970), "first season that can be followed is 2001"),
        (("--date", "1998-07-04"), "too few seasons"),
        (("--counts", "no-such-file.csv"), "no-such-file.csv"),
        (("--output", "out.docx"), "holds a forecast"),
    ],
)
def test_bad_flags_exit_with_a_reason(flags, message):
    outcome = runcast("inseason", "simulated", *flags)
    assert (outcome.code, outcome.out) == (2, "") and message in outcome.err
