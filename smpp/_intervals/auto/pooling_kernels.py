"""A sample's points and marks, as the places and sums that the search works on."""

import math

import numpy as np

from ..._core.support.checks import Floats
from ..._core.support.compiling import kernel
from .variance_kernels import COUNT, MARK, RANK

POOLED_FROM = 2**15


@kernel()
def pooled(
    points: Floats, marks: Floats, frame: Floats, octiles: Floats
) -> tuple[Floats, Floats, tuple[float, float, float]]:
    """The places in their `frame`, (dim, n); their sums, (3, n); and the marks' moments.

    The points of a large sample are pooled on a fine grid; otherwise each is a place. Marks are
    ranked among the `octiles`. The moments are the mean, the sum of squares and skewness/√n.
    """
    n, dim = points.shape
    across = 0  # The grid's cells along each axis, if there is a grid.
    if n > POOLED_FROM and dim <= 4:
        across = 28 if dim > 2 else 256
    row_of_cell, filled = np.full(across**dim, -1, np.int32), 0
    # A row of `totals` holds a place's three sums, and then the sums of its coordinates.
    totals = np.zeros((min(n, across**dim) if across else n, 3 + dim))
    median = (octiles[3] + octiles[4]) / 2
    place, zooms = np.zeros(dim), np.zeros(dim)
    for axis in range(dim):
        # The irrational excess keeps the points of a regular grid off the cells' edges.
        zooms[axis] = across / ((frame[axis, 1] - frame[axis, 0]) / frame[axis, 2] + math.pi / 1000)
    total = squares = cubes = rank_total = rank_squares = 0.0
    for i in range(n):
        cell = 0
        for axis in range(dim):
            low, high, unit = frame[axis, 0], frame[axis, 1], frame[axis, 2]
            place[axis] = (min(max(points[i, axis], low), high) - low) / unit
            cell = across * cell + int(place[axis] * zooms[axis])
        if not across or row_of_cell[cell] < 0:  # A new place. Without a grid, `cell` is 0.
            if across:
                row_of_cell[cell] = filled
            filled += 1
        row = row_of_cell[cell] if across else i
        gap, rank = marks[i] - median, 0
        for k in range(len(octiles)):
            rank += (marks[i] > octiles[k]) - (marks[i] < octiles[k])
        for axis in range(dim):
            totals[row, 3 + axis] += place[axis]
        totals[row, COUNT] += 1
        totals[row, MARK] += gap
        totals[row, RANK] += rank
        total, squares, cubes = total + gap, squares + gap * gap, cubes + gap * gap * gap
        rank_total, rank_squares = rank_total + rank, rank_squares + rank * rank

    offset, rank_mean = total / n, rank_total / n
    centred = squares - total * offset
    skew = (cubes - 3 * offset * squares + 2 * offset**2 * total) / centred**1.5
    norm, rank_norm = math.sqrt(centred), math.sqrt(rank_squares - rank_total * rank_mean)
    places, sums = np.zeros((dim, filled)), np.zeros((3, filled))
    for row in range(filled):
        count = sums[COUNT, row] = totals[row, COUNT]
        sums[MARK, row] = (totals[row, MARK] - count * offset) / norm
        sums[RANK, row] = (totals[row, RANK] - count * rank_mean) / rank_norm
        for axis in range(dim):
            places[axis, row] = totals[row, 3 + axis] / count
    return places, sums, (median + offset, centred, skew)
