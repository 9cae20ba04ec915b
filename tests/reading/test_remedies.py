"""Following the advice of an error or a warning gives the right rows and the right mean."""

import ast
import contextlib
import io
import re

import numpy as np
import pytest

import smpp

# The zero and the 999 are real values, which no advice about another column may remove.
LOSSES = [14.5, 0, 6.75, 999, 23, 4.5, 63.25, 17, 1912.75, 36.5, 8.25, 71]
DATES = [f"2021-{month:02}-{month + 12}" for month in range(1, 13)]
ALL, WITHOUT_FIFTH = LOSSES, LOSSES[:4] + LOSSES[5:]


def table(fifth=(), **columns):
    """A file of these columns and the losses. `fifth` replaces cells of its fifth row."""
    columns = {name: list(cells) for name, cells in ({"loss": LOSSES} | columns).items()}
    for name, cell in dict(fifth).items():
        columns[name][4] = cell
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def attempt(text, options):
    """The pattern, if there is one, and the error or the warnings."""
    try:
        pattern = smpp.read_pattern(io.StringIO(text), **{"mark": "loss", **options})
    except ValueError as error:
        return None, str(error)
    return pattern, " ".join(pattern.provenance.warnings)


def advised(message, argument):
    """The first value that the message gives for an argument."""
    rest = message[message.index(f"{argument}=") + len(argument) + 1 :]
    for end in range(1, len(rest) + 1):
        with contextlib.suppress(SyntaxError, ValueError):
            return ast.literal_eval(rest[:end])
    raise AssertionError(f"no value for {argument} in: {message}")


