"""A grid index over points in the unit cube, for blocks c·K + shift of any shape K.

The grid's *rows* run along the first axis, and each is cut into *bins*. A block meets a row in
*sure* stretches, which lie wholly inside it and whose moments come from a table in one step, and
*doubtful* ones near its boundary, whose points are tested one by one. `convex` and `polygons` find
the stretches and test the points.
"""

from collections.abc import Iterator

import numpy as np

from ...support import stopping
from ...support.checks import Floats, Integers
from ...support.compiling import inlined, kernel
from .moments import EMPTY, Moments, load, merged, store, with_mark
from .sorting import counting_sort

SLACK = 1e-9  # Moves every doubt about rounding into the doubtful stretches.


class Grid:
    """Points of shape (n, dim) and their marks, in `across` rows on each axis but the first.

    records : (n, dim + 1), each point with its mark, in order of row and then of bin
    table : (levels·bins, 4), the moments of runs of bins in the row last given by `rows`
    level_starts : (bins,), where a run's level starts in `table`, by its first bin XOR its last
    """

    def __init__(self, points: Floats, marks: Floats, across: int) -> None:
        n, dim = points.shape
        depth = (2 * across - 1).bit_length()
        self._across, self._bins, self._dim = across, 1 << depth, dim
        cells = np.empty(n, np.int32)
        _label(points, across, self._bins, cells)
        self._starts, places = counting_sort(cells, across ** (dim - 1) * self._bins)
        self.records = np.empty((n, dim + 1))
        _arrange(points, marks, places, self.records)
        self.table = np.empty(((depth + 1) * self._bins, 4))
        self.level_starts = np.frexp(np.arange(self._bins))[1].astype(np.int64) * self._bins

    def rows(self, shifts: Floats, c: float) -> Iterator[tuple[Floats, Integers, slice]]:
        """Fill `table` for each row that holds points, in turn.

        Yields the row's lowest corner, shape (dim,); where its bins start in `records`, shape
        (bins + 1,); and the blocks that may meet it. `shifts` must be in order of the second axis.
        """
        across, bins, dim = self._across, self._bins, self._dim
        filled = np.flatnonzero(np.diff(self._starts[::bins]))
        corners = np.zeros((len(filled), dim))
        for axis in range(1, dim):
            corners[:, axis] = (filled // across ** (dim - 1 - axis) % across) / across
        firsts = np.searchsorted(shifts[:, 1], corners[:, 1] - c - SLACK).tolist()
        stops = np.searchsorted(shifts[:, 1], corners[:, 1] + 1 / across + SLACK).tolist()
        for row, corner, first, stop in zip(filled.tolist(), corners, firsts, stops, strict=True):
            stopping.check()
            bin_starts = self._starts[row * bins : (row + 1) * bins + 1]
            _fill_table(self.records, bin_starts, self.table)
            yield corner, bin_starts, slice(first, stop)


@kernel(allocates=False)
def _label(points: Floats, across: int, bins: int, cells: Integers) -> None:
    """Fill `cells` with row·bins + bin for each point."""
    for i in range(len(points)):
        row = 0
        for axis in range(1, points.shape[1]):
            row = row * across + min(int(points[i, axis] * across), across - 1)
        cells[i] = row * bins + min(int(points[i, 0] * bins), bins - 1)


@kernel(allocates=False)
def _arrange(points: Floats, marks: Floats, places: Integers, records: Floats) -> None:
    """Copy each point and its mark to its place in `records`."""
    for i in range(len(points)):
        for axis in range(points.shape[1]):
            records[places[i], axis] = points[i, axis]
        records[places[i], -1] = marks[i]


@kernel(allocates=False)
def _fill_table(records: Floats, bin_starts: Integers, table: Floats) -> None:
    """Make a row's disjoint sparse table, in which any run of bins is the union of two entries.

    Level 0 has each bin's moments. Level k has those from each bin to the nearest odd multiple of
    2^(k − 1).
    """
    bins = len(bin_starts) - 1
    for one_bin in range(bins):
        total = EMPTY
        for i in range(bin_starts[one_bin], bin_starts[one_bin + 1]):
            total = with_mark(total, records[i, -1])
        store(table, one_bin, total)
    for level in range(1, len(table) // bins):
        half = 1 << (level - 1)
        for middle in range(half, bins, 2 * half):
            left = right = EMPTY
            for k in range(half):
                left = merged(left, load(table, middle - 1 - k))
                right = merged(right, load(table, middle + k))
                store(table, level * bins + middle - 1 - k, left)
                store(table, level * bins + middle + k, right)


@inlined
def bins_of(start: float, end: float, sure: bool, done: int, bins: int) -> tuple[int, int]:
    """The half-open run of bins of a stretch, less the `done` bins that earlier stretches took.

    A doubtful stretch takes every bin that it touches, and a sure one takes those between.
    """
    return max(int(start * bins), done), min(int(end * bins) + 1 - sure, bins)


@inlined
def with_bins(
    total: Moments, table: Floats, level_starts: Integers, low: int, high: int
) -> Moments:
    """`total` with every mark in the bins from `low` up to `high`."""
    level_start = level_starts[low ^ (high - 1)]
    total = merged(total, load(table, level_start + low))
    return merged(total, load(table, level_start + high - 1)) if level_start else total
