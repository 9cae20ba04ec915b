"""Warnings that a tail is so heavy that the interval may miss, or that there is no mean."""

import math

from ..._core.support.messages import Message
from ..auto.constants import TUNED
from ..sample_statistics import SampleStatistics
from ..tails import TailIndex

ENOUGH_OTHERS = 10  # Fewer marks than this, beside those at the median, show nothing of a tail.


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
    distances = sample.tails(effective_size).log_distance[:, 0]
    one_sided = distances[side] - distances[1 - side] > math.log(2)
    span = f"and could be as low as {index.low:.2g}"
    if index.high < 10:
        span = f"with a 90% range of {index.low:.2g} to {index.high:.2g}"
    evidence = f"about {index.estimate:.2g}, {span}"
    if index.low <= 1 and index.estimate < (1.25 if one_sided else 1):
        return Message(
            "no-mean",
            f"The mean may not exist: the tail index is {evidence}, and a mean needs an index "
            "above 1. If there is none, no interval is valid. Report quantiles, or cap the values "
            "at a known limit.",
        )
    if not one_sided:
        return None
    name, beyond = ("upper", "above") if side else ("lower", "below")
    return Message(
        "heavy-tail",
        f"The {name} tail is one-sided and heavy: its index is {evidence}. Values too rare to be "
        f"in the sample may put the mean {beyond} the interval. Compare the {name} end with the "
        "most extreme value that could occur, or cap the values at a known limit.",
    )
