"""Every column has a role that the user can see and change."""

from pathlib import Path

import pytest

from forecast_core import InputError
from forecast_core.reading.files import File, examine, read
from forecast_core.reading.plan import ROLES, check_role
from forecast_core.reading.questions import NeedsAnswer
from forecast_core.reading.recognise import cells
from tests.reading.support import contents, from_text, lines, said, workbook
from tests.reading.test_layouts import LAYOUTS
from tests.support import runcast

AWKWARD = Path(__file__).parent / "fixtures" / "awkward"
OPAQUE = "Where,When,Weir,Wild,Hatchery\nElm,2010,5,20,30\n"
FILES = {name: File("Alder.csv", text.encode()) for name, (text, _) in LAYOUTS.items()} | {
    path.name: File.at(path) for path in sorted(AWKWARD.iterdir()) if path.name not in ("README.md", "expected.csv")
}


@pytest.mark.parametrize(
    ("text", "roles", "expected"),
    [
        (
            OPAQUE,
            ["A=stock", "B=brood year", "C=spawners", "D=return at age 1.2", "Hatchery=1.3"],
            "Elm spawners 2010 = 5; Elm return 2014 1.2 = 20; Elm return 2015 1.3 = 30",
        ),
        (
            OPAQUE,
            {"a": "Stock", "b": "return_year", "c": "escapement", "d": "run", "e": "jacks"},
            "Elm spawners 2010 = 5; Elm return 2010 = 20; Elm Jacks 2010 = 30",
        ),
        (
            OPAQUE,
            ["A=ignore", "B=year", "C=covariate", "D=run", "E=run"],
            "Alder Weir 2010 = 5; Alder return 2010 = 50",
        ),
        (
            OPAQUE,
            ["A=stock", "B=return-year", "C=run", "D=age sample 4", "E=age-sample:5"],
            "Elm return 2010 4 = 2; Elm return 2010 5 = 3",
        ),
        (
            OPAQUE,
            ["A=ignore", "B=year", "C=smolts of Fir", "D=run of Fir", "E=catch of Fir"],
            "Fir smolts 2010 = 5; Fir return 2010 = 20; Fir harvest 2010 = 30",
        ),
        (
            "Year,Escapement,Catch,age4,age5\n2010,60,40,20,30\n",
            ["Year=return year", "age4=age sample", "age5=age sample"],
            "Alder spawners 2010 = 60; Alder harvest 2010 = 40; Alder return 2010 4 = 40; Alder return 2010 5 = 60",
        ),
        ("Brood year,Age 4\n2010,5\n", ["Brood year=return year"], "Alder return 2010 4 = 5"),
        ("Year,Run,Weir\n2010,5,9\n", ["Weir=run"], "Alder return 2010 = 9"),
        ("Year,Later,Run\n2010,2014,5\n", ["Year=ignore", "Later=return year"], "Alder return 2014 = 5"),
        ("Year,C,B\n2010,5,9\n", ["B=run", "$B=spawners"], "Alder return 2010 = 9; Alder spawners 2010 = 5"),
        ("99,5\n00,7\n", ["A=year", "B=run"], "Alder return 1999 = 5; Alder return 2000 = 7"),
        ("When,Class,N\n2010,4,5\n", ["When=brood", "Class=age", "N=return"], "Alder return 2014 4 = 5"),
        (
            "Stock_Abundance,Run_Year,Average_Escapement,Average_Production\nEscapement,2010,5,9\n",
            ["Average_Production=run"],
            "Alder return 2010 = 9",
        ),
    ],
)
def test_a_role_that_is_given_is_carried_out(text, roles, expected):
    assert contents(from_text(text, column=roles)) == lines(expected)


@pytest.mark.parametrize(
    ("role", "message"),
    [
        ("Run=weather", "'weather' is not a role"),
        ("Run", "does not name a column and its role"),
        ("Size=run", "has no column 'Size'. The columns are 'Year' and 'Run'"),
        ("Run=return at an age", "say which age"),
        ("Run=brood year", "it holds no years"),
    ],
)
def test_a_role_that_cannot_be_right_is_refused(role, message):
    with pytest.raises(NeedsAnswer, match=message) as refused:
        from_text("Year,Run\n2010,500\n", column=[role])
    assert "--column" in str(refused.value)
    assert "--" not in refused.value.doubt


def test_the_header_row_can_be_given():
    text = "Year,of record,1\nWhen,Run,Escapement\n2010,5,3\n"
    assert contents(from_text(text, header_row=2)) == lines("Alder return 2010 = 5; Alder spawners 2010 = 3")


