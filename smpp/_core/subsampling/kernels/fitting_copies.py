"""Whether a scaled and shifted copy of a polygon lies within the polygon itself."""

import numpy as np
from numpy.typing import NDArray

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .point_in_polygon import FINE, inside, rasterised, slot, slots, span

_COARSE = 256
_BUNDLE = 32  # So many sides in a row share one first test, of their bounding box.


class Outline:
    """A polygon K in the unit square, from its closed boundary curves.

    edges : (sides, 4), rows of (x0, y0, x1, y1)
    raster : which points are inside
    """

    def __init__(self, rings: list[Floats]) -> None:
        self.edges = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
        self.raster = rasterised(self.edges)
        self._ring_starts = np.array([ring[0] for ring in rings])
        ends = self.edges.reshape(-1, 2, 2)
        lows, highs = ends.min(axis=1), ends.max(axis=1)
        bundles = np.arange(0, len(ends), _BUNDLE)
        self._boxes = np.hstack(
            [np.minimum.reduceat(lows, bundles), np.maximum.reduceat(highs, bundles)]
        )
        met = np.zeros((_COARSE + 1, _COARSE + 1), np.int32)
        for left, bottom, right, top in (1 + slots(np.hstack([lows, highs]), _COARSE)).tolist():
            met[left : right + 1, bottom : top + 1] = 1
        self._met_below = met.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)

    def fits(self, c: float, shifts: Floats) -> NDArray[np.bool_]:
        """Whether c·K + shift lies in K, for shifts of shape (n, 2).

        It does when each of the copy's curves starts inside K, none of K's starts inside the copy,
        and the boundaries never cross.
        """
        codes, run_starts, sides = self.raster
        copy, fit = c * self.edges, np.ones(len(shifts), bool)
        # Most shifts that fail are caught by a few vertices spread along the boundary.
        probes = np.concatenate([copy[:: len(copy) // 8 + 1, :2], c * self._ring_starts])
        _test_vertices(codes, run_starts, sides, probes, self._ring_starts, c, shifts, fit)
        _test_sides(codes, run_starts, sides, self._met_below, copy, c * self._boxes, shifts, fit)
        return fit


@kernel(allocates=False)
def _test_vertices(
    codes: Integers,
    run_starts: Integers,
    sides: Floats,
    probes: Floats,
    ring_starts: Floats,
    c: float,
    shifts: Floats,
    fit: NDArray[np.bool_],
) -> None:
    """Clear `fit` where one of the copy's `probes` is outside K, or one of K's `ring_starts` is
    inside the copy. Both have shape (vertices, 2)."""
    for i in range(len(shifts)):
        dx, dy = shifts[i, 0], shifts[i, 1]
        for k in range(len(probes)):
            if not inside(codes, run_starts, sides, probes[k, 0] + dx, probes[k, 1] + dy):
                fit[i] = False
                break
        for k in range(len(ring_starts) if fit[i] else 0):
            x, y = (ring_starts[k, 0] - dx) / c, (ring_starts[k, 1] - dy) / c
            fit[i] &= not inside(codes, run_starts, sides, x, y)


@kernel(allocates=False)
def _test_sides(
    codes: Integers,
    run_starts: Integers,
    sides: Floats,
    met_below: Integers,
    copy: Floats,
    boxes: Floats,
    shifts: Floats,
    fit: NDArray[np.bool_],
) -> None:
    """Clear `fit` where a side of the shifted copy crosses one of K.

    met_below : the summed-area table of the coarse cells that the box of some side of K meets
    copy, boxes : (sides, 4) and (bundles, 4), the copy's sides and the boxes of their bundles
    """
    for i in range(len(shifts)):
        dx, dy = shifts[i, 0], shifts[i, 1]
        for bundle in range(len(boxes) if fit[i] else 0):
            x0, y0, x1, y1 = _shifted(boxes, bundle, dx, dy)
            if fit[i] and _near_boundary(met_below, x0, y0, x1, y1):
                for k in range(bundle * _BUNDLE, min((bundle + 1) * _BUNDLE, len(copy))):
                    x0, y0, x1, y1 = _shifted(copy, k, dx, dy)
                    if fit[i] and _near_boundary(met_below, x0, y0, x1, y1):
                        fit[i] = not _crosses(codes, run_starts, sides, x0, y0, x1, y1)


@inlined
def _shifted(segments: Floats, k: int, dx: float, dy: float) -> tuple[float, float, float, float]:
    return segments[k, 0] + dx, segments[k, 1] + dy, segments[k, 2] + dx, segments[k, 3] + dy


@inlined
def _near_boundary(met_below: Integers, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether the box between two corners meets a coarse cell that K's boundary may pass."""
    left, right = slot(min(x0, x1), _COARSE), slot(max(x0, x1), _COARSE) + 1
    bottom, top = slot(min(y0, y1), _COARSE), slot(max(y0, y1), _COARSE) + 1
    up_to_top = met_below[right, top] - met_below[left, top]
    return up_to_top > met_below[right, bottom] - met_below[left, bottom]


@inlined
def _crosses(
    codes: Integers, run_starts: Integers, sides: Floats, x0: float, y0: float, x1: float, y1: float
) -> bool:
    """Whether a segment crosses one of the sides listed by the runs that it passes."""
    for row in range(slot(min(y0, y1), FINE), slot(max(y0, y1), FINE) + 1):
        low, high = span(x0, y0, x1, y1, row / FINE, (row + 1) / FINE)
        last_run = 0
        for column in range(slot(low, FINE), slot(high, FINE) + 1):
            run = codes[row, column] >> 1
            for k in range(run_starts[run], run_starts[run + 1] if run != last_run else 0):
                u0, v0, u1, v1 = sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]
                if _parts(x0, y0, x1, y1, u0, v0, u1, v1) and _parts(
                    u0, v0, u1, v1, x0, y0, x1, y1
                ):
                    return True
            last_run = run
    return False


@inlined
def _parts(
    x0: float, y0: float, x1: float, y1: float, u0: float, v0: float, u1: float, v1: float
) -> bool:
    """Whether the line through the first two points runs between the last two."""
    dx, dy = x1 - x0, y1 - y0
    return (dx * (v0 - y0) > dy * (u0 - x0)) != (dx * (v1 - y0) > dy * (u1 - x0))
