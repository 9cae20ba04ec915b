"""Moments of blocks that are cubes or balls, through the grid index."""

import math

import numpy as np

from ...support import Floats
from ...support.compiling import inlined, kernel
from .grid_index import SLACK, Row, rows, with_bins
from .moments import Moments, load, store, with_mark


def blocks(points: Floats, marks: Floats, shifts: Floats, side: float, ball: bool) -> Floats:
    """The moments, shape (blocks, 4), of cubes of this side, or of the balls that fit in them.

    `shifts`, (blocks, dim), are the cubes' lowest corners, in order of the second axis if there is
    one. A cube may stick out of the unit cube, but its centre may not.
    """
    n, dim = points.shape
    # A finer grid leaves fewer points to test one by one, but has more rows and larger tables. The
    # tests cost about n·blocks·side^(dim − 1)/across, and the tables across^dim.
    balanced = (n * len(shifts) * side ** (dim - 1) / 32) ** (1 / (dim + 1))
    across = max(int(min(balanced, n ** (1 / dim) / 2, 2**14)), 1)
    moments = np.zeros((len(shifts), 4))
    for row, met in rows(points, marks, across, shifts, side):
        _add_row(row, 1 / across, ball, side, shifts[met], moments[met])
    return moments


@kernel(allocates=False)
def _add_row(
    row: Row, height: float, ball: bool, side: float, shifts: Floats, moments: Floats
) -> None:
    """Add the marks of a row of this `height` to the `moments` of the blocks at `shifts`.

    The row crosses a block's boundary, its interior, and its boundary again. A row that only
    grazes the block has no interior.
    """
    bins = len(row.bin_starts) - 1
    for block in range(len(shifts)):
        shift = shifts[block]
        outer, inner = _half_chords(row.corner, height, ball, side, shift)
        if outer < 0:
            continue
        # The block meets the bins from `first` to `stop`, and covers those from `low` to `high`.
        first = max(int((shift[0] + side * (0.5 - outer)) * bins), 0)
        stop = min(int((shift[0] + side * (0.5 + outer)) * bins) + 1, bins)
        low = high = stop
        if inner >= 0:
            low = min(max(int((shift[0] + side * (0.5 - inner)) * bins) + 1, first), stop)
            high = min(max(int((shift[0] + side * (0.5 + inner)) * bins), low), stop)
        total = _with_points_inside(load(moments, block), row, first, low, ball, side, shift)
        if low < high:
            total = with_bins(total, row, low, high)
        store(moments, block, _with_points_inside(total, row, high, stop, ball, side, shift))


@inlined
def _with_points_inside(
    total: Moments, row: Row, low: int, high: int, ball: bool, side: float, shift: Floats
) -> Moments:
    """`total` with those marks of the bins from `low` up to `high` that lie in the block."""
    dim = len(row.corner)
    for i in range(np.uint64(row.bin_starts[low]), np.uint64(row.bin_starts[high])):
        distance = 0.0
        for axis in range(dim):
            distance = _farther(distance, row.records[i, axis] - shift[axis] - side / 2, ball)
        total = with_mark(total, row.records[i, dim], wanted=distance <= side * side / 4)
    return total


@inlined
def _half_chords(
    corner: tuple[float, ...], height: float, ball: bool, side: float, shift: Floats
) -> tuple[float, float]:
    """Half the block's longest chord within a row, and half its shortest, in units of its side.

    The first is negative if the row misses the block, and the second if a line in the row does.
    """
    zoom = 1 / side
    half_height = height * zoom / 2
    nearest = farthest = 0.0  # Squared distances of the row from the block's centre.
    for axis in range(1, len(corner)):
        offset = abs((corner[axis] - shift[axis]) * zoom + half_height - 0.5)
        nearest = _farther(nearest, max(offset - half_height - SLACK, 0.0), ball)
        farthest = _farther(farthest, offset + half_height + SLACK, ball)
    outer = inner = -1.0
    if nearest <= 0.25:
        outer = (math.sqrt(0.25 - nearest) if ball else 0.5) + SLACK
    if farthest < 0.25:
        inner = (math.sqrt(0.25 - farthest) if ball else 0.5) - SLACK
    return outer, inner


@inlined
def _farther(distance: float, offset: float, ball: bool) -> float:
    """A squared distance with one more axis: Euclid's for a ball, the largest offset for a cube."""
    square = offset * offset
    if ball:
        return distance + square
    return distance if distance > square else square  # `max` would spend time on NaN.
