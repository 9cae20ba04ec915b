"""All that a sample shows for and against its interval. A warning gives its evidence and advice."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core import Message
from .. import sphere
from ..auto.constants import MIN_TAIL_INDEX
from ..methods import Dependence, Fit
from ..result import digits_needed, number_text
from ..sample_statistics import SampleStatistics
from ..tails import TailIndex
from .point_density import uneven_points
from .tail_warnings import ENOUGH_OTHERS, contradicted_bound, heavy_tail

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
    size = dependence.effective_size
    side, index = sample.tail_index(size)
    found: list[Message | None] = [*_few_points(sample)]
    if min_tail_index != MIN_TAIL_INDEX:  # The next warning is the one on the default bound.
        found.append(contradicted_bound(sample, size, side, min_tail_index))
    found.append(heavy_tail(sample, size, side, index))
    found += [*_dependence(sample, dependence), *_mostly_equal(sample), *_flat_map(fit)]
    if evenly_weighted:
        found.append(uneven_points(sample, size))
    warnings = tuple(x for x in found if x and x.kind not in _NOTE_KINDS)
    notes = tuple(x for x in found if x and x.kind in _NOTE_KINDS)
    return Diagnosis(size, index, warnings, notes, side)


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
            f"{_trend(sample, coarse)}{_which_question(sample)}",
        )


def _trend(sample: SampleStatistics, coarse_effect: float) -> str:
    """How the marks change along the axis where their ranks change most, if that is a trend."""
    about, marks, words = sample.pattern.provenance, sample.pattern.marks, ""
    # A change of this size would explain a third of the ranks' variation between quarters.
    least = np.sqrt(8 * coarse_effect) / sample.size
    for axis, column in enumerate(sample.pattern.points.T):
        first, last = column <= np.quantile(column, 0.25), column >= np.quantile(column, 0.75)
        change = sample.ranks[last].mean() - sample.ranks[first].mean()
        if abs(change) < least or axis in about.nominal:
            continue
        # Extremes can hide the change in the means, and zeros that in the medians.
        gain = (sample.gaps[last].mean() - sample.gaps[first].mean()) * np.sign(change)
        is_clear = gain > 2 * sample.deviation * np.sqrt(8 / sample.size)
        name, ends = "median", [np.median(marks[first]), np.median(marks[last])]
        if is_clear or ends[0] == ends[1]:
            name, ends = "mean", [marks[first].mean(), marks[last].mean()]
        before, after = (number_text(x, digits_needed(*ends)) for x in ends)
        along = repr(about.coords[axis]) if about.coords else f"axis {axis}"
        least, verb = abs(change), "rises" if ends[1] > ends[0] else "falls"
        words = (
            f"From the first quarter of {along} to the last, the {name} {verb} from {before} to "
            f"{after}; slope_interval estimates such a trend. "
        )
    return words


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


def _flat_map(fit: Fit) -> Iterator[Message]:
    if not (fit.blocks and fit.sample.pattern.provenance.degrees):
        return
    found = "Blocks are cut from longitude and latitude as from a flat map"
    if sphere.distorted(fit.sample.pattern):
        advice = "Use method 'auto' or 'tiles', or project the coordinates to an equal-area map."
        yield Message("flat-map", f"{found}, and over so wide an area that distorts them. {advice}")
    else:
        yield Message("degrees", f"{found}.")
