"""Moments of equal rectangles at given places, in time (points + blocks)·log(blocks).

The blocks' sides cut each axis into cells. Blocks that share a vertical line are answered by two
sweeps away from it, which only ever add points to a tree over the y cells.
"""

import numpy as np

from ..._support.checks import Floats, Integers
from ..._support.compiling import kernel
from .moments import EMPTY, Moments, load, merged, store, with_mark

_BITS = 5  # A node has 32 children: points are many and queries few, so the tree is shallow.
_FAN = 1 << _BITS


@kernel()
def locate(edges: Floats, values: Floats) -> Integers:
    """`searchsorted(edges, values, "right")` for values in [0, 1], through a table of guesses."""
    size = 1 << int(np.log2(8 * len(edges)))
    guesses = np.searchsorted(edges, np.arange(size + 2) / size, side="right").astype(np.int32)
    cells = np.empty(len(values), np.int32)
    for i, value in enumerate(values):
        slot = int(value * size)
        low, high = guesses[slot], guesses[slot + 1]
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if edges[middle] <= value else (low, middle)
        cells[i] = low
    return cells


@kernel()
def counting_sort(cells: Integers, size: int) -> tuple[Integers, Integers]:
    """Where each cell's points start once sorted by cell, and where each point goes."""
    starts = np.zeros(size + 2, np.int32)
    for cell in cells:
        starts[cell + 2] += 1
    for cell in range(size):
        starts[cell + 2] += starts[cell + 1]
    places = np.empty(len(cells), np.int32)
    for i, cell in enumerate(cells):
        places[i] = starts[cell + 1]
        starts[cell + 1] += 1
    return starts[:-1], places


@kernel()
def _range(tree: Floats, levels: Integers, low: int, high: int) -> Moments:
    total = EMPTY
    for offset in levels:
        while low < high and (low % _FAN or high - low < _FAN):
            total = merged(total, load(tree, offset + low))
            low += 1
        while low < high and high % _FAN:
            high -= 1
            total = merged(total, load(tree, offset + high))
        low, high = low >> _BITS, high >> _BITS
    return total


@kernel()
def blocks(x: Integers, y: Integers, marks: Floats, x_runs: Integers, y_runs: Integers) -> Floats:
    """Moments of blocks that each cover a half-open run of x cells and one of y cells.

    `x` and `y` are the points' cells. The blocks must be in order of x.
    """
    size = 2 * len(x_runs) + 1
    starts, places = counting_sort(x, size)
    rows, values = np.empty_like(y), np.empty_like(marks)
    for i, place in enumerate(places):
        rows[place], values[place] = y[i], marks[i]
    depth = int(np.log2(size)) // _BITS + 1
    levels = np.zeros(depth + 1, np.int64)
    for level in range(depth):
        levels[level + 1] = levels[level] + (size >> (_BITS * level)) + 1
    tree, result = np.zeros((levels[-1], 4)), np.zeros((len(x_runs), 4))
    first = 0
    while first < len(x_runs):
        stop = first + 1
        while stop < len(x_runs) and x_runs[stop, 0] < x_runs[first, 1]:
            stop += 1
        pivot = starts[x_runs[first, 1]]
        for rightwards in (True, False):
            low = high = pivot
            for k in range(stop - first):
                block = first + k if rightwards else stop - 1 - k
                edge = starts[x_runs[block, 1] if rightwards else x_runs[block, 0]]
                for i in range(high, edge) if rightwards else range(edge, low):
                    for level in range(depth):
                        node = np.uint64(levels[level] + (rows[i] >> (_BITS * level)))
                        store(tree, node, with_mark(load(tree, node), values[i]))
                low, high = min(low, edge), max(high, edge)
                found = _range(tree, levels[:-1], y_runs[block, 0], y_runs[block, 1])
                store(result, block, merged(load(result, block), found))
            if high - low > size:
                tree[:] = 0.0
            else:
                for i in range(low, high):
                    for level in range(depth):
                        store(tree, levels[level] + (rows[i] >> (_BITS * level)), EMPTY)
        first = stop
    return result
