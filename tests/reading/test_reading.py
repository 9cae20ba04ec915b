import datetime
import io

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import smpp
from smpp._reading.formats import size_limits

DATES = [datetime.datetime(2021, month, day) for month, day in ((1, 2), (3, 25), (7, 4), (11, 30))]
DAYS, LOSSES = [18629, 18711, 18812, 18961], [1234.5, -0.25, 7, 2_000_000]


def text(date="%Y-%m-%d", number="{}".format, separator=",", header=("Date", "Größe")):
    rows = [header, *((d.strftime(date), number(x)) for d, x in zip(DATES, LOSSES, strict=True))]
    return "".join(separator.join(row) + "\n" for row in rows)


def continental(x):
    return f"{x:,.2f}".translate(str.maketrans(",.", ".,"))


def read(content, **options):
    source = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return smpp.read_pattern(source, **{"coords": "Date", "mark": "Größe", **options})


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


SHEET = [
    ["Claims"],
    [],
    [None, "Date", "Größe"],
    *([None, *row] for row in zip(DATES, LOSSES, strict=True)),
]
CODECS = ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850")
SPELLINGS = ("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", '"%B %d, %Y"')
VARIANTS = {
    **{codec: text().encode(codec) for codec in CODECS},
    **{spelling: text(spelling) for spelling in SPELLINGS},
    **{repr(separator): text(separator=separator) for separator in (";", "\t", "|", "  ", ", ")},
    "time zone": text("%Y-%m-%dT02:00:00+02:00"),
    "twelve-hour clock": text("%m/%d/%Y 12:00 AM"),
    "serial dates": "Date,Größe\n"
    + "".join(f"{d + 25569},{x}\n" for d, x in zip(DAYS, LOSSES, strict=True)),
    "decimal comma": text(number=continental, separator=";"),
    "currency": text(number=lambda x: f'"${x:,.2f}"' if x > 0 else f"(${-x})"),
    "spaced thousands": text(number=lambda x: f"{x:,}".replace(",", "\u202f").replace("-", "−")),
    "letter case": text(header=(" DATE ", "GRÖSSE")),
    "title": "Claims; all years\nsep=,\n\n" + text(),
    "empty rows": text().replace("\n", "\r\n,\r\n\r\n"),
    "old Mac lines": text().replace("\n", "\r"),
    "no last newline": text().rstrip(),
    "footnote": text() + "Source: claims ledger\n",
    "compact time": text("%Y%m%d 00:00"),
    "total": text() + "Total,2001241.25\n",
    "workbook": workbook(("notes", [["read me"]]), ("claims", SHEET)),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(name):
    pattern = read(VARIANTS[name])
    assert (pattern.points[:, 0].tolist(), pattern.marks.tolist()) == (DAYS, LOSSES)


@pytest.mark.parametrize(
    ("content", "message", "option", "first"),
    [
        (
            "Date,Größe\n01/02/2021,1\n03/04/2021,2",
            "line 2.*dayfirst=",
            {"dayfirst": True},
            (18659, 1),
        ),
        ("Date;Größe\n1;1,234\n2;5", "line 2.*decimal=", {"decimal": ","}, (1, 1.234)),
        ("Date;Größe\n1;1.234\n2;5", "line 2.*decimal=", {"decimal": ","}, (1, 1234)),
        ("Date,Größe\n1,NA\n2,5\n3,6", "line 2.*missing='drop'", {"missing": "drop"}, (2, 5)),
        (workbook(("a", SHEET), ("b", SHEET)), "sheet=", {"sheet": "b"}, (DAYS[0], LOSSES[0])),
    ],
    ids=["day first", "comma", "point", "missing", "sheet"],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(content, message, option, first):
    with pytest.raises(ValueError, match=message):
        read(content)
    pattern = read(content, **option)
    assert (pattern.points[0, 0], pattern.marks[0]) == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Date,Größe\n", "no rows"),
        ("Date,Size\n1,2", "no column 'Größe'.*'Date', 'Size'"),
        ("Date,Größe,Größe\n1,2,3", "2 columns are named"),
        (text(number=continental), "line 2 has 3 fields"),
        (text() + "2021-02-30,1", "line 6.*neither a number nor a date"),
        (text() + "March,1", "line 6.*neither a number nor a date"),
        (text() + "2021-02-03,<0.5", "line 6.*'<0.5' is not a number"),
        (text() + "2021-02-03,1e999", "line 6.*not a finite number"),
        ('Date,Größe,Note\n1,2,"open\n2,3,x\n', "line 2.*never closes"),
        ("Date,Größe\n13/01/2021,1\n01/13/2021,2", "line 3.*month first"),
        ("Date;Größe\n1;1,5\n2;2.5", "line 3.*decimal mark"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(size_limits.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 1 GB"):
        smpp.read_pattern(tmp_path / "big.csv", coords="x", mark="y")


def test_dropped_rows_and_codes_for_missing_reach_the_result():
    pattern = read(text() + "2021-12-01,\n2021-12-02,-9999\n", missing="drop")
    warnings = " ".join(smpp.mean_interval(pattern).warnings)
    assert "1 of 6 rows have a missing value and were dropped" in warnings and "-9999" in warnings


@given(
    st.lists(st.floats(-1e30, 1e30), min_size=2, max_size=6), st.sampled_from([",.", ";,", "\t."])
)
def test_floats_survive_a_round_trip(marks, style):
    frame = pd.DataFrame({"Date": np.arange(len(marks)) + 0.5, "Größe": marks})
    assert read(frame.to_csv(sep=style[0], decimal=style[1])).marks.tolist() == marks


def test_data_frames_keep_their_dates_indices_and_geometry():
    frame = pd.DataFrame({"loss": pd.array(LOSSES)}, pd.DatetimeIndex(DATES, tz="UTC", name="day"))
    pattern = smpp.read_pattern(
        frame, coords="day", mark="loss", window=("2021-01-01", "2022-01-01")
    )
    assert pattern.points[:, 0].tolist() == DAYS and pattern.window.volume == 365

    places = geopandas.points_from_xy([179, -179, 178, -178], [-5, -6, -7, -4], crs=4326)
    located = geopandas.GeoDataFrame({"loss": LOSSES}, geometry=places)
    pattern = smpp.read_pattern(located, coords="geometry", mark="loss", window="hull")
    assert pattern.points[:, 0].tolist() == [179, 181, 178, 182]
    assert isinstance(pattern.window, smpp.Polygon) and "180th meridian" in pattern.notes[0]


def test_degrees_over_a_wide_area_are_named_and_other_units_do_not_matter(rng):
    frame = pd.DataFrame(rng.uniform(0, 70, (200, 4)), columns=["Lon", "Lat", "depth", "size"])
    options = dict(coords=["lon", "lat", "depth"], mark="size")
    in_km, in_m = (
        smpp.mean_interval(smpp.read_pattern(frame.assign(depth=frame.depth * k), **options))
        for k in (1, 1000)
    )
    assert in_km.confidence_interval == pytest.approx(in_m.confidence_interval)
    assert in_km.pattern.provenance.degrees == (0, 1) and not in_km.pattern.provenance.warnings
    assert any("units" in note for note in in_km.notes)
