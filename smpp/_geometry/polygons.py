"""Planar windows of any shape, on top of shapely."""

import functools
import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import shapely.geometry
from numpy.typing import ArrayLike, NDArray

from .._support import checks, quadrature
from .._support.checks import Floats
from .._support.quadrature import Rule
from .._support.uniforms import Uniforms
from .windows import Window

MAX_GEOJSON_BYTES = 50_000_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Polygon(Window):
    """A planar window that may be non-convex, have holes, or come in several parts.

    `geometry` is an (n, 2) array of vertices, a shapely polygon or multipolygon, the path of a
    GeoJSON file, a GeoJSON dictionary, or a GeoDataFrame. Several features are united.

    >>> import smpp
    >>> smpp.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]).volume
    3.0
    """

    geometry: Any

    def __init__(self, geometry: Any) -> None:
        parts = _parts(geometry)
        for part in parts:
            if part.geom_type not in ("Polygon", "MultiPolygon"):
                raise ValueError(f"geometry must be a (multi)polygon, got a {part.geom_type}")
            if not part.is_valid:
                raise ValueError(
                    f"geometry is not a valid polygon: {shapely.is_valid_reason(part)}; "
                    "shapely.make_valid can repair it"
                )
        united = shapely.force_2d(parts[0] if len(parts) == 1 else shapely.union_all(parts))
        if not united.area > 0:
            raise ValueError("geometry must enclose some area, but it is empty")
        object.__setattr__(self, "geometry", shapely.remove_repeated_points(united))

    @classmethod
    def convex_hull(cls, points: ArrayLike) -> "Polygon":
        """The smallest convex polygon around points of shape (n, 2)."""
        array = checks.point_array("points", points, 2)
        hull = shapely.linestrings(array).convex_hull if len(array) > 2 else None
        if hull is None or hull.geom_type != "Polygon":
            raise ValueError("a convex hull needs three points that are not on one line")
        return cls(hull)

    def __repr__(self) -> str:
        vertices = sum(len(ring) - 1 for ring in self.rings)
        parts = shapely.get_num_geometries(self.geometry)
        holes = len(self.rings) - parts
        return f"Polygon(vertices={vertices}, parts={parts}, holes={holes}, area={self.volume:g})"

    @property
    def volume(self) -> float:
        return float(self.geometry.area)

    def identity(self) -> str:
        return "Polygon " + hashlib.sha256(np.concatenate(self.rings).tobytes()).hexdigest()

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        bounds = np.array(self.geometry.bounds)
        return bounds[:2], bounds[2:]

    @functools.cached_property
    def rings(self) -> list[Floats]:
        """Every closed boundary curve; shells run anticlockwise and holes clockwise."""
        parts = shapely.get_parts(shapely.orient_polygons(self.geometry))
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]

    @functools.cached_property
    def _triangles(self) -> Floats:
        triangles = shapely.constrained_delaunay_triangles(self.geometry)
        return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]

    def _prepared(self) -> Any:
        """An indexed copy for one caller: threads cannot share a prepared geometry."""
        copy = shapely.force_2d(self.geometry)
        shapely.prepare(copy)
        return copy

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        geometry = self._prepared()
        inside = shapely.intersects_xy(geometry, points[:, 0], points[:, 1])
        # A point meant to be on a slanted edge is rounded to either side of it.
        slack = 8 * np.spacing(np.abs(geometry.bounds).max())
        inside[~inside] = shapely.dwithin(geometry, shapely.points(points[~inside]), slack)
        return inside

    def magnified(self, factor: float) -> "Polygon":
        return Polygon(shapely.transform(self.geometry, lambda xy: factor * xy))

    def scatter(self, n: int, uniforms: Uniforms) -> Floats:
        origin = self._triangles[:, 0]
        sides = self._triangles[:, 1:] - origin[:, None]
        areas = np.cumsum(np.abs(np.linalg.det(sides)))
        draws = uniforms((n, 3))
        chosen = np.searchsorted(areas, draws[:, 0] * areas[-1])
        steps = np.where(draws[:, 1:2] + draws[:, 2:] > 1, 1 - draws[:, 1:], draws[:, 1:])
        return origin[chosen] + np.einsum("ns,nsd->nd", steps, sides[chosen])

    def rule(self, spacing: float) -> Rule:
        """The centroid rule on the window's share of each cell of a grid."""
        lower, upper = self.bounds
        cells = np.maximum(np.ceil((upper - lower) / spacing), 32)
        side = (upper - lower) / cells
        corners = lower + side * quadrature.grid([np.arange(n) for n in cells])
        boxes = shapely.box(*corners.T, *(corners + side).T)
        geometry = self._prepared()
        boxes = boxes[shapely.intersects(geometry, boxes)]
        cut = ~shapely.covers(geometry, boxes)
        boxes[cut] = shapely.intersection(boxes[cut], geometry)
        boxes = boxes[shapely.area(boxes) > 0]
        return shapely.get_coordinates(shapely.centroid(boxes)), shapely.area(boxes)


def _parts(source: Any) -> list[Any]:
    """The shapely geometries in anything that `Polygon` accepts."""
    if isinstance(source, shapely.Geometry):
        return [source]
    if isinstance(source, str | os.PathLike):
        return _geojson_parts(_load(Path(source).expanduser()))
    source = getattr(source, "__geo_interface__", source)
    if isinstance(source, dict):
        return _geojson_parts(source)
    vertices = checks.point_array("geometry", source, 2)
    if len(vertices) < 3:
        raise ValueError(f"geometry needs at least 3 vertices, got {len(vertices)}")
    return [shapely.Polygon(vertices)]


def _load(path: Path) -> Any:
    if path.stat().st_size > MAX_GEOJSON_BYTES:
        raise ValueError(f"{path.name} is larger than the limit of {MAX_GEOJSON_BYTES:,} bytes")
    content = path.read_bytes()
    try:
        # Only names can be in a legacy code page, and they are not used.
        return json.loads(content.decode(json.detect_encoding(content), errors="replace"))
    except ValueError as error:
        raise ValueError(f"{path.name} is not a GeoJSON file: {error}") from None


def _geojson_parts(node: Any) -> list[Any]:
    try:
        if node["type"] == "Feature":
            return _geojson_parts(node["geometry"]) if node["geometry"] else []
        if node["type"] in ("FeatureCollection", "GeometryCollection"):
            members = node["features" if "features" in node else "geometries"]
            return [part for member in members for part in _geojson_parts(member)]
        return [shapely.geometry.shape(node)]
    except (KeyError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise ValueError(f"geometry is not valid GeoJSON: {error!r}") from None
