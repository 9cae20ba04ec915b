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

import smpp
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
