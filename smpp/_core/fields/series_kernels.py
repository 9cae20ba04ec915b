"""The series simulator's sum for a Gaussian filter."""

import numpy as np

from ..support.checks import Floats, Integers
from ..support.compiling import REORDER, kernel
from ..support.elementary import exp2


@kernel(fastmath=REORDER)
def gaussian_sums(
    points: Floats, counts: Integers, places: Floats, weights: Floats, rate: float
) -> Floats:
    """Σᵢ weights[r, i]·exp(−rate·|places[r, i] + t|²) at each point t of each realisation r."""
    sums = np.zeros(len(points))
    columns = np.ascontiguousarray(points.T)
    squares = np.empty(counts.max())
    rate *= 1.4426950408889634
    start = 0
    for realisation, n in enumerate(counts):
        out = sums[start : start + n]
        for term in range(weights.shape[1]):
            squares[:n] = 0.0
            for axis in range(points.shape[1]):
                column, place = columns[axis, start : start + n], places[realisation, term, axis]
                for k in range(n):
                    squares[k] += (column[k] + place) ** 2
            weight = weights[realisation, term]
            for k in range(n):
                out[k] += weight * exp2(max(-rate * squares[k], -900.0))  # Never subnormal.
        start += n
    return sums
