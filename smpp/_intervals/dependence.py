"""The variance of a sum of marks when nearby ones are dependent."""

import math
from typing import NamedTuple

import numpy as np

from .._support.checks import Floats
from . import cell_kernels as kernels

DEPTH = 6


class Variance(NamedTuple):
    """An estimate of the variance of a sum, unbiased for independent marks."""

    value: float
    freedom: float


class Cells:
    """The points in up to 64 compact cells."""

    def __init__(self, points: Floats) -> None:
        lowest = np.array([column.min() for column in points.T])
        extent = max(np.ptp(column) for column in points.T)
        if extent == 0:
            raise ValueError(
                f"too few locations: all {len(points):,} points lie at {lowest.tolist()}"
            )
        self._labels = kernels.halved(points, lowest, 1 / extent, DEPTH)
        axes = zip(points.T, lowest, strict=True)
        tallies = np.array([kernels.tally(x, low, self._labels, 2**DEPTH) for x, low in axes])
        self._filled = np.flatnonzero(tallies[0, 0])
        counts, sums = tallies[0, 0, self._filled], tallies[:, 1, self._filled]
        self._shares = counts / len(points)
        self._squared_distances = sum(np.subtract.outer(x, x) ** 2 for x in sums / counts / extent)

    def totals(self, values: Floats) -> Floats:
        """Each cell's sum of value − mean, for values whose mean is small already."""
        return kernels.tally(values, values.mean(), self._labels, 2**DEPTH)[1, self._filled]

    def rank_totals(self, marks: Floats, ordered: Floats) -> Floats:
        """`totals` of the marks' standardised ranks. Past 255 marks, neighbours share a rank."""
        rungs = ordered
        if len(marks) > 255:
            lower = np.arange(127) * (len(marks) - 1) // 253
            rungs = np.concatenate([ordered[lower], ordered[-1 - lower[::-1]]])
        return kernels.rank_totals(marks, rungs, self._labels, 2**DEPTH)[self._filled]

    def tiled(self, totals: Floats) -> Variance:
        """The cluster-robust variance over the four tiles that the first two cuts make."""
        tiles = self._filled >> (DEPTH - 2)
        return self._variance(np.equal.outer(tiles, tiles).astype(float), totals)

    def smoothed(self, totals: Floats, freedom: float) -> Variance:
        """Conley's variance with a Gaussian kernel, as wide as leaves about `freedom` degrees.

        It has fewer where there are too few distinct locations.
        """
        spread = self._shares @ self._squared_distances @ self._shares
        rate = freedom**1.3 / 2
        for _ in range(4):
            found = self._variance(np.exp(self._squared_distances * (-rate / spread)), totals)
            step = 1.5 * math.log(freedom / found.freedom)
            rate = max(rate * math.exp(min(step, 2)), 1)
        return found

    def _variance(self, weights: Floats, totals: Floats) -> Variance:
        form, kept, freedom = kernels.quadratic_form(weights, self._shares, totals)
        return Variance(max(form, 0) / kept, freedom)
