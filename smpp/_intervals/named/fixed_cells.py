"""Variances of a sum over cells of points that are near in plain distance, with no search.

"tiles" rests on them, and so does the yardstick that picks a block ratio.
"""

import math

import numpy as np

from ..._core import Floats
from ..cell_tree import CELLS, DEPTH, halve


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
