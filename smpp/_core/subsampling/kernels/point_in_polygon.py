"""Whether a point is in a polygon in the unit square, fast enough to ask for every block.

In a fine *raster*, most cells are wholly inside or outside. The rest form *runs* along each row,
and a run lists the few sides that pass through it. Three arrays hold it:

codes : (FINE, FINE), twice a cell's run (0 for none), plus 1 if the cell is inside or, on a run,
    if the cell before the run is
run_starts : (runs + 2,), where each run's sides start in `sides`
sides : (pieces, 5), rows of (x0, y0, x1, y1, dx/dy)
"""

from typing import NamedTuple

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .grid_index import SLACK
from .sorting import counting_sort

FINE = 1024


class Raster(NamedTuple):
    """The three arrays that the module's docstring describes."""

    codes: Integers
    run_starts: Integers
    sides: Floats


def rasterised(edges: Floats) -> Raster:
    """The raster of the polygon whose sides are the rows (x0, y0, x1, y1) of `edges`."""
    # A piece is the part of one side in one row of the raster.
    bottom, top = np.sort(slots(edges[:, 1::2], FINE), axis=1).T
    spanned = top - bottom + 1
    pieces = np.repeat(edges, spanned, axis=0)
    rows = np.arange(len(pieces)) - np.repeat(np.cumsum(spanned) - spanned - bottom, spanned)
    touched, columns = np.zeros((FINE, FINE), bool), np.empty_like(rows)
    _trace(pieces, rows, touched, columns)

    begins_run = touched.copy()
    begins_run[:, 1:] &= ~touched[:, :-1]
    codes = np.cumsum(begins_run, dtype=np.int32).reshape(FINE, FINE) * touched
    run_starts, places = counting_sort(codes[rows, columns], int(codes.max()) + 1)

    across, rise = (pieces[:, 2:] - pieces[:, :2]).T
    sides = np.empty((len(pieces), 5))
    sides[places, :4] = pieces
    sides[places, 4] = np.divide(across, rise, out=np.zeros(len(pieces)), where=rise != 0)
    _add_parities(codes, run_starts, sides)
    return Raster(codes, run_starts, sides)


@kernel(allocates=False)
def _trace(pieces: Floats, rows: Integers, touched: np.ndarray, columns: Integers) -> None:
    """Set the cells that each piece touches in its row, and put the first of them in `columns`."""
    for k in range(len(pieces)):
        x0, y0, x1, y1 = pieces[k, 0], pieces[k, 1], pieces[k, 2], pieces[k, 3]
        low, high = span(x0, y0, x1, y1, rows[k] / FINE, (rows[k] + 1) / FINE)
        columns[k] = slot(low, FINE)
        for column in range(columns[k], slot(high, FINE) + 1):
            touched[rows[k], column] = True


@kernel(allocates=False)
def _add_parities(codes: Integers, run_starts: Integers, sides: Floats) -> None:
    """Turn each cell's run into its code, by counting the sides crossed from the left."""
    for row in range(FINE):
        odd, last_run = False, 0
        for column in range(FINE):
            if codes[row, column] != last_run:
                for k in range(run_starts[last_run], run_starts[last_run + 1]):
                    odd ^= _passes_left(sides, k, 2.0, (row + 0.5) / FINE)
            last_run = codes[row, column]
            codes[row, column] = 2 * last_run + odd


def slots(values: Floats, size: int) -> Integers:
    """`slot` of each value."""
    return np.clip((values * size).astype(np.int64), 0, size - 1)


@inlined
def slot(value: float, size: int) -> int:
    """Which of `size` equal parts of [0, 1] is nearest to `value`."""
    return min(max(int(value * size), 0), size - 1)


@inlined
def span(
    x0: float, y0: float, x1: float, y1: float, bottom: float, top: float
) -> tuple[float, float]:
    """The range of x on the part of a segment between two heights, and a little more."""
    if y0 != y1:
        slope = (x1 - x0) / (y1 - y0)
        x1 = x0 + (min(max(y1, bottom), top) - y0) * slope
        x0 = x0 + (min(max(y0, bottom), top) - y0) * slope
    return min(x0, x1) - SLACK, max(x0, x1) + SLACK


@inlined
def code_at(codes: Integers, x: float, y: float) -> int:
    """The code of the point's cell: 0 is outside, 1 is inside, and more is on a run."""
    return codes[np.uint64(slot(y, FINE)), np.uint64(slot(x, FINE))]


@inlined
def inside(codes: Integers, run_starts: Integers, sides: Floats, x: float, y: float) -> bool:
    """Whether an odd number of sides pass to the left of the point."""
    code = code_at(codes, x, y)
    odd, run = code & 1 == 1, code >> 1
    if run:
        for k in range(np.uint64(run_starts[run]), np.uint64(run_starts[run + 1])):
            odd ^= _passes_left(sides, k, x, y)
    return odd


@inlined
def _passes_left(sides: Floats, k: int, x: float, y: float) -> bool:
    x0, y0, y1, slope = sides[k, 0], sides[k, 1], sides[k, 3], sides[k, 4]
    return ((y0 > y) != (y1 > y)) & (x >= x0 + (y - y0) * slope)
