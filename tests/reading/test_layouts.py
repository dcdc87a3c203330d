"""Each layout on a small invented file. The expected values are worked out from the cells."""

from pathlib import Path

import pytest

from forecast_core import InputError, load
from forecast_core.reading.files import File, read
from forecast_core.reading.questions import NeedsAnswer
from tests.reading.support import contents, from_text, lines, said, workbook

FORECASTR = "Stock_Name,Stock_Abundance,Forecasting_Year,Run_Year,Brood_Year,Age_Class,Average_Escapement,"
LAYOUTS = {
    "a river within a system": (
        "System,River,MarineEntryYear,AgeClass_1.2,AgeClass_1.3\nBig Bay,Alder,2010,20,30\n",
        "Alder return 2012 1.2 = 20; Alder return 2013 1.3 = 30",
    ),
    "shares of the total beside an in-river run": (
        "Run year,Inriver Run,Total Run,Age-4 %,Age-5 %\n2010,700,1000,25,75\n",
        "Alder return 2010 4 = 250; Alder return 2010 5 = 750",
    ),
    "brood table": (
        "Brood year,Escapement,1.2,2.3,Recruits,R/S\n2010,50,20,30,50,1\n",
        "Alder spawners 2010 = 50; Alder return 2014 1.2 = 20; Alder return 2016 2.3 = 30",
    ),
    "empty corner": (
        "Year,age4,age5\n2010,20,30\n2011,40,\n",
        "Alder return 2014 4 = 20; Alder return 2015 5 = 30; Alder return 2015 4 = 40",
    ),
    "corner of zeros": (
        "Year,age4,age5\n2010,20,30\n2011,40,0\n",
        "Alder return 2014 4 = 20; Alder return 2015 5 = 30; Alder return 2015 4 = 40",
    ),
    "ocean ages": (
        "Outmigration year,oage2,3-ocean,Total\n2010,20,30,50\n",
        "Alder return 2012 .2 = 20; Alder return 2013 .3 = 30",
    ),
    "proportions": (
        "Year,Run,P12,P13\n2010,1000,0.25,0.75\n",
        "Alder return 2010 1.2 = 250; Alder return 2010 1.3 = 750",
    ),
    "percentages": (
        "Run year,Total,Age 3,Age 4\n2010,1000,25%,75%\n",
        "Alder return 2010 3 = 250; Alder return 2010 4 = 750",
    ),
    "shares of catch and escapement": (
        "Year,Escapement,Catch,p3,p4\n2010,100,300,.25,.75\n",
        "Alder spawners 2010 = 100; Alder harvest 2010 = 300; Alder return 2010 3 = 100; Alder return 2010 4 = 300",
    ),
    "long shares": (
        "year,age,run,proportion\n2010,4,1000,.3\n2010,5,1000,.7\n",
        "Alder return 2010 4 = 300; Alder return 2010 5 = 700",
    ),
    "long with its brood's total": (
        "brood_year,return_year,age,total_recruits,recruits,spawners\n2010,2014,42,90,40,7\n2010,2015,52,90,50,7\n",
        "Alder return 2014 1.2 = 40; Alder return 2015 1.3 = 50; Alder spawners 2010 = 7",
    ),
    "long with the run repeated": (
        "return year,age,total run,count\n2010,4,90,40\n2010,5,90,50\n",
        "Alder return 2010 4 = 40; Alder return 2010 5 = 50",
    ),
    "long with a column of measures": (
        "river,year,age,type,count\nBranch,2010,1.2,return,5\nBranch,2010,,escapement,3\nBranch,2010,1,smolts,300\n",
        "Alagnak return 2010 1.2 = 5; Alagnak spawners 2010 = 3; Alagnak smolts 2010 1 = 300",
    ),
    "ForecastR": (
        f"{FORECASTR}Average_Terminal_Run,Cov_Flow,Pred_Fry\nElm,Terminal Run,2012,2011,2008,3,NA,10,0.5,70\n"
        ",,,2011,2007,4,NA,20,0.5,80\n,,,2011,NA,Total,NA,30,NA,NA\n,,,2012,2009,3,NA,NA,NA,90\n",
        "Elm return 2011 3 = 10; Elm return 2011 4 = 20; Elm Cov_Flow 2010 = 0.5; "
        "Elm Pred_Fry 2010 3 = 70; Elm Pred_Fry 2010 4 = 80; Elm Pred_Fry 2011 3 = 90",
    ),
    "rivers over ages": (
        ",Elm,,Fir,\nBrood year,Spawners,1.2,Spawners,1.2\n2010,1,2,3,4\n",
        "Elm spawners 2010 = 1; Elm return 2014 1.2 = 2; Fir spawners 2010 = 3; Fir return 2014 1.2 = 4",
    ),
    "catch and escapement by age": (
        ",Catch,,Escapement,\nRun year,1.2,1.3,1.2,1.3\n2010,1,2,3,4\n",
        "Alder harvest 2010 = 3; Alder spawners 2010 = 7; Alder return 2010 1.2 = 4; Alder return 2010 1.3 = 6",
    ),
    "one table under another": (
        "Elm\nBrood year,1.2\n2010,1\n\nFir\nBrood year,1.2\n2010,5\n",
        "Elm return 2014 1.2 = 1; Fir return 2014 1.2 = 5",
    ),
    "a column a river": (
        "Escapement in thousands\nYear,Elm,Fir,Total\n2010,1.5,2,3.5\n",
        "Elm spawners 2010 = 1500; Fir spawners 2010 = 2000",
    ),
    "names between the rows": ("Run year,Run\nElm\n2010,5\nFir\n2010,7\n", "Elm return 2010 = 5; Fir return 2010 = 7"),
    "an age a row and a river a column": (
        "Run year,Age,Elm,Fir\n2010,1.2,5,6\n",
        "Elm return 2010 1.2 = 5; Fir return 2010 1.2 = 6",
    ),
    "split by sex": ("Run year,Age,Sex,Return\n2010,4,M,3\n2010,4,F,3\n", "Alder return 2010 4 = 6"),
    "a ratio is not the spawners": ("Brood year,Age 4,Return/Spawner\n2010,5,2\n", "Alder return 2014 4 = 5"),
    "rivers in headers": ("Year,Elm run,Fir run\n2010,1,2\n", "Elm return 2010 = 1; Fir return 2010 = 2"),
    "years across": (
        "Total run\nRiver,2010,2011,2012\nElm,1,2,3\n",
        "Elm return 2010 = 1; Elm return 2011 = 2; Elm return 2012 = 3",
    ),
    "smolts by brood": (
        "BY,SM1,Age 2 smolts,R1_2\n2010,900,80,7\n",
        "Alder smolts 2012 1 = 900; Alder smolts 2013 2 = 80; Alder return 2014 1.2 = 7",
    ),
    "covariates of the year before": (
        "JYear,Year,Run,CPUE\n2010,2011,50,1.5\n",
        "Alder return 2011 = 50; Alder CPUE 2010 = 1.5",
    ),
    "observation error": (
        "Year,Run,cv_N,cv_E,efn\n2010,50,0.1,0.2,100\n",
        "Alder return 2010 = 50; Alder run_cv 2010 = 0.1; Alder escapement_cv 2010 = 0.2; Alder age_sample 2010 = 100",
    ),
    "issued": ("Year,ADF&G forecast,Actual run\n2010,40,50\n", "Alder issued: ADF&G 2010 = 40; Alder return 2010 = 50"),
    "goals": (
        'River,District,Escapement goal (thousands)\nElm,North,"700-3,000"\n',
        "Elm district: North = 1; Elm goal_lower = 700000; Elm goal_upper = 3000000",
    ),
    "temperature": ("Year,Air temp (F)\n2010,50\n", "all temperature: Air 2010 = 10"),
    "monthly grid": ("Year,May,Jun,Jul,Annual\n2010,40,46.4,50,38\n", "all temperature: Alder June 2010 = 8"),
    "NOAA": (
        '# Exported on 2024-05-01\n"STATION","DATE","NAME","EMXT","TAVG"\n"U","1965-05","ELM BAY, AK US","9","3"\n'
        '"U","1965-06","ELM BAY, AK US","12","7.1"\n"U","1966-06","ELM BAY, AK US","12",""\n',
        "all temperature: Elm Bay June 1965 = 7.1",
    ),
    "sea winters beside their sum": (
        "Year,1SW,2SW,3SW,MSW\n2010,50,30,2,32\n",
        "Alder return 2010 .1 = 50; Alder return 2010 .2 = 30; Alder return 2010 .3 = 2",
    ),
    "grilse and salmon": ("Year,Grilse,Salmon\n2010,50,30\n", "Alder return 2010 .1 = 50; Alder return 2010 .2 = 30"),
    "scales": (
        "Year,Run,Scales age 4,Scales age 5,n\n2010,200,20,60,80\n",
        "Alder return 2010 4 = 50; Alder return 2010 5 = 150",
    ),
    "ages that add up to the sample size": (
        "Year,Run,age4,age5,Sample size\n2010,200,20,60,80\n",
        "Alder return 2010 4 = 50; Alder return 2010 5 = 150; Alder age_sample 2010 = 80",
    ),
    "jacks of a species": ("Year,Coho,JackCoho\n2010,50,3\n", "Alder return 2010 = 50; Alder Jacks 2010 = 3"),
    "jacks on rows": (
        "Year,Stage,Count\n2010,Jack,3\n2010,Adult,50\n",
        "Alder return 2010 = 50; Alder Jacks 2010 = 3",
    ),
    "a year that Excel shows as a date": ("Year,Run\n1905-07-02,50\n", "Alder return 2010 = 50"),
    "names like formulas": (
        "Stock,Run year,Run\n'=1+1,2010,1\n<b>x</b>,2010,2\n![a](b),2010,3\n",
        "=1+1 return 2010 = 1; <b>x</b> return 2010 = 2; ![a](b) return 2010 = 3",
    ),
}
CREEK = "Alder spawners 2010 = 500; Alder spawners 2011 = 650; Alder return 2014 1.2 = 1200; "
CREEK += "Alder return 2015 1.2 = 1500; Alder return 2015 1.3 = 800"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout):
    text, expected = LAYOUTS[layout]
    assert contents(from_text(text)) == lines(expected)


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_other_workbooks(extension):
    dataset = load(Path(__file__).parent / "fixtures" / f"creek.{extension}")
    assert contents(dataset) == lines(CREEK)
    assert "passed over: 'Notes'" in said(dataset)


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        ("Year,1.2,1.3\n2010,5,6\n", "years", "brood", "Alder return 2014 1.2 = 5; Alder return 2015 1.3 = 6"),
        ("Year,Run\n2010,1.25\n", "unit", "millions", "Alder return 2010 = 1250000"),
        ("Year,Elm,Fir\n2010,5,6\n", "measure", "spawners", "Elm spawners 2010 = 5; Fir spawners 2010 = 6"),
        ("Run year,21,32\n2010,5,6\n", "ages", "gilbert-rich", "Alder return 2010 0.1 = 5; Alder return 2010 1.1 = 6"),
        ("Year;Run\n2010;1,250\n", "decimal", "point", "Alder return 2010 = 1250"),
        ("Year,Temperature\n2010,32\n", "degrees", "F", "all temperature 2010 = 0"),
        ("Year,Catch,CPUE\n2010,5,2\n", "returns", "catch", "Alder return 2010 = 5; Alder CPUE 2010 = 2"),
    ],
)
def test_without_evidence_it_asks(text, key, answer, expected):
    with pytest.raises(NeedsAnswer, match=f"--{key}") as asked:
        from_text(text)
    assert [question.key for question in asked.value.questions] == [key]
    assert "--" not in asked.value.doubt
    assert contents(from_text(text, **{key: answer})) == lines(expected)


