"""Warnings, which say that an interval may well miss, and notes, which say what was found."""

import math
from typing import NamedTuple

from .. import sphere
from ..auto.constants import TUNED
from ..methods import Dependence, Fit
from ..sample_statistics import SampleStatistics
from ..tails import TailIndex
from . import point_density

ENOUGH_POINTS, ENOUGH_OTHERS = 30, 10


class Diagnosis(NamedTuple):
    """What is known for and against an interval."""

    effective_size: float
    tail_index: TailIndex
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def diagnose(fit: Fit, evenly_weighted: bool = True) -> Diagnosis:
    """Each warning gives its evidence and a next step. Area weights make uneven points harmless."""
    sample, dependence = fit.sample, fit.dependence()
    side, index = sample.tail_index(dependence.effective_size)
    warnings = [_few_points(sample), _heavy_tail(sample, dependence.effective_size, side, index)]
    warnings.append(_long_range(sample, dependence))
    notes = [dependence.where and f"Dependence was found, and allowed for, {dependence.where}."]
    pairs = [_mostly_equal(sample), _flat_map(fit)]
    pairs += [_uneven_points(sample, dependence)] if evenly_weighted else []
    for is_warning, text in filter(None, pairs):
        (warnings if is_warning else notes).append(text)
    found = (tuple(filter(None, texts)) for texts in (warnings, notes))
    return Diagnosis(dependence.effective_size, index, *found)


def tail_alarm(
    sample: SampleStatistics, effective_size: float, side: int, index: TailIndex
) -> float:
    """A cautious 1/α: the mean of Hill's estimate and the Pareto fit's, less a standard error."""
    effect = sample.size / effective_size
    tails = sample.sides.for_hill(effect, 2)  # As many marks as the Pareto fit has.
    # Clusters of similar extremes make a tail look lighter, which offsets their larger error.
    error = math.sqrt(min(effect, 2) / tails.used[side, 0])
    return float(tails.heaviness[side, 0] + 1 / index.estimate) / 2 - error


def _few_points(sample: SampleStatistics) -> str | None:
    if sample.size >= ENOUGH_POINTS:
        return None
    return (
        f"Too few points: with {sample.size}, fewer than {ENOUGH_POINTS}, neither the tails nor "
        "the dependence can be judged, so the level is only a guess. Get more data if you can."
    )


def _mostly_equal(sample: SampleStatistics) -> tuple[bool, str] | None:
    others = int(sample.sides.sizes.sum())
    if 2 * others >= sample.size:
        return None
    value = sample.sides.median[0] * sample.unit
    found = f"{others:,} of the {sample.size:,} marks {'is' if others == 1 else 'are'} not "
    found += f"{value:g}" if value else "zero"
    if others >= ENOUGH_OTHERS:
        return False, f"{found}. It is their number that limits the precision."
    return True, (
        f"Only {found}, too few to show how large such a value can be, so the level is only a "
        f"guess. Use a longer period or a larger group, with {ENOUGH_OTHERS} or more of them."
    )


def _heavy_tail(
    sample: SampleStatistics, effective_size: float, side: int, index: TailIndex
) -> str | None:
    if sample.sides.sizes[side, 0] < ENOUGH_OTHERS or index.estimate >= 10:
        return None
    if tail_alarm(sample, effective_size, side, index) <= TUNED.alarm:
        return None
    heights = sample.tails(effective_size).height[:, 0]
    one_sided = heights[side] - heights[1 - side] > math.log(2)
    evidence = f"with a 90% range of {index.low:.2g} to {index.high:.2g}"
    evidence = evidence if index.high < 10 else f"and could be as low as {index.low:.2g}"
    evidence = f"about {index.estimate:.2g}, {evidence}"
    if index.low <= 1 and index.estimate < (1.25 if one_sided else 1):
        return (
            f"The mean may not exist: the tail index is {evidence}, and a mean needs an index "
            "above 1. If there is none, no interval is valid. Report quantiles, or cap the values "
            "at a known limit."
        )
    if not one_sided:
        return None
    name, beyond = ("upper", "above") if side else ("lower", "below")
    return (
        f"The {name} tail is one-sided and heavy: its index is {evidence}. Values too rare to be "
        f"in the sample may put the mean {beyond} the interval. Compare the {name} end with the "
        "most extreme value that could occur, or cap the values at a known limit."
    )


def _long_range(sample: SampleStatistics, dependence: Dependence) -> str | None:
    """Short-range dependence inflates a variance equally at every scale beyond its range."""
    if dependence.wide < max(min(6 * dependence.fine, sample.size / 3), 8):
        return None
    return (
        "Dependence reaches across the window, or the marks have a trend: judged by its quarters, "
        f"the pattern is worth {max(sample.size / dependence.wide, 1):,.0f} independent marks, "
        f"and by small parts {sample.size / max(dependence.fine, 1):,.0f}. The interval may be "
        "too narrow. Remove the trend, or enlarge the window."
    )


def _uneven_points(sample: SampleStatistics, dependence: Dependence) -> tuple[bool, str] | None:
    if not (uneven := point_density.unevenness(sample)):
        return None
    found = f"the points' density varies by {uneven.variation:.0%} across the window"
    if abs(uneven.correlation) * math.sqrt(dependence.effective_size) < 3:
        return False, (
            f"The points are not homogeneous Poisson: {found}. The marks show no sure link to it."
        )
    more, less = ("higher", "lower") if uneven.correlation > 0 else ("lower", "higher")
    return True, (
        f"The marks are {more} where points are dense: {found}, and its rank correlation with "
        f"the marks is {uneven.correlation:.2f}. The interval is for the mean at a typical point, "
        f"and the mean over the window is likely to be {less}. If the points are samples of a "
        "field, pass over='window'."
    )


def _flat_map(fit: Fit) -> tuple[bool, str] | None:
    if not (fit.blocks and fit.sample.pattern.provenance.degrees):
        return None
    found = "Blocks are cut from longitude and latitude as from a flat map"
    if not sphere.distorted(fit.sample.pattern):
        return False, f"{found}."
    return True, (
        f"{found}, and over so wide an area that distorts them. Use method 'auto' or 'tiles', or "
        "project the coordinates to an equal-area map."
    )
