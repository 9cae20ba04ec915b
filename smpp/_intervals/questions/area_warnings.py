"""Signs that area weights may mislead."""

import math

import numpy as np

from ..._core.support.checks import Floats
from ..diagnostics.diagnosis import ENOUGH_POINTS
from ..methods import Fit

_GUESSED = (
    "The window was only guessed from the points, and the weights of the outer points depend on "
    "it. Pass the region that was surveyed as the window."
)


def area_warnings(plain: Fit, shares: Floats) -> tuple[str, ...]:
    """The warnings that these shares of the window earn; `plain` is the unweighted fit."""
    guessed = [_GUESSED] * plain.sample.pattern.provenance.window_guessed
    return (*_few_cells(shares), *_chased(plain, shares), *guessed)


def _few_cells(shares: Floats) -> list[str]:
    count = 1 + int(np.searchsorted(np.cumsum(np.sort(shares)[::-1]), 0.5))
    if count >= ENOUGH_POINTS or count > len(shares) / 10:
        return []
    return [
        f"A few cells hold most of the weight: {count} of the {len(shares):,} points "
        f"stand{'s' * (count == 1)} for half of the window. Sample its empty parts, or pass a "
        "window that the points cover."
    ]


def _chased(plain: Fit, shares: Floats) -> list[str]:
    """Weights can rightly go with the marks only if nearby marks are alike."""
    dependence, sample, found = plain.dependence(), plain.sample, []
    low, high = sample.sides.ordered[[sample.size // 10, -1 - sample.size // 10]]
    for side, tenth in (("low", sample.marks < low), ("high", sample.marks > high)):
        lack = np.sum(shares.mean() - shares[tenth])
        noise = shares.std() * math.sqrt(tenth.sum() * sample.size / dependence.effective_size)
        if not dependence.where and lack > 3 * noise + 1e-6:
            found.append(
                f"Points crowd around {side} marks that their neighbours do not seem to share: "
                f"such marks get small cells, so the estimate may not be {side} enough. If points "
                "were added after the first marks were seen, use the first points alone."
            )
    return found