DATED, ALONG, CODED = {"coords": "date"}, {"coords": "x"}, ["missing_codes", "missing"]
PLACES = dict(lon=np.arange(-101, -89), lat=np.arange(40, 52))
MAPPED, TIMED = {"coords": ["lon", "lat"]}, {"coords": ["date", "time"]}
# The file, its options, the arguments to take from the advice, and the marks that are then right.
BY_ARGUMENT = {
    "blank mark": (table({"loss": ""}, date=DATES), DATED, ["missing"], WITHOUT_FIFTH),
    "blank date": (table({"date": ""}, date=DATES), DATED, ["missing"], WITHOUT_FIFTH),
    "blank date, in order": (table({"date": ""}, date=DATES), DATED, ["coords"], ALL),
    "blank date and a blank for zero": (
        table({"date": ""}, date=DATES, loss=[x or "" for x in LOSSES]),
        DATED | {"missing": "zero"},
        ["missing"],
        WITHOUT_FIFTH,
    ),
    "word for a date and a blank for zero": (
        table({"date": "tbc"}, date=DATES, loss=[x or "" for x in LOSSES]),
        DATED | {"missing": "zero"},
        CODED,
        WITHOUT_FIFTH,
    ),
    "word for a mark": (table({"loss": "unknown"}, date=DATES), DATED, CODED, WITHOUT_FIFTH),
    "failed formula": (table({"loss": "#DIV/0!"}, date=DATES), DATED, CODED, WITHOUT_FIFTH),
    "word for a date": (table({"date": "tbc"}, date=DATES), DATED, CODED, WITHOUT_FIFTH),
    "zeros for a date": (table({"date": "0000-00-00"}, date=DATES), DATED, CODED, WITHOUT_FIFTH),
    "word for a place": (table({"x": "lost"}, x=range(12)), ALONG, CODED, WITHOUT_FIFTH),
    "word for a time": (table({"time": "dusk"}, date=DATES, time=["3:00"] * 12), TIMED, CODED, ALL),
    "words for most times": (
        table(date=DATES, time=["dusk"] * 8 + ["3:00"] * 4),
        TIMED,
        CODED,
        ALL,
    ),
    "code for a mark": (table({"loss": -9999}, date=DATES), DATED, CODED, WITHOUT_FIFTH),
    "code for a place": (table({"x": 999}, x=range(12)), ALONG, CODED, WITHOUT_FIFTH),
    "code for an hour": (
        table({"hour": 99}, date=DATES, hour=range(12)),
        {"coords": ["date", "hour"]},
        ["missing_codes"],
        ALL,
    ),
    "code for a day": (
        table({"day": 0}, year=[2021] * 12, month=range(1, 13), day=range(1, 13)),
        {"coords": ["year", "month", "day"]},
        CODED,
        WITHOUT_FIFTH,
    ),
    "code for a compact date": (
        table({"date": 99999999}, date=[x.replace("-", "") for x in DATES]),
        DATED,
        CODED,
        WITHOUT_FIFTH,
    ),
    "origin": (table({"lon": 0, "lat": 0}, **PLACES), MAPPED, CODED, WITHOUT_FIFTH),
    "impossible latitude": (table({"lat": 3512}, **PLACES), MAPPED, CODED, WITHOUT_FIFTH),
    **{
        date: (table({"date": date}, date=DATES), DATED, CODED, WITHOUT_FIFTH)
        for date in ("1969-12-31 16:00", "1/1/1900", "0001-01-01", "9999-12-31", "2201-05-17")
    },
    "zero of Unix time": (
        table({"time": 0}, time=range(1_600_000_000, 1_612_000_000, 1_000_000)),
        {"coords": "time"},
        CODED,
        WITHOUT_FIFTH,
    ),
    "placeholder in parts": (
        table({"year": 1900, "month": 1}, year=[2021] * 12, month=range(1, 13)),
        {"coords": ["year", "month"]},
        CODED,
        WITHOUT_FIFTH,
    ),
    "outside": (
        table(date=DATES),
        DATED | {"window": ("2021-01-01", "2021-09-30")},
        ["outside"],
        LOSSES[:9],
    ),
    "one year": (table(year=[2019] * 12), {"coords": "year"}, ["coords"], ALL),
    "one county": (table(county=["Kent"] * 12), {"coords": "county"}, ["coords"], ALL),
    "day or month": (table(date=[f"{k}/1/2021" for k in range(1, 13)]), DATED, ["dayfirst"], ALL),
    "year first": (table(date=[x[2:] for x in DATES]), DATED, ["dayfirst"], ALL),
    "point or comma": (table(x=[1, 2], loss=["1,500", "20"]), ALONG, ["decimal"], [1500, 20]),
    "unlabelled total": (
        table(x=range(13), loss=[*LOSSES, sum(LOSSES)]),
        ALONG,
        CODED,
        ALL,
    ),
}


@pytest.mark.parametrize("name", BY_ARGUMENT)
def test_the_advised_arguments_give_the_right_marks(name):
    text, options, arguments, marks = BY_ARGUMENT[name]
    message = attempt(text, options)[1]
    pattern, said = attempt(text, options | {x: advised(message, x) for x in arguments})
    assert pattern, said
    assert pattern.marks.tolist() == marks
    assert {warning.kind for warning in pattern.provenance.warnings} <= {"rows-dropped"}


def test_a_blank_that_means_none_is_advised_to_be_zero():
    text = table(date=DATES, loss=[x or "" for x in LOSSES])
    assert "missing='zero'" in attempt(text, DATED)[1]
    assert attempt(text, DATED | {"missing": "zero"})[0].marks.tolist() == LOSSES


def test_an_unknown_mark_beside_blanks_that_mean_none_is_advised_neither_zero_nor_drop():
    text = table({"loss": "unknown"}, date=DATES, loss=[x or "" for x in LOSSES])
    message = attempt(text, DATED | {"missing": "zero"})[1]
    assert "remove its rows" in message and "missing='drop'" not in message


