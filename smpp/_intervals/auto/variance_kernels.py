"""Variances of a sum of marks over the cells of one view.

Arrays of *loads* have three rows: at each place or cell, the number of points, the sum of their
marks and the sum of their ranks. Marks and ranks are centred and their squares sum to 1, so every
variance here is a design effect: about 1 for independent marks.
"""

import numpy as np

from ..._core.support.checks import Floats, Integers
from ..._core.support.compiling import REORDER, kernel
from ..cell_tree import CELLS, DEPTH

COUNT, MARK, RANK = range(3)


@kernel()
def clustered(loads: Floats, labels: Integers, effects: Floats) -> None:
    """Fill `effects`, of shape (3, DEPTH + 1), with a column for each number of cuts.

    The rows MARK and RANK get the cluster-robust variance over the cells, and the row COUNT its
    relative standard error for independent normal marks.
    """
    cells = np.zeros((3, CELLS))
    for i in range(len(labels)):
        for row in range(3):
            cells[row, np.uint64(labels[i])] += loads[row, i]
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
        kept = 1 - effects[COUNT, cuts] / (size * size)
        effects[COUNT, cuts] = np.sqrt(2 / kept - 2)
        for row in range(MARK, RANK + 1):
            effects[row, cuts] = effects[row, cuts] / kept if kept else 0.0


@kernel(allocates=False, fastmath=REORDER)
def conley(squared: Floats, shares: Floats, totals: Floats, rate: float) -> tuple[float, float]:
    """Σ weight·total·total over pairs of cells, and its degrees of freedom (Satterthwaite).

    It is scaled to be unbiased for independent marks, of which the cells hold `shares`. The weight
    at a `squared` distance d² is (1 + rate·d²/8)⁻⁸: positive definite, all but Gaussian, and cheap.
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
def smoothed(seen: Floats, loads: Floats, labels: Integers, wanted: float) -> tuple[float, float]:
    """`conley` for places `seen` of shape (dim, n), with about `wanted` degrees of freedom.

    Fewer are left where the points have few distinct places, or lie in a few tight groups.
    """
    shares, totals, size = np.zeros(CELLS), np.zeros(CELLS), 0.0
    for i in range(len(labels)):
        size += loads[COUNT, i]
        shares[labels[i]] += loads[COUNT, i]
        totals[labels[i]] += loads[MARK, i]
    squared, spread = np.zeros((CELLS, CELLS)), 0.0
    for axis in range(len(seen)):
        centres, first, second = np.zeros(CELLS), 0.0, 0.0
        for i in range(len(labels)):
            centres[labels[i]] += seen[axis, i] * loads[COUNT, i] / shares[labels[i]]
        for i in range(CELLS):
            first += shares[i] / size * centres[i]
            second += shares[i] / size * centres[i] ** 2
            for j in range(CELLS):
                squared[i, j] += (centres[i] - centres[j]) ** 2
        spread += 2 * (second - first * first)
    for i in range(CELLS):
        shares[i] /= size
    power = 2.0 if len(seen) == 1 else 4 / 3  # The rate goes about as this power of the freedom.
    rate, variance, freedom = wanted**power / 3, 0.0, 0.0
    for _ in range(4):
        variance, freedom = conley(squared, shares, totals, rate / spread)
        if abs(freedom / wanted - 1) < 0.03:
            break
        rate = max(rate * min((wanted / freedom) ** power, 3.0), 1.0)
    return variance, freedom
