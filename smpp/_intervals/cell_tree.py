"""Compact cells of points, made by halving, and the variance of a sum over them."""

import math

import numpy as np

from .._core import Floats, Integers
from .._core.support.compiling import kernel, plain_or_compiled

DEPTH = 6
CELLS = 2**DEPTH
# On a regular grid, spreads tie and points lie on the cuts. Rounding must not break those ties.
_TIE = 1e-6


@plain_or_compiled
def halve(places: Floats, counts: Floats, labels: Integers) -> None:
    """Cut every cell DEPTH times, at its centroid and across its widest axis.

    `places` has shape (dim, n) and values of order 1, and `counts` says how many points lie at
    each. Each place's cell goes into `labels`, whose leading bits name its cell after fewer cuts.
    """
    _halve(places, counts, labels, np.zeros((CELLS, 3)), np.zeros((CELLS, 3)))


@kernel(allocates=False)
def _halve(places: Floats, counts: Floats, labels: Integers, sums: Floats, cuts: Floats) -> None:
    """Each cell has a row (n, Σx, Σx²) in `sums`, and (axis, where, variance) in `cuts`."""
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


class Cells:
    """The points, of shape (n, dim) and not all at one place, in up to 64 compact cells.

    Nearness is plain distance, with no search. "tiles" and the yardstick rest on the variances of a
    sum over these cells. Each is unbiased for independent marks, and comes with its freedom.
    """

    def __init__(self, points: Floats) -> None:
        places = np.array(points.T, order="C")
        places -= places.min(axis=1, keepdims=True)
        places *= 1 / places.max()
        self._labels = np.empty(len(points), np.int8)
        halve(places, np.ones(len(points)), self._labels)
        counts = np.bincount(self._labels, minlength=CELLS)
        self._filled = np.flatnonzero(counts)
        self._counts, self._shares = counts[self._filled], counts[self._filled] / len(points)
        centres = [self._sums(axis) / self._counts for axis in places]
        self._squared_distances = np.sum([np.subtract.outer(x, x) ** 2 for x in centres], axis=0)

    def totals(self, values: Floats) -> Floats:
        """Each cell's sum of value − mean, for values whose mean is small already."""
        return self._sums(values) - self._counts * values.mean()

    def tiled(self, totals: Floats) -> tuple[float, float]:
        """The cluster-robust variance over the four tiles that the first two cuts make."""
        tiles = self._filled >> (DEPTH - 2)
        return self._variance(np.equal.outer(tiles, tiles).astype(float), totals)

    def smoothed(self, totals: Floats, freedom: float) -> tuple[float, float]:
        """Conley's (1999) variance with a Gaussian kernel that leaves about `freedom` degrees.

        It has fewer where there are too few distinct locations.
        """
        spread = self._shares @ self._squared_distances @ self._shares
        rate = freedom**1.3 / 2
        for _ in range(4):
            value, left = self._variance(np.exp(self._squared_distances * (-rate / spread)), totals)
            step = 1.5 * math.log(freedom / left)
            rate = max(rate * math.exp(min(step, 2)), 1)
        return value, left

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self._labels, values, CELLS)[self._filled].astype(float)

    def _variance(self, weights: Floats, totals: Floats) -> tuple[float, float]:
        """totals′·weights·totals, with Satterthwaite's freedom for independent normal marks."""
        shares = self._shares
        rows = weights @ shares
        mean = float(shares @ rows)
        spread = float(shares @ weights**2 @ shares - 2 * shares @ rows**2) + mean**2
        form = max(float(totals @ weights @ totals), 0)
        # Centring the marks leaves the share 1 − mean of the variance.
        return form / (1 - mean), (1 - mean) ** 2 / spread
