"""Compact cells of points, and the variance of a sum when nearby cells are dependent."""

import math

import numpy as np

from .._checks import Floats, Integers
from . import REORDER, kernel

# On a regular grid, spreads tie and points lie on the cuts. Rounding must not break those ties.
_TIE = 1e-6


@kernel()
def halved(points: Floats, depth: int) -> Integers:
    """Cell labels after cutting every cell `depth` times, at its centroid across its widest axis.

    A label's leading bits are its label at a smaller depth.
    """
    n, dim = points.shape
    labels = np.zeros(n, np.int64)
    for level in range(depth):
        sums = np.zeros((1 << level, dim, 3))
        for i in range(n):
            for axis in range(dim):
                sums[labels[i], axis, 0] += 1
                sums[labels[i], axis, 1] += points[i, axis]
                sums[labels[i], axis, 2] += points[i, axis] ** 2
        axes, cuts = np.zeros(len(sums), np.int64), np.full(len(sums), np.inf)
        for cell in range(len(sums)):
            widest = 1e-14
            for axis in range(dim):
                mean = sums[cell, axis, 1] / sums[cell, axis, 0]
                variance = sums[cell, axis, 2] / sums[cell, axis, 0] - mean**2
                if variance > (1 + _TIE) * widest:
                    widest, axes[cell] = variance, axis
                    cuts[cell] = mean + _TIE * math.sqrt(variance)
        for i in range(n):
            labels[i] = 2 * labels[i] + (points[i, axes[labels[i]]] > cuts[labels[i]])
    return labels


@kernel(fastmath=REORDER)
def quadratic_form(weights: Floats, shares: Floats, sums: Floats) -> tuple[float, float, float]:
    """sums′·weights·sums, the share of the variance that centring leaves it, and its degrees of
    freedom (Satterthwaite), both for independent normal marks of which cells hold `shares`."""
    form = mean = square = cross = 0.0
    for i in range(len(shares)):
        row = row_square = row_form = 0.0
        for j in range(len(shares)):
            row += weights[i, j] * shares[j]
            row_square += weights[i, j] ** 2 * shares[j]
            row_form += weights[i, j] * sums[j]
        form += sums[i] * row_form
        mean += shares[i] * row
        square += shares[i] * row_square
        cross += shares[i] * row * row
    return form, 1 - mean, (1 - mean) ** 2 / (square - 2 * cross + mean**2)


@kernel()
def centred_ranks(ordered: Floats) -> Floats:
    """The ranks of sorted values, less their mean; ties share theirs."""
    n = len(ordered)
    ranks, start = np.empty(n), 0
    for end in range(1, n + 1):
        if end == n or ordered[end] != ordered[start]:
            ranks[start:end] = (start + end - n) / 2
            start = end
    return ranks
