"""Moments of blocks that are cubes or balls, in two dimensions or more, through a grid index."""

import math

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .grid_index import SLACK, Grid, bins_of, with_bins
from .moments import load, store, with_mark_if


def blocks(points: Floats, marks: Floats, shifts: Floats, c: float, ball: bool) -> Floats:
    """The moments, shape (blocks, 4), of cubes of side c, or of the balls that fit in them.

    `shifts`, (blocks, dim), are the cubes' lowest corners, in order of the second axis.
    """
    # Finer rows leave fewer points to test one by one, but each costs a lookup for every block.
    across = max(int(len(points) ** (1 / points.shape[1]) / 2), 1)
    grid, moments = Grid(points, marks, across), np.zeros((len(shifts), 4))
    records, table, level_starts, height = grid.records, grid.table, grid.level_starts, 1 / across
    for corner, bin_starts, met in grid.rows(shifts, c):
        _add_row(
            corner, height, bin_starts, records, table, level_starts,
            ball, c, shifts[met], moments[met],
        )  # fmt: skip
    return moments


@kernel(allocates=False)
def _add_row(
    corner: Floats,
    height: float,
    bin_starts: Integers,
    records: Floats,
    table: Floats,
    level_starts: Integers,
    ball: bool,
    c: float,
    shifts: Floats,
    moments: Floats,
) -> None:
    """Add one row's marks to the `moments` of the blocks at `shifts`. `Grid` gives the shapes."""
    bins = len(bin_starts) - 1
    for block in range(len(shifts)):
        outer, inner = _half_chords(corner, height, ball, c, shifts, block)
        if outer < 0:
            continue
        # The stretches are doubtful, sure and doubtful, or else one doubtful one.
        ends = (-outer, -inner if inner >= 0 else outer, inner, outer)
        x, total, done = shifts[block, 0], load(moments, block), np.int64(0)
        for stretch in range(3 if inner >= 0 else 1):
            start, end = x + c * (0.5 + ends[stretch]), x + c * (0.5 + ends[stretch + 1])
            low, high = bins_of(start, end, stretch == 1, done, bins)
            if low >= high:
                continue
            done = high
            if stretch == 1:
                total = with_bins(total, table, level_starts, low, high)
                continue
            for i in range(np.uint64(bin_starts[low]), np.uint64(bin_starts[high])):
                distance = 0.0
                for axis in range(len(corner)):
                    offset = records[i, axis] - shifts[block, axis] - c / 2
                    distance = _farther(distance, offset, ball)
                total = with_mark_if(distance <= c * c / 4, total, records[i, len(corner)])
        store(moments, block, total)


@inlined
def _half_chords(
    corner: Floats, height: float, ball: bool, c: float, shifts: Floats, block: int
) -> tuple[float, float]:
    """How far from its centre a block may reach along a row, and how far it surely does.

    Both are in units of the block's side, and negative where there is no such stretch.
    """
    zoom = 1 / c
    nearest, farthest, half = 0.0, 0.0, height * zoom / 2
    for axis in range(1, len(corner)):
        offset = abs((corner[axis] - shifts[block, axis]) * zoom + half - 0.5)
        nearest = _farther(nearest, max(offset - half - SLACK, 0.0), ball)
        farthest = _farther(farthest, offset + half + SLACK, ball)
    outer = inner = -1.0
    if nearest <= 0.25:
        outer = (math.sqrt(0.25 - nearest) if ball else 0.5) + SLACK
    if farthest < 0.25:
        inner = (math.sqrt(0.25 - farthest) if ball else 0.5) - SLACK
    return outer, inner


@inlined
def _farther(distance: float, offset: float, ball: bool) -> float:
    """A squared distance with one more axis: Euclid's for a ball, the largest offset for a cube."""
    return distance + offset * offset if ball else max(distance, offset * offset)
