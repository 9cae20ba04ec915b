"""What the methods and the diagnostics need to know of a pattern, worked out once."""

import functools
import math

import numpy as np

from .._core import Floats
from .._core.subsampling.blocks import Blocks, Sample
from .._core.support.compiling import kernel
from .._core.support.quadrature import low_discrepancy
from .cell_tree import Cells
from .tails import Sides, TailIndex, Tails, upper_tail_index

_RATIOS, _FEW_BLOCKS = 11, 1024


class SampleStatistics(Sample):
    """A pattern's tails, its dependence in plain distance, and its blocks at many ratios."""

    @functools.cached_property
    def sides(self) -> Sides:
        """The sorted marks."""
        return Sides(np.sort(self.marks))

    @functools.cached_property
    def ranks(self) -> Floats:
        """The marks' centred ranks, whose squares sum to 1. Past 255, neighbours share a rank."""
        levels = ordered = self.sides.ordered
        if self.size > 255:
            lower = np.arange(127) * (self.size - 1) // 253
            levels = np.concatenate([ordered[lower], ordered[-1 - lower[::-1]]])
        ranks = np.empty(self.size)
        _rank(self.marks, np.append(levels, np.full(255 - len(levels), np.inf)), ranks)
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

        Ranks have a variance however heavy the tails. Less `freedom` means a wider kernel.
        """
        return self.cells.smoothed(self._rank_totals, freedom)[0]

    @functools.cached_property
    def effective_size(self) -> float:
        """The number of independent marks that would be as informative, judged by `cells`."""
        return max(self.size / max(self.design_effect(13), 1), 2)

    def tails(self, effective_size: float) -> Tails:
        """The lower and upper tails, each from about √effective_size independent marks."""
        return self.sides.farthest(min(2 / math.sqrt(effective_size), 0.8) * self.sides.sizes)

    def tail_index(self, effective_size: float) -> tuple[int, TailIndex]:
        """The side whose tail lies farther out (0 is the lower, 1 the upper), and its index."""
        (lower,), (upper,) = self.tails(effective_size).log_distance
        side = int(upper >= lower)
        share = self.tail_share(side, effective_size)
        return side, upper_tail_index(self.outward(side), share, self.size / effective_size)

    def outward(self, side: int) -> Floats:
        """The sorted marks, negated for the lower side so that its tail comes last."""
        return self.sides.ordered if side else -self.sides.ordered[::-1]

    def is_one_sided(self, side: int, effective_size: float) -> bool:
        """Whether this side's tail lies over twice as far from the median as the other's."""
        distances = self.tails(effective_size).log_distance[:, 0]
        return bool(distances[side] > distances[1 - side] + math.log(2))

    def tail_share(self, side: int, effective_size: float) -> float:
        """The share of the marks to which the tail index is fitted."""
        filled = self.sides.sizes[side, 0] / self.size
        if filled < 0.25:  # Most marks are equal, and it is the others that have a tail.
            return min(2 * math.sqrt(2 * filled / effective_size), filled / 2)
        return min(2 / math.sqrt(effective_size), 0.5)

    @functools.cached_property
    def block_ratios(self) -> list[float]:
        """Block ratios for blocks of N^(1/4) to N^(3/4) points, as Theorem 3 allows."""
        most = min(self.size**-0.25, 0.5)
        least = min(max(self.size**0.25, 3) / self.size, most / 2)
        ratios = np.geomspace(least, most, _RATIOS) ** (1 / self.dim)
        return [float(f"{c:.3g}") for c in ratios]

    @functools.cached_property
    def few_blocks(self) -> dict[float, Blocks]:
        """For each of the block ratios, enough blocks to compare it with the others."""
        return {c: self.placed(c, _FEW_BLOCKS, low_discrepancy()) for c in self.block_ratios}


@kernel(allocates=False)
def _rank(marks: Floats, levels: Floats, ranks: Floats) -> None:
    """Count the 255 sorted `levels` below each mark, and those at or below it, by bisection."""
    for i in range(len(marks)):
        below = at_most = 0
        for step in (128, 64, 32, 16, 8, 4, 2, 1):  # A branch would be several times slower.
            below += step * (levels[below + step - 1] < marks[i])
            at_most += step * (levels[at_most + step - 1] <= marks[i])
        ranks[i] = below + at_most
