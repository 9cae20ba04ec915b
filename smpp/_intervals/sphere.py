"""Longitude and latitude as places on a sphere."""

import numpy as np

from .._core import Floats, Pattern


def _in_space(pattern: Pattern) -> tuple[Floats, list[int]]:
    """The points in space, along their principal axes, and the pattern's other axes.

    A straight line between two of them orders distances as a great circle does, and turning the
    globe changes nothing. The third axis is left out where the patch is all but flat.
    """
    assert pattern.provenance.degrees
    longitude, latitude = (np.radians(pattern.points[:, k]) for k in pattern.provenance.degrees)
    width = np.cos(latitude)
    places = np.array([width * np.cos(longitude), width * np.sin(longitude), np.sin(latitude)])
    places -= places.mean(axis=1, keepdims=True)
    places = np.linalg.eigh(places @ places.T)[1].T[::-1] @ places
    flat = np.ptp(places[2]) < np.ptp(places[1]) / 10
    others = [k for k in range(pattern.window.dim) if k not in pattern.provenance.degrees]
    # Rounding to a millimetre on the Earth makes one place of a pole, and of longitudes ±180°.
    return places[: 2 if flat else 3].T.round(10), others


def search_axes(pattern: Pattern) -> tuple[Floats, list[list[int]], int]:
    """The points as "auto" sees them, the columns behind each axis, and how many are the map's."""
    if not (degrees := pattern.provenance.degrees):
        return pattern.points, [[k] for k in range(pattern.window.dim)], 0
    places, others = _in_space(pattern)
    map_axes = places.shape[1]
    axes = [list(degrees)] * map_axes + [[k] for k in others]
    return np.hstack([places, pattern.points[:, others]]), axes, map_axes


def distorted(pattern: Pattern) -> bool:
    """Whether the points are in degrees, and span too much for a flat map to keep distances."""
    if not pattern.provenance.degrees:
        return False
    longitude, latitude = (pattern.points[:, k] for k in pattern.provenance.degrees)
    widths = np.cos(np.radians(latitude))
    return bool(widths.max() > 1.25 * widths.min() or np.ptp(longitude) > 180)


def one_place(pattern: Pattern) -> bool:
    """Whether all points coincide. So do ±180°, and all longitudes at a pole."""
    points, degrees = pattern.points, pattern.provenance.degrees
    if degrees and np.ptp(points[:, degrees[1]]) < 1e-6 and distorted(pattern):
        points = true_to_scale(pattern)
    return all(column.min() == column.max() for column in points.T)


def true_to_scale(pattern: Pattern) -> Floats:
    """The points in space, with any other axis stretched to the extent of the map."""
    places, others = _in_space(pattern)
    rest = pattern.points[:, others]
    extents = np.ptp(rest, axis=0)
    scale = (np.ptp(places[:, 0]) or 1) / np.where(extents > 0, extents, 1)
    return np.hstack([places, rest * scale])
