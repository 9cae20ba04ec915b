"""The paper's two intervals for the mean, at a given block ratio (Remark 5, and after (17)).

Both read the quantiles of the whole sample's root from L, the law (15) of the blocks' roots. With
p the chance of a miss on one side, the interval runs from μ̂ − s·L⁻¹(1 − p) to μ̂ − s·L⁻¹(p).
Method 1 knows α, and has s = N^(1/α − 1). Method 2 is self-normalised, and has s = σ̂/√N.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..support import Floats, Integers, Mask
from .blocks import Blocks, Sample
from .distribution import StepFunction

PAPER_METHODS = ("known-alpha", "self-normalized")
FEWEST_POINTS = 4

# Given the chance p of a miss on each side, how far the ends lie below and above the sample's mean.
Margins: TypeAlias = Callable[[float], tuple[float, float]]


def paper_margins(sample: Sample, blocks: Blocks, alpha: float | None) -> Margins:
    """Method 1 if `alpha` is given, and else Method 2, in the units of `sample.marks`."""
    if alpha is None:
        factor = sample.deviation / math.sqrt(sample.size)
        return quantile_margins(blocks.self_normalized_roots(), blocks.shares, factor)
    factor = sample.size ** (1 / alpha - 1)
    return quantile_margins(blocks.rate_roots(alpha), blocks.shares, factor)


def quantile_margins(roots: Floats, shares: Floats, factor: float) -> Margins:
    """The interval for a mean whose error is `factor` times a draw from the blocks' `roots`."""
    steps = StepFunction(roots, shares)
    return lambda p: (factor * steps.ppf(1 - p), -factor * steps.ppf(p))


def varied(marks: Floats, counts: Integers) -> Mask:
    """Which samples allow an interval: those with enough points, and marks that are not all equal.

    The samples lie end to end in `marks`, and `counts` has their sizes.
    """
    usable, filled = counts >= FEWEST_POINTS, counts > 0
    starts = (np.cumsum(counts) - counts)[filled]
    usable[filled] &= np.minimum.reduceat(marks, starts) < np.maximum.reduceat(marks, starts)
    return usable
