"""Faults are named by their place, and what is sound is loaded."""

import pytest

from forecast_core import InputError
from tests.reading.support import contents, from_text, lines


@pytest.mark.parametrize(
    ("body", "warning", "kept"),
    [
        ("2010,5\n2011,-4\n", "Alder.csv, row 3, column Run: A count cannot be negative", {2010: 5}),
        ("2010,5\n2011,4O\n", "Alder.csv, row 3, column Run: Not a number, so left out: '4O'", {2010: 5}),
        ("2010,5\n2012,6\n2012,7\n", "rows 3-4: 2012 appears twice and 2011 is missing", {2010: 5}),
        ("2010,5\n2010,5\n", "rows 2-3: 2010 appears twice", {2010: 5}),
        ("2010,5\n2O11,6\n2012,7\n", "row 3: Left out: no year could be read in column A", {2010: 5, 2012: 7}),
        ("2010,5\n2011,1,200\n", "row 3: Left out: more cells than the header has", {2010: 5}),
        ("2009,0\n2010,5\n", "row 2: Zeros were taken to mean unknown", {2010: 5}),
        ("2010,5\n2011,-999\n", "row 3, column Run: Taken as a code for unknown", {2010: 5}),
    ],
)
def test_a_fault_is_named(body, warning, kept):
    dataset = from_text(f"Return year,Run\n{body}")
    assert warning in "\n".join(dataset.warnings)
    assert dict(zip(dataset.counts["year"], dataset.counts["value"], strict=True)) == kept


def test_a_real_zero_is_kept():
    assert "Alder return 2010 3 = 0" in contents(from_text("Run year,Age 3,Age 4\n2010,0,500\n"))


def test_a_run_that_disagrees_with_its_ages_is_kept_and_named():
    dataset = from_text("Run year,Age 3,Age 4,Total\n2010,100,200,400\n2011,100,200,300\n")
    assert "row 2, column Total: The total disagrees with its ages in 2010: 400 against 300" in dataset.warnings[0]
    assert dataset.counts.query("age == 'all'")[["year", "value"]].values.tolist() == [[2010, 400]]


def test_the_total_of_a_brood_is_never_a_run():
    with pytest.raises(InputError, match="--return-age"):
        from_text("Year,Spawners,Recruits\n2010,5,400\n")
    dataset = from_text("Brood year,Age 3,Age 4,Total\n2010,100,200,400\n")
    assert 400 not in set(dataset.counts["value"])
    assert dataset.warnings


def test_a_river_a_thousand_times_off():
    dataset = from_text("River,Year,Run\nElm,2010,900000\nFir,2010,1100000\nOak,2010,1000\n")
    assert [warning for warning in dataset.warnings if "times" in warning] == [
        "Alder.csv: Oak return: about 1,000 times smaller than the other stocks. Check the unit."
    ]


def test_rows_split_in_every_year_are_summed_but_one_clash_is_not():
    rows = "".join(f"{year},4,10\n{year},4,5\n" for year in (2010, 2011, 2012))
    assert set(from_text(f"Run year,Age,Return\n{rows}").counts["value"]) == {15}
    dataset = from_text("Run year,Age,Return\n2010,4,10\n2010,4,5\n2011,4,7\n")
    assert contents(dataset) == lines("Alder return 2011 4 = 7")
    assert "rows 2-3" in dataset.warnings[0]


def test_years_that_all_repeat_are_refused():
    with pytest.raises(InputError, match="Add a column 'Stock'"):
        from_text("Year,Run\n2010,1\n2011,2\n2012,3\n2010,4\n2011,5\n2012,6\n")


def test_nothing_is_guessed_in_the_long_format():
    text = "stock,measure,year,age,value\nBranch,return,2010,.2,0\nBranch,return,2011,.2,0.25\nall,PDO,2010,all,-99\n"
    assert contents(from_text(text)) == lines(
        "Branch return 2010 .2 = 0; Branch return 2011 .2 = 0.25; all PDO 2010 = -99"
    )