def test_a_letter_needs_its_file_where_files_differ():
    files = [File("Elm.csv", b"Year,Big\n2010,5\n"), File("Fir.csv", b"Year,Small\n2010,3\n")]
    with pytest.raises(InputError, match=r"Elm\.csv!B"):
        read(files, {"column": ["B=run"]})
    dataset = read(files, {"column": ["Elm.csv!B=run", "Fir.csv!B=spawners"]})
    assert contents(dataset) == lines("Elm return 2010 = 5; Fir spawners 2010 = 3")


def test_the_flags_reach_every_command_that_reads(tmp_path):
    (path := tmp_path / "Elm.csv").write_text("When,Big\n2015,100\n2016,200\n2017,600\n")
    flags = ["--column", "When=brood year", "--column", "B=recruits", "--return-age", "4"]
    assert runcast("read", path, *flags).frame.query("measure == 'return'")["year"].tolist() == [2019, 2020, 2021]
    assert ",300" in runcast("forecast", path, *flags, "--format", "csv").out


@pytest.mark.parametrize("answer", ["0", "four", "4:0.5,5:0.2", "4,5", ".2", "4:0.5,1.3:0.5"])
def test_an_age_at_return_that_cannot_be_right(answer):
    with pytest.raises(NeedsAnswer, match="--return-age"):
        from_text("Brood year,Spawners,Recruits\n2010,5,400\n", return_age=answer)


def test_a_refused_file_has_a_plan_with_its_first_rows():
    (plan,), result = examine([File("Weir.csv", b"Weir counts\nWhen,Esc\n'15,300\n")], {})
    assert isinstance(result, InputError)
    assert plan.header_rows == (2,)
    assert [(each.header, each.role, each.cells) for each in plan.columns] == [
        ("When", "", ("'15",)),
        ("Esc", "spawners", ("300",)),
    ]


@pytest.mark.parametrize("name", FILES)
def test_every_column_of_numbers_is_used_or_named(name):
    plans, result = examine([FILES[name]], {})
    assert plans
    for column in (column for plan in plans for column in plan.columns if not isinstance(result, InputError)):
        assert column.role and column.reason
        if column.role == "ignore" and any(map(cells.is_number, column.cells)):
            assert f"'{column.header or column.label}" in said(result)


@pytest.mark.parametrize("name", FILES)
def test_the_plan_given_back_as_roles_reads_the_same(name):
    plans, result = examine([FILES[name]], {})
    roles = {column.address: column.role for plan in plans for column in plan.columns if column.role}
    again = examine([FILES[name]], {"column": roles}).result
    if isinstance(result, InputError):
        assert isinstance(again, InputError)
    else:
        assert contents(again) == contents(result)


def test_every_role_in_the_menu_can_be_given():
    assert [check_role(role) for role in ROLES] == [None] * len(ROLES)


def test_a_note_names_no_flag_until_the_command_line_prints_it(tmp_path):
    brood, by_run = [["Brood year", "Spawners", 1.2], [2010, 50, 20]], [["Run year", 1.2], [2014, 7]]
    (path := tmp_path / "Elm.xlsx").write_bytes(workbook(Brood_table=brood, Upriver=by_run, Nets=by_run))
    assert "--" not in said(read([File.at(path)]))
    assert "give --sheet" in runcast("read", path).err


@pytest.mark.parametrize(
    ("text", "role", "why"),
    [
        ("Brood year,Age 4,W\n2010,500,6\n", "W=mean weight", "nothing says in which year"),
        ("Year,Run,W\n2010,500,6\n", "W=day", "no use for that role"),
        ("Year,Run,W\n2010,500,6\n", "W=daily catch", "needs a column of dates"),
        ("Run year,Run,W\n2010,500,400\n", "W=share at age 4", "more than 100%"),
    ],
)
def test_a_role_that_cannot_be_carried_out_says_why(text, role, why):
    with pytest.raises(NeedsAnswer, match=f"column W.*{why}"):
        from_text(text, column=[role])


def test_mean_weight_is_kept_in_pounds():
    dataset = from_text("Year,Run,Size (kg)\n2010,500,4.5359237\n", column=["C=mean weight"])
    assert contents(dataset) == lines("Alder return 2010 = 500; Alder mean weight 2010 = 10")


def test_a_cell_may_carry_its_own_unit():
    dataset = from_text("Year\tEscapement (thousands)\tRun\tDepth\n2010\t1.8M\t5.2 million\t2m\n2011\t90\t950k\t\n")
    assert contents(dataset) == lines(
        "Alder spawners 2010 = 1800000; Alder return 2010 = 5200000; Alder spawners 2011 = 90000; "
        "Alder return 2011 = 950000"
    )
