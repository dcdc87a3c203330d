"""Daily counts as people paste, save and type them."""

import datetime
import io

import openpyxl
import pytest

from forecast_core import InputError
from forecast_core.data import daily
from forecast_core.notes import Severity
from forecast_core.reading.bristol_bay_daily import HISTORY, PORT_MOLLER, daily_counts
from forecast_core.reading.daily.detection import daily_tables
from forecast_core.reading.daily.files import read_counts
from forecast_core.reading.recognise import grids
from forecast_core.reading.recognise.limits import Budget
from forecast_core.reading.recognise.note_collector import NoteCollector
from tests.support import ROOT, dataset_of, series

SUMMARY = (ROOT / "tests" / "fixtures" / "daily" / "summary.txt").read_text()
ALDER, HEADLAND = "Alder (simulated)", "Headland district"
WEIR = dataset_of(series("Quartz Creek", "all", 2000, [5, 6, 7]))


def read(text, dataset, **given):
    return read_counts([("counts.csv", text if isinstance(text, bytes) else text.encode())], dataset, **given)


def values(text, dataset, **given):
    rows = read(text, dataset, **given).rows
    return {(name, measure, f"{date:%Y-%m-%d}"): value for name, measure, date, value in rows.to_numpy()}


def warnings(text, dataset):
    return [note for note in read(text, dataset).notes if note.severity >= Severity.WARNING]


def test_a_summary_gives_districts_and_rivers_without_totals_or_fish_in_the_river(simulated):
    found = values(SUMMARY, simulated)
    assert len(found) == 5 * 4 + 4 * 2 and warnings(SUMMARY, simulated) == []
    assert {measure: value for (name, measure, _), value in found.items() if name == HEADLAND} == {
        "catch": 1_361_966,
        "cumulative catch": 9_142_595,
        "escapement": 420_484,
        "cumulative escapement": 2_039_630,
    }
    assert found[ALDER, "cumulative escapement", "2026-07-04"] == 1_400_000


@pytest.mark.parametrize(
    "copied",
    [
        SUMMARY.replace("\t", " "),
        SUMMARY.replace("\t", "   "),
        "Home, Fishing, Commercial\nOffice 1, 2, 3\n" * 30 + SUMMARY,
        SUMMARY.replace("through 07/04/2026", "for Saturday, July 4th, 2026"),
        SUMMARY.replace("Run summary through 07/04/2026", "") + "Through 4 July 2026\n",
        SUMMARY.replace("Catch Daily\tCatch Cumulative", "Daily Catch\tCum. Catch"),
        SUMMARY.replace(
            "Catch Daily\tCatch Cumulative\tEscapement Daily\tEscapement Cumulative\tIn-River Estimate\tTotal Run",
            "Catch\t\tEscapement\t\tIn-River\tTotal\n\tDaily\tCumulative\tDaily\tCumulative\tEstimate\tRun",
        ),
    ],
    ids=["spaces", "aligned", "whole page", "words", "date below", "reworded", "two header rows"],
)
def test_other_copies_of_the_summary_read_the_same(simulated, copied):
    assert values(copied, simulated) == values(SUMMARY, simulated)


def test_each_of_several_summaries_keeps_its_own_date(simulated):
    found = values(SUMMARY + SUMMARY.replace("07/04", "07/05").replace("9,142,595", "9,500,000"), simulated)
    assert found[HEADLAND, "cumulative catch", "2026-07-04"] == 9_142_595
    assert found[HEADLAND, "cumulative catch", "2026-07-05"] == 9_500_000


def test_a_summary_with_no_date_takes_the_one_given_or_is_refused(simulated):
    undated = SUMMARY.replace("through 07/04/2026", "")
    assert values(undated, simulated, date=datetime.date(2026, 7, 4)) == values(SUMMARY, simulated)
    with pytest.raises(InputError, match="has no date"):
        read(undated, simulated)


def test_a_summary_survives_an_unknown_river_and_a_negative_daily_count(simulated):
    odd = SUMMARY.replace("Birch", "Yukon").replace("\t9,100\t", "\t-9,100\t")
    lost = values(SUMMARY, simulated).keys() - values(odd, simulated).keys()
    assert {key[:2] for key in lost if key[0] != "Birch (simulated)"} == {("Far Cape district", "catch")}
    assert all(any(word in note for note in warnings(odd, simulated)) for word in ("Yukon", "negative"))


