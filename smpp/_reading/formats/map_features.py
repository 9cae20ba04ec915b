"""Files of map features: GeoJSON, and GeoPackage and shapefiles through GDAL."""

import contextlib
import re
import sqlite3
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import column_names
from ..table import Places, Request, Table, plain, require_few
from . import data_frames

# Parsed JSON takes about ten times its size in memory.
MAX_JSON_BYTES = 400_000_000


def is_json(head: bytes) -> bool:
    """Whether a file starts like a JSON object or a list of them, in any Unicode encoding."""
    start = rb'[\xef\xbb\xbf\xff\xfe\s]*((```|//|/\*).*\s*)?(\[\s*)?\{\s*"'
    return bool(re.match(start, head.replace(b"\0", b"")))


def read_json(name: str, content: bytes, request: Request) -> Table:
    """The properties and the geometry of a FeatureCollection."""
    from ..._core.geometry import outlines

    if request.encoding:
        content = content.decode(request.encoding, "replace").encode()
    collection = outlines.parsed(name, content)
    try:
        features = collection["features"]
        frame = pd.DataFrame([x.get("properties") or {} for x in features], dtype=object)
    except (KeyError, TypeError, ValueError, AttributeError):
        raise ValueError(f"{name} is JSON, but not a GeoJSON FeatureCollection") from None
    frame = frame.drop(columns=[x for x in frame if column_names.key(x) == "geometry"])
    wanted = column_names.holds(request.names, ["geometry"])
    frame["geometry"] = _shapes([x.get("geometry") for x in features]) if wanted else None
    return _table(name, frame, request, outlines.declared_crs(collection) or outlines.USUAL)


def _shapes(geometries: list[Any]) -> np.ndarray:
    """GeoJSON's geometries as shapely's, with None where a feature has no place."""
    import shapely.geometry

    # Points are made all at once, which is many times as fast.
    positions, shapes = np.full((len(geometries), 3), np.nan), np.full(len(geometries), None)
    for k, geometry in enumerate(geometries):
        try:
            if geometry and geometry["type"] == "Point":
                position = geometry["coordinates"][:3]
                positions[k, : len(position)] = position
            elif geometry:
                shapes[k] = shapely.geometry.shape(geometry)
        except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
            raise ValueError(f"feature {k + 1}: the geometry is not valid GeoJSON") from None
    return np.where(np.isnan(positions[:, :2]).any(axis=1), shapes, shapely.points(positions))


def read_layer(name: str, path: Path, request: Request) -> Table:
    """The one layer that has the wanted columns. `request.sheet` may name it."""
    from ..._core.geometry import outlines

    is_shapefile = path.suffix.lower() == ".shp"
    encoding = request.encoding if is_shapefile else None
    with outlines.gdal(name) as pyogrio, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        layers = [str(layer) for layer, _ in pyogrio.list_layers(path)]
        if request.sheet not in (None, *layers):
            raise ValueError(f"sheet must be one of the layers {layers}, got {request.sheet!r}")
        chosen = [request.sheet] if request.sheet else layers
        about = {x: pyogrio.read_info(path, layer=x, encoding=encoding) for x in chosen}
        headers = {x: [*about[x]["fields"], "geometry"] for x in chosen}
        if request.header_only:
            return Table(header=column_names.likeliest(list(headers.values()), request.names))
        found = [layer for layer in chosen if column_names.holds(headers[layer], request.names)]
        if not found:
            raise column_names.not_found(name, list(headers.values()), request.names)
        if len(found) > 1:
            raise ValueError(f"layers {found} of {name} all have these columns; pass sheet=")
        [layer] = found
        wanted = [key for key in headers[layer][:-1] if column_names.holds(request.names, [key])]
        require_few(about[layer]["features"], len(wanted))
        frame = pyogrio.read_dataframe(path, layer=layer, columns=wanted, encoding=encoding)
    # GDAL reads text in a column of numbers as 0, and says so only of a shapefile.
    for complaint in complaints:
        if is_shapefile and "parsed incompletely" in str(complaint.message):
            raise ValueError(f"{name} has text among its numbers; correct it. {complaint.message}")
    for key in wanted:
        if not is_shapefile and frame[key].dtype.kind in "biuf":
            frame[key] = _as_stored(path, layer, key)
    return _table(name, frame, request)


def _as_stored(path: Path, layer: str, column: str) -> list[Any]:
    """A GeoPackage's column as it is in the database, where a cell may have any type."""
    layer, column = (x.replace('"', '""') for x in (layer, column))
    address = path.resolve().as_uri() + "?mode=ro"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
        database.text_factory = plain
        # An index would change the order of the rows.
        return [x for [x] in database.execute(f'SELECT "{column}" FROM "{layer}" NOT INDEXED')]


def _table(name: str, frame: pd.DataFrame, request: Request, crs: Any = None) -> Table:
    """The wanted columns of a frame whose rows are a map's features."""
    table = data_frames.read(frame, request, name, {"geometry": crs})
    places = Places("feature", np.arange(1, len(frame) + 1))
    return replace(table, columns=[replace(column, places=places) for column in table.columns])
