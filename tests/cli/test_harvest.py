"""`runcast harvest`."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support import runcast


def test_a_row_for_each_river_district_and_the_total(simulated):
    outcome = runcast("harvest", "simulated", "--format", "csv")
    assert outcome.out.startswith("level,name,year,surplus,forecast,lower,upper,actual,pounds\n")
    names = outcome.frame.groupby("level")["name"].agg(set).to_dict()
    rivers, districts = ({getattr(stock, fact) for stock in simulated.stocks} for fact in ("name", "district"))
    assert names == {"river": rivers, "district": districts, "total": {"Total"}}
    assert outcome.frame["actual"].isna().all()
    assert "simulated" in outcome.err.lower()


def test_a_span_of_years_repeats_each_years_own_forecast(simulated):
    span = runcast("harvest", "simulated", "--from", 2018, "--to", 2020, "--format", "csv").frame
    alone = runcast("harvest", "simulated", "--year", 2019, "--format", "csv").frame
    assert sorted(set(span["year"])) == [2018, 2019, 2020]
    pd.testing.assert_frame_equal(span.query("year == 2019").reset_index(drop=True), alone, check_dtype=False)
    counts = simulated.counts.query("year == 2019").groupby("measure")["value"].sum()
    assert np.isclose(alone["actual"].iloc[-1], counts["return"] - counts["spawners"])


def test_text_and_json_say_that_the_data_are_simulated():
    text = runcast("harvest", "simulated").out
    assert "inshore catch is forecast" in text
    assert "SIMULATED" in text
    assert json.loads(runcast("harvest", "simulated", "--format", "json").out)["simulated"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--year", 2019, "--from", 2010], "either --year"),
        (["--from", 2020, "--to", 2010], "is after the last"),
        (["--output", "harvest.docx"], "runcast forecast"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    outcome = runcast("harvest", "simulated", *flags)
    assert outcome.code == 2
    assert message in outcome.err
