"""What the methods and the diagnostics need to know of a pattern, worked out once."""

import functools
import math

import numpy as np

from .._geometry.patterns import Pattern
from .._subsampling.blocks import Blocks, Sample
from .._support.uniforms import low_discrepancy
from .dependence import Cells
from .tails import Tail, TailIndex, both_tails, upper_tail_index

FEWEST_POINTS = 4
_RUNGS, _RUNG_BLOCKS = 11, 1024


class Survey(Sample):
    """A pattern's dependence, its tails, and its blocks over a ladder of ratios."""

    def __init__(self, pattern: Pattern) -> None:
        super().__init__(pattern)
        self._rungs: dict[float, Blocks] = {}

    @functools.cached_property
    def cells(self) -> Cells:
        points, weights = self.pattern.points, self.pattern.provenance.weights
        return Cells(points * weights if weights else points)

    @functools.cached_property
    def totals(self) -> np.ndarray:
        """The sum of mark − mean in each cell."""
        return self.cells.totals(self.gaps)

    @functools.cached_property
    def _ordered(self) -> np.ndarray:
        return np.sort(self.marks)

    @functools.cached_property
    def _rank_totals(self) -> np.ndarray:
        return self.cells.rank_totals(self.marks, self._ordered)

    def design_effect(self, freedom: float) -> float:
        """How many times dependence inflates the variance of a sum of ranks.

        Ranks have a variance however heavy the tails. Fewer degrees of `freedom` see farther.
        """
        return self.cells.smoothed(self._rank_totals, freedom).value

    @functools.cached_property
    def effective_size(self) -> float:
        """The number of independent marks that would be as informative."""
        return max(self.size / max(self.design_effect(13), 1), 2)

    @functools.cached_property
    def tails(self) -> tuple[Tail, Tail]:
        """The lower and upper tails, each from about √effective_size independent marks."""
        return both_tails(self._ordered, min(2 / math.sqrt(self.effective_size), 0.8))

    @property
    def lean(self) -> float:
        """From −1, where only the lower tail matters, to 1, where only the upper one does."""
        return math.tanh(self.tails[1].height - self.tails[0].height)

    @functools.cached_property
    def tail_index(self) -> TailIndex:
        """The index of the tail that reaches farther."""
        ordered = self._ordered if self.lean >= 0 else -self._ordered[::-1]
        share = min(2 / math.sqrt(self.effective_size), 0.5)
        return upper_tail_index(ordered, share, self.size / self.effective_size)

    @functools.cached_property
    def ladder(self) -> list[float]:
        """Block ratios for blocks of N^(1/4) to N^(3/4) points, as Theorem 3 allows."""
        most = min(self.size**-0.25, 0.5)
        least = min(max(self.size**0.25, 3) / self.size, most / 2)
        ratios = np.geomspace(least, most, _RUNGS) ** (1 / self.dim)
        return [float(f"{c:.3g}") for c in ratios]

    def rung(self, c: float) -> Blocks:
        """A quick look at the blocks of one ratio."""
        if c not in self._rungs:
            self._rungs[c] = self.placed(c, _RUNG_BLOCKS, low_discrepancy())
        return self._rungs[c]
