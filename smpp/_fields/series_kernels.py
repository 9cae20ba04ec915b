"""The series simulator's sum for a Gaussian filter."""

import math

import numpy as np

from .._support.checks import Floats, Integers
from .._support.compiling import REORDER, kernel

_TAYLOR = tuple(1 / math.factorial(k) for k in range(11, -1, -1))


@kernel(inline="always")
def _two_to_minus(x: float) -> float:
    """2^−x for x ≥ 0, to 1e-14, in a form that LLVM vectorises; `math.exp` is a scalar call."""
    whole = np.floor(min(x, 900.0) + 0.5)
    r = (whole - min(x, 900.0)) * 0.6931471805599453
    total = 0.0
    for coefficient in _TAYLOR:
        total = total * r + coefficient
    return total * np.int64((1023 - np.int64(whole)) << 52).view(np.float64)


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
                out[k] += weight * _two_to_minus(rate * squares[k])
        start += n
    return sums