# The column, the faulty cell, words of its advice, and the cell written as advised.
BY_EDITING = [
    ("loss", "23 km", "leave the unit out", "23"),
    ("loss", "23°C", "leave the unit out", "23"),
    ("loss", "<46", "half of a lower limit", "23"),
    ("loss", "23:00:00", "number of hours", "23"),
    ("loss", "ca. 23", "correct it", "23"),
    ("loss", "2.3.0", "correct it", "23"),
    ("loss", "23,0", "write them in one way", "23.0"),
    ("lon", "97°15′W", "decimal degrees", "-97.25"),
    ("lon", "97.25W", "decimal degrees", "-97.25"),
    ("lon", "-97 km", "leave the unit out", "-97"),
    ("date", "2021-05-32", "as 2024-01-31", "2021-05-17"),
    ("date", "17. Mai 2021", "as 2024-01-31", "2021-05-17"),
    ("date", "2021-05-17 10:00 IST", "as an offset", "2021-05-17 10:00 +05:30"),
]


@pytest.mark.parametrize(("column", "cell", "words", "mended"), BY_EDITING)
def test_a_cell_that_holds_a_value_is_named_and_never_called_missing(column, cell, words, mended):
    options = {"coords": ["lon", "lat", "date"]}
    message = attempt(table({column: cell}, date=DATES, **PLACES), options)[1]
    assert message.startswith(f"line 6, column {column!r}: {cell!r}")
    assert words in message and "missing" not in message
    pattern, said = attempt(table({column: mended}, date=DATES, **PLACES), options)
    assert pattern.marks.tolist() == LOSSES and not said


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([f"{k}°15′E" for k in range(12)], "line 2.*decimal degrees"),
        ([f"N{k} 15" for k in range(12)], "line 2.*decimal degrees"),
        ([f"{k} km" for k in range(12)], "line 2.*unit"),
        ([1, 2, *["?x"] * 10], r"line 4.*'\?x'"),
    ],
)
def test_a_column_without_dates_is_not_told_to_write_dates(cells, words):
    message = attempt(table(x=cells), ALONG)[1]
    assert re.search(words, message) and "dates as" not in message


def test_a_column_of_words_is_not_told_to_list_them_as_missing():
    assert attempt(table(x=range(12), loss=["fire", "flood"] * 6), ALONG)[1].endswith(
        "holds values"
    )


def test_a_time_beside_a_timestamp_is_left_out_as_advised():
    text = table(date=[f"{x} 03:00" for x in DATES], time=["3:00"] * 12)
    assert "already has times of day, so leave 'time' out" in attempt(text, TIMED)[1]
    assert (attempt(text, DATED)[0].points % 1 == 0.125).all()


def test_a_repeated_name_is_chosen_as_advised():
    text = "x,loss,n,Loss ,loss\n1,5,0,6,7\n2,50,0,60,70\n"
    choices = re.findall(r"'(loss#\d)'", attempt(text, ALONG)[1])
    assert [attempt(text, ALONG | {"mark": x})[0].marks[0] for x in choices] == [5, 6, 7]
    assert "choose one as" in attempt(text, ALONG | {"mark": "loss#4"})[1]
    # A name that is written so in the header is itself.
    assert attempt("x,a#2,a#1\n1,2,1\n2,2,1\n", ALONG | {"mark": "A#1"})[0].marks[0] == 1


def test_advice_on_codes_keeps_the_blanks_that_mean_zero():
    text = "x,v\n" + "".join(f"{k},{k * k if k % 2 else ''}\n" for k in range(1, 11))
    options = dict(coords="x", mark="v", missing="zero")
    [warning] = smpp.read_pattern(io.StringIO(text + "-9999,7\n"), **options).provenance.warnings
    assert "missing_codes={'x': [-9999]} and missing=['zero', 'drop']" in warning
    followed = options | dict(missing_codes={"x": [-9999]}, missing=["zero", "drop"])
    assert smpp.read_pattern(io.StringIO(text + "-9999,7\n"), **followed).marks.mean() == 16.5
    [warning] = smpp.read_pattern(io.StringIO(text + "11,-9999\n"), **options).provenance.warnings
    assert "remove its rows" in warning and "'drop'" not in warning
