"""The record on `bristol-bay` in 2005-25, scored against sums taken straight from the published file."""

import numpy as np
import pandas as pd
import pytest

from forecast_core import Settings, forecast
from forecast_core.data import daily
from forecast_core.inseason.catch import division
from forecast_core.inseason.landings import landings
from forecast_core.inseason.paths import outlook
from forecast_core.inseason.season import follow
from forecast_core.inseason.table import forecast_in_season
from forecast_core.topics.harvest.numbers import harvest_estimate
from forecast_core.topics.harvest.pounds import inshore_pounds
from forecast_core.topics.in_season.catch.numbers import final_pounds
from forecast_core.topics.in_season.numbers import goal_record, season_record
from tests.support import bristol_bay_files

SEASONS = range(2005, 2026)
MOST_MAPE = {"06-30": 13.5, "07-04": 12.5, "07-08": 10, "07-12": 7, "07-16": 3}
MOST_CATCH_MAPE = {"06-30": 13, "07-04": 12, "07-08": 10.5, "07-12": 6.5, "07-16": 3}
DAYS = [181, 185, 189, 193, 197]


@pytest.fixture(scope="module")
def history():
    table = pd.read_csv(bristol_bay_files() / "Catch and Escapement.csv")
    table = table[(table["year"] >= SEASONS[0]) & (table["list.stock"] != "Nuyakuk")]
    table = table.assign(name=table["dist_name"].replace({"Kvichak": "Naknek-Kvichak"}), fish=1e3 * table["number"])
    return pd.concat([table, table.assign(name="Total")])


def scored(rows, history):
    truth = history.groupby(["name", "year"])["fish"].sum().rename("truth")
    rows = rows.assign(year=rows["date"].dt.year, day=rows["date"].dt.strftime("%m-%d")).join(truth, ["name", "year"])
    return rows.assign(miss=rows.eval("100 * abs(forecast / truth - 1)"), held=rows.eval("lower <= truth <= upper"))


@pytest.fixture(scope="module")
def rows(bay, history):
    return scored(forecast_in_season(bay, seasons=SEASONS), history)


@pytest.fixture(scope="module")
def past(bay):
    return season_record(bay, Settings(method="ensemble"))


def test_the_counts_are_the_files(rows, history):
    assert rows["actual"].tolist() == pytest.approx(rows["truth"].tolist(), rel=1e-4)
    to_date = history.query("year == 2019 and jdate <= 189").groupby("name")["fish"].sum()
    assert rows[rows["date"] == "2019-07-08"].set_index("name")["to_date"].to_dict() == pytest.approx(to_date.to_dict())
    assert rows.eval("to_date <= lower <= forecast <= upper").all()


def test_the_bays_error_by_date(rows, past):
    mape = rows.query("name == 'Total'").groupby("day")["miss"].mean()
    assert {day: round(mape[day], 1) for day, most in MOST_MAPE.items() if mape[day] > most} == {}
    assert past.years == list(SEASONS) and past.mape[DAYS] == pytest.approx(mape[list(MOST_MAPE)].to_numpy(), abs=0.01)


def test_no_date_is_a_point_worse_than_the_preseason_forecast(past):
    assert past.mape.max() <= past.mape[0] + 1


def test_with_no_counts_the_total_is_the_forecast_less_the_south_peninsula_catch(bay):
    preseason = forecast(bay, Settings(method="ensemble"))
    assert forecast_in_season(bay)["forecast"].iloc[-1] == pytest.approx(0.97 * preseason.total)


def test_the_ranges_hold(rows):
    assert 0.74 <= rows.loc[rows["day"].isin(MOST_MAPE), "held"].mean() <= 0.86


def test_summaries_that_run_low_and_miss_days_still_serve(bay, history, tmp_path):
    """The counts as reported on the day are not public, so these are the history less 3%, with a third of days lost."""
    days = history.query("name != 'Total'").pivot_table("fish", ["year", "name", "jdate"], "list.type", "sum")
    days = (0.97 * days.fillna(0).groupby(["year", "name"]).cumsum()).round().add_prefix("Cumulative ").reset_index()
    days = days[days["jdate"].isin(DAYS) | ((days["jdate"] % 3 > 0) & days["jdate"].between(170, 204))]
    days = days.assign(Date=daily.dates_of(days.pop("year"), days.pop("jdate"))).rename(columns={"name": "District"})
    rows = []
    for year in SEASONS[-6:]:  # each season alone, so that the earlier ones are the revised history
        days[days["Date"].dt.year == year].to_csv(tmp_path / "counts.csv", index=False)
        rows.append(forecast_in_season(bay, seasons=[year], counts=tmp_path / "counts.csv"))
    rows = scored(pd.concat(rows, ignore_index=True), history)
    assert rows["actual"].tolist() == pytest.approx(rows["truth"].tolist(), rel=1e-4)
    mape = rows.query("name == 'Total'").groupby("day")["miss"].mean()
    assert mape["07-12"] < 9.3 and mape["07-16"] < 5.4  # UW-FRI's model, on revised counts


