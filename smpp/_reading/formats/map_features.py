"""Files of map features: GeoJSON, and GeoPackage and shapefiles through GDAL."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import column_names
from ..table import Column, Places, Request, Table, column_of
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

    collection = outlines.parsed(name, content)
    try:
        features = collection["features"]
        records = [feature.get("properties") or {} for feature in features]
        header = list(dict.fromkeys(key for record in records for key in record))
    except (KeyError, TypeError, AttributeError):
        raise ValueError(f"{name} is JSON, but not a GeoJSON FeatureCollection") from None
    header = [*(key for key in header if column_names.key(key) != "geometry"), "geometry"]
    if not column_names.holds(header, request.names):
        raise column_names.not_found(name, [header], request.names)
    places, columns = Places("feature", np.arange(1, len(features) + 1)), []
    for j, k in enumerate(column_names.find(header, request.names)):
        if header[k] == "geometry":
            shapes = _points([feature.get("geometry") for feature in features], places)
            crs = outlines.declared_crs(collection)
            columns.append(Column("geometry", places, None, shapes, "shape", crs or outlines.USUAL))
        else:
            cells = [record.get(header[k]) for record in records]
            columns.append(column_of(header[k], places, cells, j < request.typed))
    return Table(columns, np.zeros(len(features), np.uint8))


def _points(geometries: list[Any], places: Places) -> Any:
    import shapely

    positions = np.full((len(geometries), 3), np.nan)
    for k, geometry in enumerate(geometries):
        try:
            kind, position = (
                (geometry["type"], geometry.get("coordinates")) if geometry else ("", [])
            )
            if kind == "MultiPoint" and len(position) == 1:
                position = position[0]
            elif kind not in ("Point", ""):
                raise TypeError(f"it is a {kind}; take centroids first")
            positions[k, : len(position[:3])] = position[:3]
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise ValueError(f"{places(k)}: the geometry is not a point: {error}") from None
    return np.where(np.isnan(positions[:, :2]).any(axis=1), None, shapely.points(positions))


def read_layer(path: Path, request: Request, name: str | None = None) -> Table:
    """The one layer that has the wanted columns. `request.sheet` may name it."""
    from ..._core.geometry import outlines

    name = name or path.name
    with outlines.gdal(name) as pyogrio:
        layers = [str(layer) for layer, _ in pyogrio.list_layers(path)]
        if request.sheet not in (None, *layers):
            raise ValueError(f"sheet must be one of the layers {layers}, got {request.sheet!r}")
        headers = {
            layer: [*pyogrio.read_info(path, layer=layer)["fields"], "geometry"]
            for layer in layers
            if request.sheet in (None, layer)
        }
        found = [
            layer for layer, header in headers.items() if column_names.holds(header, request.names)
        ]
        if not found:
            raise column_names.not_found(name, list(headers.values()), request.names)
        if len(found) > 1:
            raise ValueError(f"layers {found} of {name} all have these columns; pass sheet=")
        wanted = [key for key in headers[found[0]][:-1] if column_names.holds(request.names, [key])]
        frame = pyogrio.read_dataframe(path, layer=found[0], columns=wanted)
    table = data_frames.read(frame, request, name)
    places = Places("feature", np.arange(1, len(frame) + 1))
    return replace(table, columns=[replace(column, places=places) for column in table.columns])
