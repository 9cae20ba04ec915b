"""The default interval, for one sample or many at once. docs/methods.md explains each step."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._core.subsampling.intervals import varied
from ..._core.support.checks import Floats, Integers
from ..batches import Batch
from ..tails import Sides
from . import view_kernels as kernels
from . import views
from .constants import TUNED, Constants

REVISION = 3  # Checkpoints record it, so that a study never mixes two intervals.
_IN_UNITS = ("mean", "lowest", "error", "reach")


class Measures(NamedTuple):
    """What the interval rests on. Samples run along the last axis, and sides along the first."""

    size: Floats
    mean: Floats
    lowest: Floats  # The least mark.
    error: Floats  # The standard error of the mean, with the dependence that was found.
    freedom: Floats
    design_effect: Floats  # The ranks', and at least 1.
    cluster: Floats  # How many marks an extreme comes with: from 1 to the design effect.
    skew: Floats  # The skewness over √size: ±1 if one mark dwarfs the rest.
    sides: Floats  # The numbers of marks below and above the median.
    reach: Floats  # About how much of the mean each side's few farthest marks carry.
    heaviness: Floats  # Hill's estimates of 1/α.


class Search(NamedTuple):
    """The dependence in each sample: a row of each array that `search_each` fills."""

    found: Floats
    scores: Floats
    noises: Floats


def search(
    points: Floats, marks: Floats, sides: Sides, constants: Constants = TUNED, tied: int = 0
) -> Search:
    """Look for dependence in samples whose marks vary and are at most of order 1."""
    batch, (maps, slanted, entries, costs) = sides.batch, views.catalogue(points.shape[1])
    octiles = [batch.outer_pair(sides.ordered, k / 8) for k in range(1, 5)]
    rungs = np.column_stack([x[0] for x in octiles] + [x[1] for x in octiles[::-1]])
    widths = len(kernels.FOUND), len(maps), len(maps)
    result = Search(*(np.zeros((len(batch.counts), width)) for width in widths))
    points, frames = np.ascontiguousarray(points).view(), views.frames(points, batch, tied)
    points.flags.writeable = False  # As a pattern's are: numba would compile for both kinds.
    handicaps, freedom = constants.handicap * costs, float(constants.freedom)
    kernels.search_each(
        points,
        marks,
        batch.counts,
        frames,
        rungs,
        maps,
        slanted,
        entries,
        handicaps,
        freedom,
        *result,
    )
    return result


def measure(sides: Sides, found: Floats, constants: Constants = TUNED) -> Measures:
    """Add the tails to what `search` has `found`."""
    size, found = sides.batch.counts, found.T
    effect = np.clip(found[kernels.RANKS], 1, size / 2)
    # Small marks may be dependent where extremes, which rule the marks' own effect, come singly.
    # Chance alone can add 1 to either.
    cluster = np.maximum(np.minimum(found[kernels.EFFECT], effect) - 1, 1)
    largest = sides.farthest(np.minimum(constants.largest * cluster, sides.sizes / 2))
    return Measures(
        size=size.astype(float),
        mean=found[kernels.MEAN],
        lowest=sides.ordered[sides.batch.starts],
        # Periodic marks can cancel in every cell, which is no proof that the mean is known.
        error=np.sqrt(found[kernels.SQUARES] * np.maximum(found[kernels.EFFECT], 0.25)) / size,
        freedom=found[kernels.FREEDOM],
        design_effect=effect,
        cluster=cluster,
        skew=found[kernels.SKEW],
        sides=sides.sizes,
        reach=np.exp(largest.height) * largest.used / size,
        heaviness=sides.for_hill(effect, constants.hill).heaviness,
    )


def margins(
    measures: Measures, p: float, constants: Constants = TUNED, quantile: Floats | None = None
) -> Floats:
    """How far below and above the mean lie the ends that each miss with chance p.

    `quantile` is Student's, for a caller who has it already.
    """
    size, effect, reach = measures.size, measures.design_effect, measures.reach
    if quantile is None:
        quantile = -special.stdtrit(measures.freedom, p)
    error = measures.error * (1 + constants.inflation * np.sqrt((effect - 1) / size))
    # Where the two tails reach equally far, what is unseen in one offsets the other.
    excess = np.maximum(reach - reach[::-1], 0)
    # An extreme mark swells the error as much as the mean, so the far side needs a shorter margin.
    away = np.maximum([measures.skew, -measures.skew], 0) * excess[::-1] / reach.sum(axis=0)
    # A tail that looks heavier than index 1 has a mean only if it is cut off, so it gets no more.
    heavy = np.minimum(measures.heaviness / constants.heaviest, 1) ** constants.steepness
    # Hill's estimate sees mostly the shape of a cluster, so it counts for one mark of each.
    heavy = constants.presumed + (constants.unseen * heavy - constants.presumed) / measures.cluster
    # Zeros, ties or dependence leave a side fewer independent marks than half the sample.
    rare = np.maximum(effect / np.maximum(measures.sides, 1) - 2 / size, 0)
    unseen = excess * (heavy + constants.rarity * rare)
    # The unseen mean is missing at any level, so its share falls only slowly below 95%.
    depth = -special.ndtri(p) / 1.96
    depth = math.copysign(max(abs(depth), math.sqrt(abs(depth))), depth)
    return quantile * error / (1 + constants.shrinkage * away) + depth * unseen


def floor(lowest: Floats) -> Floats:
    """No end lies below this, given a sample's least mark."""
    return np.where(lowest >= 0, 0.0, -np.inf)


def measure_each(
    points: Floats, marks: Floats, counts: Integers, variants: Sequence[Constants] = (TUNED,)
) -> list[Measures]:
    """For each variant of the constants, the measures of `varied` samples that lie end to end."""
    batch = Batch(counts)
    # Powers of two change no digit, and keep cubes from overflowing.
    units = np.ldexp(1.0, np.frexp(np.maximum.reduceat(np.abs(marks), batch.starts))[1] - 1)
    marks = marks / batch.spread(units)
    sides = Sides(batch.sort(marks), batch)
    searches: dict[tuple[float, float], Floats] = {}
    results = []
    for constants in variants:
        if (key := (constants.handicap, constants.freedom)) not in searches:
            searches[key] = search(points, marks, sides, constants).found
        found = measure(sides, searches[key], constants)
        scaled = {name: getattr(found, name) * units for name in _IN_UNITS}
        results.append(found._replace(**scaled))
    return results


def batch_ends(points: Floats, marks: Floats, counts: Integers, tails: Floats) -> Floats:
    """The ends for each sample and each chance of a miss; shape (samples, len(tails), 2).

    They are NaN where a sample is too small or its marks are constant.
    """
    usable = varied(marks, counts)
    ends = np.full((len(counts), len(tails), 2), np.nan)
    if usable.any():
        kept = slice(None) if usable.all() else np.repeat(usable, counts)
        (measures,) = measure_each(points[kept], marks[kept], counts[usable])
        # NumPy keeps the GIL through a short loop, so all levels share one.
        quantiles = -special.stdtrit(measures.freedom, np.reshape(tails, (-1, 1)))
        for k, p in enumerate(tails):
            below, above = margins(measures, p, quantile=quantiles[k])
            both = np.maximum(
                [measures.mean - below, measures.mean + above], floor(measures.lowest)
            )
            ends[usable, k] = both.T
    return ends
