"""How heavy the marks' tails are, by estimators that a shift of the marks does not change."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .._support.checks import Floats


class Tail(NamedTuple):
    """One side's largest distances from the median. Steady, but heavier than the truth."""

    heaviness: float  # Hill's estimate of 1/α; 0 if the distances do not vary.
    height: float  # Their mean logarithm.


def both_tails(ordered: Floats, share: float) -> tuple[Tail, Tail]:
    """The lower and upper tails of sorted marks, each from that `share` of its side."""
    median = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
    below = ordered[: np.searchsorted(ordered, median, side="left")]
    above = ordered[np.searchsorted(ordered, median, side="right") :]
    return _tail(below, median, share), _tail(above[::-1], median, share)


def _tail(farthest_first: Floats, median: float, share: float) -> Tail:
    if len(farthest_first) == 0:
        return Tail(0.0, -math.inf)
    count = max(int(share * len(farthest_first) + 1e-9), 1)
    logs = np.log(np.abs(farthest_first[: count + 1] - median))
    height = float(logs[:count].mean())
    return Tail(max(height - float(logs[-1]), 0.0), height)


class TailIndex(NamedTuple):
    """The tail index, with a rough 90% range that allows for dependence.

    The mean exists above 1, and the variance above 2. A light tail gives infinity.
    """

    estimate: float
    low: float
    high: float


def upper_tail_index(ordered: Floats, share: float, design_effect: float) -> TailIndex:
    """1/shape of a generalised Pareto law fitted to the largest `share` of sorted marks."""
    count = min(int(share * len(ordered)), 20_000)
    excesses = ordered[len(ordered) - count :] - ordered[-count - 1]
    excesses = excesses[excesses > 0]
    if len(excesses) < 2:
        return TailIndex(math.inf, 0.0, math.inf)
    shape = _pareto_shape(excesses / excesses[-1])
    reach = 1.645 * (1 + max(shape, 0)) / math.sqrt(max(len(excesses) / design_effect, 1))
    return TailIndex(*(1 / x if x > 0 else math.inf for x in (shape, shape + reach, shape - reach)))


def _pareto_shape(excesses: Floats) -> float:
    """The estimator of Zhang and Stephens (2009): the likelihood's mean of shape/scale."""
    quartile = max(excesses[int(len(excesses) / 4 - 0.5)], 1e-200)
    slopes = (np.sqrt(48 / np.arange(0.5, 48)) - 1) / (3 * quartile) - 1
    slopes[slopes == 0] = 1e-9
    shapes = np.log1p(np.outer(slopes, excesses)).mean(axis=1)
    weights = special.softmax(len(excesses) * (np.log(slopes / shapes) - shapes))
    return float(np.log1p(weights @ slopes * excesses).mean())