def test_the_ranges_of_timing_and_of_the_fish_to_come_hold(past):
    held = []
    for season in past.seasons:
        for estimate in (season.total, season.districts[season.year % 5]):
            curves = estimate.place.curve[season.counts.years <= season.year]
            midpoints = [np.interp(curve[-1] / 2, curve, np.arange(366) + 0.5) for curve in curves[-40:]]
            late = midpoints[-1] - np.average(midpoints[:-1], weights=0.5 ** (np.arange(39)[::-1] / 6))
            count = curves[-1]
            peak = np.convolve(np.diff(count, prepend=0), np.ones(5), "same").argmax()
            for day in DAYS:
                truths = (late, peak, count[day + 3] - count[day], count[day + 7] - count[day])
                ranges = outlook(season, estimate, day)[:4]
                held.append([each.lower <= truth <= each.upper for each, truth in zip(ranges, truths, strict=True)])
    assert ((np.mean(held, axis=0) >= 0.7) & (np.mean(held, axis=0) <= 0.92)).all(), np.mean(held, axis=0)


def test_the_rivers_ranges_and_chances_hold(past):
    held = [
        (river.lower[DAYS] <= actual) & (actual <= river.upper[DAYS])
        for season in past.seasons
        for river in division(season).rivers
        if (actual := season.actual(river.place)) > 0
    ]
    assert len(held) == 21 * 9 - 5 and 0.72 <= np.mean(held) <= 0.88  # Alagnak was not counted in 2013-17
    chances = goal_record(past, DAYS).mean()
    assert chances["chance_above"] == pytest.approx(chances["ended_above"], abs=5)
    assert chances["chance_below"] == pytest.approx(chances["ended_below"], abs=5)


def test_the_catchs_error_by_date_and_its_ranges(bay, history):
    rows = scored(forecast_in_season(bay, seasons=SEASONS, quantity="catch"), history[history["list.type"] == "catch"])
    assert rows["actual"].tolist() == pytest.approx(rows["truth"].tolist(), rel=1e-4)
    mape = rows.query("name == 'Total'").groupby("day")["miss"].mean()
    assert {day: round(mape[day], 1) for day, most in MOST_CATCH_MAPE.items() if mape[day] > most} == {}
    assert 0.74 <= rows.loc[rows["day"].isin(MOST_MAPE), "held"].mean() <= 0.86


def test_with_no_counts_the_bays_catch_and_pounds_are_those_of_harvest(bay):
    preseason = forecast(bay, Settings(method="ensemble"))
    season = follow(bay, preseason.settings, preseason.year)
    harvest, row = harvest_estimate(preseason), forecast_in_season(bay, quantity="catch").iloc[-1]
    assert row["forecast"] == pytest.approx(harvest.inshore_catch)
    limits = [harvest.inshore_catch_lower, harvest.inshore_catch_upper]
    assert [row["lower"], row["upper"]] == pytest.approx(limits, rel=1e-4)
    assert final_pounds(season, division(season).total, 0) == pytest.approx(inshore_pounds(preseason), rel=1e-4)


def test_the_coming_catch_the_biggest_day_and_the_chance_of_exceeding_a_capacity_hold(past):
    held, chances = [], []
    for season in past.seasons:
        for parts in (division(season).total, division(season).districts[season.year % 5]):
            *earlier, caught = np.diff(parts.catch.place.curve[season.counts.years <= season.year][-11:], prepend=0)
            for day in (0, *DAYS):
                ahead, later, start = landings(season, parts, day), caught[day + 1 :], day or 184
                ranges = ahead.between(start, start + 3), ahead.between(start, start + 7), *ahead.biggest_day()
                truths = (
                    caught[start + 1 :][:3].sum(),
                    caught[start + 1 :][:7].sum(),
                    day + 1 + later.argmax(),
                    later.max(),
                )
                held.append([low <= truth <= high for (_, low, high), truth in zip(ranges, truths, strict=True)])
                for capacity in np.median(np.max(earlier, axis=1)) * np.array([0.5, 1, 1.25]):
                    percent, days = ahead.over(capacity)
                    came = (later > capacity).sum()
                    chances.append((percent, 100 * (came > 0), days.lower <= came <= days.upper))
    held = np.mean(held, axis=0)
    assert held.min() >= 0.7 and held[:2].max() <= 0.9 and held.max() <= 0.95, held
    chances = pd.DataFrame(chances, columns=["given", "came", "held"])
    by_chance = chances.groupby(pd.cut(chances["given"], [-1, 25, 75, 100]), observed=True).mean()
    assert by_chance["came"].tolist() == pytest.approx(by_chance["given"].tolist(), abs=8)
    assert by_chance["held"].min() >= 0.8
