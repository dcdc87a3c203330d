import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecast_core import InputError
from forecast_core.data.typed_numbers import from_cell, parse, parse_fish, shown


@pytest.mark.parametrize(
    "text",
    [
        *("1800000", "1,800,000", "1 800 000", "1\u00a0800\u00a0000", "1\u202f800\u202f000", "1’800’000", "1.800.000"),
        *("1.8M", "1.8 m", "1,8M", "1.8 million", "1.8 Millions", "1,800k", "1.8e6", "1.80E+06", " 1,800,000 fish\n"),
        *("1,800,000.00", "1.800.000,00", "+1,800,000", "１８０００００", "1.8M fish"),
    ],
)
def test_ways_to_write_one_number(text):
    assert parse(text) == 1_800_000


@pytest.mark.parametrize(
    ("text", "value"),
    [("4.1M", 4_100_000), ("1,800", 1800), ("1.800", 1.8), ("7,2", 7.2), ("0,125", 0.125), ("−1.5", -1.5), (".5", 0.5)],
)
def test_decimals(text, value):
    assert parse(text) == value


@pytest.mark.parametrize("text", ["", "  ", "NA", "n/a", "–"])
def test_a_blank_is_unknown(text):
    assert parse(text) is None


@pytest.mark.parametrize(
    "text",
    ["1,80,000", "1,8000", "18 00", "1.8MM", "1.2.3", "lots", "inf", "1e999", "5%", "1-2", ".", "=1+1", "9" * 101],
)
def test_anything_else_is_refused_with_its_place(text):
    with pytest.raises(InputError, match="^Kvichak, Escapement: .* is not a number"):
        parse(text, "Kvichak, Escapement")


@pytest.mark.parametrize(("text", "cause"), [("-5", "negative"), ("1e14", "that large")])
def test_a_count_of_fish_has_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_fish(text)


@given(st.floats(-1e13, 1e13).filter(lambda value: value == 0 or abs(value) > 1e-30))
def test_what_is_shown_reads_back_and_an_untouched_cell_keeps_every_digit(value):
    assert parse(shown(value)) == pytest.approx(value, rel=1e-5)
    assert from_cell(shown(value), "", {shown(value): value}) == value


def test_a_word_counts_fish_whatever_the_fields_unit():
    assert [parse(text, unit=1e3) for text in ("4M", "4,000", "4,000,000 fish")] == [4000, 4000, 4000]
