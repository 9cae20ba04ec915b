"""Signs, in plain words, that a pattern lies outside what an interval can be trusted with."""

import functools
import math

import numpy as np
from scipy import special

from .._geometry.windows import Window
from .._subsampling.blocks import is_box
from .._support.checks import Floats
from .._support.uniforms import low_discrepancy
from .cell_kernels import quadrat_counts
from .survey import Survey

ENOUGH_POINTS = 30


def warnings(survey: Survey) -> list[str]:
    """Every warning that the pattern earns, whatever the method."""
    found = [check(survey) for check in (_few_points, _heavy_tail, _uneven_points, _long_range)]
    return [text for text in found if text]


def _few_points(survey: Survey) -> str | None:
    if survey.size >= ENOUGH_POINTS:
        return None
    return (
        f"Too few points: with {survey.size}, fewer than {ENOUGH_POINTS}, neither the tails nor "
        "the dependence can be judged, so the level is only a guess."
    )


def _heavy_tail(survey: Survey) -> str | None:
    index, hill = survey.tail_index, survey.tails[survey.lean > 0].heaviness
    if index.estimate < 1.25 and index.low <= 1 and hill > 0.9:
        return (
            f"The mean may not exist: the tail index is about {index.estimate:.2g}, and a mean "
            "needs an index above 1. If there is none, no interval is valid; report quantiles."
        )
    # A cluster of similar extremes makes a tail look lighter, so dependence lowers the bar.
    looks_heavy = index.estimate < math.sqrt(survey.size / survey.effective_size) / 0.6
    if looks_heavy and index.low < 1.5 and hill > 0.55 and abs(survey.lean) > 0.7:
        side, beyond = ("upper", "above") if survey.lean > 0 else ("lower", "below")
        return (
            f"The {side} tail is one-sided and may be too heavy for the level to be trusted: its "
            f"index could be as low as {index.low:.2g}. Values not yet seen may put the mean "
            f"{beyond} the interval."
        )
    return None


def _long_range(survey: Survey) -> str | None:
    """Short-range dependence inflates a variance equally at every scale beyond its range."""
    wide = survey.design_effect(3)
    if wide < max(min(5 * survey.design_effect(30), survey.size / 3), 8):
        return None
    return (
        "Dependence reaches across the window, or the marks have a trend: whole parts of the "
        "window differ more than nearby ones explain. The interval may be too narrow."
    )


def _uneven_points(survey: Survey) -> str | None:
    """Pearson's test on quadrat counts; it speaks only if the effect is large as well as sure."""
    across = int(min(survey.size / 8, 64) ** (1 / survey.dim) + 1e-9)
    if across < 2:
        return None
    expected = survey.size * _quadrat_shares(survey.pattern.window, across)
    counts = quadrat_counts(survey.pattern.points, *survey.pattern.window.bounds, across)
    used = expected >= 3
    freedom = int(used.sum()) - 1
    statistic = float(np.sum((counts[used] - expected[used]) ** 2 / expected[used]))
    variation = math.sqrt(max(statistic - freedom, 0) / survey.size)
    if freedom < 1 or variation < 0.35 or special.chdtrc(freedom, statistic) > 1e-3:
        return None
    return (
        f"The points are far from homogeneous Poisson: their density varies by {variation:.0%} "
        "across the window. The interval is for the mean at a typical point, which is not the "
        "mean over the window if marks differ where points are dense."
    )


@functools.lru_cache(maxsize=16)
def _quadrat_shares(window: Window, across: int) -> Floats:
    if is_box(window):
        return np.full(across**window.dim, 1 / across**window.dim)
    probes = window.scatter(2**15, low_discrepancy())
    return quadrat_counts(probes, *window.bounds, across) / len(probes)
