"""Compact cells of points, made by halving."""

import math

import numpy as np

from .._core import Floats, Integers
from .._core.support.compiling import kernel

DEPTH = 6
CELLS = 2**DEPTH
# On a regular grid, spreads tie and points lie on the cuts. Rounding must not break those ties.
_TIE = 1e-6


@kernel()
def halve(places: Floats, counts: Floats, labels: Integers) -> None:
    """Cut every cell DEPTH times, at its centroid and across its widest axis.

    `places` has shape (dim, n) and values of order 1, and `counts` says how many points lie at
    each. Each place's cell goes into `labels`, whose leading bits name its cell after fewer cuts.
    """
    # Each cell has a row (n, Σx, Σx²) in `sums`, and (axis, where, variance) in `cuts`.
    sums, cuts = np.zeros((CELLS, 3)), np.zeros((CELLS, 3))
    dim, n = places.shape
    for i in range(n):
        labels[i] = 0
    for level in range(DEPTH):
        for cell in range(1 << level):
            cuts[cell, 0], cuts[cell, 1], cuts[cell, 2] = 0, np.inf, 1e-14  # No cut yet.
        for axis in range(dim):
            for cell in range(1 << level):
                sums[cell, 0] = sums[cell, 1] = sums[cell, 2] = 0
            for i in range(n):
                label, moment = labels[i], counts[i] * places[axis, i]
                sums[label, 0] += counts[i]
                sums[label, 1] += moment
                sums[label, 2] += moment * places[axis, i]
            for cell in range(1 << level):
                mean = sums[cell, 1] / sums[cell, 0]
                variance = sums[cell, 2] / sums[cell, 0] - mean * mean
                if variance > (1 + _TIE) * cuts[cell, 2]:
                    cuts[cell, 0], cuts[cell, 2] = axis, variance
                    cuts[cell, 1] = mean + _TIE * math.sqrt(variance)
        for i in range(n):
            label = labels[i]
            labels[i] = 2 * label + (places[np.uint64(cuts[label, 0]), i] > cuts[label, 1])
