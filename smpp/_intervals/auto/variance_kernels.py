"""Sums of a sample's marks by place, and the variance of their total over the cells of one view.

An array of `sums` has three rows: at each place or cell, the number of points, the sum of their
marks and the sum of their ranks. Marks and ranks are centred and their squares sum to 1, so every
variance here is a design effect: about 1 for independent marks. `labels` gives each place's cell.
"""

import math

import numpy as np

from ..._core import Floats, Integers
from ..._core.support.compiling import REORDER, kernel
from ..cell_tree import CELLS, DEPTH

POOLED_FROM = 2**15
COUNT, MARK, RANK = range(3)  # The rows of `sums`.
NOISE = COUNT  # The first row of `effects`, whose others are MARK and RANK.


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


@kernel()
def clustered(sums: Floats, labels: Integers, effects: Floats) -> None:
    """Fill `effects`, of shape (3, DEPTH + 1), with a column for each number of cuts.

    The rows MARK and RANK get the cluster-robust variance over the cells, and the row NOISE its
    relative standard error for independent normal marks.
    """
    cells = np.zeros((3, CELLS))
    for i in range(len(labels)):
        for row in range(3):
            cells[row, np.uint64(labels[i])] += sums[row, i]
    size = 0.0
    for cell in range(CELLS):
        size += cells[COUNT, cell]
    for cuts in range(DEPTH, 0, -1):
        for row in range(3):
            squares = 0.0
            for cell in range(1 << (cuts - 1)):
                left, right = cells[row, 2 * cell], cells[row, 2 * cell + 1]
                squares += left * left + right * right
                cells[row, cell] = left + right
            effects[row, cuts] = squares
        # Centring the marks leaves this share of the variance.
        kept = 1 - effects[COUNT, cuts] / (size * size)
        effects[NOISE, cuts] = np.sqrt(2 / kept - 2)
        for row in range(MARK, RANK + 1):
            effects[row, cuts] = effects[row, cuts] / kept if kept else 0.0


@kernel(allocates=False, fastmath=REORDER)
def conley(squared: Floats, shares: Floats, totals: Floats, rate: float) -> tuple[float, float]:
    """Conley's (1999) Σ weight·total·total over pairs of cells, with Satterthwaite's freedom.

    It is scaled to be unbiased for independent marks, of which the cells hold `shares`. The weight
    at a `squared` distance d² is (1 + rate·d²/8)⁻⁸: positive definite, nearly Gaussian, and cheap.
    """
    form = mean = square = cross = 0.0
    for i in range(len(shares)):
        row = row_square = row_form = 0.0
        for j in range(len(shares)):
            weight = (1 / (1 + rate / 8 * squared[i, j])) ** 8
            row += weight * shares[j]
            row_square += weight * weight * shares[j]
            row_form += weight * totals[j]
        form += totals[i] * row_form
        mean += shares[i] * row
        square += shares[i] * row_square
        cross += shares[i] * row * row
    return max(form, 0.0) / (1 - mean), (1 - mean) ** 2 / (square - 2 * cross + mean * mean)


@kernel()
def smoothed(viewed: Floats, sums: Floats, labels: Integers, wanted: float) -> tuple[float, float]:
    """`conley` for `viewed` places of shape (dim, n), with about `wanted` degrees of freedom.

    Fewer are left where the points have few distinct places, or lie in a few tight groups.
    """
    shares, totals, size = np.zeros(CELLS), np.zeros(CELLS), 0.0
    for i in range(len(labels)):
        size += sums[COUNT, i]
        shares[labels[i]] += sums[COUNT, i]
        totals[labels[i]] += sums[MARK, i]
    squared, spread = np.zeros((CELLS, CELLS)), 0.0  # Squared distances, and their mean.
    for axis in range(len(viewed)):
        centres, first, second = np.zeros(CELLS), 0.0, 0.0
        for i in range(len(labels)):
            centres[labels[i]] += viewed[axis, i] * sums[COUNT, i] / shares[labels[i]]
        for i in range(CELLS):
            first += shares[i] / size * centres[i]
            second += shares[i] / size * centres[i] ** 2
            for j in range(CELLS):
                squared[i, j] += (centres[i] - centres[j]) ** 2
        spread += 2 * (second - first * first)
    for i in range(CELLS):
        shares[i] /= size
    power = 2.0 if len(viewed) == 1 else 4 / 3  # The rate goes about as this power of the freedom.
    rate, variance, freedom = wanted**power / 3, 0.0, 0.0
    for _ in range(4):
        variance, freedom = conley(squared, shares, totals, rate / spread)
        if abs(freedom / wanted - 1) < 0.03:
            break
        rate = max(rate * min((wanted / freedom) ** power, 3.0), 1.0)
    return variance, freedom
