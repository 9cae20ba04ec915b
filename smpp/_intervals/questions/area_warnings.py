"""Signs that area weights may mislead."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.support.checks import Floats
from ..._core.support.messages import Message
from ..diagnostics.diagnosis import ENOUGH_POINTS
from ..methods import Fit


def area_warnings(plain: Fit, shares: Floats) -> Iterator[Message]:
    """The warnings that these shares of the window earn; `plain` is the unweighted fit."""
    count = 1 + int(np.searchsorted(np.cumsum(np.sort(shares)[::-1]), 0.5))
    if count < ENOUGH_POINTS and count <= len(shares) / 10:
        yield Message(
            "few-cells",
            f"A few cells hold most of the weight: {count} of the {len(shares):,} points "
            f"{'stands' if count == 1 else 'stand'} for half of the window. Sample its empty "
            "parts, or pass a window that the points cover.",
        )
    # Small cells can rightly go with extreme marks only if nearby marks are alike.
    dependence, sample = plain.dependence(), plain.sample
    low, high = sample.sides.ordered[[sample.size // 10, -1 - sample.size // 10]]
    for side, tenth in (("low", sample.marks < low), ("high", sample.marks > high)):
        lost_weight = np.sum(shares.mean() - shares[tenth])
        noise = shares.std() * math.sqrt(tenth.sum() * sample.size / dependence.effective_size)
        if not dependence.where and lost_weight > 3 * noise + 1e-6:
            yield Message(
                "infill",
                f"Points crowd around {side} marks that their neighbours do not seem to share: "
                f"such marks get small cells, so the estimate may not be {side} enough. If points "
                "were added after the first marks were seen, use the first points alone.",
            )
    if sample.pattern.provenance.window_guessed:
        yield Message(
            "guessed-window",
            "The window was only guessed from the points, and the weights of the outer points "
            "depend on it. Pass the region that was surveyed as the window.",
        )
