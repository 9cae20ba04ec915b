"""Random tables in random dialects are read exactly. Damaged ones are too, or are refused."""

import csv
import datetime
import gzip
import io
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading.sample_files import INPUTS

import smpp
from smpp import _reading
from smpp._reading.text import delimited

NOTES = ["roof", "Total", "São Tomé", 'a 5" pipe', "wall, door; gate", "one\ntwo", "No. 7", ""]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%Y", "%Y-%m-%dT%H:%M:%SZ"]
ABOVE = ["Loss by date and x", "", "# date, x, loss", "Made 2024-05-01; 3 pages", 'The "final list']
AMONG = ["", "   ", "# checked, twice; by hand", "Source: ledger, annex; page 3", '# a "quote']


def written(r):
    """A table's lines in some dialect, the number of each row's line, its values, and options."""
    separator, date = r.choice(",;\t| "), r.choice(DATES)
    decimal, grouped, money = r.choice(".,"), r.random() < 0.3, r.choice(["", "", "€"])
    quoting = r.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    header = r.sample(["date", "x", "loss", "note", "depth"], 5)[: r.choice([4, 5])]
    header += [name for name in ("date", "x", "loss") if name not in header]

    def number(value):
        return f"{value:{',' * grouped}.2f}".translate({44: 46, 46: 44} if decimal == "," else {})

    def line(cells):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, quoting=quoting).writerow(cells)
        return text.getvalue().removesuffix("\r\n")

    lines = [
        *r.sample(ABOVE, r.randrange(3)),
        line([r.choice([str, str.upper])(x) for x in header]),
    ]
    rows, values = [], []
    for k in range(r.randrange(6, 30)):
        day = datetime.date(
            r.randrange(1950, 2025), r.randrange(1, 13), r.randrange(13 - 12 * bool(k), 29)
        )
        x, loss = r.randrange(-(10**6), 10**6) / 100, r.randrange(10 ** r.randrange(3, 9)) / 100
        note = r.choice(NOTES) or "none" * (separator == " ")
        cells = dict(date=day.strftime(date), x=number(x), loss=number(loss) + money, note=note)
        lines += r.sample(AMONG, r.random() < 0.1)
        rows.append(len(lines))
        lines.append(line([cells.get(name, number(r.random() * 90)) for name in header]))
        values.append([(day - datetime.date(1970, 1, 1)).days, x, loss])
    return lines, rows, values, separator


def damaged(r, line, separator):
    """With a field lost or gained, or a stray quote."""
    cells = re.split(f'[{separator}](?=(?:[^"]*"[^"]*")*[^"]*$)', line)
    k, kind = r.randrange(len(cells)), r.randrange(4)
    if kind == 0:
        del cells[k]
    elif kind == 1:
        cells.insert(k, r.choice(["17", "oops"]))
    else:
        cells[k] = '"' + cells[k] if kind == 2 else cells[k] + '"'
    return separator.join(cells)


