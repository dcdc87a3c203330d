import pytest

from tests.support import runcast


def test_the_outlook_starts_with_the_ensembles_forecast():
    outcome = runcast("outlook", "simulated", "--format", "csv")
    assert outcome.out.startswith("stock,year,ahead,forecast,lower,upper,actual\n")
    totals = outcome.frame.query("stock == 'Total'")
    assert totals[["year", "ahead"]].to_numpy().tolist() == [[2026, 1], [2027, 2], [2028, 3], [2029, 4]]
    forecast = runcast("forecast", "simulated", "--method", "ensemble", "--format", "csv").frame
    assert list(totals.iloc[0, 3:6]) == list(forecast.iloc[-1, 4:7])


def test_from_and_to_choose_the_years_that_are_forecast():
    totals = runcast("outlook", "simulated", "--from", 2000, "--to", 2001, "--format", "csv").frame
    totals = totals.query("stock == 'Total'")
    assert totals.groupby("year")["ahead"].agg(list).to_dict() == {2000: [1, 2, 3, 4], 2001: [1, 2, 3, 4]}
    assert totals["actual"].nunique() == 2


def test_under_adfg_it_is_labelled_as_the_reports():
    assert "The 1991 report's outlook" in runcast("outlook", "simulated", "--method", "adfg").out
    assert "1991 report's outlook" in runcast("outlook", "simulated", "--method", "adfg", "--format", "csv").err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--year", 2000, "--from", 1999], "either --year"),
        (["--from", 2001, "--to", 2000], "is after the last"),
        (["--from", 2040, "--to", 2041], "no outlook for those years"),
        (["--method", "state-space", "--from", 2000], "runcast hindcast"),
        (["--output", "outlook.docx"], "runcast forecast"),
    ],
)
def test_refusals(flags, message):
    outcome = runcast("outlook", "simulated", *flags)
    assert outcome.code == 2 and message in outcome.err and not outcome.out
