"""Tables that look like counts of one run and are something else. Each gives the truth or a question."""

from itertools import product

import pytest

from forecast_core import InputError
from forecast_core.reading.files import File, read
from tests.reading.support import contents, from_text, lines, said, workbook


def years(header, row):
    return header + "".join(f"\n{row.format(2010 + n, n + 1)}" for n in range(4))


def days(header, *rows):
    """Ten days of June, whose counts {1} rise and fall."""
    counts = (3, 9, 4, 8, 2, 7, 1, 6, 5, 4)
    return header + "".join(f"\n{row.format(f'2021-06-{11 + day}', n)}" for day, n in enumerate(counts) for row in rows)


def first_day(dataset):
    return {(measure, value) for _, measure, date, value in dataset.daily.to_numpy() if f"{date:%F}" == "2021-06-11"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Escapement,Pre-harvest run size\n2010,5,9", "Alder spawners 2010 = 5; Alder return 2010 = 9"),
        ("Year,Run,Catch (lbs)\n2010,9,30", "Alder return 2010 = 9"),
        ("Year,Run,Sport catch,Sport harvest\n2010,9,6,2", "Alder return 2010 = 9; Alder harvest 2010 = 2"),
        ("Year,Run,Projected harvest,Actual harvest\n2010,9,6,2", "Alder return 2010 = 9; Alder harvest 2010 = 2"),
        ("Year,Escapement objective,Natural escapement\n2010,9,6", "Alder spawners 2010 = 6; Alder goal_lower = 9; "
         "Alder goal_upper = 9"),
        ("Year,Adults,Jacks (t-1)\n2010,90,6", "Alder return 2010 = 90; Alder Jacks 2009 = 6"),
        ("Year,Run,Parent escapement\n2010,90,6", "Alder return 2010 = 90"),
        ("Year,Run\n2010,5\n[2011],6", "Alder return 2010 = 5; Alder return 2011 = 6"),
        ("Year,Run (hundreds)\n2010,5", "Alder return 2010 = 500"),
        ("The goal is 70-150 thousand\nYear,Run\n2010,90000", "Alder return 2010 = 90000"),
        ("Year,Run\n2010,900\nValue is in millions of dollars", "Alder return 2010 = 900"),
        ("Run in thousands; smolts in millions\nYear,Run,Smolts\n2010,5,2", "Alder return 2010 = 5000; "
         "Alder smolts 2010 = 2000000"),
        ("River,Run,Run year,Age,Return\nElm,Early,2010,4,5\nElm,Late,2010,4,7", "Elm Early return 2010 4 = 5; "
         "Elm Late return 2010 4 = 7"),
        ("Smolts\nBrood year,Smolts age1,Rec 4_2\n2010,90,7", "Alder smolts 2012 1 = 90; Alder return 2014 1.2 = 7"),
        ("Escapement\nYear,Elm,Temp (C)\n2010,50,7\n2011,90,7", "Elm spawners 2010 = 50; Elm spawners 2011 = 90; "
         "all temperature 2010 = 7; all temperature 2011 = 7"),
        ("Year,Harvest,,,Escapement\n,Sport,Troll,Total,\n2010,2,3,5,9", "Alder harvest 2010 = 5; "
         "Alder spawners 2010 = 9"),
        ("Year,Harvest,\n,Sport,Troll\n2010,2,3", "Alder harvest 2010 = 5"),
        ("Run year,River catch,,Return,\n,Age 4,Age 5,Age 4,Age 5\n2010,2,3,7,9", "Alder harvest 2010 = 5; "
         "Alder return 2010 4 = 7; Alder return 2010 5 = 9"),
        ("Brood,Escapement,,\nyear,,1.2,1.3\n2010,2,7,9", "Alder spawners 2010 = 2; Alder return 2014 1.2 = 7; "
         "Alder return 2015 1.3 = 9"),
        (",,(Unit: thousand fish)\nYear,Run,Catch\n2010 a/,5,2", "Alder return 2010 = 5000; Alder harvest 2010 = 2000"),
        ('Year,"Run, mln","Catch, t"\n2010,5,900', "Alder return 2010 = 5000000"),
        ("Year,Run\n2010,5\nTable 7. Page 2 of 2\nYear,Run\n2011,6", "Alder return 2010 = 5; Alder return 2011 = 6"),
        ("Period,Run\n2000-2004,60\n2010,5\n2011,6\n2012,7", "Alder return 2010 = 5; Alder return 2011 = 6; "
         "Alder return 2012 = 7"),
        ("year,S_median,S_2.5,S_97.5\n2010,50,40,60", "Alder spawners 2010 = 50"),
        ("spawn_yr,brood_yr,total_age,estimate\n2010,2006,4,50", "Alder return 2010 4 = 50"),
        ("Brood year,Release year,1-Ocean\n2010,2012,50", "Alder return 2013 .1 = 50"),
        ("Run year,3s,4s\n2010,5,6", "Alder return 2010 3 = 5; Alder return 2010 4 = 6"),
        ("Escapement\nSystem,Lower,Type,2010,2011,2012\nElm,300,BEG,5,,\nFir,300,SEG,6,7,8", "Elm spawners 2010 = 5; "
         "Fir spawners 2010 = 6; Fir spawners 2011 = 7; Fir spawners 2012 = 8"),
        ("Escapement\nYear,Elm,Upper Station,Upper 95\n2010,5,6,9", "Elm spawners 2010 = 5; "
         "Upper Station spawners 2010 = 6"),
        ("CU,CU_Name,Year,Run\nL-21,Elm,2010,5", "Elm return 2010 = 5"),
        ("Returns 1980-2020 (thousand fish)\nYear,Run\n2010,5", "Alder return 2010 = 5000"),
        ("Returns (10 thousand fish)\nYear,Run\n2010,5", "Alder return 2010 = 50000"),
        ("Year,Harvest,,,\n,Sport,Troll,Escapement,Total\n2010,2,3,4,9", "Alder harvest 2010 = 5; "
         "Alder spawners 2010 = 4; Alder return 2010 = 9"),
    ],
)  # fmt: skip
def test_yearly_values(text, expected):
    assert contents(from_text(text)) == lines(expected)