def test_an_answer_overrules_an_assumption():
    dataset = from_text("Year,age4,age5\n2010,20,30\n2011,40,\n", years="return", unit="thousands", stock="Elm")
    assert contents(dataset) == lines("Elm return 2010 4 = 20000; Elm return 2010 5 = 30000; Elm return 2011 4 = 40000")
    assert contents(from_text("Year,May,Jun,Jul\n2010,4,6,9\n", month="7")) == {"all temperature: Alder July 2010 = 9"}


def test_a_wrong_answer_lists_the_options():
    with pytest.raises(InputError, match="fish, thousands, millions"):
        from_text("Year,Run\n2010,5\n", unit="dozens")


BROOD = [["Brood year", "Spawners", 1.2, 1.3], [2010, 50, 20, 30]]
BY_RUN = [["Run year", 1.2, 1.3], [2014, 7, 8]]


def test_sheets_are_stocks():
    content = workbook(ELM=BROOD, Fir=BROOD, Total=BROOD, Climate=[["Year", "Temp (C)"], [2010, 7]])
    dataset = read([File("bay.xlsx", content)])
    assert {stock.name.title() for stock in dataset.stocks} == {"Elm", "Fir"}
    assert "all temperature 2010 = 7" in contents(dataset)
    assert "'Total'" in said(dataset)