def test_a_row_lost_in_copying_is_noticed_from_the_totals(simulated):
    lost = "\n".join(line for line in SUMMARY.splitlines() if not line.startswith("Mud Flats"))
    assert "not the sum of the rows" in warnings(lost, simulated)[0]


@pytest.mark.parametrize(
    "written",
    [
        *("2026-07-04", "2026/7/4", "7/4/2026", "7/4/26", "07-04-2026", "4/7/2026", "04.07.2026", "7/4", "20260704"),
        *("4 July 2026", "July 4, 2026", "Jul 4", "4-Jul", "04-JUL-26", "Sat 4th July", "4Jul2026", "46207"),
        *("2026-07-04 00:00:00", "2026-07-04T06:00:00Z", "7/4/2026 12:00:00 AM", "Sat 7/4"),
    ],
)
def test_dates_as_people_write_them(simulated, written):
    found = values(f'Date,River,Count\n"{written}",Alder,12', simulated, year=2026)
    assert found == {(ALDER, "escapement", "2026-07-04"): 12}


def test_a_date_that_reads_either_way_is_flagged(simulated):
    assert "two ways" in warnings("Date,River,Count\n7/6/2026,Alder,12", simulated)[0]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Count\n2026-07-04,1200\n2026-07-05,\n2026-07-06,30\nTotal,1230",
        "Year,Month,Day,Fish\n2026,7,4,1200\n2026,July,6,30",
        "Year,Day of year,Daily count\n2026,185,1.2k\n2026,187,30",
        "Date,2026\n4 July,1200\n5 July,NA\n6 July,30",
        "Datum;Count;Date\nx;1.200;04.07.2026\ny;30;06.07.2026",
        "Weir counts, 2026\nDate,Quartz Creek weir,Water temp\n2026-07-04,1200,9.5\n2026-07-06,30,9.1",
        "year,fishCountDate,fishCount,countLocation,species\n2026,2026-07-04,1200,QC,Coho\n2026,2026-07-06,30,QC,Coho",
        "Date,Count\n2026-07-04,1100\n2026-07-06,30\n2026-07-04,1200",
    ],
)
def test_a_weirs_layouts(text):
    expected = {("Quartz Creek", "escapement", "2026-07-04"): 1200, ("Quartz Creek", "escapement", "2026-07-06"): 30}
    assert values(text, WEIR) == expected


def test_a_workbook_with_a_sheet_for_each_river(simulated):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, count in (("Alder", 500), ("Birch", 70)):
        sheet = book.create_sheet(name)
        sheet.append(["Date", "Cumulative"])
        sheet.append([datetime.date(2026, 7, 4), count])
    book.save(content)
    assert values(content.getvalue(), simulated) == {
        (ALDER, "cumulative escapement", "2026-07-04"): 500,
        ("Birch (simulated)", "cumulative escapement", "2026-07-04"): 70,
    }


def test_counts_that_only_rise_are_cumulative():
    text = "Date,Count\n" + "\n".join(f"2026-07-{day:02},{day * day}" for day in range(1, 20))
    assert set(read(text, WEIR).rows["measure"]) == {"cumulative escapement"} and warnings(text, WEIR)


def test_a_cumulative_count_of_zero_is_a_missed_day():
    text = "Date,Daily,Cumulative\n2026-07-04,5,50\n2026-07-05,0,0\n2026-07-06,5,60"
    assert {date for _, _, date in values(text, WEIR)} == {"2026-07-04", "2026-07-06"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,River,Count\n2026-07-04,Alder,many", "counts.csv, row 2, column Count: 'many' is not a number"),
        ("Date,River,Count\n2026-07-04,Alder,-5", "is negative"),
        ("Date,River,Count\nsoon,Alder,5", "row 2, column Date: 'soon' is not a date"),
        ("Date,River,Count\n2026-06-31,Alder,5", "no day 31 in month 6"),
        ("Date,River,Count\n4 July,Alder,5", "has no year"),
        ("Date,River,Count\n2026-07-04,Yukon,5", "'Yukon' is not in the data"),
        ("Date,River,Count\n2026-07-04,Alder,1,200", "more cells than the header"),
        ("Date,Count\n2026-07-04,5", "Add a River or District column"),
        ("Date,District,Count\n2026-07-04,Headland,5", "catch or the escapement"),
        ("Date,District,Total Run\n2026-07-04,Headland,5", "a run alone"),
        ("Date,River,Sockeye,Chum\n2026-07-04,Alder,5,6", "--species, one of: Sockeye, Chum"),
        ("Date,River,Species,Count\n2026-07-04,Alder,Coho,5\n2026-07-04,Alder,Chum,6", "more than one species"),
        ("Date,River,Cumulative\n" + "\n".join(f"2026-07-0{d},Alder,{90 - 10 * d}" for d in range(1, 8)), "'Daily'"),
        ("Dear all,\nthe fish are in.", "no table of daily counts"),
    ],
)
def test_bad_counts_are_refused_with_their_place_and_cause(simulated, text, message):
    with pytest.raises(InputError, match=message):
        read(text, simulated)


