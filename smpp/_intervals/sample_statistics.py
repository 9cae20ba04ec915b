"""What the methods and the diagnostics need to know of a pattern, worked out once."""

import functools
import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from .._core.geometry.patterns import Pattern
from .._core.subsampling.blocks import Blocks, Sample
from .._core.support.checks import Floats
from .._core.support.uniforms import low_discrepancy
from .batches import Batch
from .named.fixed_cells import Cells
from .tails import Sides, TailIndex, Tails, upper_tail_index

_RUNGS, _RUNG_BLOCKS = 11, 1024
_Function = TypeVar("_Function", bound=Callable[..., Any])


def once(function: _Function) -> _Function:
    """Cache a function of a survey on that survey, so that several methods can share its result."""

    @functools.wraps(function)
    def cached(sample: "SampleStatistics", *arguments: Any) -> Any:
        if (key := (function, *arguments)) not in sample.known:
            sample.known[key] = function(sample, *arguments)
        return sample.known[key]

    return cast(_Function, cached)


class SampleStatistics(Sample):
    """A pattern's tails, its dependence by one fixed distance, and its blocks at many ratios."""

    def __init__(self, pattern: Pattern) -> None:
        super().__init__(pattern)
        self.known: dict[tuple[Any, ...], Any] = {}  # See `once`.

    @functools.cached_property
    def sides(self) -> Sides:
        """The sorted marks."""
        return Sides(np.sort(self.marks), Batch(np.array([self.size])))

    @functools.cached_property
    def ranks(self) -> Floats:
        """The marks' centred ranks, whose squares sum to 1. Past 255, neighbours share a rank."""
        rungs = ordered = self.sides.ordered
        if self.size > 255:
            lower = np.arange(127) * (self.size - 1) // 253
            rungs = np.concatenate([ordered[lower], ordered[-1 - lower[::-1]]])
        below = np.searchsorted(rungs, self.marks)
        at_most = np.searchsorted(rungs, rungs, "right")
        ranks = below + np.where(rungs[below] == self.marks, at_most[below], below).astype(float)
        ranks -= ranks.mean()
        return ranks / math.sqrt(np.einsum("i,i", ranks, ranks))

    @functools.cached_property
    def cells(self) -> Cells:
        """Cells on a flat map, with the axes weighted as the reader advised."""
        points, weights = self.pattern.points, self.pattern.provenance.weights
        return Cells(points * weights if weights else points)

    @functools.cached_property
    def _rank_totals(self) -> Floats:
        return self.cells.totals(self.ranks)

    def design_effect(self, freedom: float) -> float:
        """How many times dependence between `cells` inflates the variance of a sum of ranks.

        Ranks have a variance however heavy the tails. Fewer degrees of `freedom` see farther.
        """
        return self.cells.smoothed(self._rank_totals, freedom).value

    @functools.cached_property
    def effective_size(self) -> float:
        """The number of independent marks that would be as informative, judged by `cells`."""
        return max(self.size / max(self.design_effect(13), 1), 2)

    @once
    def tails(self, effective_size: float) -> Tails:
        """The lower and upper tails, each from about √effective_size independent marks."""
        return self.sides.farthest(min(2 / math.sqrt(effective_size), 0.8) * self.sides.sizes)

    def tail_index(self, effective_size: float) -> tuple[int, TailIndex]:
        """The side that reaches farther, 0 for the lower and 1 for the upper, and its index."""
        (lower,), (upper,) = self.tails(effective_size).height
        side = int(upper >= lower)
        ordered = self.sides.ordered if side else -self.sides.ordered[::-1]
        share = self.tail_share(side, effective_size)
        return side, upper_tail_index(ordered, share, self.size / effective_size)

    def tail_share(self, side: int, effective_size: float) -> float:
        """The share of the marks to which the tail index is fitted."""
        filled = self.sides.sizes[side, 0] / self.size
        if filled < 0.25:  # Most marks are equal, and it is the others that have a tail.
            return min(2 * math.sqrt(2 * filled / effective_size), filled / 2)
        return min(2 / math.sqrt(effective_size), 0.5)

    @functools.cached_property
    def ladder(self) -> list[float]:
        """Block ratios for blocks of N^(1/4) to N^(3/4) points, as Theorem 3 allows."""
        most = min(self.size**-0.25, 0.5)
        least = min(max(self.size**0.25, 3) / self.size, most / 2)
        ratios = np.geomspace(least, most, _RUNGS) ** (1 / self.dim)
        return [float(f"{c:.3g}") for c in ratios]

    @once
    def rung(self, c: float) -> Blocks:
        """A quick look at the blocks of one ratio."""
        return self.placed(c, _RUNG_BLOCKS, low_discrepancy())
