"""The distribution function and quantiles of weighted values."""

import functools
import math
from typing import Any

import numpy as np

from .._support.checks import Floats

_SLACK = 1 - 1e-11  # Lets 250 shares of 1/10,000 reach 0.025.
_PILOT = 1024  # So many roots show roughly where a quantile lies.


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
        """`ppf` at one q near 0 or 1, for which it is enough to sort one tail."""
        if (stride := len(self.roots) // _PILOT) < 8:
            return self.ppf(q)
        pilot = StepFunction(self.roots[::stride], self.shares[::stride])
        # Unequal shares make the pilot worth about a quarter of its size.
        error = 3 * math.sqrt(max(q * (1 - q), 0.004) * 4 / _PILOT)
        if q < 0.5:
            tail = np.flatnonzero(self.roots <= pilot.ppf(q + error))
        else:
            tail = np.flatnonzero(self.roots >= pilot.ppf(q - error))
        tail = tail[np.argsort(self.roots[tail])]
        levels = self.shares[tail].cumsum() / self.shares.sum()
        below = 0 if q < 0.5 else 1 - levels[-1]
        place = (below + levels).searchsorted(q * _SLACK)
        return self.roots[tail[place]] if below < q * _SLACK and place < len(tail) else self.ppf(q)
