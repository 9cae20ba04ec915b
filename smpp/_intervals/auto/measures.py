"""The statistics of a sample from which the default interval's margin is computed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core import Floats, Integers
from ..tails import Batch, Sides
from .constants import TUNED, Constants
from .search import Found, search

# Periodic marks can cancel in every cell, which is no proof that the mean is known. So the variance
# of the mean is never taken to be less than this share of that for independent marks.
LEAST_EFFECT = 0.25


class Measures(NamedTuple):
    """What "auto" rests on, with a column for each sample. The last three have a row for each side.

    A side's *reach* is about how much of the mean its few farthest marks carry: their number times
    the geometric mean of their distances from the median, over the sample's size.
    """

    size: Floats
    mean: Floats
    lowest: Floats  # The least mark.
    error: Floats  # The standard error of the mean, with the dependence that was found.
    freedom: Floats  # That error's degrees of freedom.
    design_effect: Floats  # That of the ranks, and at least 1.
    cluster: Floats  # How many marks an extreme comes with: from 1 to the design effect.
    skew: Floats  # The skewness over √size: ±1 if one mark dwarfs the rest.
    sides: Floats  # The numbers of marks below and above the median.
    reach: Floats
    heaviness: Floats  # Hill's estimates of 1/α.


def measure(sides: Sides, found: Found, constants: Constants) -> Measures:
    """The measures of samples, from their sorted marks and the search for dependence."""
    squares = found.squares * np.maximum(found.marks_effect, LEAST_EFFECT)
    return Measures(
        mean=found.mean,
        error=np.sqrt(squares) / sides.batch.counts,
        freedom=found.freedom,
        skew=found.skew,
        **tail_measures(sides, found.marks_effect, found.ranks_effect, constants),
    )


def tail_measures(
    sides: Sides, marks_effect: Floats, ranks_effect: Floats, constants: Constants
) -> dict[str, Floats]:
    """The fields of `Measures` that follow from the sorted marks and two design effects."""
    size = sides.batch.counts
    design_effect = np.clip(ranks_effect, 1, size / 2)
    # Extremes rule the marks' design effect, and small marks the ranks'. Extremes count as
    # clustered only as far as both effects are large. Chance alone can add 1 to either.
    cluster = np.maximum(np.minimum(marks_effect, design_effect) - 1, 1)
    largest = sides.farthest(np.minimum(constants.largest * cluster, sides.sizes / 2))
    return dict(
        size=size.astype(float),
        lowest=sides.ordered[sides.batch.starts],
        design_effect=design_effect,
        cluster=cluster,
        sides=sides.sizes,
        reach=np.exp(largest.log_distance) * largest.used / size,
        heaviness=sides.for_hill(design_effect, constants.hill).heaviness,
    )


def measure_each(
    points: Floats, marks: Floats, counts: Integers, variants: Sequence[Constants] = (TUNED,)
) -> list[Measures]:
    """For each variant of the constants, the measures of `varied` samples that lie end to end."""
    batch = Batch(counts)
    # Powers of two change no digit, and keep cubes from overflowing.
    units = np.ldexp(1.0, np.frexp(np.maximum.reduceat(np.abs(marks), batch.starts))[1] - 1)
    marks = marks / batch.spread(units)
    sides = Sides(batch.sort(marks), batch)
    searches, results = {}, []
    for constants in variants:
        key = constants.handicap, constants.freedom  # The search depends on no others.
        if key not in searches:
            searches[key] = search(points, marks, sides, constants)
        found = measure(sides, searches[key], constants)
        scaled = {x: getattr(found, x) * units for x in ("mean", "lowest", "error", "reach")}
        results.append(found._replace(**scaled))
    return results