def test_the_textbooks_stock_is_the_spawners():
    text = "Year,Stock,Recruits" + "".join(f"\n{2000 + n},{500 + n},900" for n in range(8))
    assert lines("Alder spawners 2001 = 501; Alder return 2005 4 = 900") < contents(from_text(text, return_age=4))


def test_ages_beside_rivers_label_rows_where_the_years_run_across():
    rows = [f"{river},{age},{n}00,200,300" for n, (river, age) in enumerate(product(("Elm", "Fir"), (1.2, 1.3)), 1)]
    found = contents(from_text("\n".join(["River,Age,2010,2011,2012", *rows]), years="return"))
    assert lines("Elm return 2010 1.3 = 200; Fir return 2010 1.2 = 300") < found


def test_samples_divide_the_run_of_a_models_input():
    found = contents(from_text(years("year,S.hat,H.hat,x.a4,x.a5", "{0},6000,4000,10,30")))
    assert lines("Alder return 2010 4 = 2500; Alder return 2010 5 = 7500") < found


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (years("Run year,Age 4,Age 5,Total escapement", "{0},300,500,800"), "leaves out any catch"),
        (years("Year,Elm,Fir,Temp (C)", "{0},{1}00,{1}50,7"), "Nothing says that the numbers in 'Elm' and 'Fir'"),
        (years("Run year,Age,Reach,Return", "{0},4,Upper,{1}0\n{0},4,Lower,7"), "summed over 'Upper' and 'Lower'"),
        (days("Date,River,Project,Count", "{0},Elm,Mouth,{1}") + "\n2021-07-01,Elm,Lake,5", "'Lake' and 'Mouth'"),
        (years("Year,Run,Sport harvest,Subsistence", "{0},900,{1}0,7"), "column Subsistence: It may be catch"),
        (years("Run year,x.3,x.4,x.5", "{0},300,{1}00,50"), "winters at sea"),
        (years("Returns\nYear,small,large", "{0},300,{1}00"), "parts of one stock"),
        (years("Year,Run,EFS", "{0},900,{1}00"), "only females"),
        (days("Counts of 2019\nDate,Count", "{0},{1}"), "says 2019, but the dates are of 2021"),
    ],
)
def test_an_assumption_is_a_warning(text, warning):
    assert warning in " ".join(from_text(text).warnings)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (years("Run year,Weir count,1.2,1.3", "{0},{1}0000,110,230"), "samples, but of which run"),
        (years("Year,Type,Stat,Value", "{0},Escapement,median,{1}0\n{0},Escapement,upper,99"), "several estimates"),
        (years("Mean length (mm)\nRun year,1.2,1.3", "{0},51{1},560"), "'mean length'"),
        (years("In millions\nYear,Run", "{0},3200{1}"), "too many fish"),
        (years(f"Escapement\nYear,{','.join(f'd{day}' for day in range(170, 182))}", "{0}" + ",{1}" * 12), "be days"),
        (days("Smolt trap\nDate,Daily catch", "{0},{1}"), "fish going to sea"),
        (days("Date,Life stage,Count", "{0},Fry,{1}"), "fish going to sea"),
        (days("Date,Survey type,Count", "{0},Aerial,{1}"), "surveys"),
        (days("Date,Number of fish,Net pounds", "{0},{1},{1}0"), "may be a catch"),
        (days("Test fishery\nDate,Catch", "{0},{1}"), "test fishery's own fish"),
        (days("Date,Count,Estimate", "{0},{1},{1}0"), "'Estimate' may be the whole count"),
        (days("Date,Time,Direction,Count", "{0},10:00,Up,{1}", "{0},11:00,Down,1"), "'Up' and 'Down'"),
        (days("Date,Location,CPUE", "{0},Inner,{1}.5", "{0},Outer,{1}.5"), "'Inner' and 'Outer'"),
        (days("Date,Lg Sockeye,Pink", "{0},{1}0,{1}"), "one of: Sockeye, Pink"),
        (days("Date,SK,CO,Total", "{0},{1}0,{1},{1}{1}"), "one of: Sockeye, Coho"),
        (days("Date,Species ID,Count", "{0},410,{1}", "{0},420,5"), "one of: 410, 420"),
        (days("Date,Count", "{0},{1}0%"), "percentages"),
        (days("Harvest in pounds\nDate,Catch", "{0},{1}0"), "'in pounds'"),
        (days("Date,Count", "{0},{1}") + "\n2021-06-21,4.125", "4.125 can be read in two ways"),
        ("Year,Day,Count" + "".join(f"\n2021,{day},{day % 7}" for day in range(1, 30)), "days of a month or a season"),
    ],
)
def test_a_doubt_is_a_question(text, doubt):
    with pytest.raises(InputError, match=doubt):
        from_text(text)


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        (days("Date,Bank,Count", "{0},Left,{1}", "{0},Right,0", "{0},Both,{1}"), {}, {("escapement", 3)}),
        (
            days(f"Date,{','.join(f'{hour:02}00' for hour in range(24))},Total", "{0},{1}" + ",0" * 23 + ",{1}"),
            {},
            {("escapement", 3)},
        ),
        (days("Date,Time,Count", "{0},9:00,1", "{0},9:30,1") + "\n2021-06-11,9:30,1", {}, {("escapement", 3)}),
        (days("Date,Hour,Count", "{0},9,{1}", "{0},10,0") + "\n2021-06-11,9,3", {}, {("escapement", 3)}),
        (days("Load date,Observation date,Count", "2021-08-01,{0},{1}"), {}, {("escapement", 3)}),
        (days("Date,Count", "{0},{1}00{1}").replace("3003", "532.125"), {}, {("escapement", 532.125)}),
        (days("Test fishery\nDate,Catch,CPUE", "{0},{1}0,{1}.5"), {}, {("test fishery", 3.5)}),
        (
            days("With the test fishery\nDate,Catch,Escapement,CPUE", "{0},{1}0,{1},{1}.5"),
            {},
            {("catch", 30), ("escapement", 3), ("test fishery", 3.5)},
        ),
        (days("Date,CPUE", "{0},{1}.125"), {}, {("test fishery", 3.125)}),
        (days("Date,Count (thousands)", "{0},{1}.125"), {}, {("escapement", 3125)}),
        (days("Smolt trap\nDate,Count", "{0},{1}"), {"column": ["B=daily escapement"]}, {("escapement", 3)}),
        (
            days("Date,Count,Running total", "{0},{1},3"),
            {"column": ["Count=daily catch"]},
            {("catch", 3), ("cumulative catch", 3)},
        ),
    ],
)
def test_daily_values(text, answers, expected):
    assert first_day(from_text(text, **answers)) == expected


def test_daily_counts_come_before_a_sheet_of_daily_weather():
    counts, weather = (days(f"Date,{name}", row) for name, row in (("Count", "{0},{1}"), ("Water temp", "{0},{1}.5")))
    sheets = {name: [row.split(",") for row in text.split("\n")] for name, text in (("A", counts), ("B", weather))}
    assert first_day(read([File("Elm.xlsx", workbook(**sheets))])) == {("escapement", 3)}


def test_a_row_for_each_fish():
    text = "Date,Count" + "".join(f"\n2021-06-{11 + day},1" * fish for day, fish in enumerate((3, 1, 4, 2, 5)))
    with pytest.raises(InputError, match="--period, one of: part-of-day"):
        from_text(text)
    assert from_text(text, period="part").daily["value"].tolist() == [3, 1, 4, 2, 5]


def test_the_day_of_an_export_is_not_the_season():
    text = "Date,Count" + "".join(f"\n{day}-Jun,{day % 7}" for day in range(10, 25))
    assert "taken to be of 2021" in said(from_text(text, "Alder 2021.csv"))
    with pytest.raises(InputError, match="has no year"):
        from_text(text, "Alder 2022-01-15.csv")
