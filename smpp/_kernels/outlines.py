"""Tests against a polygon in the unit square, fast enough to repeat for every block.

`edges` has a row (x0, y0, x1, y1) for each side. A *slab index* lists, for each of many horizontal
slabs, the sides that reach into it.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats, Integers
from . import kernel

# Where each slab's sides start, and the sides as rows (x0, y0, x1, y1, dx/dy).
Slabs: TypeAlias = tuple[Integers, Floats]
_RASTER = 256
_RUN = 32


@kernel(inline="always")
def _slot(value: float, size: int) -> int:
    return min(max(int(value * size), 0), size - 1)


@kernel()
def slab_index(edges: Floats) -> Slabs:
    """Index the sides with slabs thin enough that few sides end in any one."""
    size = int(8 * len(edges) / np.abs(edges[:, 3] - edges[:, 1]).sum()) + 1
    starts = np.zeros(size + 2, np.int64)
    for _, y0, _, y1 in edges:
        starts[_slot(min(y0, y1), size) + 2 : _slot(max(y0, y1), size) + 3] += 1
    starts = np.cumsum(starts)
    sides = np.empty((starts[-1], 5))
    for x0, y0, x1, y1 in edges:
        for slab in range(_slot(min(y0, y1), size), _slot(max(y0, y1), size) + 1):
            sides[starts[slab + 1]] = x0, y0, x1, y1, (x1 - x0) / (y1 - y0) if y1 != y0 else 0.0
            starts[slab + 1] += 1
    return starts[:-1], sides


@kernel(inline="always")
def inside(starts: Integers, sides: Floats, x: float, y: float) -> bool:
    """Whether a ray from the point crosses an odd number of sides."""
    slab, odd = np.uint64(_slot(y, len(starts) - 1)), False
    for k in range(np.uint64(starts[slab]), np.uint64(starts[slab + np.uint64(1)])):
        spans = (sides[k, 1] > y) != (sides[k, 3] > y)
        odd ^= spans & (x < sides[k, 0] + (y - sides[k, 1]) * sides[k, 4])
    return odd


@kernel()
def bands(edges: Floats, slabs: Slabs, height: float, step: float) -> tuple[Integers, Floats]:
    """Cut each band, from y = k·step − height to (k + 1)·step, into stretches of x.

    A stretch is a row (start, end, sure): wholly inside if `sure`, else met by the boundary.
    Stretches wholly outside are left out.
    """
    starts = np.zeros(int((1 + height) / step) + 3, np.int64)
    stretches = [(0.0, 0.0, 0.0) for _ in range(0)]
    met = np.empty((len(edges), 2))
    for band in range(len(starts) - 1):
        bottom, top, n = band * step - height - 1e-9, (band + 1) * step + 1e-9, 0
        for k in range(len(edges)):
            x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
            if max(y0, y1) >= bottom and min(y0, y1) <= top:
                if y0 != y1:
                    slope = (x1 - x0) / (y1 - y0)
                    x1 = x0 + (min(max(y1, bottom), top) - y0) * slope
                    x0 = x0 + (min(max(y0, bottom), top) - y0) * slope
                met[n, 0], met[n, 1] = min(x0, x1) - 1e-9, max(x0, x1) + 1e-9
                n += 1
        start = end = -1.0
        for k in np.argsort(met[:n, 0]):
            if start == -1.0:
                start = met[k, 0]
            elif met[k, 0] > end + 2 * height:
                stretches.append((start, end, 0.0))
                start = met[k, 0]
                if inside(slabs[0], slabs[1], (end + start) / 2, (bottom + top) / 2):
                    stretches.append((end, start, 1.0))
            end = max(end, met[k, 1])
        if n:
            stretches.append((start, end, 0.0))
        starts[band + 1] = len(stretches)
    return starts, np.array(stretches)


@kernel()
def boundary_raster(edges: Floats) -> NDArray[np.int32]:
    """The summed-area table of the raster cells that some side's bounding box meets."""
    table = np.zeros((_RASTER + 1, _RASTER + 1), np.int32)
    for x0, y0, x1, y1 in edges:
        left, right = _slot(min(x0, x1), _RASTER), _slot(max(x0, x1), _RASTER)
        bottom, top = _slot(min(y0, y1), _RASTER), _slot(max(y0, y1), _RASTER)
        table[left + 1 : right + 2, bottom + 1 : top + 2] = 1
    for i in range(1, _RASTER + 1):
        for j in range(1, _RASTER + 1):
            table[i, j] += table[i - 1, j] + table[i, j - 1] - table[i - 1, j - 1]
    return table


