"""A sample's points and marks, as the places and loads that the search works on."""

import math

import numpy as np

from ..._core.support.checks import Floats
from ..._core.support.compiling import kernel
from .variance_kernels import COUNT, MARK, RANK

POOLED_FROM = 2**15


@kernel()
def gathered(
    points: Floats, marks: Floats, frame: Floats, rungs: Floats, moments: Floats
) -> tuple[Floats, Floats]:
    """A sample's places in its `frame`, of shape (dim, n), and their loads, of shape (3, n).

    Marks are ranked among the sorted `rungs`, whose middle two give the median. The points of a
    large sample are pooled on a fine grid. `moments` gets the marks' mean, their sum of
    squares about it, and their skewness over √n.
    """
    n, dim = points.shape
    side = 0 if n <= POOLED_FROM or dim > 4 else 28 if dim > 2 else 256
    slots, filled = np.zeros(side**dim, np.int32), 0
    pooled, place = np.zeros((min(n, side**dim) if side else n, dim + 3)), np.zeros(dim)
    median = (rungs[len(rungs) // 2 - 1] + rungs[len(rungs) // 2]) / 2
    zooms = np.zeros(dim)
    for axis in range(dim):
        # The irrational margin keeps the points of a regular grid off the cells' edges.
        zooms[axis] = side / ((frame[axis, 1] - frame[axis, 0]) / frame[axis, 2] + math.pi / 1000)
    total = squares = cubes = rank_total = rank_squares = 0.0
    for i in range(n):
        cell = 0
        for axis in range(dim):
            low, high, unit = frame[axis, 0], frame[axis, 1], frame[axis, 2]
            place[axis] = (min(max(points[i, axis], low), high) - low) / unit
            cell = side * cell + int(place[axis] * zooms[axis])
        if not side or not slots[cell]:
            filled += 1
        if side and not slots[cell]:
            slots[cell] = filled
        slot, gap, rank = (slots[cell] if side else filled) - 1, marks[i] - median, 0
        for k in range(len(rungs)):
            rank += (marks[i] > rungs[k]) - (marks[i] < rungs[k])
        for axis in range(dim):
            pooled[slot, 3 + axis] += place[axis]
        pooled[slot, COUNT] += 1
        pooled[slot, MARK] += gap
        pooled[slot, RANK] += rank
        total, squares, cubes = total + gap, squares + gap * gap, cubes + gap * gap * gap
        rank_total, rank_squares = rank_total + rank, rank_squares + rank * rank

    offset, rank_mean = total / n, rank_total / n
    moments[0], moments[1] = median + offset, squares - total * offset
    moments[2] = (cubes - 3 * offset * squares + 2 * offset**2 * total) / moments[1] ** 1.5
    norm, rank_norm = math.sqrt(moments[1]), math.sqrt(rank_squares - rank_total * rank_mean)
    places, loads = np.zeros((dim, filled)), np.zeros((3, filled))
    for slot in range(filled):
        count = loads[COUNT, slot] = pooled[slot, COUNT]
        loads[MARK, slot] = (pooled[slot, MARK] - count * offset) / norm
        loads[RANK, slot] = (pooled[slot, RANK] - count * rank_mean) / rank_norm
        for axis in range(dim):
            places[axis, slot] = pooled[slot, 3 + axis] / count
    return places, loads
