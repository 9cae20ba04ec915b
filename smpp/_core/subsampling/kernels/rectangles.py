"""Moments of equal rectangles at given places, in time (points + blocks)·log(blocks).

The blocks' sides cut the x axis into *columns* and the y axis into *rows*. Blocks that share a
vertical line are answered by two sweeps away from it, which only ever add points to a tree over
the rows.
"""

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .moments import EMPTY, Moments, load, merged, store, with_mark
from .sorting import counting_sort, locate

_BITS = 5  # A node has 32 children: points are many and queries few, so the tree is shallow.
_FAN = 1 << _BITS


def blocks(points: Floats, marks: Floats, corners: Floats, sides: Floats) -> Floats:
    """The moments, shape (blocks, 4), of the closed rectangles from `corners` to `corners + sides`.

    `points` has shape (n, dim) and lies in the unit cube, where dim is 1 or 2. `corners` has shape
    (blocks, dim) and is in order of x.
    """
    columns, column_runs = _cut(points[:, 0], corners[:, 0], sides[0])
    if points.shape[1] == 2:
        rows, row_runs = _cut(points[:, 1], corners[:, 1], sides[1])
    else:
        rows, row_runs = np.zeros_like(columns), np.tile([0, 1], (len(corners), 1))

    cells = 2 * len(corners) + 1
    column_starts, places = counting_sort(columns, cells)
    sorted_rows, sorted_marks = np.empty_like(rows), np.empty_like(marks)
    _arrange(rows, marks, places, sorted_rows, sorted_marks)
    # A block begins a group, which holds all later blocks that start before it ends.
    group_stops = np.searchsorted(column_runs[:, 0], column_runs[:, 1])

    widths = [(cells >> bits) + 1 for bits in range(0, cells.bit_length(), _BITS)]
    level_starts = np.cumsum([0, *widths[:-1]])
    tree, moments = np.zeros((sum(widths), 4)), np.zeros((len(corners), 4))
    point_runs = column_starts[column_runs].astype(np.int64)
    _sweep(
        sorted_rows, sorted_marks, point_runs, row_runs, group_stops, level_starts, tree, moments
    )
    return moments


def _cut(coordinates: Floats, lows: Floats, side: float) -> tuple[Integers, Integers]:
    """Cut an axis at the blocks' ends: each point's cell, and each block's half-open run."""
    ends = np.column_stack([lows, np.nextafter(lows + side, np.inf)]).ravel()
    order, runs = np.argsort(ends), np.empty(len(ends), np.intp)
    edges = ends[order]
    tied = (edges[1:] == edges[:-1]).any()
    runs[order] = edges.searchsorted(edges, side="right") if tied else np.arange(1, len(ends) + 1)
    return locate(edges, coordinates), runs.reshape(-1, 2)


@kernel(allocates=False)
def _arrange(
    rows: Integers, marks: Floats, places: Integers, sorted_rows: Integers, sorted_marks: Floats
) -> None:
    """Copy each point's row and mark to its place, in one pass."""
    for i in range(len(places)):
        sorted_rows[places[i]], sorted_marks[places[i]] = rows[i], marks[i]


@kernel(allocates=False)
def _sweep(
    rows: Integers,
    marks: Floats,
    point_runs: Integers,
    row_runs: Integers,
    group_stops: Integers,
    level_starts: Integers,
    tree: Floats,
    moments: Floats,
) -> None:
    """Add to `moments`, (blocks, 4), the marks that each block holds.

    rows, marks : (n,), of the points in order of their columns
    point_runs, row_runs : (blocks, 2), the half-open runs of points and of rows that a block spans
    group_stops : (blocks,), the end of the group that a block would begin
    level_starts, tree : (levels,) and (nodes, 4), an empty tree whose first level is the rows
    """
    first = 0
    while first < len(moments):
        stop, pivot = group_stops[first], point_runs[first, 1]
        for side in range(2):
            rightwards = side == 0
            low = high = pivot  # The tree holds the points from low to high.
            for k in range(stop - first):
                block = first + k if rightwards else stop - 1 - k
                if rightwards:
                    begin, end = high, point_runs[block, 1]
                    high = end
                else:
                    begin, end = point_runs[block, 0], low
                    low = begin
                for i in range(begin, end):
                    for level in range(len(level_starts)):
                        node = level_starts[level] + (rows[i] >> (_BITS * level))
                        store(tree, node, with_mark(load(tree, node), marks[i]))
                found = _between(tree, level_starts, row_runs[block, 0], row_runs[block, 1])
                store(moments, block, merged(load(moments, block), found))
            # Empty the tree, by whichever way touches fewer nodes.
            if high - low > len(tree):
                for node in range(len(tree)):
                    store(tree, node, EMPTY)
            else:
                for i in range(low, high):
                    for level in range(len(level_starts)):
                        store(tree, level_starts[level] + (rows[i] >> (_BITS * level)), EMPTY)
        first = stop


@inlined
def _between(tree: Floats, level_starts: Integers, low: int, high: int) -> Moments:
    """The moments of the rows from `low` up to `high`: at each level, take the ragged ends."""
    total = EMPTY
    for level in range(len(level_starts)):
        while low < high and (low & (_FAN - 1) or high - low < _FAN):
            total = merged(total, load(tree, level_starts[level] + low))
            low += 1
        while low < high and high & (_FAN - 1):
            high -= 1
            total = merged(total, load(tree, level_starts[level] + high))
        low, high = low >> _BITS, high >> _BITS
    return total
