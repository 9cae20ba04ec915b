"""Compact cells of points, and the variance of a sum when nearby cells are dependent."""

import math

import numpy as np

from .._support.checks import Floats, Integers
from .._support.compiling import REORDER, kernel

# On a regular grid, spreads tie and points lie on the cuts. Rounding must not break those ties.
_TIE = 1e-6


@kernel()
def halved(points: Floats, origin: Floats, zoom: float, depth: int) -> Integers:
    """Cell labels after cutting every cell `depth` times, at its centroid across its widest axis.

    A label's leading bits are its label at a smaller depth. (points − origin)·zoom must be of
    order 1.
    """
    n, dim = points.shape
    labels = np.zeros(n, np.int8)
    for level in range(depth):
        sums = np.zeros((1 << level, dim, 3))
        for i in range(n):
            for axis in range(dim):
                x = (points[i, axis] - origin[axis]) * zoom
                sums[labels[i], axis, 0] += 1
                sums[labels[i], axis, 1] += x
                sums[labels[i], axis, 2] += x * x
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
            axis = axes[labels[i]]
            labels[i] = 2 * labels[i] + ((points[i, axis] - origin[axis]) * zoom > cuts[labels[i]])
    return labels


@kernel()
def tally(values: Floats, origin: float, labels: Integers, size: int) -> Floats:
    """Each cell's count, and its sum of value − origin, as two rows."""
    sums = np.zeros((2, size))
    for i, label in enumerate(labels):
        sums[0, label] += 1
        sums[1, label] += values[i] - origin
    return sums


@kernel()
def quadrat_counts(points: Floats, lower: Floats, upper: Floats, across: int) -> Floats:
    """The number of points in each cell of a grid over a box, `across` cells a side."""
    counts, zoom = np.zeros(across ** len(lower)), across / (upper - lower)
    for i in range(len(points)):
        label = 0
        for axis in range(len(lower)):
            slot = int((points[i, axis] - lower[axis]) * zoom[axis])
            label = label * across + min(max(slot, 0), across - 1)
        counts[label] += 1
    return counts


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
def rank_totals(marks: Floats, rungs: Floats, labels: Integers, size: int) -> Floats:
    """Each cell's sum of standardised ranks, whose squares sum to 1 over all the marks.

    A mark is ranked among `rungs`, at most 255 sorted marks; ties count half.
    """
    padded = np.full(256, np.inf)
    for k in range(len(rungs)):
        padded[k] = rungs[k]
    ties = np.ones(256)
    for k in range(len(rungs) - 2, -1, -1):
        ties[k] += ties[k + 1] * (rungs[k] == rungs[k + 1])
    totals, counts, squares = np.zeros(size), np.zeros(size), 0.0
    for i, mark in enumerate(marks):
        below = np.uint64(0)
        for bit in range(7, -1, -1):
            below += np.uint64(padded[below + np.uint64((1 << bit) - 1)] < mark) << np.uint64(bit)
        rank = below + (ties[below] * (padded[below] == mark) - len(rungs)) / 2
        totals[labels[i]] += rank
        counts[labels[i]] += 1
        squares += rank * rank
    mean = totals.sum() / len(marks)
    return (totals - mean * counts) / math.sqrt(squares - len(marks) * mean**2)