@pytest.mark.parametrize(
    ("text", "is_daily"),
    [
        (SUMMARY, True),
        ("Date,River,Escapement\n2026-07-04,Elm,50\n2026-07-04,Fir,60\n", True),
        ("Year,Stream,Date,Count\n" + "".join(f"{y},{s},{y}-08-09,5\n" for y in (2001, 2002) for s in "ABCD"), False),
        ("Date,Count\n" + "".join(f"7/{day}/2020,5\n" for day in range(1, 9)), True),
        ("Year,Day of year,Count\n" + "".join(f"2020,{day},5\n" for day in range(180, 189)), True),
        ("Date,Escapement\n" + "".join(f"{year}-01-01,5\n" for year in range(2000, 2009)), False),
        ("Year,Peak date,Escapement\n" + "".join(f"{2000 + day},July {day},5\n" for day in range(1, 9)), False),
        ("Run year,Peak date,Catch\n" + "".join(f"{2000 + day},7/{day},5\n" for day in range(1, 9)), False),
        ("Brood year,Peak date,Catch\n" + "".join(f"{2000 + day},7/{day},5\n" for day in range(1, 9)), False),
        ("Date,Temperature\n" + "".join(f"2020-06-0{day},5\n" for day in range(1, 9)), False),
    ],
)
def test_daily_files_are_told_from_yearly_ones(text, is_daily):
    assert bool(daily_tables(*grids.sheets("file", text.encode(), Budget(), NoteCollector()), {})) == is_daily


def test_the_traps_of_the_bristol_bay_files(tmp_path):
    (tmp_path / HISTORY).write_text(
        "year,jdate,number,dist_name,list.stock,list.type\n"
        "2016,172,1.5,Kvichak,NA,catch\n2016,172,2,Kvichak,NA,catch\n2016,174,4,Kvichak,NA,catch\n"
        "2016,171,0.25,Kvichak,Naknek,escapement\n2016,171,9,Kvichak,Nuyakuk,escapement\n2020,171,7,Kvichak,NA,catch\n"
    )
    (tmp_path / PORT_MOLLER).write_text(
        "year,day,station,cpue\n1985,171,2,5\n2015,171,4,99\n2016,171,2,10\n2016,172,2,20\n2016,172,4,40\n2016,174,2,60\n"
    )
    rows = daily_counts(tmp_path).query("measure != 'revision'")
    assert [(name, f"{date:%Y-%m-%d}", value) for name, _, date, value in rows.to_numpy()] == [
        ("Naknek-Kvichak district", "2016-06-20", 3500),
        ("Naknek-Kvichak district", "2016-06-21", 0),
        ("Naknek-Kvichak district", "2016-06-22", 4000),
        ("Naknek-Kvichak district", "2020-06-20", 7000),
        ("Naknek", "2016-06-20", 250),
        ("Port Moller", "2015-06-20", 99),
        ("Port Moller", "2016-06-20", 10),
        ("Port Moller", "2016-06-21", 30),
        ("Port Moller", "2016-06-23", 50),
    ]


def test_togiak_is_closed_on_sundays_in_leap_years_too(bay):
    """Its weekly schedule shows whether a season's catch is on the right dates."""
    catch = bay.daily.query("name == 'Togiak district' and date.dt.month == 7 and 1976 <= date.dt.year <= 2016")
    leap = catch[catch["date"].dt.is_leap_year]
    assert leap.groupby(leap["date"].dt.day_name())["value"].sum().idxmin() == "Sunday"


def test_simulated_days_add_up_to_the_yearly_escapement(simulated):
    days = simulated.daily[simulated.daily["measure"] == daily.ESCAPEMENT]
    summed = days.groupby(["name", days["date"].dt.year])["value"].sum()
    yearly = simulated.counts.query("measure == 'spawners'").set_index(["stock", "year"])["value"]
    assert len(summed) == 9 * 30 and summed.tolist() == yearly[summed.index].tolist()
