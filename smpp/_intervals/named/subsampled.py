"""The four intervals that take their quantiles from blocks, and the choice of a block ratio."""

import math

import numpy as np

from ..._core.subsampling.blocks import Blocks
from ..._core.subsampling.distribution import StepFunction
from ..._core.subsampling.intervals import Margins, paper_margins, quantile_margins
from ..sample_statistics import SampleStatistics, once
from . import t_intervals

METHODS = ("known-alpha", "self-normalized", "estimated-alpha", "symmetric")
LEAST_ALPHA = 1.1  # Nearer to 1, an estimated rate gives an interval that does not shrink.


def margins(
    sample: SampleStatistics, method: str, blocks: Blocks, c: float, alpha: float | None
) -> Margins:
    """The interval from the `blocks` of ratio `c`. Only a method with a rate has an `alpha`."""
    if method == "symmetric":
        return _symmetric(blocks, sample.size, sample.deviation / math.sqrt(sample.size))
    if method in ("known-alpha", "self-normalized"):
        return paper_margins(sample, blocks, alpha)
    assert alpha is not None
    # "estimated-alpha" rescales the blocks' means by their volume, which is c^dim of the window's.
    return quantile_margins(blocks.gaps, blocks.shares, c ** (sample.dim * (1 - 1 / alpha)))


def _symmetric(blocks: Blocks, size: int, error: float) -> Margins:
    """Quantiles of |root| over the blocks with spread, with a finite-population correction."""
    used = (blocks.deviations > 0) & (blocks.sizes < size)
    if not used.any():
        return lambda p: (math.inf, math.inf)
    roots = np.abs(blocks.self_normalized_roots()[used]) / np.sqrt(1 - blocks.sizes[used] / size)
    steps = StepFunction(roots, blocks.shares[used])

    def both(p: float) -> tuple[float, float]:
        margin = math.copysign(error * steps.ppf(abs(1 - 2 * p)), 0.5 - p)
        return margin, margin

    return both


@once
def estimated_alpha(sample: SampleStatistics) -> float:
    """α from the rate at which block means close in on the mean as blocks grow (§4.2).

    The logarithm of the spread of μ̂_B − μ̂ is regressed on that of the block's volume. The slope
    is 1/α − 1 (Bertail, Politis and Romano, 1999).
    """
    volumes, spreads = [], []
    for c in sample.block_ratios:
        blocks, volume = sample.few_blocks(c), c**sample.dim
        if not (gaps := blocks.gaps[blocks.sizes > 0]).size:
            continue
        quantiles = np.quantile(gaps, [0.1, 0.25, 0.75, 0.9])
        if quantiles[2] > quantiles[1]:
            ranges = quantiles[:1:-1] - quantiles[:2]
            volumes.append(math.log(volume))
            spreads.append(np.log(ranges).mean() - math.log(1 - volume) / 2)
    if len(set(volumes)) < 2:
        return 2.0
    slope = np.polyfit(volumes, spreads, 1)[0]
    return 1 / min(max(1 + float(slope), 0.5), 1 / LEAST_ALPHA)


@once
def scan(sample: SampleStatistics, method: str, alpha: float | None, p: float) -> np.ndarray:
    """The margins below and above the mean at each of the sample's block ratios."""
    return np.array(
        [margins(sample, method, sample.few_blocks(c), c, alpha)(p) for c in sample.block_ratios]
    )


def calibrated_ratio(sample: SampleStatistics, method: str, alpha: float | None, p: float) -> float:
    """The ratio whose interval is nearest in width to that of `t_intervals.yardstick`."""
    p = min(p, 0.25)
    with np.errstate(divide="ignore", invalid="ignore"):
        widths = scan(sample, method, alpha, p).sum(axis=1)
        distances = np.abs(np.log(widths / sum(t_intervals.yardstick(sample)(p))))
    # Among equals the largest blocks win; rounding must not decide.
    distances = np.nan_to_num(distances, nan=np.inf, posinf=np.inf)
    return sample.block_ratios[np.flatnonzero(distances <= distances.min() + 1e-6)[-1]]
