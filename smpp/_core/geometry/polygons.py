"""Planar windows of any shape, on top of shapely."""

import functools
import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..support import Floats, Mask, Rule, Uniforms, checks, quadrature
from . import outlines
from .windows import Window


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Polygon(Window):
    """A planar window that may be non-convex, have holes, or come in several parts.

    Parameters
    ----------
    geometry
        An (n, 2) array of vertices; a shapely polygon, multipolygon, or a collection that holds
        some, as from `shapely.make_valid`; a GeoJSON dictionary; a GeoDataFrame; or the path of a
        GeoJSON file, or of a shapefile or GeoPackage, which may be zipped. Several features are
        united, and heights ignored.

    Attributes
    ----------
    geometry : shapely.Polygon or shapely.MultiPolygon
    volume : float
        The area, in the coordinates' own units.

    Examples
    --------
    >>> import smpp
    >>> smpp.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]).volume
    3.0
    >>> smpp.Polygon.convex_hull([(0, 0), (4, 0), (1, 1), (0, 4)]).volume
    8.0
    """

    geometry: Any
    crs: Any = None  # Its source's coordinate reference system, for `read_pattern`.

    def __init__(self, geometry: Any) -> None:
        parts, crs = outlines.parts(geometry)
        object.__setattr__(self, "crs", crs)
        for part in parts:
            if part.geom_type not in ("Polygon", "MultiPolygon"):
                raise ValueError(f"geometry must be a (multi)polygon, got a {part.geom_type}")
            if 1e150 < max(map(abs, part.bounds)) < np.inf:
                raise ValueError(
                    "geometry's coordinates are too large: its area overflows a float; use a "
                    "larger unit"
                )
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
        """The smallest convex polygon around the points, which have shape (n, 2)."""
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

    def holds(self, points: Floats) -> Mask:
        geometry = self._prepared()
        inside = shapely.intersects_xy(geometry, points[:, 0], points[:, 1])
        # A point meant to be on a slanted edge is rounded to either side of it.
        slack = 8 * np.spacing(np.abs(geometry.bounds).max())
        inside[~inside] = shapely.dwithin(geometry, shapely.points(points[~inside]), slack)
        return inside

    def magnified(self, factor: float) -> "Polygon":
        return Polygon(shapely.transform(self.geometry, lambda xy: factor * xy))

    def scatter(self, n: int, uniforms: Uniforms) -> Floats:
        """Choose a triangle in proportion to its area, and then a uniform point of it."""
        origin = self._triangles[:, 0]
        sides = self._triangles[:, 1:] - origin[:, None]
        areas = np.cumsum(np.abs(np.linalg.det(sides)))
        draws = uniforms((n, 3))
        chosen = np.searchsorted(areas, draws[:, 0] * areas[-1])
        # Two sides span a parallelogram, whose far half is folded back onto the triangle.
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
