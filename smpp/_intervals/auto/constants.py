"""Every tuned number of the default interval. The calibration notebook derives them."""

from typing import NamedTuple


class Constants(NamedTuple):
    """The tuned numbers of "auto"; docs/methods.md shows where each enters."""

    handicap: float = 0.6  # How clearly a narrower view of the points must beat the plain one.
    freedom: float = 5  # The standard error has this many degrees, plus ln(effective size).
    largest: float = 6  # How many of a side's farthest marks measure its reach.
    hill: float = 1.4  # Hill's estimate uses this many times √(effective size) marks.
    heaviest: float = 0.912  # The 1/α from which the unseen mean grows no further.
    inflation: float = 1.42  # Widens the standard error for the dependence that it misses.
    shrinkage: float = 0.71  # Shortens the margin that points away from a one-sided tail.
    unseen: float = 7.19  # The mean beyond the sample, in reaches, of the heaviest tails.
    steepness: float = 4.31  # The power of 1/α by which the unseen mean falls for lighter tails.
    presumed: float = 4.13  # The unseen mean, in reaches, where extremes come in clusters.
    rarity: float = 33.9  # The unseen mean, in reaches, of a side that is worth a single mark.
    alarm: float = 0.69  # The 1/α above which a tail earns a warning.


TUNED = Constants()
