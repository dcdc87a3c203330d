"""Each kind of slip in the daily counts, on the bay and on a lone weir, and the checks' record on real seasons."""

import datetime

import numpy as np
import pandas as pd
import pytest

from benchmarks import count_checks as benchmark
from forecast_core import Settings, forecast, load
from forecast_core.data import count_checks, daily
from forecast_core.data.count_checks import marks
from forecast_core.inseason.caveats import doubt, notes_on
from forecast_core.inseason.season import follow
from forecast_core.reading.daily.files import read_counts
from forecast_core.storage import archive, store
from tests.support import ROOT, dataset_of, runcast, shared

PASTES = ROOT / "tests" / "fixtures" / "pastes"
GOOD = ["good-0703", "good-0704", "good-0705-0707"]
NAN = np.nan


def added(dataset, *texts):
    for text in texts:
        dataset = daily.with_days_added(dataset, read_counts([("paste", text.encode())], dataset).rows)
    return dataset


def paste(name):
    return (PASTES / f"{name}.txt").read_text()


def fixed(dataset, findings):
    for finding in findings:
        dataset = dataset.with_daily(finding.fix.applied_to(dataset.daily))
    return dataset


def inseason(*files, more=()):
    return runcast("inseason", "bristol-bay", *(part for file in files for part in ("--counts", file)), *more)


@pytest.fixture
def real(real_home, monkeypatch):
    monkeypatch.setenv("RUNCAST_HOME", str(real_home))


@pytest.fixture(scope="module")
def third(bay):
    return added(bay, paste("good-0703"))


def test_sound_pastes_raise_no_caution(real):
    for days in (GOOD[:1], GOOD[1:2], GOOD):
        outcome = inseason(*(PASTES / f"{name}.txt" for name in days))
        assert "Alert" not in outcome.err
        assert "heading for" in outcome.out


@pytest.mark.parametrize(
    ("name", "sound_days", "said", "withheld"),
    [
        ("future-0724", 1, "a wrong date, for 4 July 2027", True),
        ("future-0724", 0, "24 July 2027", True),
        ("future-0724", 3, "the same as those of 4 July", True),
        ("year-2028", 1, "a wrong date, for 4 July 2027", True),
        ("year-2028", 0, "a wrong date, for 4 July 2027", True),
        ("day-first", 1, "4 July 2027", False),
        ("two-dates-0704", 1, "updated 07/05/2027", False),
        ("repeated-0704", 1, "the same as those of 3 July", True),
        ("tenfold-0708", 3, "cumulative catch of Naknek-Kvichak district, 55,000,000", True),
        ("all-tenfold", 1, "a digit too many in each", True),
        ("all-tenfold", 0, "a digit too many in each", True),
    ],
)
def test_a_slip_is_an_alert_on_the_command_line(real, name, sound_days, said, withheld):
    outcome = inseason(*(PASTES / f"{file}.txt" for file in [*GOOD[:sound_days], name]))
    assert any(line.startswith("Alert:") and said in line for line in outcome.err.splitlines()), outcome.err
    assert ("cannot be trusted" in outcome.out.splitlines()[0]) == withheld


def test_a_slip_is_stored_only_if_accepted_and_then_stays_an_alert(bay, home):
    store.create(bay, name="bay")
    assert runcast("data", "add", "bay", PASTES / "good-0703.txt").code == 0
    for name in ("future-0724", "year-2028", "day-first", "two-dates-0704", "repeated-0704", "all-tenfold"):
        refused = runcast("data", "add", "bay", PASTES / f"{name}.txt")
        assert (refused.code, "Alert:" in refused.err) == (2, True), name
    assert store.status("bay").revision == 2
    assert runcast("data", "add", "bay", PASTES / "all-tenfold.txt", "--accept").code == 0
    for command in ("inseason", "forecast", "harvest"):
        assert "Alert: On 4 July 2027" in runcast(command, "bay").err, command


def exchanged(text, first, second):
    return text.replace(first, "\0").replace(second, first).replace("\0", second)


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda text: text.replace("4,310,000", "431,000"), "a dropped digit"),
        (lambda text: text.replace("\t1,600", "\t16,000"), "a digit too many"),
        (lambda text: text.replace("528,900", "5,289,000"), "a digit too many"),
        (lambda text: exchanged(text, "109,500", "500,600"), "the daily and cumulative counts"),
        (lambda text: exchanged(text, "Daily", "Cumulative"), "the daily and cumulative counts"),
        (lambda text: exchanged(text, "Catch", "Escapement"), "catch and escapement"),
        (lambda text: exchanged(text, "Egegik", "Ugashik"), "Egegik district and Ugashik district"),
        (lambda text: text.replace("07/04/2027", "2027-07-05"), "a wrong date"),
        (lambda text: text.replace("07/04/2027", "2027-08-04"), "a wrong date"),
        (lambda text: text.replace("07/04/2027", "2027-06-04"), "a wrong date"),
        (lambda text: text.replace("07/04/2027", "2026-07-04"), "a wrong date"),
        (lambda text: text.replace("07/04/2027", "2037-07-04"), "a wrong date"),
    ],
)
def test_the_fix_restores_the_counts_that_were_meant(third, slip, cause):
    wrong = added(third, slip(paste("good-0704")))
    (finding,) = count_checks.new_findings(third, wrong)
    assert cause in finding.note
    assert fixed(wrong, [finding]) == added(third, paste("good-0704"))


