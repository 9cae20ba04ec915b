"""Variances of a sum of marks over the cells of one view.

An array of `sums` has three rows: at each place or cell, the number of points, the sum of their
marks and the sum of their ranks. Marks and ranks are centred and their squares sum to 1, so every
variance here is a design effect: about 1 for independent marks. `labels` gives each place's cell.
"""

import numpy as np

from ..._core.support.checks import Floats, Integers
from ..._core.support.compiling import REORDER, kernel
from ..cell_tree import CELLS, DEPTH

COUNT, MARK, RANK = range(3)  # The rows of `sums`.
NOISE = COUNT  # The first row of `effects`, whose others are MARK and RANK.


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
