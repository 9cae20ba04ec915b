"""The ways in which points can be near: in every axis, in some, or across a slanted direction."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.geometry.patterns import Provenance
from ..._core.support.checks import Floats, Integers
from ..batches import Batch

MOST_AXES = 8  # With more, the plain view is the only one.
_SURE = 3.5  # Standard errors of a logarithm by which a score must exceed 1 to be reported.
_CLOSE = 2.0  # Those within which two scores count as equal.


class Catalogue(NamedTuple):
    """The views, and the entries that compete: each a view, or two whose variances add."""

    views: Floats  # (views, dim, dim); the first is the identity.
    first_slanted: int  # The views from this one on are slanted lines.
    entries: Integers  # (entries, 2); a single view stands twice.
    costs: Floats  # √(2 ln k): how far chance lifts the best of the k entries that are as plain.


@functools.cache
def catalogue(dim: int) -> Catalogue:
    """Each axis alone, all but each axis, those two together, and lines of small whole slopes."""
    eye = np.eye(dim)
    split = range(0 if dim > MOST_AXES else dim if dim > 2 else dim - 1)
    aligned = [rows for axis in split for rows in (eye[[axis]], np.delete(eye, axis, 0))]
    slopes = itertools.product(range(-2, 3), repeat=dim) if dim <= 4 else []
    slanted = [
        np.array([line]) / math.hypot(*line)
        for line in slopes
        if line > (0,) * dim and math.gcd(*line) == 1 and 2 <= np.count_nonzero(line) <= 6 - dim
    ]
    views = [np.pad(rows, ((0, dim - len(rows)), (0, 0))) for rows in [eye, *aligned, *slanted]]
    kinds = [
        [(0, 0)],
        [(k, k) for k in range(1, 1 + len(aligned))],
        [(k, k + 1) for k in range(1, 1 + len(aligned), 2)],
        [(k, k) for k in range(1 + len(aligned), len(views))],
    ]
    sizes = [len(kind) for kind in kinds]
    costs = np.repeat(np.sqrt(2 * np.log(np.cumsum(sizes))), sizes)
    return Catalogue(
        np.array(views), 1 + len(aligned), np.array([x for kind in kinds for x in kind]), costs
    )


def frames(points: Floats, batch: Batch, tied: int) -> Floats:
    """For each sample and axis: the least and greatest coordinate to be used, and the unit.

    The unit is the span of the middle 90%, so the user's own does not matter; the first `tied`
    axes share one. A stray point is moved to within one unit of that span.
    """
    spans = []
    for column in points.T:
        ordered = batch.sort(column)
        spans.append([*batch.outer_pair(ordered, 0), *batch.outer_pair(ordered, 0.05)])
    least, most, low, high = np.transpose(spans, (1, 2, 0))
    units = np.where(high > low, high - low, most - least)
    units[:, :tied] = units[:, :tied].max(axis=1, keepdims=True, initial=0)
    fences = np.maximum(least, low - units), np.minimum(most, high + units)
    return np.stack([*fences, np.where(units > 0, units, 1)], axis=2)


def finding(
    chosen: Sequence[int], scores: Floats, noises: Floats, axes: list[list[int]], about: Provenance
) -> str | None:
    """Where the marks are dependent, in words, or None if chance could explain every score.

    `chosen` is the winning entry, and `axes` lists the user's columns behind each axis of a view.
    """
    views, (first, second) = catalogue(len(axes)).views, chosen
    logs = np.log(np.maximum(scores, 1e-300))
    sure = [view for view in dict.fromkeys(chosen) if logs[view] > _SURE * noises[view]]
    if not sure:
        return None
    best = max(sure, key=lambda view: logs[view])
    # What one site shares shows in any view of its place, so name the fullest view that will do.
    alike = np.flatnonzero(logs >= logs[best] - _CLOSE * noises[best])
    ranks = views.any(axis=2).sum(axis=1)
    fullest = max(alike, key=lambda view: (ranks[view], view == best))
    if len(sure) == 2 and logs[0] < np.logaddexp(logs[first], logs[second]) - _CLOSE * noises[0]:
        return ", and separately ".join(_near(views[view], axes, about) for view in sure)
    return _near(views[fullest], axes, about)


def _near(view: Floats, axes: list[list[int]], about: Provenance) -> str:
    dim = 1 + max(map(max, axes))
    names = [repr(name) for name in about.coords] or [f"axis {k}" for k in range(dim)]
    dated = about.dated or (False,) * dim
    used = np.abs(view).sum(axis=0) > 0
    seen, ignored = ({k for j in np.flatnonzero(x) for k in axes[j]} for x in (used, ~used))
    kinds = dict.fromkeys("time" if dated[k] else "space" for k in sorted(seen))
    listed = ", ".join(names[k] for k in sorted(seen))
    if seen & ignored or view.any(axis=1).sum() < used.sum():
        return f"along a slanted direction in {listed}"
    where = f"in {' and '.join(kinds)} ({listed})" if any(dated) else f"in {listed}"
    rest = " and ".join(names[k] for k in sorted(ignored))
    return f"among points close {where}" + (f", however far apart in {rest}" if rest else "")
