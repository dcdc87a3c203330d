"""What the biology fixes decides between readings, and what still fails is an alert."""

import pytest

from forecast_core import forecast
from forecast_core.data import adding_up
from forecast_core.notes import Severity
from forecast_core.reading.questions import NeedsAnswer
from tests.reading.support import contents, from_text, said
from tests.support import dataset_of, series

RUNS = [5200, 9100, 4300, 12000, 6100, 8800, 3900, 10400, 7300, 5600, 11200, 4700]


def table(header, row):
    return "\n".join([header, *(",".join(map(str, (2000 + n, *row(n, run)))) for n, run in enumerate(RUNS))])


def alerts(dataset):
    return [note for note in dataset.warnings if note.severity == Severity.ALERT]


@pytest.mark.parametrize(
    ("header", "row", "alert"),
    [
        ("Run year,Run,Escapement", lambda n, run: (run, 9000 if n == 2 else 1000), "spawners: Alder in 2002 (4,300"),
        ("Run year,Run,Escapement,Catch", lambda n, run: (run, run // 4, run // 4), "not spawners plus catch"),
        ("Run year,Run", lambda n, run: (run // 10 if n == 11 else run,), "may be partial: Alder's 2011 run is 470"),
        ("Run year,Total,Age 4", lambda n, run: (run, run // 2), "cover only 50%"),
        ("Brood year,Recruits,Age 4", lambda n, run: (run, run // 2), "cover only 50%"),
        ("Run year,Run", lambda n, run: (run * 3 + 0.5,), "may be thousands"),
        ("Run year,Elm run,Fir run", lambda n, run: (run, run), "has the same runs as"),
    ],
)
def test_a_failure_comes_first_and_stands_beside_the_forecast(header, row, alert):
    dataset = from_text(table(header, row))
    assert alert in dataset.warnings[0]
    assert dataset.warnings[0] in forecast(dataset).alerts


def test_sound_data_have_no_alert():
    assert not from_text(table("Year,Run,Escapement,Catch", lambda n, run: (run, run // 4, run - run // 4))).warnings


@pytest.mark.parametrize("name", ["Alder brood table.csv", "Alder.csv"])
def test_sums_outweigh_a_name(name):
    text = table("Year,Escapement,Catch,age4,age5", lambda n, run: (run - 900, 900, run // 2, run // 2))
    assert "Alder return 2000 4 = 2600" in contents(from_text(text, name))
    text = table("Year,Escapement,age4,age5", lambda n, run: (run - 300, run // 2, run // 2))
    assert "Alder return 2000 4 = 2600" in contents(from_text(text, name))


def test_a_subtotal_and_a_total_are_left_out():
    def row(n, run):
        elm, fir, oak = run, RUNS[n - 1], RUNS[n - 5] // 2
        return elm, fir, elm + fir, oak, elm + oak, elm + fir + oak

    dataset = from_text(table("Year,Elm,Fir,North,Oak,Shore,Bay", row), "Total run.csv")
    assert [stock.name for stock in dataset.stocks] == ["Elm", "Fir", "Oak"]
    assert "North is the sum of Elm and Fir" in said(dataset)


def test_a_column_of_sample_sizes_is_not_the_run():
    text = table("Run year,Escapement,Catch,age4,age5,Total", lambda n, run: (run - 900, 900, 30, 90, 120))
    assert "Alder return 2000 4 = 1300" in contents(from_text(text))


def test_samples_with_no_run_are_asked_about():
    text = table("Run year,Escapement,age4,age5", lambda n, run: (run, 30, 90))
    with pytest.raises(NeedsAnswer, match="samples"):
        from_text(text)
    assert "Alder return 2000 4 = 1300" in contents(from_text(text, returns="Escapement"))


@pytest.mark.parametrize("ending", ["2012,3000,partial count", "2012*,3000,\n* Partial season", "2012 to date,3000,"])
def test_a_season_marked_partial_is_left_out(ending):
    dataset = from_text(table("Run year,Run,Notes", lambda n, run: (run, "")) + f"\n{ending}\n")
    assert dataset.counts["year"].max() == 2011
    assert "partial" in dataset.warnings[0]


def test_an_alert_goes_once_the_count_is_corrected():
    slip = adding_up.checked(dataset_of(series("Elm", "all", 2000, [*RUNS, 47])))
    assert len(alerts(slip)) == 1
    assert not alerts(adding_up.checked(slip.with_rows(dataset_of(series("Elm", "all", 2012, [4700])).counts)))


def test_a_spoiled_sample_does_not_give_its_fish_to_the_other_ages():
    text = table("Year,Escapement,Catch,age4,age5", lambda n, run: (run - 900, 900, "3O" if n == 1 else 30, 90))
    returns = {line for line in contents(from_text(text)) if "return 2001" in line}
    assert returns == {"Alder return 2001 = 9100"}
