"""Whether a point is in a polygon in the unit square, fast enough to ask for every block.

The square is cut into a fine *raster* of cells, most of which are wholly inside or outside. The
cells that the boundary touches form *runs* along each row. A run lists the few sides that pass
through it, so a point there is tested against those alone.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .grid_index import SLACK

Side: TypeAlias = tuple[float, float, float, float]  # From (x0, y0) to (x1, y1).
FINE = 1024


class Raster(NamedTuple):
    """A polygon on FINE × FINE cells.

    A cell's code is 0 if it is wholly outside, and 1 if it is wholly inside. On run r, counted from
    1, the code is 2r if the cell before the run is outside, and 2r + 1 if it is inside.
    """

    edges: Floats  # (sides, 4), each side of the polygon as x0, y0, x1, y1.
    codes: Integers  # (FINE, FINE)
    run_starts: Integers  # (runs + 2,), where each run's sides start in `run_sides`.
    run_sides: Floats  # (pieces, 5), each as x0, y0, x1, y1, dx/dy.


def rasterised(edges: Floats) -> Raster:
    """The raster of the polygon that has these sides."""
    # A piece is the part of one side in one row of the raster.
    bottom, top = np.sort(cells_of(edges[:, 1::2], FINE), axis=1).T
    spanned = top - bottom + 1
    pieces = np.repeat(edges, spanned, axis=0)
    rows = np.arange(len(pieces)) - np.repeat(np.cumsum(spanned) - spanned - bottom, spanned)
    touched, columns = np.zeros((FINE, FINE), bool), np.empty_like(rows)
    _trace(pieces, rows, touched, columns)

    begins_run = touched.copy()
    begins_run[:, 1:] &= ~touched[:, :-1]
    runs = np.cumsum(begins_run, dtype=np.int32).reshape(FINE, FINE) * touched
    run_of_piece = runs[rows, columns]
    run_starts = np.append(0, np.bincount(run_of_piece).cumsum())

    pieces = pieces[np.argsort(run_of_piece, kind="stable")]
    dx, dy = (pieces[:, 2:] - pieces[:, :2]).T
    slopes = np.divide(dx, dy, out=np.zeros(len(pieces)), where=dy != 0)
    raster = Raster(edges, runs, run_starts, np.column_stack([pieces, slopes]))
    _turn_runs_into_codes(raster)
    return raster


@kernel(allocates=False)
def _trace(pieces: Floats, rows: Integers, touched: np.ndarray, columns: Integers) -> None:
    """Set the cells that each piece touches in its row, and put the first of them in `columns`."""
    for k in range(len(pieces)):
        low, high = span(side_at(pieces, k), rows[k] / FINE, (rows[k] + 1) / FINE)
        columns[k] = cell_of(low, FINE)
        for column in range(columns[k], cell_of(high, FINE) + 1):
            touched[rows[k], column] = True


@kernel(allocates=False)
def _turn_runs_into_codes(raster: Raster) -> None:
    """Replace each cell's run, or 0, by its code, counting the sides crossed from the left."""
    for row in range(FINE):
        odd, last_run = False, 0
        for column in range(FINE):
            if raster.codes[row, column] != last_run:
                # All the sides of the run that has ended pass to the left of x = 2.
                for k in range(raster.run_starts[last_run], raster.run_starts[last_run + 1]):
                    odd ^= _passes_left(raster.run_sides, k, 2.0, (row + 0.5) / FINE)
            last_run = raster.codes[row, column]
            raster.codes[row, column] = 2 * last_run + odd


def cells_of(values: Floats, size: int) -> Integers:
    """`cell_of` each value."""
    return np.clip((values * size).astype(np.int64), 0, size - 1)


@inlined
def cell_of(value: float, size: int) -> int:
    """Which of `size` equal parts of [0, 1] is nearest to `value`."""
    return min(max(int(value * size), 0), size - 1)


@inlined
def side_at(sides: Floats, k: int) -> Side:
    return sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]


@inlined
def span(side: Side, bottom: float, top: float) -> tuple[float, float]:
    """The range of x on the part of a side between two heights, and a little more."""
    x0, y0, x1, y1 = side
    if y0 != y1:
        slope = (x1 - x0) / (y1 - y0)
        x1 = x0 + (min(max(y1, bottom), top) - y0) * slope
        x0 = x0 + (min(max(y0, bottom), top) - y0) * slope
    return min(x0, x1) - SLACK, max(x0, x1) + SLACK


@inlined
def inside(raster: Raster, x: float, y: float) -> bool:
    """Whether the point is inside: that is, an odd number of sides pass to the left of it."""
    code = raster.codes[np.uint64(cell_of(y, FINE)), np.uint64(cell_of(x, FINE))]
    odd, run = code & 1 == 1, code >> 1
    if run:
        for k in range(np.uint64(raster.run_starts[run]), np.uint64(raster.run_starts[run + 1])):
            odd ^= _passes_left(raster.run_sides, k, x, y)
    return odd


@inlined
def _passes_left(sides: Floats, k: int, x: float, y: float) -> bool:
    x0, y0, y1, slope = sides[k, 0], sides[k, 1], sides[k, 3], sides[k, 4]
    return ((y0 > y) != (y1 > y)) & (x >= x0 + (y - y0) * slope)
