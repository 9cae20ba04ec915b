"""Warnings that a tail is so heavy that the interval may miss, or heavier than the user said."""

import math

from ..._core import Message
from ..auto.constants import TUNED
from ..sample_statistics import SampleStatistics
from ..tails import TailIndex, largest_excesses, pareto_shape

ENOUGH_OTHERS = 10  # Fewer marks than this, beside those at the median, show nothing of a tail.
TAIL_KINDS = ("no-mean", "heavy-tail", "bound-contradicted")


def tail_alarm(
    sample: SampleStatistics, effective_size: float, side: int, index: TailIndex
) -> float:
    """A cautious 1/α: the mean of Hill's estimate and the Pareto fit's, less a standard error."""
    effect = sample.size / effective_size
    tails = sample.sides.for_hill(effect, 2)  # As many marks as the Pareto fit has.
    # Clusters of similar extremes make a tail look lighter, which offsets their larger error.
    error = math.sqrt(min(effect, 2) / tails.used[side, 0])
    return float(tails.heaviness[side, 0] + 1 / index.estimate) / 2 - error


def heavy_tail(
    sample: SampleStatistics, effective_size: float, side: int, index: TailIndex
) -> Message | None:
    """The warning, if any, on the tail that has this `index`: side 0 is the lower, 1 the upper."""
    if sample.sides.sizes[side, 0] < ENOUGH_OTHERS or index.estimate >= 10:
        return None
    if tail_alarm(sample, effective_size, side, index) <= TUNED.alarm:
        return None
    one_sided = sample.is_one_sided(side, effective_size)
    span = f"and could be as low as {index.low:.2g}"
    if index.high < 10:
        span = f"with a 90% range of {index.low:.2g} to {index.high:.2g}"
    evidence = f"about {index.estimate:.2g}, {span}"
    name, beyond = ("upper", "above") if side else ("lower", "below")
    if index.low <= 1 and index.estimate < (1.25 if one_sided else 1):
        advice = "Report quantiles instead."
        if side and one_sided:
            advice = (
                "The lower end still holds. The mean of values that are capped at a limit always "
                "exists: pass cap= to estimate it."
            )
        return Message(
            "no-mean",
            f"The mean may not exist: the tail index is {evidence}, and a mean needs an index "
            f"above 1. If there is none, no {name} end is valid. {advice}",
        )
    if not one_sided:
        return None
    advice = ", or pass cap= for the mean of values capped at a limit" if side else ""
    return Message(
        "heavy-tail",
        f"The {name} tail is one-sided and heavy: its index is {evidence}. Values too rare to be "
        f"in the sample may put the mean {beyond} the interval. Compare the {name} end with the "
        f"most extreme value that could occur{advice}.",
    )


def contradicted_bound(
    sample: SampleStatistics, effective_size: float, side: int, min_tail_index: float
) -> Message | None:
    """The warning, if any, that this side's tail is heavier than the stated bound allows.

    It is a test at the level 0.005. A generalised Pareto shape ξ that is fitted to k independent
    excesses has the standard error (1 + ξ)/√k. For power, k is three times that of the tail index.
    """
    effect, on_side = sample.size / effective_size, sample.sides.sizes[side, 0]
    count = min(6 * math.sqrt(2 * on_side * effect), on_side / 2)
    excesses = largest_excesses(sample.outward(side), int(count))
    if len(excesses) < ENOUGH_OTHERS:
        return None
    shape, allowed = pareto_shape(excesses), 1 / min_tail_index
    if shape <= allowed + 2.58 * (1 + allowed) * math.sqrt(effect / len(excesses)):
        return None
    return Message(
        "bound-contradicted",
        f"The sample contradicts min_tail_index={min_tail_index:g}: its {len(excesses):,} "
        f"{'largest' if side else 'smallest'} marks have a tail index of about {1 / shape:.2g}. "
        "The interval may be too narrow. Use a smaller min_tail_index, unless you know that the "
        "tail turns lighter beyond the sample.",
    )
