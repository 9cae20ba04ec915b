"""The search for dependence: what its kernel needs, and room for what it finds."""

import numpy as np

from ..._core.support.checks import Floats
from ..batches import Batch
from ..tails import Sides
from . import views
from .constants import Constants
from .view_kernels import Found, Samples, search_each


def search(
    points: Floats, marks: Floats, sides: Sides, constants: Constants, map_axes: int = 0
) -> Found:
    """Look for dependence in samples that lie end to end, with marks of order 1 at most."""
    batch, catalogue = sides.batch, views.catalogue(points.shape[1])
    pairs = [batch.outer_pair(sides.ordered, k / 8) for k in range(1, 5)]
    octiles = np.column_stack([low for low, _ in pairs] + [high for _, high in pairs[::-1]])
    points = np.ascontiguousarray(points).view()
    points.flags.writeable = False  # As a pattern's are: numba would compile for both kinds.
    samples = Samples(points, marks, batch.counts, _frames(points, batch, map_axes), octiles)
    found = Found.zeros(len(batch.counts), len(catalogue.views))
    search_each(samples, catalogue, float(constants.handicap), float(constants.freedom), found)
    return found


def _frames(points: Floats, batch: Batch, map_axes: int) -> Floats:
    """For each sample and axis: the least and greatest coordinate to be used, and the unit.

    The unit is the span of the middle 90%, so the user's own does not matter. The first `map_axes`
    axes share one. A stray point is moved to within one unit of that span.
    """
    spans = []
    for column in points.T:
        ordered = batch.sort(column)
        spans.append([*batch.outer_pair(ordered, 0), *batch.outer_pair(ordered, 0.05)])
    least, most, low, high = np.transpose(spans, (1, 2, 0))
    units = np.where(high > low, high - low, most - least)
    units[:, :map_axes] = units[:, :map_axes].max(axis=1, keepdims=True, initial=0)
    limits = np.maximum(least, low - units), np.minimum(most, high + units)
    return np.stack([*limits, np.where(units > 0, units, 1)], axis=2)
