"""Weirs with no preseason forecast, on ADF&G's real counts."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks import train_weirs, weirs
from forecast_core import InputError, forecast_in_season
from forecast_core.inseason import pooled
from tests.support import shared

NUMBERS = ["to_date", "forecast", "lower", "upper"]


@cache
def series():
    return train_weirs.read_series(shared("weirs", "daily.csv"))


def season_of(rows, year=2019):
    return forecast_in_season(train_weirs.as_dataset(rows), seasons=[year]).query("name != 'Total'").set_index("date")


def test_the_score_is_the_one_that_the_datas_readme_defines():
    cases = pd.concat(made.assign(name=name) for name, rows in series().items() if len(made := weirs.cases(rows)))
    assert cases["name"].nunique() == 23
    assert weirs.score(cases.assign(forecast=cases["remainder"])) == pytest.approx(1.11, abs=0.005)


def test_other_rivers_beat_the_rules_of_thumb_and_their_ranges_hold():
    made = weirs.as_shipped(dict(list(series().items())[::3]))  # a third of them, for speed
    assert weirs.score(made) <= 0.95 and 0.75 <= weirs.coverage(made) <= 0.86


def test_later_days_seasons_and_fits_change_nothing(monkeypatch):
    rows = series()["deshka-river-chinook"]
    whole = season_of(rows)[:"2019-06-15"]
    fits = {
        year: fit._replace(slopes=-fit.slopes) if year > 2019 else fit for year, fit in pooled.shipped_fits().items()
    }
    monkeypatch.setattr(pooled, "shipped_fits", lambda: fits)
    cut = season_of(rows[rows["date"] <= "2019-06-15"])[:"2019-06-15"]
    pd.testing.assert_frame_equal(cut[NUMBERS], whole[NUMBERS])


def test_a_fit_reads_nothing_from_its_cut_off_on():
    rows = series()["kenai-river-late-run-sockeye"]
    whole, cut = (
        train_weirs.train(train_weirs.seasons_of(train_weirs.as_dataset(part)))[2010]
        for part in (rows, rows[rows["date"] < "2010"])
    )
    assert cut.slopes == pytest.approx(whole.slopes) and cut.spread == pytest.approx(whole.spread)


def test_a_weir_that_opens_late_and_misses_days_stays_near_the_forecast_from_every_day():
    rows = series()["kasilof-river-sockeye"]
    lost = rows["date"].between("2019-01-01", "2019-06-24") | rows["date"].between("2019-07-08", "2019-07-11")
    whole, gappy = season_of(rows), season_of(rows[~lost])
    assert gappy.eval("to_date <= lower <= forecast <= upper").all()
    assert (
        gappy.loc[:"2019-06-24", "forecast"].nunique()
        == gappy.loc["2019-07-07":"2019-07-11", "forecast"].nunique()
        == 1
    )
    assert np.abs(gappy["forecast"] / whole["forecast"] - 1)["2019-07-12":].max() < 0.15


def test_fits_of_another_version_are_refused():
    with pytest.raises(InputError, match="another version"):
        pooled.from_json(pooled.FILE.read_text("utf-8").replace('"version": 1', '"version": 2'))
