"""All that a sample shows for and against its interval. A warning gives its evidence and advice."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..._core.support.messages import Message
from .. import sphere
from ..auto.constants import MIN_TAIL_INDEX
from ..methods import Dependence, Fit
from ..sample_statistics import SampleStatistics
from ..tails import TailIndex
from . import point_density
from .tail_warnings import ENOUGH_OTHERS, contradicted_bound, heavy_tail
from .trend import trend_in_words

ENOUGH_POINTS = 30
_NOTE_KINDS = ("dependence", "mostly-equal", "degrees", "not-poisson")  # The others are warnings.


class Diagnosis(NamedTuple):
    """What is known for and against an interval."""

    effective_size: float
    tail_index: TailIndex
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...]
    side: int  # Whose tail has that index: 0 for the lower, 1 for the upper.


def diagnose(
    fit: Fit, evenly_weighted: bool = True, min_tail_index: float = MIN_TAIL_INDEX
) -> Diagnosis:
    """Examine a fit's sample. Uneven points matter only to a mean that is `evenly_weighted`."""
    sample, dependence = fit.sample, fit.dependence()
    side, index = sample.tail_index(dependence.effective_size)
    found = [*_few_points(sample)]
    if min_tail_index != MIN_TAIL_INDEX:  # The next warning is the one on the default bound.
        contradiction = contradicted_bound(sample, dependence.effective_size, side, min_tail_index)
        if contradiction:
            found.append(contradiction)
    if tail := heavy_tail(sample, dependence.effective_size, side, index):
        found.append(tail)
    found += [*_dependence(sample, dependence), *_mostly_equal(sample), *_flat_map(fit)]
    if evenly_weighted:
        found += _uneven_points(sample, dependence)
    warnings = tuple(x for x in found if x.kind not in _NOTE_KINDS)
    notes = tuple(x for x in found if x.kind in _NOTE_KINDS)
    return Diagnosis(dependence.effective_size, index, warnings, notes, side)


def _few_points(sample: SampleStatistics) -> Iterator[Message]:
    if sample.size < ENOUGH_POINTS:
        yield Message(
            "few-points",
            f"Too few points: with {sample.size}, fewer than {ENOUGH_POINTS}, neither the tails "
            "nor the dependence can be judged, so the level is only a guess. Get more data if you "
            "can.",
        )


def _mostly_equal(sample: SampleStatistics) -> Iterator[Message]:
    others = int(sample.sides.sizes.sum())
    if 2 * others >= sample.size:
        return
    value = sample.sides.median[0] * sample.unit
    found = f"{others:,} of the {sample.size:,} marks {'is' if others == 1 else 'are'} not "
    found += f"{value:g}" if value else "zero"
    if others >= ENOUGH_OTHERS:
        yield Message("mostly-equal", f"{found}. It is their number that limits the precision.")
    else:
        yield Message(
            "few-nonzero",
            f"Only {found}, too few to show how large such a value can be, so the level is only a "
            f"guess. Use a longer period or a larger group, with {ENOUGH_OTHERS} or more of them.",
        )


def _dependence(sample: SampleStatistics, dependence: Dependence) -> Iterator[Message]:
    if dependence.where:
        yield Message("dependence", f"Dependence was found, and allowed for, {dependence.where}.")
    # Short-range dependence inflates a variance equally at every scale beyond its range.
    coarse, fine = dependence.coarse_effect, dependence.fine_effect
    if coarse >= max(min(6 * fine, sample.size / 3), 8):
        yield Message(
            "long-range",
            "Dependence reaches across the window, or the marks have a trend: judged by its "
            f"quarters, the pattern is worth {max(sample.size / coarse, 1):,.0f} independent "
            f"marks, and by small parts {sample.size / max(fine, 1):,.0f}. "
            f"{trend_in_words(sample, coarse)}{_which_question(sample)}",
        )


def _which_question(sample: SampleStatistics) -> str:
    """The coordinates say what is to be generalised to, so other ones may suit the question."""
    dated = sample.pattern.provenance.dated
    if dated and all(dated):
        return (
            "The interval is for the mean that other periods would share, and so few independent "
            "marks may not show how much those differ. Use a longer record if there is one."
        )
    return (
        "The interval is for the mean that other windows, elsewhere along these coordinates, would "
        "share. However wide it is, so few independent marks may not show how much those differ. "
        "If the coordinates are places, and you ask about other periods in this same region, use "
        "time alone as the coordinate. Otherwise use a larger window if there is one."
    )


def _uneven_points(sample: SampleStatistics, dependence: Dependence) -> Iterator[Message]:
    if not (uneven := point_density.unevenness(sample)):
        return
    found = f"the points' density varies by {uneven.variation:.0%} across the window"
    if abs(uneven.correlation) * math.sqrt(dependence.effective_size) < 3:
        text = f"The points are not homogeneous Poisson: {found}."
        yield Message("not-poisson", f"{text} The marks show no sure link to it.")
    else:
        more, less = ("higher", "lower") if uneven.correlation > 0 else ("lower", "higher")
        yield Message(
            "uneven-points",
            f"The marks are {more} where points are dense: {found}, and its rank correlation with "
            f"the marks is {uneven.correlation:.2f}. The interval is for the mean at a typical "
            f"point, and the mean over the window is likely to be {less}. If the points are "
            "samples of a field, pass over='window'.",
        )


def _flat_map(fit: Fit) -> Iterator[Message]:
    if not (fit.blocks and fit.sample.pattern.provenance.degrees):
        return
    found = "Blocks are cut from longitude and latitude as from a flat map"
    if sphere.distorted(fit.sample.pattern):
        advice = "Use method 'auto' or 'tiles', or project the coordinates to an equal-area map."
        yield Message("flat-map", f"{found}, and over so wide an area that distorts them. {advice}")
    else:
        yield Message("degrees", f"{found}.")
