"""From a method's name to its interval."""

import math
from typing import Literal, NamedTuple, get_args

from .._subsampling.blocks import Blocks
from .._support.checks import Seed
from . import studentized, subsampled
from .survey import Survey

Method = Literal["auto", "known-alpha", "self-normalized", "estimated-alpha", "symmetric", "tiles"]
METHODS: tuple[str, ...] = get_args(Method)


class Fit(NamedTuple):
    """A method applied to a pattern. What the method does not use is None."""

    survey: Survey
    margins: studentized.Margins
    block_ratio: float | None = None
    alpha: float | None = None
    blocks: Blocks | None = None

    def ends(self, p: float) -> tuple[float, float]:
        """The ends, in the marks' own units, that each miss with chance p."""
        (below, above), mean, unit = self.margins(p), self.survey.mean, self.survey.unit
        return float(mean - below) * unit, float(mean + above) * unit


def fit(
    survey: Survey,
    method: str,
    p: float,
    block_ratio: float | None = None,
    alpha: float | None = None,
    n_blocks: int | None = None,
    rng: Seed = None,
) -> Fit:
    """Apply `method` to checked arguments. `p` matters only when a block ratio must be chosen."""
    if method not in subsampled.METHODS:
        return Fit(survey, (studentized.auto if method == "auto" else studentized.tiles)(survey))
    if method != "known-alpha":
        alpha = subsampled.estimated_alpha(survey) if method == "estimated-alpha" else None
    least = block_ratio or subsampled.calibrated_ratio(survey, method, alpha, p)
    # The choice rests on few blocks. If the full set gives an infinite end, move up the ladder.
    for c in [least] if block_ratio else survey.ladder[survey.ladder.index(least) :]:
        blocks = survey.blocks(c, n_blocks, rng)
        margins = subsampled.margins(survey, method, blocks, c, alpha)
        if all(map(math.isfinite, margins(p))):
            break
    return Fit(survey, margins, c, alpha, blocks)
