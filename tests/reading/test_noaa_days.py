"""NOAA's daily files, which do not say what their temperatures are in."""

import datetime

import pytest

from forecast_core import InputError
from forecast_core.reading.questions import NeedsAnswer
from tests.reading.support import contents, from_text, said

YEAR = [datetime.date(2010, 1, 1) + datetime.timedelta(days) for days in range(365)]
JUNE = [day for day in YEAR if day.month == 6]


def station(header, june, otherwise="", days=YEAR):
    rows = (f'USW1,{day},"ELM BAY, AK US",{june if day.month == 6 else otherwise}' for day in days)
    return "\n".join([f"STATION,DATE,NAME,{header}", *rows])


@pytest.mark.parametrize(
    "text",
    [
        station("PRCP,TMAX,TMIN,TAVG", "3,  140,   60,  100", "0,-10,-90,-50"),
        station("PRCP,TMAX,TMIN,TAVG", "3,140,60,", "0,-10,-90,"),
        station("TMAX,TMIN,TAVG", "57,43,50", "30,16,23"),
        station("TAVG", "10.0", "-4.5"),
    ],
    ids=["tenths", "tenths with no mean", "Fahrenheit", "Celsius"],
)
def test_june_is_ten_degrees(text):
    assert contents(from_text(text)) == {"all temperature: Elm Bay June 2010 = 10"}


def test_where_both_units_fit_it_says_what_the_file_is():
    text = station("TAVG", "80", days=JUNE)
    with pytest.raises(NeedsAnswer, match="NOAA daily file, which may be in tenths"):
        from_text(text)
    assert contents(from_text(text, degrees="tenths")) == {"all temperature: Elm Bay June 2010 = 8"}


def test_a_day_is_not_a_month():
    dataset = from_text(station("TAVG", "7.5", days=[*JUNE, datetime.date(2011, 6, 1)]))
    assert set(dataset.counts["year"]) == {2010}
    assert "fewer than 16 days in 2011" in said(dataset)


def test_a_row_for_each_element_is_named():
    rows = "".join(f"USW1,{day:%Y%m%d},TMAX,140\nUSW1,{day:%Y%m%d},TMIN,60\n" for day in JUNE)
    with pytest.raises(InputError, match="NOAA daily file"):
        from_text(f"ID,DATE,ELEMENT,DATA_VALUE\n{rows}")


@pytest.mark.parametrize("beside", ["Water temp", "Flow"])
def test_rivers_beside_a_temperature_are_not_taken_for_weather(beside):
    text = f"Date,Elm,Fir,{beside}\n" + "".join(f"{day},{day.day * 10},{day.day},9.5\n" for day in JUNE)
    with pytest.raises(NeedsAnswer, match="nothing says what is in 'Elm' and 'Fir'"):
        from_text(text)
    counted = from_text(text, measure="spawners").daily.groupby("name")["value"].sum()
    assert counted.to_dict() == {"Elm": 4650, "Fir": 465}
    assert contents(from_text(text, column="D=temperature")) == {"all temperature: Alder June 2010 = 9.5"}


def test_other_weather_beside_a_temperature_is_not_taken_for_rivers():
    text = "Date,Temp,Humidity,Wind\n" + "".join(f"{day},9.5,{60 + day.day},{day.day}\n" for day in JUNE)
    assert contents(from_text(text)) == {"all temperature: Alder June 2010 = 9.5"}


def test_rivers_beside_a_temperature_with_a_row_a_year():
    rows = "".join(f"{year}-06-30,{fish},{fish // 10},9.5\n" for year, fish in ((2010, 500), (2011, 900), (2012, 700)))
    with pytest.raises(NeedsAnswer, match="nothing says what is in 'Elm' and 'Fir'"):
        from_text(f"Date,Elm,Fir,Temp\n{rows}")
    told = from_text(f"Date,Elm,Fir,Temp\n{rows}", column=["A=year", "B=spawners of Elm", "C=spawners of Fir"])
    assert {"Elm spawners 2011 = 900", "Fir spawners 2011 = 90"} <= contents(told)