def test_workings_are_not_stocks():
    file = File("Alder.xlsx", workbook(Brood_table=BROOD, UpriverNumber=BY_RUN, NetNumber=BY_RUN))
    assert contents(read([file])) == lines(
        "Alder spawners 2010 = 50; Alder return 2014 1.2 = 20; Alder return 2015 1.3 = 30"
    )
    assert set(read([file], {"sheet": "netnumber"}).counts["value"]) == {7, 8}


def test_equal_sheets_are_asked_about():
    with pytest.raises(NeedsAnswer, match="--sheet, one of: Sheet1, Sheet2"):
        read([File("Alder.xlsx", workbook(Sheet1=BROOD, Sheet2=BROOD))])


def files(**texts):
    return read([File(f"{name}.csv", text.encode()) for name, text in texts.items()])


def test_the_later_file_revises_the_earlier_in_either_order():
    dataset = files(Elm_2012="Year,Run\n2010,6\n2011,7\n", Elm_2011="Year,Run\n2010,5\n")
    assert contents(dataset) == lines("Elm return 2010 = 6; Elm return 2011 = 7")
    assert "6 for 5" in dataset.warnings[0]


def test_a_nameless_file_joins_the_only_stock():
    dataset = files(
        Elm="Year,Run\n2010,100\n", age_comp="Run year,p4,p5\n2010,.2,.8\n", escapement="Year,Count\n2010,9\n"
    )
    assert contents(dataset) >= lines("Elm return 2010 4 = 20; Elm return 2010 5 = 80; Elm spawners 2010 = 9")
    with pytest.raises(NeedsAnswer, match="--stock"):
        files(Elm="Year,Run\n2010,1\n", Fir="Year,Run\n2010,1\n", escapement="Year,Count\n2010,9\n")


def test_fish_are_not_counted_twice_under_two_kinds_of_age():
    dataset = files(Elm_brood="Brood year,1.2\n2010,6\n", Elm_run="Run year,Age 4\n2014,6\n")
    assert contents(dataset) == {"Elm return 2014 1.2 = 6"}


def test_a_broods_spawners_are_not_filed_under_the_return_year():
    dataset = read([File("Alder.csv", b"ReturnYear,Age_1.2,Total_Spawners_BroodYear\n2010,1000,500\n2011,900,600\n")])
    assert dataset.measures == ("return",)
    assert "no column says which" in said(dataset)


def test_daily_counts_join_the_yearly_ones():
    days = "".join(f"2024-07-{day:02},Elm,{day * 37 % 100}\n" for day in range(1, 11))
    dataset = files(Elm="Year,Run\n2023,900\n", weir=f"Date,River,Escapement Daily\n{days}")
    assert contents(dataset) == {"Elm return 2023 = 900"}
    assert dataset.daily["value"].tolist()[:3] == [37, 74, 11]
