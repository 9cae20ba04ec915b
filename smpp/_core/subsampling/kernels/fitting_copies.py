"""Whether a scaled and shifted copy of a polygon lies within the polygon itself."""

import numpy as np
from numpy.typing import NDArray

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from . import point_in_polygon
from .point_in_polygon import FINE, Raster, Side, cell_of, cells_of, inside, side_at, span

_COARSE = 256  # The cells on each axis of the quick test for sides that are far from the boundary.
_BUNDLE = 32  # So many sides in a row take that test together first, by their bounding box.


class Outline:
    """A polygon K in the unit square, from its closed boundary curves."""

    def __init__(self, rings: list[Floats]) -> None:
        edges = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
        self.raster = point_in_polygon.rasterised(edges)
        self._ring_starts = np.array([ring[0] for ring in rings])
        lows, highs = np.minimum(edges[:, :2], edges[:, 2:]), np.maximum(edges[:, :2], edges[:, 2:])
        bundles = np.arange(0, len(edges), _BUNDLE)
        self._boxes = np.hstack(
            [np.minimum.reduceat(lows, bundles), np.maximum.reduceat(highs, bundles)]
        )
        met = np.zeros((_COARSE + 1, _COARSE + 1), np.int32)
        for left, bottom, right, top in (1 + cells_of(np.hstack([lows, highs]), _COARSE)).tolist():
            met[left : right + 1, bottom : top + 1] = 1
        self._counts = met.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)

    def fits(self, c: float, shifts: Floats) -> NDArray[np.bool_]:
        """Whether c·K + shift lies in K, for shifts of shape (n, 2).

        It does when each of the copy's curves starts inside K, none of K's starts inside the copy,
        and the boundaries never cross.
        """
        copy, fit = c * self.raster.edges, np.ones(len(shifts), bool)
        # Most shifts that fail are caught by a few vertices spread along the boundary.
        probes = np.concatenate([copy[:: len(copy) // 8 + 1, :2], c * self._ring_starts])
        _test_vertices(self.raster, probes, self._ring_starts, c, shifts, fit)
        _test_sides(self.raster, self._counts, copy, c * self._boxes, shifts, fit)
        return fit


@kernel(allocates=False)
def _test_vertices(
    polygon: Raster, probes: Floats, ring_starts: Floats, c: float, shifts: Floats, fit: np.ndarray
) -> None:
    """Clear `fit` where a probe of the copy is outside K, or a curve of K starts inside the copy.

    probes, ring_starts : (vertices, 2), of the copy before it is shifted, and of K
    """
    for i in range(len(shifts)):
        dx, dy = shifts[i, 0], shifts[i, 1]
        for k in range(len(probes)):
            if not inside(polygon, probes[k, 0] + dx, probes[k, 1] + dy):
                fit[i] = False
                break
        for k in range(len(ring_starts)):
            x, y = (ring_starts[k, 0] - dx) / c, (ring_starts[k, 1] - dy) / c
            if not fit[i] or inside(polygon, x, y):
                fit[i] = False
                break


@kernel(allocates=False)
def _test_sides(
    polygon: Raster, counts: Integers, copy: Floats, boxes: Floats, shifts: Floats, fit: np.ndarray
) -> None:
    """Clear `fit` where a side of the shifted copy crosses one of K.

    counts : the summed-area table of the coarse cells that the box of some side of K meets
    copy, boxes : (sides, 4) and (bundles, 4), the copy's sides and the boxes of their bundles
    """
    for i in range(len(shifts)):
        dx, dy = shifts[i, 0], shifts[i, 1]
        for bundle in range(len(boxes)):
            if not fit[i]:
                break
            if _near_boundary(counts, _shifted(boxes, bundle, dx, dy)):
                for k in range(bundle * _BUNDLE, min((bundle + 1) * _BUNDLE, len(copy))):
                    side = _shifted(copy, k, dx, dy)
                    if _near_boundary(counts, side) and _crosses(polygon, side):
                        fit[i] = False
                        break


@inlined
def _shifted(sides: Floats, k: int, dx: float, dy: float) -> Side:
    return sides[k, 0] + dx, sides[k, 1] + dy, sides[k, 2] + dx, sides[k, 3] + dy


@inlined
def _near_boundary(counts: Integers, diagonal: Side) -> bool:
    """Whether the box with this diagonal meets a coarse cell that K's boundary may pass."""
    x0, y0, x1, y1 = diagonal
    left, right = cell_of(min(x0, x1), _COARSE), cell_of(max(x0, x1), _COARSE) + 1
    bottom, top = cell_of(min(y0, y1), _COARSE), cell_of(max(y0, y1), _COARSE) + 1
    up_to_top = counts[right, top] - counts[left, top]
    return up_to_top > counts[right, bottom] - counts[left, bottom]


@inlined
def _crosses(polygon: Raster, side: Side) -> bool:
    """Whether `side` crosses one of those of K. Only the runs that it passes are searched."""
    _, y0, _, y1 = side
    for row in range(cell_of(min(y0, y1), FINE), cell_of(max(y0, y1), FINE) + 1):
        low, high = span(side, row / FINE, (row + 1) / FINE)
        last_run = 0
        for column in range(cell_of(low, FINE), cell_of(high, FINE) + 1):
            run = polygon.codes[row, column] >> 1
            if run != last_run:
                for k in range(polygon.run_starts[run], polygon.run_starts[run + 1]):
                    other = side_at(polygon.run_sides, k)
                    if _separates(side, other) and _separates(other, side):
                        return True
            last_run = run
    return False


@inlined
def _separates(line: Side, other: Side) -> bool:
    """Whether the `line`, extended both ways, runs between the two ends of the `other`."""
    x0, y0, x1, y1 = line
    u0, v0, u1, v1 = other
    dx, dy = x1 - x0, y1 - y0
    return (dx * (v0 - y0) > dy * (u0 - x0)) != (dx * (v1 - y0) > dy * (u1 - x0))
