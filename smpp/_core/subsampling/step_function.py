"""The distribution function and quantiles of weighted values."""

import functools
from typing import Any

import numpy as np

from ..support.checks import Floats
from ..support.compiling import REORDER, kernel

_SLACK = 1 - 1e-11  # Lets 250 shares of 1/10,000 reach 0.025.


class StepFunction:
    """The distribution that puts `shares` on `roots`. They are sorted only when that is needed."""

    def __init__(self, roots: Floats, shares: Floats) -> None:
        self.roots, self.shares = roots, shares

    @functools.cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """The roots in order, and the share at or below each."""
        order = np.argsort(self.roots)
        levels = self.shares[order].cumsum()
        return self.roots[order], levels / levels[-1]

    def cdf(self, x: Any) -> Any:
        """The share at or below x."""
        ordered, levels = self._table
        count = ordered.searchsorted(x, side="right")
        return np.where(count > 0, levels[count - 1], 0)

    def ppf(self, q: Any) -> Any:
        """inf{x : L(x) ≥ q}."""
        ordered, levels = self._table
        return ordered[levels.searchsorted(q * _SLACK)]

    def end(self, q: float) -> float:
        """`ppf` at one q, without sorting."""
        return _select(self.roots, self.shares, q * _SLACK, np.empty((2, len(self.roots))))


@kernel(allocates=False, fastmath=REORDER)
def _select(roots: Floats, shares: Floats, q: float, work: Floats) -> float:
    """Hoare's selection with weights. Each round copies one side of a pivot into `work`."""
    needed, state = 0.0, 1
    for i in range(len(roots)):
        needed += q * shares[i]
    while True:
        state = state * 48271 % 2147483647  # Neighbouring blocks are alike, so jump about.
        pivot, below, at_most = roots[state % len(roots)], 0.0, 0.0
        for i in range(len(roots)):
            below += shares[i] * (roots[i] < pivot)
            at_most += shares[i] * (roots[i] <= pivot)
        if below < needed <= at_most:
            return pivot
        side, kept = 1.0, 0
        if needed > at_most:
            side, needed = -1.0, needed - at_most
        for i in range(len(roots)):
            root = roots[i]
            work[0, kept], work[1, kept] = root, shares[i]
            kept += side * root < side * pivot
        if kept == 0:
            return pivot
        roots, shares = work[0, :kept], work[1, :kept]
