"""Tests against a polygon in the unit square, fast enough to repeat for every block.

`edges` has a row (x0, y0, x1, y1) for each side. In a fine *raster*, most cells are wholly inside
or outside. The rest form *runs* along each row, and a run lists the few sides that pass through it.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._support.checks import Floats, Integers
from ..._support.compiling import kernel

# Each cell's code, where each run's sides start, and the sides as rows (x0, y0, x1, y1, dx/dy).
# A code is twice the cell's run (0 for none), plus 1 if the cell, or the one before its run, is in.
Raster: TypeAlias = tuple[NDArray[np.int32], Integers, Floats]
_FINE, _COARSE = 1024, 256
_BUNDLE = 32


@kernel(inline="always")
def _slot(value: float, size: int) -> int:
    return min(max(int(value * size), 0), size - 1)


@kernel(inline="always")
def _span(
    x0: float, y0: float, x1: float, y1: float, bottom: float, top: float
) -> tuple[float, float]:
    """The range of x on the part of a segment between two heights, and a little more."""
    if y0 != y1:
        slope = (x1 - x0) / (y1 - y0)
        x1 = x0 + (min(max(y1, bottom), top) - y0) * slope
        x0 = x0 + (min(max(y0, bottom), top) - y0) * slope
    return min(x0, x1) - 1e-9, max(x0, x1) + 1e-9


@kernel(inline="always")
def _passes_left(sides: Floats, k: int, x: float, y: float) -> bool:
    spans = (sides[k, 1] > y) != (sides[k, 3] > y)
    return spans & (x >= sides[k, 0] + (y - sides[k, 1]) * sides[k, 4])


@kernel()
def rasterised(edges: Floats) -> Raster:
    """The raster of a polygon."""
    codes, pieces = np.zeros((_FINE, _FINE), np.int32), []
    for k in range(len(edges)):
        x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
        for row in range(_slot(min(y0, y1), _FINE), _slot(max(y0, y1), _FINE) + 1):
            low, high = _span(x0, y0, x1, y1, row / _FINE, (row + 1) / _FINE)
            for column in range(_slot(low, _FINE), _slot(high, _FINE) + 1):
                codes[row, column] = 1
            pieces.append((k, row, _slot(low, _FINE)))
    runs = 0
    for row in range(_FINE):
        for column in range(_FINE):
            if codes[row, column]:
                runs += column == 0 or codes[row, column - 1] == 0
                codes[row, column] = runs
    starts, sides = np.zeros(runs + 3, np.int64), np.empty((len(pieces), 5))
    for _, row, column in pieces:
        starts[codes[row, column] + 2] += 1
    for run in range(runs + 2):
        starts[run + 1] += starts[run]
    for k, row, column in pieces:
        at, rise = starts[codes[row, column] + 1], edges[k, 3] - edges[k, 1]
        for j in range(4):
            sides[at, j] = edges[k, j]
        sides[at, 4] = (edges[k, 2] - edges[k, 0]) / rise if rise else 0.0
        starts[codes[row, column] + 1] += 1
    for row in range(_FINE):
        odd, last = False, 0
        for column in range(_FINE):
            if codes[row, column] != last:
                for k in range(starts[last], starts[last + 1]):
                    odd ^= _passes_left(sides, k, 2.0, (row + 0.5) / _FINE)
            last = codes[row, column]
            codes[row, column] = 2 * last + odd
    return codes, starts, sides


@kernel(inline="always")
def code_at(codes: NDArray[np.int32], x: float, y: float) -> int:
    """The code of the point's cell."""
    return codes[np.uint64(_slot(y, _FINE)), np.uint64(_slot(x, _FINE))]


@kernel(inline="always")
def inside(codes: NDArray[np.int32], starts: Integers, sides: Floats, x: float, y: float) -> bool:
    """Whether an odd number of sides pass to the left of the point."""
    code = code_at(codes, x, y)
    odd = code & 1 == 1
    if code > 1:
        for k in range(np.uint64(starts[code >> 1]), np.uint64(starts[(code >> 1) + 1])):
            odd ^= _passes_left(sides, k, x, y)
    return odd


@kernel()
def bands(edges: Floats, raster: Raster, height: float, step: float) -> tuple[Integers, Floats]:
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
                met[n, 0], met[n, 1] = _span(x0, y0, x1, y1, bottom, top)
                n += 1
        start = end = -1.0
        for k in np.argsort(met[:n, 0]):
            if start == -1.0:
                start = met[k, 0]
            elif met[k, 0] > end + 2 * height:
                stretches.append((start, end, 0.0))
                start = met[k, 0]
                if inside(raster[0], raster[1], raster[2], (end + start) / 2, (bottom + top) / 2):
                    stretches.append((end, start, 1.0))
            end = max(end, met[k, 1])
        if n:
            stretches.append((start, end, 0.0))
        starts[band + 1] = len(stretches)
    return starts, np.array(stretches)


