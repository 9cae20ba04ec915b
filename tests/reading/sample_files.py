"""One small table, and ways to save it."""

import io
import re
import zipfile
from pathlib import Path

import geopandas
import openpyxl
import pandas as pd
import shapely

import smpp

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
LOSS, DAYS = [10.5, 20.25, 300.0, 4.5], [19723, 19724, 19754, 20088]
LON, LAT = [10.0, 10.5, 11.0, 10.2], [50.0, 51.0, 50.5, 50.2]
FRAME = pd.DataFrame({"date": pd.to_datetime(DAYS, unit="D"), "loss": LOSS})
CSV = FRAME.to_csv(index=False).encode()
MAP = geopandas.GeoDataFrame(FRAME, geometry=geopandas.points_from_xy(LON, LAT), crs=4326)
AREA = geopandas.GeoDataFrame(geometry=[shapely.box(9.5, 49.5, 11.5, 51.5)], crs=4326)


def read(source, **options):
    source = io.BytesIO(source) if isinstance(source, bytes) else source
    return smpp.read_pattern(source, **{"coords": "date", "mark": "loss", **options})


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(rows=None, change=lambda book: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows or [FRAME.columns, *FRAME.to_numpy()]:
        book.active.append(list(row))
    change(book)
    book.save(file)
    return file.getvalue()


def edited(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert re.search(old, members[part])
    return zipped(members | {part: re.sub(old, new, members[part])})


def ods(*rows):
    """An OpenDocument workbook. A row is a list of values, or of cells in XML, or is XML itself."""

    def cell(x):
        if isinstance(x, str) and x.startswith("<"):
            return x
        if isinstance(x, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{x}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{x}"/>'

    body = "".join(
        row
        if isinstance(row, str)
        else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    content = (INPUTS / "losses.ods").read_bytes()
    return edited(content, "content.xml", b"<table:table-row>.*</table:table-row>", body.encode())


def marks_and_places(pattern):
    return pattern.marks.tolist(), pattern.points[:, 0].tolist()
