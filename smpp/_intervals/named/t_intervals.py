"""Two t-type intervals on fixed cells: "tiles", and the yardstick that picks a block ratio."""

import math

import numpy as np
from scipy import special

from ..._core.stable.draws import skew_factor
from ..._core.subsampling.intervals import Margins
from .. import sphere
from ..sample_statistics import SampleStatistics, once
from .fixed_cells import Cells


def tiles(sample: SampleStatistics) -> Margins:
    """Student's t on four tiles, with a cluster-robust error (Ibragimov and Müller, 2010)."""
    pattern = sample.pattern
    cells = Cells(sphere.true_to_scale(pattern)) if sphere.distorted(pattern) else sample.cells
    variance, freedom = cells.tiled(cells.totals(sample.gaps))

    def margins(p: float) -> tuple[float, float]:
        margin = -special.stdtrit(freedom, p) * math.sqrt(variance) / sample.size
        return margin, margin

    return margins


@once
def yardstick(sample: SampleStatistics) -> Margins:
    """A t interval on the fixed cells, stretched on the side of the heavier tail.

    It is revision 1 of "auto". Its numbers are frozen, not tuned: the block ratios that the named
    methods choose, and the counts in stored checkpoints, depend on them.
    """
    n, effective, cells = sample.size, sample.effective_size, sample.cells
    variance, freedom = cells.smoothed(cells.totals(sample.gaps), 4 * effective**0.1)
    error = max(math.sqrt(variance) / n, sample.deviation / math.sqrt(n) / 2)
    error *= 1 + 0.3 * math.sqrt(max(1 / effective - 1 / n, 0))

    tails = sample.tails(effective)
    lean = math.tanh(tails.log_distance[1, 0] - tails.log_distance[0, 0])  # ±1 if one-sided.
    # A one-sided stable law's mean lies |tan(πα/2)| beyond its bulk; α is taken cautiously.
    alphas = 1 / (tails.heaviness[:, 0] + 2 / math.sqrt(effective))
    alphas = np.clip(alphas, 1 + effective**-0.125 / 2, 2)
    unseen = 1.6 * np.maximum([-lean, lean], 0) * [-skew_factor(alpha) for alpha in alphas]
    cubes = np.einsum("i,i,i", sample.gaps, sample.gaps, sample.gaps)
    skew = cubes / (n * sample.deviation**2) ** 1.5
    stretches = unseen + 0.4 * np.maximum([-skew, skew], 0)
    shrinks = 1 + unseen[::-1] * lean**6 / 6

    def margins(p: float) -> tuple[float, float]:
        margin = -special.stdtrit(freedom, p) * error
        below, above = margin * (1 + abs(special.ndtri(p)) / 1.96 * stretches) / shrinks
        return below, above

    return margins
