"""Files of map features: GeoJSON, and GeoPackage and shapefiles through GDAL."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import column_names
from ..table import Places, Request, Table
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
        frame = pd.DataFrame([dict(x.get("properties") or {}) for x in features], dtype=object)
    except (KeyError, TypeError, ValueError, AttributeError):
        raise ValueError(f"{name} is JSON, but not a GeoJSON FeatureCollection") from None
    frame = frame.drop(columns=[x for x in frame if column_names.key(x) == "geometry"])
    wanted = column_names.holds(request.names, ["geometry"])
    frame["geometry"] = _points([x.get("geometry") for x in features]) if wanted else None
    table = _table(name, frame, request, outlines.declared_crs(collection) or outlines.USUAL)
    return replace(table, tags=np.zeros_like(table.tags))


def _points(geometries: list[Any]) -> Any:
    """GeoJSON's points as shapely's, with None where a feature has no place."""
    import shapely

    positions = np.full((len(geometries), 3), np.nan)
    for k, geometry in enumerate(geometries):
        try:
            if not geometry:
                continue
            kind, position = geometry["type"], geometry.get("coordinates")
            if kind == "MultiPoint" and len(position) == 1:
                position = position[0]
            elif kind != "Point":
                raise TypeError(f"it is a {kind}; take centroids first")
            positions[k, : len(position[:3])] = position[:3]
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise ValueError(f"feature {k + 1}: the geometry is not a point: {error}") from None
    return np.where(np.isnan(positions[:, :2]).any(axis=1), None, shapely.points(positions))


def read_layer(name: str, path: Path, request: Request) -> Table:
    """The one layer that has the wanted columns. `request.sheet` may name it."""
    from ..._core.geometry import outlines

    with outlines.gdal(name) as pyogrio:
        layers = [str(layer) for layer, _ in pyogrio.list_layers(path)]
        if request.sheet not in (None, *layers):
            raise ValueError(f"sheet must be one of the layers {layers}, got {request.sheet!r}")
        headers = {
            layer: [*pyogrio.read_info(path, layer=layer)["fields"], "geometry"]
            for layer in layers
            if request.sheet in (None, layer)
        }
        if request.header_only:
            return Table.of_header(column_names.likeliest(list(headers.values()), request.names))
        found = [layer for layer in headers if column_names.holds(headers[layer], request.names)]
        if not found:
            raise column_names.not_found(name, list(headers.values()), request.names)
        if len(found) > 1:
            raise ValueError(f"layers {found} of {name} all have these columns; pass sheet=")
        wanted = [key for key in headers[found[0]][:-1] if column_names.holds(request.names, [key])]
        return _table(name, pyogrio.read_dataframe(path, layer=found[0], columns=wanted), request)


def _table(name: str, frame: pd.DataFrame, request: Request, crs: Any = None) -> Table:
    """The wanted columns of a frame whose rows are a map's features."""
    table = data_frames.read(frame, request, name, crs)
    places = Places("feature", np.arange(1, len(frame) + 1))
    return replace(table, columns=[replace(column, places=places) for column in table.columns])
