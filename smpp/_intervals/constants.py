"""Every tuned number of the default interval. The calibration notebook derives them."""

from typing import NamedTuple


class Constants(NamedTuple):
    """The tuned numbers of "auto"; docs/methods.md shows where each enters."""

    handicap: float = 0.6  # How clearly a narrower view of the points must beat the plain one.
    freedom: float = 5  # The standard error has this many degrees, plus ln(effective size).
    largest: float = 6  # How many of a side's farthest marks measure its reach.
    hill: float = 2  # Hill's estimate uses this many times √(effective size) marks.
    heaviest: float = 1.3  # The most that Hill's estimate of 1/α may be.
    inflation: float = 1.7  # Widens the standard error for the dependence that it misses.
    shrinkage: float = 0.82  # Shortens the margin that points away from a one-sided tail.
    unseen: float = 5.8  # The mean beyond the sample, in reaches, if 1/α equals the pivot.
    pivot: float = 1.1  # The 1/α at which the unseen mean does not depend on the size.
    steepness: float = 0.34  # Times ln(effective size), the power of 1/α over the pivot.
    presumed: float = 0.76  # What stands in for that power where extremes come in clusters.
    rarity: float = 25  # The unseen mean, in reaches, of a side that is worth a single mark.
    alarm: float = 0.65  # The 1/α above which a tail earns a warning.


TUNED = Constants()