def read(r, lines):
    content = r.choice(["\n", "\r\n", "\r"]).join([*lines, *[""] * r.randrange(3)])
    content = content.encode(r.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    source = io.BytesIO(gzip.compress(content) if r.random() < 0.2 else content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", r.choice([300, 1 << 20]))
        pattern = smpp.read_pattern(source, coords=["date", "x"], mark="loss")
    return [[*point, mark] for point, mark in zip(pattern.points, pattern.marks, strict=True)]


@settings(max_examples=100)
@given(st.integers(0, 2**32))
def test_a_sound_table_is_read_exactly(seed):
    r = random.Random(seed)
    lines, _, values, _ = written(r)
    assert read(r, lines) == values


@settings(max_examples=200)
@given(st.integers(0, 2**32))
def test_a_damaged_table_is_read_exactly_or_refused_with_a_line(seed):
    r = random.Random(seed)
    lines, rows, values, separator = written(r)
    for k in r.sample(rows, r.randrange(1, 3)):
        lines[k] = damaged(r, lines[k], separator)
    try:
        found = read(r, lines)
    except ValueError as error:
        assert "line " in str(error)
    else:
        assert found == values


COLUMNS = {
    "points": (",", lambda k: f"{k}.5", lambda k: f"{k % 7}.25"),
    "commas": (";", lambda k: f"{k},5", lambda k: f"{k % 7},25"),
    "whole numbers": ("\t", str, lambda k: str(k % 7)),
    "whole places": (",", str, lambda k: f"{k % 7}.25"),
    "dates": (",", lambda k: f"{1900 + k}-01-02", lambda k: f"{k % 7}.25"),
}
DIRTY_CELLS = [
    "", "NA", "nan", "-nan", "NaN(1)", "inf", " 7 ", "+7", "7.", "1e3", "0x10", "(7)", "7-", "$7",
    "7%", "7K", "1 234", "1.234", '"1,234"', "-999.9", "<5", "x", '"7', "７", "2024-01-31",
    "2024-01-31T10:00Z", "31/01/2024", "Total", "#7", "#N/A",
]  # fmt: skip
DIRTY_ROWS = [
    "", "a", "a|7", "a|7|7|7", "a|7|7|", "# a|7|7", "#a|7|7", "||", "id|x|2020", "ID|X|2020",
    "Source: b|7|", "Subtotal|7|7", "----|----|----", "id|2020|x", '"a\nb"|7|7', "|7|",
]  # fmt: skip


def outcome(lines, **options):
    """The rows that are read and the kinds of warning, or the error without its line's number."""
    try:
        pattern = smpp.read_pattern(
            io.StringIO("\n".join(lines)), coords="x", mark="2020", **options
        )
    except ValueError as error:
        return re.sub(r"line \d+", "line", str(error))
    about = pattern.provenance
    rows = sorted(zip(pattern.points[:, 0], pattern.marks, strict=True))
    return rows, about.omitted, [warning.kind for warning in about.warnings]


def outcomes_by_place(kind, dirty, **options):
    """With the dirty row in the first block, past the rows that are sniffed, and far down."""
    separator, x, mark = COLUMNS[kind]
    rows = [["id", "x", "2020"], *(["a", x(k), mark(k)] for k in range(1, 120))]
    dirty = dirty.format(x=x(120), mark=mark(3)).replace("|", separator)
    lines = [separator.join(row) for row in rows]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", 600)
        return [outcome([*lines[:k], dirty, *lines[k:]], **options) for k in (2, 65, 105)]


@settings(max_examples=40)
@given(
    st.sampled_from(sorted(COLUMNS)),
    st.sampled_from(DIRTY_ROWS)
    | st.sampled_from(DIRTY_CELLS).map(lambda cell: "a|{x}|" + cell)
    | st.sampled_from(DIRTY_CELLS).map(lambda cell: f"a|{cell}|" + "{mark}"),
    st.sampled_from([{}, {"missing": "drop"}, {"missing": "drop", "missing_codes": [-999.9]}]),
)
def test_a_dirty_row_does_the_same_wherever_it_lies(kind, dirty, options):
    first, *others = outcomes_by_place(kind, dirty, **options)
    assert others == [first, first]


def test_a_repeated_header_of_years_is_no_row_far_down():
    for rows, _, _ in outcomes_by_place("whole places", "id|x|2020"):
        assert len(rows) == 119


def test_a_stated_decimal_mark_holds_beyond_the_first_block():
    options = dict(coords="x", mark="v", decimal=",", missing_codes=[-999.9], missing="drop")
    pattern = smpp.read_pattern(INPUTS / "decimal_late.csv.gz", **options)
    assert (len(pattern), pattern.marks.mean()) == (40_000, 5454.5)


@pytest.mark.parametrize("count", ["3", "3 variables", "3  ! columns follow", "3 50 50 1", "3,nx"])
@pytest.mark.parametrize("name", ["Au", "E1", "e5"])
def test_gslib_may_have_words_after_its_count_and_any_names(count, name):
    text = f"Drill holes\n{count}\nx\n{name}\nE2\n1 2.5 7\n2 1E1 7\n"
    assert smpp.read_pattern(io.StringIO(text), coords="x", mark=name).marks.tolist() == [2.5, 10]


def test_a_title_that_starts_with_a_number_is_not_gslib():
    text = "Survey\n2 sites\nx in metres\nloss in EUR\nloss depth x\n5 6 1\n7 8 2\n"
    assert smpp.read_pattern(io.StringIO(text), coords="x", mark="loss").marks.tolist() == [5, 7]


@pytest.mark.parametrize(
    ("faulty", "advice", "mended"),
    [
        ("x,loss\n1,5\n2,1,200.5\n", "put quotes around", 'x,loss\n1,5\n2,"1,200.5"\n'),
        ("x,loss\n3,5,a\n2,1200.5,b\n", "name every column", "x,loss,id\n3,5,a\n2,1200.5,b\n"),
        ("a x loss b\n1 2 5 3\n3 1200.5 4\n", "write NA", "a x loss b\n1 2 5 3\nNA 3 1200.5 4\n"),
        ('x,loss,a\n1,5,"b\n2,1200.5,c\n', "quotation marks", "x,loss,a\n1,5,b\n2,1200.5,c\n"),
    ],
)
def test_the_advice_on_a_row_that_cannot_be_split_works(faulty, advice, mended):
    with pytest.raises(ValueError, match=advice):
        smpp.read_pattern(io.StringIO(faulty), coords="x", mark="loss")
    pattern = smpp.read_pattern(io.StringIO(mended), coords="x", mark="loss")
    assert pattern.marks.tolist() == [5, 1200.5]


@pytest.mark.parametrize(
    "text",
    [
        "loss\n1.5\n2.25\n3700.5\n",
        "loss\n1,5\n2,25\n3700,5\n",
        "Claims paid\n\nloss\n1.5\n2.25\n3,700.5\n",
        "loss\n1,5\n2,25\n3 700,5\n",
        '"loss"\n"1",1.5\n"2",2.25\n"3",3700.5\n',
        "loss\n1 1.5\n2 2.25\n3 3700.5\n",
    ],
)
def test_a_file_may_have_one_column(text):
    pattern = smpp.read_pattern(io.StringIO(text), coords=None, mark="loss")
    assert pattern.marks.tolist() == [1.5, 2.25, 3700.5]


def test_a_title_is_not_the_header_when_there_are_no_hints():
    assert _reading.header(io.StringIO("Report of claims made\n\nx;loss\n1,5;2,5\n")) == [
        "x",
        "loss",
    ]
