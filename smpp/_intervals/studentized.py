"""The two t-type intervals, "tiles" and "auto". docs/methods.md explains the constants."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from .._stable.draws import skew_factor
from .survey import Survey
from .tails import Tail

# For the chance p of a miss on each side: how far the interval reaches below and above the mean.
Margins: TypeAlias = Callable[[float], tuple[float, float]]


def tiles(survey: Survey) -> Margins:
    """Student's t on four tiles, with a cluster-robust standard error."""
    variance, freedom = survey.cells.tiled(survey.totals)

    def margins(p: float) -> tuple[float, float]:
        margin = -special.stdtrit(freedom, p) * math.sqrt(variance) / survey.size
        return margin, margin

    return margins


def auto(survey: Survey) -> Margins:
    """A t interval from the widest-scale variation, stretched on the side of the heavier tail."""
    n, effective = survey.size, survey.effective_size
    variance, freedom = survey.cells.smoothed(survey.totals, 4 * effective**0.1)
    # Periodic marks can cancel in every cell, which is no proof that the mean is known.
    error = max(math.sqrt(variance) / n, survey.deviation / math.sqrt(n) / 2)
    error *= 1 + 0.3 * math.sqrt(max(1 / effective - 1 / n, 0))

    lean = survey.lean
    unseen = [
        1.6 * max(side * lean, 0) * _unseen_mass(tail, effective)
        for side, tail in zip((-1, 1), survey.tails, strict=True)
    ]
    skew = np.einsum("i,i,i", *[survey.gaps] * 3) / (n * survey.deviation**2) ** 1.5
    stretches = unseen[0] + 0.4 * max(-skew, 0), unseen[1] + 0.4 * max(skew, 0)
    # When one side clearly holds all the extremes, the mean seldom errs towards the other.
    shrinks = 1 + unseen[1] * lean**6 / 6, 1 + unseen[0] * lean**6 / 6

    def margins(p: float) -> tuple[float, float]:
        margin, depth = -special.stdtrit(freedom, p) * error, abs(special.ndtri(p)) / 1.96
        below, above = (
            margin * (1 + depth * a) / b for a, b in zip(stretches, shrinks, strict=True)
        )
        return below, above

    return margins


def heaviest_allowed(effective_size: float) -> float:
    """The least tail index for which "auto" widens its interval."""
    return 1 + effective_size**-0.125 / 2


def _unseen_mass(tail: Tail, effective_size: float) -> float:
    """|tan(πα/2)|, by which a one-sided stable law's mean lies beyond its bulk, at a cautious α.

    The samples that miss are those that hold no extreme value, and their tails look too light.
    """
    alpha = 1 / (tail.heaviness + 2 / math.sqrt(effective_size))
    return -skew_factor(min(max(alpha, heaviest_allowed(effective_size)), 2))