@kernel(inline="always")
def _near_boundary(table: NDArray[np.int32], x0: float, y0: float, x1: float, y1: float) -> bool:
    left, right = _slot(min(x0, x1), _RASTER), _slot(max(x0, x1), _RASTER) + 1
    bottom, top = _slot(min(y0, y1), _RASTER), _slot(max(y0, y1), _RASTER) + 1
    return table[right, top] - table[left, top] - table[right, bottom] + table[left, bottom] > 0


@kernel()
def _crosses(starts: Integers, sides: Floats, x0: float, y0: float, x1: float, y1: float) -> bool:
    size = len(starts) - 1
    for k in range(starts[_slot(min(y0, y1), size)], starts[_slot(max(y0, y1), size) + 1]):
        a, b, c, d = sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]
        parted = ((x1 - x0) * (b - y0) > (y1 - y0) * (a - x0)) != (
            (x1 - x0) * (d - y0) > (y1 - y0) * (c - x0)
        )
        if parted and ((c - a) * (y0 - b) > (d - b) * (x0 - a)) != (
            (c - a) * (y1 - b) > (d - b) * (x1 - a)
        ):
            return True
    return False


@kernel()
def fits(
    edges: Floats,
    corners: Floats,
    slabs: Slabs,
    raster: NDArray[np.int32],
    c: float,
    shifts: Floats,
) -> NDArray[np.bool_]:
    """Whether c·K + shift lies in K. `corners` holds one vertex of each boundary curve.

    It does when the boundaries never cross, each of the copy's curves starts inside K, and none
    of K's starts inside the copy.
    """
    starts, sides = slabs
    copy = c * edges
    boxes = np.empty(((len(edges) - 1) // _RUN + 1, 4))
    for run in range(len(boxes)):
        part = copy[run * _RUN : (run + 1) * _RUN]
        x, y = part[:, 0::2], part[:, 1::2]
        boxes[run] = x.min(), y.min(), x.max(), y.max()
    result = np.zeros(len(shifts), np.bool_)
    for i in range(len(shifts)):
        dx, dy, fit = shifts[i, 0], shifts[i, 1], True
        # Most shifts that fail are caught by a few vertices spread along the boundary.
        for k in range(0, len(copy), len(copy) // 8 + 1):
            fit = fit and inside(starts, sides, copy[k, 0] + dx, copy[k, 1] + dy)
        for k in range(len(corners) if fit else 0):
            x0, y0 = corners[k, 0], corners[k, 1]
            fit = fit and inside(starts, sides, c * x0 + dx, c * y0 + dy)
            fit = fit and not inside(starts, sides, (x0 - dx) / c, (y0 - dy) / c)
        for run in range(len(boxes) if fit else 0):
            x0, y0, x1, y1 = boxes[run, 0], boxes[run, 1], boxes[run, 2], boxes[run, 3]
            if fit and _near_boundary(raster, x0 + dx, y0 + dy, x1 + dx, y1 + dy):
                for k in range(run * _RUN, min((run + 1) * _RUN, len(copy))):
                    x0, y0, x1, y1 = (
                        copy[k, 0] + dx,
                        copy[k, 1] + dy,
                        copy[k, 2] + dx,
                        copy[k, 3] + dy,
                    )
                    if fit and _near_boundary(raster, x0, y0, x1, y1):
                        fit = not _crosses(starts, sides, x0, y0, x1, y1)
        result[i] = fit
    return result