@kernel()
def boundary_table(edges: Floats) -> NDArray[np.int32]:
    """The summed-area table of the coarse cells that some side's bounding box meets."""
    table = np.zeros((_COARSE + 1, _COARSE + 1), np.int32)
    for x0, y0, x1, y1 in edges:
        left, right = _slot(min(x0, x1), _COARSE), _slot(max(x0, x1), _COARSE)
        bottom, top = _slot(min(y0, y1), _COARSE), _slot(max(y0, y1), _COARSE)
        table[left + 1 : right + 2, bottom + 1 : top + 2] = 1
    for i in range(1, _COARSE + 1):
        for j in range(1, _COARSE + 1):
            table[i, j] += table[i - 1, j] + table[i, j - 1] - table[i - 1, j - 1]
    return table


@kernel(inline="always")
def _near_boundary(table: NDArray[np.int32], x0: float, y0: float, x1: float, y1: float) -> bool:
    left, right = _slot(min(x0, x1), _COARSE), _slot(max(x0, x1), _COARSE) + 1
    bottom, top = _slot(min(y0, y1), _COARSE), _slot(max(y0, y1), _COARSE) + 1
    return table[right, top] - table[left, top] - table[right, bottom] + table[left, bottom] > 0


@kernel()
def _crosses(raster: Raster, x0: float, y0: float, x1: float, y1: float) -> bool:
    codes, starts, sides = raster
    for row in range(_slot(min(y0, y1), _FINE), _slot(max(y0, y1), _FINE) + 1):
        (low, high), last = _span(x0, y0, x1, y1, row / _FINE, (row + 1) / _FINE), 0
        for column in range(_slot(low, _FINE), _slot(high, _FINE) + 1):
            run = codes[row, column] >> 1
            for k in range(starts[run], starts[run + 1] if run != last else 0):
                a, b, c, d = sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]
                if _parts(x0, y0, x1, y1, a, b, c, d) and _parts(a, b, c, d, x0, y0, x1, y1):
                    return True
            last = run
    return False


@kernel(inline="always")
def _parts(
    x0: float, y0: float, x1: float, y1: float, a: float, b: float, c: float, d: float
) -> bool:
    """Whether the line through the first two points runs between the last two."""
    dx, dy = x1 - x0, y1 - y0
    return (dx * (b - y0) > dy * (a - x0)) != (dx * (d - y0) > dy * (c - x0))


@kernel()
def fits(
    edges: Floats,
    corners: Floats,
    raster: Raster,
    table: NDArray[np.int32],
    c: float,
    shifts: Floats,
) -> NDArray[np.bool_]:
    """Whether c·K + shift lies in K. `corners` holds one vertex of each boundary curve.

    It does when the boundaries never cross, each of the copy's curves starts inside K, and none
    of K's starts inside the copy.
    """
    codes, starts, sides = raster
    copy = c * edges
    boxes = np.empty(((len(edges) - 1) // _BUNDLE + 1, 4))
    for bundle in range(len(boxes)):
        part = copy[bundle * _BUNDLE : (bundle + 1) * _BUNDLE]
        x, y = part[:, 0::2], part[:, 1::2]
        boxes[bundle] = x.min(), y.min(), x.max(), y.max()
    result = np.zeros(len(shifts), np.bool_)
    for i in range(len(shifts)):
        dx, dy, fit = shifts[i, 0], shifts[i, 1], True
        # Most shifts that fail are caught by a few vertices spread along the boundary.
        for k in range(0, len(copy), len(copy) // 8 + 1):
            fit = fit and inside(codes, starts, sides, copy[k, 0] + dx, copy[k, 1] + dy)
        for k in range(len(corners) if fit else 0):
            x0, y0 = corners[k, 0], corners[k, 1]
            fit = fit and inside(codes, starts, sides, c * x0 + dx, c * y0 + dy)
            fit = fit and not inside(codes, starts, sides, (x0 - dx) / c, (y0 - dy) / c)
        for bundle in range(len(boxes) if fit else 0):
            x0, y0, x1, y1 = boxes[bundle, 0], boxes[bundle, 1], boxes[bundle, 2], boxes[bundle, 3]
            if fit and _near_boundary(table, x0 + dx, y0 + dy, x1 + dx, y1 + dy):
                for k in range(bundle * _BUNDLE, min((bundle + 1) * _BUNDLE, len(copy))):
                    x0, y0, x1, y1 = (
                        copy[k, 0] + dx,
                        copy[k, 1] + dy,
                        copy[k, 2] + dx,
                        copy[k, 3] + dy,
                    )
                    if fit and _near_boundary(table, x0, y0, x1, y1):
                        fit = not _crosses(raster, x0, y0, x1, y1)
        result[i] = fit
    return result
