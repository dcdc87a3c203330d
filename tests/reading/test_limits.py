"""Past a limit comes a refusal, and no bytes bring a traceback."""

import contextlib
import io
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from forecast_core import InputError
from forecast_core.reading.files import MAX_BYTES, File, read
from tests.reading.support import from_text, workbook
from tests.reading.test_layouts import BROOD, LAYOUTS
from tests.support import ROOT

FIXTURES = Path(__file__).parent / "fixtures"
CAPPED = """
import resource, sys
from forecast_core import InputError, load
import python_calamine
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 300 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        load(path)
    except InputError as error:
        print(error)
"""


def rezipped(content, name, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            with new.open(part, "w") as out:
                for piece in change(old.read(part)) if part == name else [old.read(part)]:
                    out.write(piece)
    return stream.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_refusals_under_a_memory_cap(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Year")
        sheet.write("XFD1048576", 1)
    far_row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="1000"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    ods = (FIXTURES / "creek.ods").read_bytes()
    cases = {
        "far.xlsx": (None, "row 1,048,576 and column 16,384"),
        "far.xls": ((FIXTURES / "stray_cell.xls").read_bytes(), "row 65,536 and column 256"),
        "far.ods": (
            rezipped(ods, "content.xml", lambda xml: [xml.replace(b"</table:table>", far_row, 1)]),
            "column 1,001",
        ),
        "padded.ods": (rezipped(ods, "content.xml", lambda xml: [xml, *[b" " * 2**20] * 201]), "unpacks to more"),
        "year.csv": (b"Brood year,1.2\n1990,5\n19991,6\n", "row 3, column A: the year 19991"),
        "long.csv": (b"stock,measure,year,age,value\nElm,return,19991,4,5\n", "row 2, column year: the year 19991"),
        "cells.csv": (b"1,2,3,4\n" * 2_000_000, "3,000,000 cells"),
        "lines.csv": (b"Year,Run\n" + b"\r" * 20_000_000 + b"2010,5", "3,000,000 cells"),
        "weirs.csv": ((FIXTURES / "awkward_daily" / "many-weirs.csv").read_bytes(), "20,000 seasons"),
        "days.csv": (b"Date,River,Count\n" + b"".join(b"2020-07-04,s%d,5\n" % n for n in range(501)), "501 stocks"),
        "stocks.csv": (b"Stock,Year,Run\n" + b"".join(b"s%d,2010,5\n" % n for n in range(501)), "501 stocks"),
    }
    for name, (content, _) in cases.items():
        if content:
            (tmp_path / name).write_bytes(content)
    paths = [tmp_path / name for name in cases]
    ran = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, cwd=ROOT, check=True)
    for message, (name, (_, expected)) in zip(ran.stdout.splitlines(), cases.items(), strict=True):
        assert name in message and expected in message


def test_a_file_too_large():
    with pytest.raises(InputError, match="larger than 50 MB"):
        read([File("big.csv", bytes(MAX_BYTES + 1))])


def test_an_open_quotation_mark_does_not_swallow_the_rest():
    with pytest.raises(InputError, match="row 3: a quotation mark"):
        from_text('Year,Run\n2010,5\n2011,"6\n2012,7\n2013,8\n')


@settings(max_examples=100)
@given(st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]), st.binary())
def test_arbitrary_bytes_give_a_message(start, rest):
    with pytest.raises(InputError, match="odd.csv"):
        read([File("odd.csv", start + rest)])


def damaged(rng):
    """A file that was sound, with cells swapped for others or bytes overwritten."""
    if rng.random() < 0.1:
        content = bytearray(rng.choice([workbook(Elm=BROOD), (FIXTURES / "creek.ods").read_bytes()]))
        content[rng.randrange(len(content))] = rng.randrange(256)
        return bytes(content)
    texts = [text for text, _ in LAYOUTS.values()] + [
        "stock,measure,year,age,value\nElm,return,2010,4,5\nElm,goal_lower,,all,3\n"
    ]
    others = [
        *"\n".join(texts).replace("\n", ",").split(","),
        "",
        "0",
        "1e308",
        "-1",
        "1e-320",
        "²",
        "2200",
        "all",
        "Month",
    ]
    rows = [line.split(",") for line in rng.choice(texts).splitlines()]
    rows += [list(rng.choice(rows)) for _ in range(rng.randrange(3))]
    for _ in range(rng.randint(1, 4)):
        row = rng.choice(rows)
        at = rng.randrange(len(row) + 1)
        row[at : at + rng.randrange(2)] = [rng.choice(others)]
    return "\n".join(map(",".join, rows)).encode()


def test_damaged_files_give_a_message_or_data():
    rng, loaded = random.Random(1), 0
    for _ in range(150):
        with contextlib.suppress(InputError):
            loaded += bool(read([File("Alder.csv", damaged(rng))]).to_long().size)
    assert 30 < loaded < 150
