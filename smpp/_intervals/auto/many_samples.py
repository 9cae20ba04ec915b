"""The default interval for many samples at once. They lie end to end, with sizes `counts`."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from ..._core.subsampling.intervals import varied
from ..._core.support.checks import Floats, Integers
from ..batches import Batch
from ..tails import Sides
from .constants import TUNED, Constants
from .margin import floor, margins
from .measures import Measures, measure
from .search import search


def measure_each(
    points: Floats, marks: Floats, counts: Integers, variants: Sequence[Constants] = (TUNED,)
) -> list[Measures]:
    """For each variant of the constants, the measures of samples that are all `varied`."""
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


def batch_ends(points: Floats, marks: Floats, counts: Integers, tails: Floats) -> Floats:
    """The ends for each sample and each chance of a miss; shape (samples, len(tails), 2).

    They are NaN where a sample is too small or its marks are constant.
    """
    usable = varied(marks, counts)
    ends = np.full((len(counts), len(tails), 2), np.nan)
    if usable.any():
        kept = slice(None) if usable.all() else np.repeat(usable, counts)
        (measures,) = measure_each(points[kept], marks[kept], counts[usable])
        # One call for all levels is long enough for NumPy to let other threads run.
        quantiles = -special.stdtrit(measures.freedom, np.reshape(tails, (-1, 1)))
        for k, p in enumerate(tails):
            below, above = margins(measures, p, quantile=quantiles[k])
            both = [measures.mean - below, measures.mean + above]
            ends[usable, k] = np.maximum(both, floor(measures.lowest)).T
    return ends