def test_a_day_of_zeros_is_no_forecast(bay, third):
    zeros = "Date,District,Catch Daily,Catch Cumulative\n" + "".join(
        f"2027-07-14,{name},0,0\n" for name in ("Naknek-Kvichak", "Egegik", "Ugashik", "Nushagak", "Togiak")
    )
    for before in (bay, third):
        assert [finding.grave for finding in count_checks.in_hand(added(before, zeros))] == [True]


def test_a_river_is_held_to_its_district_and_says_when_it_is_behind(bay, third):
    wood = "Date,River,Escapement Cumulative\n2027-07-03,Wood,{}\n"
    (alert,) = count_checks.new_alerts(third, added(third, wood.format(2_600_000)))
    assert "Wood, 2,600,000, is more than Nushagak district's 2,446,700" in alert
    season = follow(added(third, wood.format(1_500_000), *map(paste, GOOD[1:])), Settings(), 2027)
    assert [note for note in notes_on(season, 185) if note.subject == "Wood"] == []
    (stale,) = (note for note in notes_on(season, 188) if note.subject == "Wood")
    assert "only to 3 July, 4 days before" in stale


def test_an_alert_goes_with_the_season_in_hand_from_its_own_day(bay, third):
    wrong = added(third, paste("good-0704").replace("4,310,000", "43,100,000"), paste("good-0705-0707"))
    (alert,) = forecast(wrong).alerts
    assert forecast(wrong, Settings(year=2020)).count_alerts == ()
    season = follow(wrong, Settings(), 2027)
    assert [alert in notes_on(season, day) for day in (184, 185, 188)] == [False, True, True]
    # The next cumulative count overrules the slip, but the update reads the last six days.
    assert [bool(doubt(season, day)) for day in (184, 185, 187)] == [False, True, True]
    later = "Date,District,Catch Cumulative\n2027-07-11,Egegik,9000000\n"
    assert [finding.grave for finding in count_checks.in_hand(added(wrong, later))] == [False]


@pytest.fixture(scope="module")
def weir():
    """Twelve invented seasons of about 100,000 fish, which peak on 10 July."""
    random, days = np.random.default_rng(1), np.arange(160, 225)
    seasons = []
    for year in range(2014, 2026):
        shape = np.exp(-(((days - 191 - random.normal(0, 2)) / 9) ** 2) / 2) * random.lognormal(0, 0.3, len(days))
        counts = np.round(1e5 * random.lognormal(0, 0.25) * shape / shape.sum())
        seasons.append(daily.rows("Weir", daily.ESCAPEMENT, daily.dates_of(year, days), counts))
    return dataset_of([]).with_daily(pd.concat(seasons))


def at_the_weir(weir, date, count, cumulative):
    date = pd.Timestamp(date)
    rows = daily.rows("Weir", [daily.ESCAPEMENT, daily.CUMULATIVE[daily.ESCAPEMENT]], date, [count, cumulative])
    return daily.with_days_added(weir, rows.dropna())


@pytest.mark.parametrize(
    ("date", "count", "cumulative", "cause"),
    [
        ("2026-07-10", 4_300, 49_300, None),
        ("2026-07-10", 4_300, 48_100, None),  # a small revision
        ("2026-07-10", NAN, 49_300, None),
        ("2026-07-10", 4_300, NAN, None),
        ("2026-07-20", 2_300, 86_000, None),  # days were missed
        ("2026-07-10", NAN, 493_000, "a digit too many"),
        ("2026-07-10", 43_000, NAN, "a digit too many"),
        ("2026-07-10", 4_300, 4_930, "a dropped digit"),
        ("2026-07-10", NAN, 4_300, "a daily count given as cumulative"),
        ("2026-07-10", 49_300, NAN, "a cumulative count given as daily"),
        ("2026-07-10", 49_300, 4_300, "an exchange"),
        ("2026-07-10", 4_100, 45_000, "given again"),
        ("2026-07-10", 0, NAN, "no fish at all"),
        ("2026-08-10", 4_300, 49_300, "for 10 July 2026"),
        ("2026-08-10", NAN, 49_300, "for 10 July 2026"),
        ("2026-08-10", 4_300, NAN, "for 10 July 2026"),
        ("2026-06-10", 4_300, 49_300, "for 10 July 2026"),
        ("2026-10-07", 4_300, NAN, "for 10 July 2026"),
        ("2027-07-10", 4_300, 49_300, "for 10 July 2026"),
        ("2025-07-10", 4_300, 49_300, "for 10 July 2026"),
    ],
)
def test_slips_at_a_lone_weir(weir, date, count, cumulative, cause):
    before = at_the_weir(weir, datetime.date(2026, 7, 9), 4_100, 45_000)
    alerts = count_checks.new_alerts(before, at_the_weir(before, date, count, cumulative))
    assert [cause in alert for alert in alerts] == ([True] if cause else []), alerts


