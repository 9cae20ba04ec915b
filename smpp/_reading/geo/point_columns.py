"""Columns of points, as a column for each axis."""

import numpy as np

from ..table import Column
from ..values.cell_text import matches


def holds_shapes(column: Column) -> bool:
    """Whether the cells are geometries, or points written like "POINT (1 2)"."""
    if column.text is None:
        return column.kind == "shape"
    return bool(matches(column.text[:100], r"(?i)^POINT\s*Z?\s*\(").any())


def coordinates(column: Column, notes: list[str]) -> list[Column]:
    """x and y, or longitude and latitude, and z if every point has one and they vary."""
    import shapely

    from ..._core.geometry import outlines

    shapes = column.floats if column.text is None else np.asarray(column.text, dtype=object)
    first = next((shape for shape in shapes if shape is not None), None)
    if isinstance(first, str | bytes):
        parse = shapely.from_wkt if isinstance(first, str) else shapely.from_wkb
        written, shapes = shapes, parse(shapes, on_invalid="ignore")
        column.refuse(shapely.is_missing(shapes) & written.astype(bool), "is not a geometry")
    shapes = np.where(shapely.is_empty(shapes), np.array(None), shapes)
    # A collection of one point is that point.
    multiple = shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOINT
    single = multiple & (shapely.get_num_geometries(shapes) == 1)
    shapes[single] = shapely.get_geometry(shapes[single], 0)
    others = np.flatnonzero(shapely.get_type_id(shapes) > shapely.GeometryType.POINT)
    if others.size:
        raise ValueError(
            f"{column.places(others[0])}: the geometry is a {shapes[others[0]].geom_type}, but "
            "coords needs points; take centroids first"
        )
    x, y, z = shapely.get_x(shapes), shapely.get_y(shapes), shapely.get_z(shapes)
    crs = column.crs
    if crs is outlines.USUAL:  # GeoJSON that names no CRS is in degrees, if its numbers allow.
        fitting = (np.abs(x) <= 360) & (np.abs(y) <= 90)
        crs = outlines.DEGREES if fitting.sum() >= 0.9 * np.isfinite(x).sum() else None
    labels = ("longitude", "latitude") if crs and outlines.is_geographic(crs) else ("x", "y")
    axes = dict(zip(labels, (x, y), strict=True))
    heights = z[np.isfinite(x)]
    if np.isnan(heights).any() and np.isfinite(heights).any():
        notes.append("Only some of the points have a z, so it is not used.")
    elif heights.size and np.ptp(heights) > 0:
        axes["z"] = z
    return [Column(name, column.places, values=axes[name], kind="place", crs=crs) for name in axes]
