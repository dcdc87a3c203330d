"""The update on invented counts: what it may know, what it must respect, and how it takes gaps."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from forecast_core import Dataset, InputError, Settings, forecast
from forecast_core.data import daily
from forecast_core.data.dataset import WEIGHT
from forecast_core.export import briefing
from forecast_core.formatting import fish
from forecast_core.inseason import update
from forecast_core.inseason.catch import division
from forecast_core.inseason.caveats import notes_on
from forecast_core.inseason.goals import escapements, goal_chances
from forecast_core.inseason.landings import landings
from forecast_core.inseason.paths import outlook
from forecast_core.inseason.season import current_year, follow
from forecast_core.inseason.table import forecast_in_season
from forecast_core.notes import Kind
from forecast_core.reading.simulate import simulate
from forecast_core.topics import in_season
from forecast_core.topics.in_season.catch.numbers import final_catch, final_pounds, weeks
from tests.support import dataset_of

ENSEMBLE = Settings(method="ensemble")
JULY_4 = 185


def with_test_fishery(dataset):
    catch = dataset.daily.query("name == 'Headland district'")
    index = daily.rows("Offshore", daily.TEST_FISHERY, catch["date"] - pd.Timedelta(days=6), catch["value"] / 1e4)
    return dataset.with_daily(pd.concat([dataset.daily, index]))


def with_weights(dataset):
    rows = dataset.counts.query("measure == 'spawners'")
    weights = rows.assign(measure=WEIGHT, value=5.5 + np.sin(rows["year"]) / 2)
    return replace(dataset, counts=pd.concat([dataset.counts, weights], ignore_index=True))


BAY = with_test_fishery(with_weights(simulate(rivers=4)))


def everything_on(dataset, year, day):
    season = follow(dataset, ENSEMBLE, year)
    numbers = []
    for parts in division(season).places_shown:
        ahead = landings(season, parts, day)
        numbers += [
            *final_catch(parts, day),
            *final_pounds(season, parts, day),
            *ahead.next_days(3),
            *ahead.over(2e5)[1],
        ]
        numbers += [*ahead.next_days(7), *np.ravel(ahead.biggest_day()), parts.escapement.upper[day]]
    for each in (*season.estimates, *division(season).rivers):
        ahead = outlook(season, each, day)
        numbers += [each.to_date[day], each.forecast[day], each.lower[day], each.upper[day], *np.ravel(ahead[:4])]
    return numbers


@settings(max_examples=12)
@given(year=st.integers(2005, 2025), day=st.integers(160, 205), seed=st.integers(0, 99), delete=st.booleans())
def test_later_days_and_years_never_change_a_days_forecast(year, day, seed, delete):
    random, days, years = np.random.default_rng(seed), BAY.daily.copy(), BAY.counts.copy()
    later, later_years = days["date"] > pd.Timestamp(daily.date_of(year, day)), years["year"] >= year
    days.loc[later, "value"] *= random.uniform(0, 5, later.sum())
    years.loc[later_years, "value"] *= random.uniform(0.2, 5, later_years.sum())
    if delete:
        days, years = days[~later], years[~later_years].reset_index(drop=True)
    changed = replace(BAY, counts=years).with_daily(days)
    assert everything_on(changed, year, day) == pytest.approx(everything_on(BAY, year, day), rel=1e-7, abs=1e-6)


@pytest.mark.parametrize("size", [0, 0.05, 1, 20])
def test_no_forecast_falls_below_its_count_and_the_parts_add_up(size):
    days = BAY.daily.copy()
    days.loc[days["date"].dt.year == 2020, "value"] *= size
    totals = {}
    for quantity in ("catch", "escapement", "run"):
        rows = forecast_in_season(BAY.with_daily(days), seasons=[2020], quantity=quantity)
        assert rows.eval("to_date <= lower <= forecast <= upper").all()
        total = totals[quantity] = rows.query("name == 'Total'").set_index("date")["forecast"]
        parts = rows.query("name != 'Total'").groupby("date")["forecast"].sum()
        assert parts.tolist() == pytest.approx(total.tolist())
    assert (totals["catch"] + totals["escapement"]).tolist() == pytest.approx(total.tolist())
    assert total.iloc[-1] == pytest.approx(rows["to_date"].iloc[-1], rel=0.02, abs=0.01 * total.iloc[0])


def test_with_no_counts_it_is_the_preseason_forecast_brought_inshore(simulated):
    preseason, row = forecast(simulated, ENSEMBLE), forecast_in_season(simulated).iloc[-1]
    returns = simulated.counts.query("measure == 'return' and year >= 2016")["value"].sum()
    inshore = simulated.daily.query("date.dt.year >= 2016")["value"].sum() / returns
    assert (row["name"], row["date"].year, row["to_date"]) == ("Total", 2026, 0) and np.isnan(row["actual"])
    assert row["forecast"] == pytest.approx(inshore * preseason.total, rel=0.01)
    assert [row["lower"], row["upper"]] == pytest.approx(
        [inshore * preseason.lower, inshore * preseason.upper], rel=0.03
    )


def reported(year, keep, cumulative):
    """`BAY` with only some days of one season, as daily or as cumulative counts."""
    rows = BAY.daily[(BAY.daily["date"].dt.year == year) & (BAY.daily["measure"] != daily.TEST_FISHERY)]
    if cumulative:
        sums = rows.groupby(["name", "measure"])["value"].cumsum()
        rows = rows.assign(value=sums, measure=rows["measure"].map(daily.CUMULATIVE))
    return daily.with_seasons_replaced(BAY, rows[keep(daily.years_and_days(rows["date"])[1])])


def test_cumulative_counts_give_what_daily_ones_do():
    assert everything_on(reported(2020, lambda days: days > 0, True), 2020, JULY_4) == pytest.approx(
        everything_on(BAY, 2020, JULY_4)
    )


def test_a_missed_day_repeats_the_last_forecast_and_its_fish_are_not_lost():
    whole, without = follow(BAY, ENSEMBLE, 2020).total, lambda days: ~np.isin(days, [184, 185, 186])
    as_cumulative = follow(reported(2020, without, True), ENSEMBLE, 2020).total
    assert as_cumulative.to_date[[186, 187]].tolist() == whole.to_date[[183, 187]].tolist()
    assert as_cumulative.forecast[186] == pytest.approx(whole.forecast[183], rel=0.05)
    season = follow(reported(2020, without, False), ENSEMBLE, 2020)
    assert season.total.to_date[205] < 0.85 * whole.to_date[205]
    assert season.total.forecast[205] == pytest.approx(whole.to_date[-1], rel=0.1)
    assert Kind.DOUBTFUL_DATA in {note.kind for note in notes_on(season, 205)}


def test_a_forecast_says_that_its_season_is_under_way_only_while_it_is_being_counted():
    rows = BAY.daily.query("'2020' <= date <= '2020-07-04'")
    counting = daily.with_days_added(BAY, rows.assign(date=rows["date"] + pd.DateOffset(years=6)))
    result, latest = forecast(counting, ENSEMBLE), forecast_in_season(counting, quantity="catch").iloc[-1]
    (notice,), (slide,) = in_season.under_way(result), in_season.slides(result)
    assert slide.sentence() in notice.texts[0] and slide.key in [shown.key for shown in briefing.slides(result)]
    assert "2026 season is under way. On 4 July" in notice.texts[0] and fish(latest["forecast"]) in notice.texts[0]
    for quiet in (forecast(BAY, ENSEMBLE), forecast(counting, replace(ENSEMBLE, year=2020))):
        assert not [*in_season.under_way(quiet), *in_season.slides(quiet), *in_season.catch_under_way(quiet)]
    season = follow(counting, ENSEMBLE, 2026)
    by_week = weeks(season, division(season).total, JULY_4)
    assert sum(week.catch.median for week in by_week) == pytest.approx(latest["forecast"])
    assert sum(week.counted for week in by_week) == pytest.approx(rows.query("measure == 'catch'")["value"].sum())
    assert {f"{season.date(week.first):%A}" for week in by_week[1:]} == {"Sunday"}


def test_a_revised_day_replaces_the_old_one():
    cumulative = reported(2020, lambda days: days <= JULY_4, True)
    revised = daily.rows(["Long Spit district"], daily.CATCH, pd.Timestamp("2020-07-04"), 7.0)
    before, after = (
        follow(each, ENSEMBLE, 2020).districts[1].place.series[0].to_date[24]
        for each in (cumulative, daily.with_days_added(cumulative, revised))
    )
    assert after[JULY_4] == before[JULY_4 - 1] + 7


def test_a_season_cut_short_has_no_actual_and_is_not_learned_from():
    cut = reported(2020, lambda days: days <= JULY_4, True)
    absent = BAY.with_daily(BAY.daily[BAY.daily["date"].dt.year != 2020])
    assert not follow(cut, ENSEMBLE, 2020).ended
    assert everything_on(cut, 2021, JULY_4) == pytest.approx(everything_on(absent, 2021, JULY_4))


def test_the_allowance_for_revisions_widens_only_the_upper_end_of_later_seasons():
    row = daily.rows(["all"], daily.REVISION, pd.Timestamp("2019-12-31"), 0.03)
    revised = BAY.with_daily(pd.concat([BAY.daily, row]))
    assert everything_on(revised, 2019, 200) == everything_on(BAY, 2019, 200)
    plain, widened = (follow(each, ENSEMBLE, 2020).total for each in (BAY, revised))
    assert (widened.lower[205], widened.forecast[205]) == (plain.lower[205], plain.forecast[205])
    assert widened.upper[205] > 1.03 * plain.to_date[205] > plain.upper[205]


def weir(seasons, last_delay=0):
    """Bell-shaped runs of about 10,000 fish, centred on 4 July. The last is exactly 10,000, and `last_delay` late."""
    random, days = np.random.default_rng(5), np.arange(155, 220)
    delays = [*np.resize([-3, 3, -1, 1, 0, 2, -2], seasons - 1), last_delay]
    sizes = [*random.lognormal(np.log(1e4), 0.3, seasons - 1), 1e4]
    rows = [
        daily.rows(
            "Weir", daily.ESCAPEMENT, daily.dates_of(2000 + n, days), size * stats.norm.pdf(days, JULY_4 + delay, 6)
        )
        for n, (delay, size) in enumerate(zip(delays, sizes, strict=True))
    ]
    return dataset_of([("Weir", "goal_lower", None, "all", 5e3), ("Weir", "goal_upper", None, "all", 9e3)]).with_daily(
        pd.concat(rows)
    )


@pytest.mark.parametrize("delay", [-2, 3])
def test_one_weir_with_no_yearly_data_finds_the_size_and_timing(delay):
    dataset = weir(15, delay)
    season = follow(dataset, ENSEMBLE, 2014)
    ahead, truth = outlook(season, season.total, JULY_4), stats.norm(JULY_4 + delay, 6)
    over_mean_share = 1e4 * truth.cdf(185.5) / stats.norm(JULY_4, np.hypot(6, 2)).cdf(185.5)
    assert abs(season.total.forecast[JULY_4] - 1e4) < abs(over_mean_share - 1e4) / 3
    assert ahead.days_late.median == pytest.approx(delay, abs=1)  # the page gives whole days
    assert ahead.peak.median == pytest.approx(JULY_4 + delay, abs=1)
    assert ahead.next_3_days.median == pytest.approx(1e4 * (truth.cdf(188.5) - truth.cdf(185.5)), rel=0.1)
    assert ahead.next_7_days.median == pytest.approx(1e4 * (truth.cdf(192.5) - truth.cdf(185.5)), rel=0.1)
    chances = goal_chances(season, escapements(season)[0], JULY_4 + 5)
    assert chances.above > 95 and sum(chances[:3]) == pytest.approx(100)
    assert current_year(dataset) == 2015 and Kind.FALLBACK in {note.kind for note in notes_on(season, JULY_4)}


def test_too_few_seasons_are_refused_with_the_number():
    with pytest.raises(InputError, match="4 complete before 2004.*at least 5"):
        forecast_in_season(weir(5), "2004-07-04")
    with pytest.raises(InputError, match="has no daily counts"):
        forecast_in_season(Dataset.from_long(BAY.counts))


def test_the_regression_without_its_ridge_is_weighted_least_squares(monkeypatch):
    monkeypatch.setattr(update, "_RIDGE", 0)
    random, weights = np.random.default_rng(1), 0.9 ** np.arange(20) / np.sum(0.9 ** np.arange(20))
    signals, new = random.normal(size=(20, 2)), np.array([0.3, -0.5])
    outcome = signals @ [1, -2] + random.normal(size=20)
    expected = sm.WLS(outcome, sm.add_constant(signals), weights).fit().predict([[1, *new]])
    assert update.regress(outcome[:, None], signals[:, None], new[None], weights).mean == pytest.approx(
        expected, rel=1e-4
    )
