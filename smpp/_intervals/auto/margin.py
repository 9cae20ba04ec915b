"""The default interval's margin: a t margin, plus the part of the mean that is still unseen.

Arrays have a row for each side, below and then above the mean, so `x[::-1]` is the other side's x.
docs/methods.md has the whole formula.
"""

import math

import numpy as np
from scipy import special

from ..._core.support.checks import Floats
from .constants import TUNED, Constants
from .measures import Measures


def margins(
    measures: Measures, p: float, constants: Constants = TUNED, quantile: Floats | None = None
) -> Floats:
    """How far below and above the mean lie the ends that each miss with chance p.

    `quantile` is Student's, for a caller who has it already.
    """
    if quantile is None:
        quantile = -special.stdtrit(measures.freedom, p)
    t_margin = quantile * inflated_error(measures, constants) / shortening(measures, constants)
    return t_margin + level_factor(p) * unseen_mean(measures, constants)


def inflated_error(measures: Measures, constants: Constants) -> Floats:
    """The standard error, widened for the dependence that a finite window hides."""
    dependence = np.sqrt((measures.design_effect - 1) / measures.size)
    return measures.error * (1 + constants.inflation * dependence)


def shortening(measures: Measures, constants: Constants) -> Floats:
    """An extreme mark swells the error as much as the mean, so the other side needs less margin."""
    skew_away = np.maximum([measures.skew, -measures.skew], 0)
    one_sidedness = skew_away * excess_reach(measures)[::-1] / measures.reach.sum(axis=0)
    return 1 + constants.shrinkage * one_sidedness


def unseen_mean(measures: Measures, constants: Constants) -> Floats:
    """The allowance, at 95%, for the part of the mean that lies in values too rare to be seen."""
    multiple = tail_multiple(measures, constants) + rarity_multiple(measures, constants)
    return excess_reach(measures) * multiple


def excess_reach(measures: Measures) -> Floats:
    """A side's reach beyond the other's. What is unseen in two equal tails cancels."""
    return np.maximum(measures.reach - measures.reach[::-1], 0)


def tail_multiple(measures: Measures, constants: Constants) -> Floats:
    """The unseen mean over the excess reach, which grows with the tail's heaviness."""
    # A tail that looks heavier than index 1 has a mean only if it is cut off, so it gets no more.
    heaviness = np.minimum(measures.heaviness / constants.heaviest, 1)
    from_hill = constants.unseen * heaviness**constants.steepness
    # Among clustered extremes, Hill's estimate sees mostly a cluster's shape and not the tail. So
    # its weight is one over the cluster's size, and the rest goes to a presumed multiple.
    return constants.presumed + (from_hill - constants.presumed) / measures.cluster


def rarity_multiple(measures: Measures, constants: Constants) -> Floats:
    """What is added where zeros, ties or dependence leave a side under N/2 independent marks."""
    shortfall = measures.design_effect / np.maximum(measures.sides, 1) - 2 / measures.size
    return constants.rarity * np.maximum(shortfall, 0)


def level_factor(p: float) -> float:
    """z/1.96, or its square root below 95%, since the unseen mean is missing at any level."""
    ratio = -special.ndtri(p) / 1.96
    return math.copysign(max(abs(ratio), math.sqrt(abs(ratio))), ratio)


def floor(lowest: Floats) -> Floats:
    """No end lies below this, given a sample's least mark."""
    return np.where(lowest >= 0, 0.0, -np.inf)
