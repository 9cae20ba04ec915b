"""Archives, workbooks, data frames and maps."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import sys

import numpy as np
import openpyxl
import openpyxl.chart
import pandas as pd
import polars
import pyarrow as pa
import pytest
import shapely
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from reading.sample_files import (
    AREA,
    CSV,
    DAYS,
    FRAME,
    INPUTS,
    LAT,
    LON,
    LOSS,
    MAP,
    edited,
    read,
    workbook,
    zipped,
)

import smpp
from smpp._reading import header
from smpp._reading.formats import size_limits


def chart(book):
    book.create_chartsheet("Picture").add_chart(openpyxl.chart.BarChart())


def serials(epoch):
    return [["date", "loss"], *([d + epoch, x] for d, x in zip(DAYS, LOSS, strict=True))]


SOURCES = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"a/": "", "a/b.csv": CSV, "__MACOSX/a/._b.csv": "x", "README.txt": "Hello"}),
    "zip made from its folder": zipped({"./": "", "./a.csv": CSV, "./.DS_Store": "x"}),
    "zip of licence fees": zipped({"licence_fees.csv": CSV}),
    "zip of fees and a licence": zipped(
        {"licence_fees.txt": CSV, "LICENCE": "x", "Readme.md": "x"}
    ),
    "zip with a long readme": zipped({"a.csv": CSV, "README_first.txt": "x"}),
    "first name PAR1": FRAME.rename_axis("PAR1").to_csv().encode(),
    "first name BZh": FRAME.rename_axis("BZh9").to_csv().encode(),
    "mustard where tar has its sign": b"#" + b" " * 255 + b"mustard\n" + CSV,
    "zipped workbook": zipped({"a.xlsx": workbook()}),
    "beside a chart": workbook(change=chart),
    "serials from 1900": workbook(serials(25569)),
    "serials from 1904": workbook(serials(24107), lambda b: setattr(b, "epoch", CALENDAR_MAC_1904)),
    "uncomputed total": workbook([*serials(25569), ["Total", "=SUM(B2:B5)"]]),
    "merged header": workbook(
        [["When", None, "loss"], ["date", "n", None], *([d, 1, x] for d, x in FRAME.to_numpy())]
    ),
    "parquet": FRAME.to_parquet(),
    "parquet with an index": FRAME.set_index("date").to_parquet(),
    "parquet with an unnamed index": FRAME.set_index("date").rename_axis(None).to_parquet(),
    "arrow": pa.table({"date": pa.array(DAYS, pa.int32()).cast(pa.date32()), "loss": LOSS}),
    "polars": polars.from_pandas(FRAME).with_columns(polars.col("loss").cast(polars.Decimal(9, 2))),
    "polars text": polars.read_csv(CSV, infer_schema=False),
    "polars categories": polars.read_csv(CSV).with_columns(
        polars.col("date").cast(polars.Categorical)
    ),
    "arrow in pandas": pa.table(FRAME).to_pandas(types_mapper=pd.ArrowDtype),
    "objects": FRAME.astype(object),
    "unnamed index": FRAME.set_index("date").rename_axis(None),
    "two levels": FRAME.set_index([list("aabb"), "date"]),
    "arrays in another column": FRAME.assign(other=[np.zeros(2), "a"] * 2),
    "series": FRAME.set_index("date")["loss"],
    "total in a frame": pd.concat([FRAME, pd.DataFrame({"date": ["Total"], "loss": [335.25]})]),
}


@pytest.mark.parametrize("name", SOURCES)
def test_every_source_gives_the_same_pattern(name):
    pattern = read(SOURCES[name])
    assert (pattern.points[:, 0].tolist(), pattern.marks.tolist()) == (DAYS, LOSS)


FORMULAS = workbook([["date", "loss"], [1, 2], ["=A2+1", "=B2*2"], [3, 4]])
SHEET, EMPTY = "xl/worksheets/sheet1.xml", b"<v ?/>|<v></v>"
BROKEN = {
    "cut gzip": (gzip.compress(CSV)[:-12], "damaged"),
    "cut workbook": (workbook()[:-200], "damaged"),
    "cut sheet": (edited(workbook(), SHEET, b"</sheetData>", b"<row"), "damaged"),
    "cut parquet": (FRAME.to_parquet()[:-20], "damaged"),
    "two files": (zipped({"a.csv": CSV, "b.csv": CSV}), r"one file.*a\.csv.*b\.csv"),
    "fees beside claims": (zipped({"licence_fees.csv": CSV, "b.csv": CSV}), "one file.*fees"),
    "document": (
        zipped({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}),
        "no workbook",
    ),
    "noise": (np.random.default_rng(1).bytes(5000), "binary file"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary file"),
    "zeros": (bytes(5000), "binary file"),
    "other JSON": (b'[{"date": 1, "loss": 2}]', "not a GeoJSON FeatureCollection"),
    "formulas": (FORMULAS, "row 3, column 'date' holds a formula with no stored value"),
    "formulas stored as 0": (edited(FORMULAS, SHEET, EMPTY, b"<v>0</v>"), "row 3.*formula"),
    "thousands": (workbook([["date", "loss"], [1, 12], [2, "1.500"]]), "row 3.*decimal="),
    "error cell": (workbook([["date", "loss"], [1, 2], [2, "#DIV/0!"]]), "row 3.*#DIV/0!"),
    "stray cell": (workbook(change=lambda b: b.active.cell(10**6, 16000, 1)), "stray cells"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_gets_a_plain_error(name):
    with pytest.raises(ValueError, match=BROKEN[name][1]) as caught:
        read(BROKEN[name][0], missing="drop")
    assert "\\x" not in str(caught.value) and str(caught.value).isascii()


def test_a_workbooks_charts_hidden_rows_formulas_and_clocks():
    with pytest.raises(ValueError, match=r"'Picture'.*is a chart"):
        read(workbook(change=chart), sheet="Picture")
    hidden = read(workbook(change=lambda b: setattr(b.active.row_dimensions[3], "hidden", True)))
    assert (
        len(hidden) == 4
        and "Hidden or filtered rows are read like the others: row 3." in hidden.notes
    )
    assert read(edited(FORMULAS, SHEET, EMPTY, b"<v>2</v>")).marks.tolist() == [2, 2, 4]
    rows = [["date", "time", "loss"], *([d, datetime.time(6), x] for d, x in FRAME.to_numpy())]
    assert read(workbook(rows), coords=["date", "time"]).points[0, 0] == DAYS[0] + 0.25


def test_an_open_documents_hidden_rows_and_formulas(root):
    content = (root / "tests" / "data" / "inputs" / "losses.ods").read_bytes()
    row = b'<table:table-row table:visibility="filter">%b</table:table-row></table:table>'
    date = b'<table:table-cell office:value-type="date" office:date-value="2024-01-01"/>'
    value = b'<table:table-cell office:value-type="float" office:value="7"/>'
    pattern = read(edited(content, "content.xml", b"</table:table>", row % (date + value)))
    assert pattern.marks[-1] == 7 and "row 16" in pattern.notes[0]
    formula = b'<table:table-cell table:formula="of:=1+1"/>'
    with pytest.raises(ValueError, match=r"row 16.*formula"):
        read(edited(content, "content.xml", b"</table:table>", row % (date + formula)))


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.csv": content})])
def test_the_limit_holds_for_the_unpacked_size(pack, monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_BYTES", 10**6)
    with pytest.raises(ValueError, match="unpacked, is larger than the limit of 1 MB"):
        read(pack(CSV + b"\n" * 10**6))


@pytest.mark.parametrize("end", ["geojson", "gpkg", "shp", "shp.zip", "parquet", "csv"])
def test_points_and_times_come_from_every_kind_of_map(end, tmp_path):
    path, source = tmp_path / f"points.{end}", MAP.assign(date=FRAME.date.astype(str))
    {"parquet": source.to_parquet, "csv": source.to_csv}.get(end, source.to_file)(path)
    pattern = read(path, coords=["geometry", "date"])
    assert pattern.points.T.tolist() == [LON, LAT, DAYS] and pattern.marks.tolist() == LOSS
    assert pattern.provenance.degrees == (None if end == "csv" else (0, 1))
    with pytest.raises(ValueError, match="holds geometries"):
        read(path, mark="geometry")


def test_layers_missing_parts_and_a_missing_extra_are_named(tmp_path, monkeypatch):
    path = tmp_path / "points.gpkg"
    MAP.to_file(path, layer="a")
    MAP[:2].to_file(path, layer="b")
    with pytest.raises(ValueError, match="sheet="):
        read(path)
    assert len(read(path.read_bytes(), sheet="b")) == 2
    (tmp_path / "lone.shp").touch()
    with pytest.raises(ValueError, match=r"needs lone\.shx and lone\.dbf"):
        read(tmp_path / "lone.shp")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(ValueError, match=r'pip install "stable-mpp\[geo\]"'):
        read(path)


def test_heights_are_an_axis_unless_they_are_patchy_or_in_the_way():
    points = [*shapely.points(LON[:3], LAT[:3], [1, 2, 3]), shapely.Point()]
    high, options = MAP.set_geometry(points, crs=4326), dict(coords="geometry", missing="drop")
    assert read(high, **options).points[:, 2].tolist() == [1, 2, 3]
    for window in (AREA, "hull", smpp.Box([0, 0], [90, 90])):
        assert "z is not used" in read(high, window=window, **options).notes[0]
    assert read(high, coords=["geometry", "date"], missing="drop").provenance.dated[2]
    patchy = MAP.set_geometry([*points[:3], shapely.Point(10, 50)]).drop(columns="date")
    assert read(patchy.to_json().encode(), **options).points.shape == (4, 2)


def test_a_window_in_another_crs_is_reprojected(tmp_path):
    projected, plain = AREA.to_crs(32632), pd.DataFrame({"lat": LAT, "lon": LON, "loss": LOSS})
    for end in ("geojson", "gpkg"):
        projected.to_file(tmp_path / f"area.{end}")
    for window in (projected, smpp.Polygon(projected), *tmp_path.iterdir()):
        for source, coords in ((MAP, "geometry"), (plain, ["lon", "lat"]), (plain, ["lat", "lon"])):
            # Straight edges bow by under 1% of the area between the two maps.
            assert read(source, coords=coords, window=window).window.volume == pytest.approx(
                4, 0.01
            )
    pattern = read(MAP.to_crs(32632), coords="geometry", window=json.loads(AREA.to_json()))
    assert pattern.window.volume == pytest.approx(projected.area[0], 0.01)
    assert "reprojected" in pattern.notes[0]


def test_latitude_may_come_first():
    frame = pd.DataFrame({"lat": LAT, "lon": LON, "loss": LOSS})
    own_order = [(49.5, 9.5), (51.5, 9.5), (51.5, 11.5), (49.5, 11.5)]
    for window in (AREA.__geo_interface__, own_order):
        pattern = read(frame, coords=["lat", "lon"], window=window)
        assert pattern.window.geometry.equals(shapely.Polygon(own_order))
        assert pattern.points[:, 0].tolist() == LAT and pattern.provenance.degrees == (1, 0)


def test_a_window_cut_at_the_180th_meridian_is_joined():
    frame = pd.DataFrame({"lon": [179, -179, 178, -178], "lat": [1, 2, 3, 4], "loss": LOSS})
    halves = shapely.box(170, 0, 180, 5) | shapely.box(-180, 0, -170, 5)
    for window in (halves.__geo_interface__, smpp.Box([170, 0], [190, 5])):
        pattern = read(frame, coords=["lon", "lat"], window=window)
        assert pattern.points[:, 0].tolist() == [179, 181, 178, 182]
        assert np.ravel(pattern.window.bounds).tolist() == [170, 0, 190, 5]
    globe = read(frame, coords=["lon", "lat"], window=shapely.box(-180, -90, 180, 90))
    assert globe.points[:, 0].tolist() == frame.lon.tolist()


@pytest.mark.parametrize(
    "names",
    [
        ("slon", "slat"),
        ("BEGIN_LON", "BEGIN_LAT"),
        ("decimalLongitude", "decimalLatitude"),
        ("LONGITUD", "LATITUD"),
        ("startlng", "startlat"),
    ],
)
def test_the_whole_globe_is_read_as_degrees_without_a_warning(names):
    frame = pd.DataFrame({names[0]: [-180, 180, 12, -70], names[1]: [90, -90, 0, 33], "loss": LOSS})
    about = read(frame, coords=names).provenance
    assert about.degrees == (0, 1) and not about.warnings and "degrees" in about.notes[0]


@pytest.mark.parametrize(
    ("names", "x", "y", "words"),
    [
        ("lon lat", [1, 2, 3, 400], [1, 2, 3, 4], "impossible longitude"),
        ("lon lat", [35, 36, 37, 38], [-97, -98, -99, -96], "swapped"),
        ("lon lat", [0, 2, -3, 4], [0, 51, -3, 4], "(0, 0)"),
        ("x y", [0, *range(500_000, 500_006)], [0, *range(4_000_000, 4_000_006)], "(0, 0)"),
        ("lon lat", [0, 0, 1, 1], [0, 1, 0, 1], ""),
        ("x y", [0, 1, 2, 3, 4, 5, 6], [0, 3, 1, 2, 6, 5, 4], ""),
        ("lon lat", [5e5, 6e5, 7e5, 8e5], [4e6, 4.1e6, 4.2e6, 4.3e6], ""),
    ],
)
def test_places_that_make_no_sense_are_warned_of(names, x, y, words):
    frame = pd.DataFrame(dict(zip(names.split(), (x, y), strict=True), loss=np.sqrt(range(len(x)))))
    warnings = read(frame, coords=names.split()).provenance.warnings
    assert len(warnings) == bool(words) and words in "".join(warnings)


@pytest.mark.parametrize("hints", [[], ["LOSS"], ["date", "loss"], ["loss", "cost"]])
@pytest.mark.parametrize("name", ["gzip", "beside a chart", "parquet", "arrow", "objects"])
def test_a_header_is_given_with_or_without_hints(name, hints):
    source = io.BytesIO(SOURCES[name]) if isinstance(SOURCES[name], bytes) else SOURCES[name]
    assert header(source, hints) == ["date", "loss"]


def test_a_text_file_that_starts_like_parquet_is_text():
    assert read(INPUTS / "par1.csv", coords="x", mark="v").marks.mean() == pytest.approx(
        117.4642857
    )
