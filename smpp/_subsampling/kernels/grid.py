"""Moments of the blocks c·K + shift for any K in the unit cube, through a grid index.

The grid's *rows* run along the first axis. A block meets a row in stretches that are surely
inside, whose moments come from a table in one step, and stretches near its boundary, whose points
are tested one by one.
"""

import math

import numpy as np

from ..._support.checks import Floats, Integers
from ..._support.compiling import kernel
from .moments import EMPTY, load, merged, store, with_mark, with_mark_if
from .outlines import Raster, code_at, inside
from .rectangles import counting_sort

BOX, BALL, POLYGON = range(3)
BANDS_PER_ROW = 4


@kernel()
def _sorted_by_cell(points: Floats, marks: Floats, rows: int, bins: int) -> tuple[Integers, Floats]:
    n, dim = points.shape
    cells = np.empty(n, np.int32)
    for i in range(n):
        row = 0
        for axis in range(1, dim):
            row = row * rows + min(int(points[i, axis] * rows), rows - 1)
        cells[i] = row * bins + min(int(points[i, 0] * bins), bins - 1)
    starts, places = counting_sort(cells, rows ** (dim - 1) * bins)
    records = np.empty((n, dim + 1))
    for i, place in enumerate(places):
        for axis in range(dim):
            records[place, axis] = points[i, axis]
        records[place, dim] = marks[i]
    return starts, records


