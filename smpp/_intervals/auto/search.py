"""The search for dependence: the views that it tries, and what it finds, in words.

Points can be near in every axis, in some, or across a slanted direction. Each way is a *view*: a
linear map that is applied to the points before distances are taken.
"""

import functools
import itertools
import math

import numpy as np

from ..._core import Floats, Provenance
from ..batches import Batch
from ..tails import Sides
from .constants import Constants
from .view_kernels import Catalogue, Found, Samples, search_each

MOST_AXES = 8  # With more, the plain view, which is the identity, is the only one.
_SURE = 3.5  # A score is reported if its logarithm exceeds this many standard errors.
_CLOSE = 2.0  # Two scores count as equal if their logarithms are within this many.


def search(
    points: Floats, marks: Floats, sides: Sides, constants: Constants, map_axes: int = 0
) -> Found:
    """Look for dependence in samples that lie end to end, with marks of order 1 at most."""
    batch, tried = sides.batch, catalogue(points.shape[1])
    pairs = [batch.outer_pair(sides.ordered, k / 8) for k in range(1, 5)]
    octiles = np.column_stack([low for low, _ in pairs] + [high for _, high in pairs[::-1]])
    points = np.ascontiguousarray(points).view()
    points.flags.writeable = False  # As a pattern's are: numba would compile for both kinds.
    samples = Samples(points, marks, batch.counts, _frames(points, batch, map_axes), octiles)
    found = Found.zeros(len(batch.counts), len(tried.views))
    search_each(samples, tried, float(constants.handicap), float(constants.freedom), found)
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


@functools.cache
def catalogue(dim: int) -> Catalogue:
    """Each axis alone, all but each axis, those two together, and lines of small whole slopes."""
    eye, aligned, slanted = np.eye(dim), [], []
    if dim <= MOST_AXES:
        # In the plane, all but one axis is the other axis, so one pair of views is enough.
        for axis in range(dim if dim > 2 else dim - 1):
            aligned += [eye[[axis]], np.delete(eye, axis, 0)]
    if dim <= 4:
        for line in itertools.product(range(-2, 3), repeat=dim):
            is_new = line > (0,) * dim and math.gcd(*line) == 1  # No multiple of another line.
            if is_new and 2 <= np.count_nonzero(line) <= 6 - dim:
                slanted.append(np.array([line]) / math.hypot(*line))
    views = [np.pad(rows, ((0, dim - len(rows)), (0, 0))) for rows in [eye, *aligned, *slanted]]
    first_slanted = 1 + len(aligned)
    simplest_first = [
        [(0, 0)],
        [(k, k) for k in range(1, first_slanted)],
        [(k, k + 1) for k in range(1, first_slanted, 2)],
        [(k, k) for k in range(first_slanted, len(views))],
    ]
    # The largest of k standard normal scores is about √(2 ln k). So a candidate must win by that
    # much, where k counts the candidates that are at least as simple.
    sizes = [len(kind) for kind in simplest_first]
    penalties = np.repeat(np.sqrt(2 * np.log(np.cumsum(sizes))), sizes)
    candidates = np.array(list(itertools.chain(*simplest_first)))
    return Catalogue(np.array(views), first_slanted, candidates, penalties)


def in_words(found: Found, k: int, axes: list[list[int]], about: Provenance) -> str | None:
    """Where the marks of sample k are dependent, or None if chance could explain every score.

    `axes` lists the user's columns behind each axis of a view.
    """
    views, _, candidates, _ = catalogue(len(axes))
    first, second = candidates[found.winner[k]]
    logs, noises = np.log(np.maximum(found.scores[k], 1e-300)), found.noises[k]
    sure = [view for view in sorted({first, second}) if logs[view] > _SURE * noises[view]]
    if not sure:
        return None
    if len(sure) == 2 and logs[0] < np.logaddexp(logs[first], logs[second]) - _CLOSE * noises[0]:
        return ", and separately ".join(_near(views[view], axes, about) for view in sure)
    # A shock that one site shares shows in each of its coordinates alone, too. So among the views
    # that score about as well as the best, name the one with the most dimensions.
    best = max(sure, key=lambda view: logs[view])
    alike = np.flatnonzero(logs >= logs[best] - _CLOSE * noises[best])
    dimensions = views.any(axis=2).sum(axis=1)
    return _near(views[max(alike, key=lambda view: (dimensions[view], view == best))], axes, about)


def _near(view: Floats, axes: list[list[int]], about: Provenance) -> str:
    dim = 1 + max(map(max, axes))
    names = [repr(name) for name in about.coords] or [f"axis {k}" for k in range(dim)]
    dated = about.dated or (False,) * dim
    used = view.any(axis=0)
    seen = {k for axis in np.flatnonzero(used) for k in axes[axis]}
    ignored = {k for axis in np.flatnonzero(~used) for k in axes[axis]}
    listed = ", ".join(names[k] for k in sorted(seen))
    if seen & ignored or view.any(axis=1).sum() < used.sum():
        return f"along a slanted direction in {listed}"
    kinds = dict.fromkeys("time" if dated[k] else "space" for k in sorted(seen))
    where = f"in {' and '.join(kinds)} ({listed})" if any(dated) else f"in {listed}"
    rest = " and ".join(names[k] for k in sorted(ignored))
    return f"among points close {where}" + (f", however far apart in {rest}" if rest else "")