@pytest.mark.parametrize("form", benchmark.FORMS)
def test_real_days_seldom_show_an_alert_and_tenfold_typos_do(bay, form):
    seasons = list(benchmark.seasons_of(bay, form))
    days = benchmark.real_days(seasons)
    assert len(days) > 21 * 60
    assert days["shown"].mean() < 0.02
    if form != "daily":
        assert benchmark.typos_caught(seasons, 50) >= 45


def test_real_weirs_seldom_show_an_alert():
    weirs = benchmark.weirs(shared("weirs", "daily.csv"))[::5]
    days = benchmark.real_days(season for weir in weirs for season in benchmark.seasons_of(weir, "daily"))
    assert days["shown"].mean() < 0.02


def test_a_confirmed_count_withholds_nothing_until_it_changes(third):
    def alerts_and_doubt(dataset):
        season = follow(dataset, Settings(), 2027)
        return len(forecast(dataset).count_alerts), bool(doubt(season, season.last_report))

    odd = paste("good-0704").replace("4,310,000", "14,310,000")
    wrong = added(third, odd)
    confirmed = marks.confirm(wrong, *count_checks.in_hand(wrong))
    assert (alerts_and_doubt(wrong), alerts_and_doubt(confirmed)) == ((1, True), (0, False))
    (oddity,) = count_checks.in_hand(confirmed)
    assert "14,310,000" in oddity.note and oddity.note in notes_on(follow(confirmed, Settings(), 2027), 185)
    assert marks.withdraw(confirmed, oddity) == wrong
    assert alerts_and_doubt(added(confirmed, odd.replace("\t1,600", "\t1,601"))) == (0, False)
    assert alerts_and_doubt(added(confirmed, odd.replace("\t1,600", "\t16,000"))) == (1, False)
    changed = added(confirmed, odd.replace("14,310,000", "15,310,000"))
    assert alerts_and_doubt(changed) == (1, True)
    assert added(changed, odd) == wrong
    # The next day is checked against the confirmed count.
    assert "is below the 14,310,000" in count_checks.notes(added(confirmed, paste("good-0705-0707")), 2027, 186)[-1]


def test_one_confirmed_day_settles_a_doubted_year(weir):
    wrong = at_the_weir(weir, "2027-07-09", 4_100, 45_000)
    wrong = at_the_weir(at_the_weir(wrong, "2026-07-08", 4_000, 40_900), "2027-07-10", 4_300, 49_300)
    first, _ = count_checks.findings(wrong, 2027)
    assert [finding.confirmed for finding in count_checks.in_hand(marks.confirm(wrong, first))] == [True]


def test_a_readers_alert_stays_until_its_day_is_changed_or_confirmed(bay, home, tmp_path):
    store.create(bay, name="bay")
    assert runcast("data", "add", "bay", PASTES / "two-dates-0704.txt", "--accept").code == 0
    assert "Alert: The counts of 4 July 2027 were read with an alert. two-dates" in runcast("inseason", "bay").err
    stored = added(store.read("bay").dataset, paste("good-0705-0707"))
    (finding,) = count_checks.in_hand(stored)
    assert count_checks.in_hand(added(stored, paste("good-0704").replace("\t1,600", "\t1,601"))) == ()
    confirmed = marks.confirm(stored, finding)
    assert store.status("bay").change == "Added 4 July: 10 counts. Kept the reader's alert on 4 July"
    assert forecast(confirmed).count_alerts == ()
    (tmp_path / "bay.runcast").write_bytes(archive.pack(archive.Contents(confirmed, None)))
    assert count_checks.in_hand(load(tmp_path / "bay.runcast")) == count_checks.in_hand(confirmed) != ()


def test_a_season_of_district_counts_is_one_story_everywhere(bay, home):
    store.create(added(bay, *map(paste, GOOD)), name="bay")
    run, catch, escapement = (
        runcast("inseason", "bay", "--quantity", quantity, "--format", "csv").frame["forecast"].to_numpy()
        for quantity in ("run", "catch", "escapement")
    )
    assert escapement[:-1].sum() == pytest.approx(escapement[-1]) == run[-1] - catch[-1]
    assert f"the catch for {catch[-1] / 1e6:.1f} million" in runcast("harvest", "bay", "--method", "ensemble").out