@kernel()
def _fill_table(table: Floats, starts: Integers, records: Floats, bins: int) -> None:
    """A disjoint sparse table: at level k, each bin's moments up to the nearest odd multiple of
    2^(k−1). Any run of bins is then the union of two entries."""
    for cell in range(bins):
        total = EMPTY
        for i in range(starts[cell], starts[cell + 1]):
            total = with_mark(total, records[i, -1])
        store(table, cell, total)
    for level in range(1, len(table) // bins):
        half = 1 << (level - 1)
        for middle in range(half, bins, 2 * half):
            left = right = EMPTY
            for k in range(half):
                left = merged(left, load(table, middle - 1 - k))
                right = merged(right, load(table, middle + k))
                store(table, level * bins + middle - 1 - k, left)
                store(table, level * bins + middle + k, right)


@kernel(inline="always")
def _convex_stretches(kind: int, lows: Floats, height: float, stretches: Floats) -> int:
    """Write the stretches of a box or a ball in the row whose corner is `lows`; count them."""
    nearest = farthest = 0.0
    for axis in range(1, len(lows)):
        offset = abs(lows[axis] + height / 2 - 0.5)
        near, far = max(offset - height / 2 - 1e-9, 0.0) ** 2, (offset + height / 2 + 1e-9) ** 2
        nearest = nearest + near if kind == BALL else max(nearest, near)
        farthest = farthest + far if kind == BALL else max(farthest, far)
    if nearest > 0.25:
        return 0
    outer = 1e-9 + (math.sqrt(0.25 - nearest) if kind == BALL else 0.5)
    stretches[0, 0], stretches[0, 1] = 0.5 - outer, 0.5 + outer
    if farthest >= 0.25:
        return 1
    inner = -1e-9 + (math.sqrt(0.25 - farthest) if kind == BALL else 0.5)
    stretches[0, 1] = stretches[1, 0] = 0.5 - inner
    stretches[1, 1] = stretches[2, 0] = 0.5 + inner
    stretches[2, 1] = 0.5 + outer
    return 3


@kernel(inline="always")
def _in_convex(kind: int, records: Floats, i: int, shifts: Floats, block: int, c: float) -> bool:
    distance = 0.0
    for axis in range(shifts.shape[1]):
        square = (records[i, axis] - shifts[block, axis] - c / 2) ** 2
        distance = distance + square if kind == BALL else max(distance, square)
    return distance <= c * c / 4


@kernel(_nrt=False)  # It allocates nothing, and counting references would cost more than its work.
def _add_row(
    row: tuple[Floats, Integers, Floats, Floats],
    shape: tuple[int, Raster, tuple[Integers, Floats]],
    scratch: tuple[Floats, Integers, Integers],
    shifts: Floats,
    c: float,
    rows: int,
    result: Floats,
) -> None:
    """Add one row's points to the moments of the blocks that meet it."""
    corner, cells, records, table = row
    kind, (codes, run_starts, sides), (band_starts, stretches) = shape
    lows, waiting, level_of = scratch
    dim, bins, height, zoom = len(corner), len(cells) - 1, 1 / (rows * c), 1 / c
    for block in range(len(shifts)):
        x, y = shifts[block, 0], shifts[block, 1]
        if kind == POLYGON:
            band = int(((corner[1] - y) * rows + 1) * BANDS_PER_ROW)
            band = min(max(band, 0), len(band_starts) - 2)
            first, stop = band_starts[band], band_starts[band + 1]
        else:
            for axis in range(1, dim):
                lows[axis] = (corner[axis] - shifts[block, axis]) * zoom
            first, stop = 0, _convex_stretches(kind, lows, height, stretches)
        total, done, queued = load(result, block), 0, np.uint64(0)
        for k in range(first, stop):
            low = max(int((x + c * stretches[k, 0]) * bins), done)
            # A doubtful stretch takes every bin that it touches; a sure one, those between.
            high = min(int((x + c * stretches[k, 1]) * bins) + 1 - int(stretches[k, 2]), bins)
            if low >= high:
                continue
            done = high
            if stretches[k, 2]:
                level = level_of[low ^ (high - 1)]
                total = merged(total, load(table, level + low))
                if level:
                    total = merged(total, load(table, level + high - 1))
                continue
            for i in range(np.uint64(cells[low]), np.uint64(cells[high])):
                if kind == POLYGON:
                    u, v = (records[i, 0] - x) * zoom, (records[i, 1] - y) * zoom
                    code = code_at(codes, u, v)
                    # Points on a run wait, so that this loop has no branch to mispredict.
                    hit, waiting[queued] = code == 1, i
                    queued += np.uint64(code > 1)
                else:
                    hit = _in_convex(kind, records, i, shifts, block, c)
                total = with_mark_if(hit, total, records[i, dim])
        for k in range(queued):
            i = waiting[k]
            u, v = (records[i, 0] - x) * zoom, (records[i, 1] - y) * zoom
            total = with_mark_if(inside(codes, run_starts, sides, u, v), total, records[i, dim])
        store(result, block, total)


@kernel()
def blocks(
    points: Floats,
    marks: Floats,
    shifts: Floats,
    c: float,
    rows: int,
    kind: int,
    raster: Raster,
    bands: tuple[Integers, Floats],
) -> Floats:
    """The blocks' moments, for shifts in order of their second coordinate.

    There are `rows` rows on each axis but the first. `raster` and `bands` describe a polygon; for a
    box or a ball, `bands` lends three stretches as scratch, the middle one sure.
    """
    dim, depth = points.shape[1], math.ceil(math.log2(2 * rows))
    bins = 1 << depth
    starts, records = _sorted_by_cell(points, marks, rows, bins)
    # The table's level for a run of bins, by the exclusive or of its first and last.
    level_of = np.array([0] + [int(math.log2(k + 0.5)) + 1 for k in range(1, bins)]) * bins
    table, result = np.empty(((depth + 1) * bins, 4)), np.zeros((len(shifts), 4))
    corner, seconds = np.zeros(dim), shifts[:, 1].copy()
    scratch = np.zeros(dim), np.empty(len(points) + 1, np.uint64), level_of
    for row in range(rows ** (dim - 1)):
        cells = starts[row * bins : (row + 1) * bins + 1]
        if cells[0] == cells[-1]:
            continue
        _fill_table(table, cells, records, bins)
        for axis in range(1, dim):
            corner[axis] = (row // rows ** (dim - 1 - axis) % rows) / rows
        begin = np.searchsorted(seconds, corner[1] - c - 1e-9)
        met = slice(begin, np.searchsorted(seconds, corner[1] + 1 / rows + 1e-9))
        here, shape = (corner, cells, records, table), (kind, raster, bands)
        _add_row(here, shape, scratch, shifts[met], c, rows, result[met])
    return result
