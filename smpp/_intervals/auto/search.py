"""The search for the view in which a sample's marks are most dependent.

Points can be near in every axis, in some, or across a slanted direction. Each way is a *view*: a
linear map that is applied to the points before distances are taken. Its *score* is the marks'
design effect over 8, 16, 32 and 64 cells, averaged. Two views are combined as in the two-way
clustering of Cameron, Gelbach and Miller (2011). `variance_kernels` explains `sums` and `effects`.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from ..._core import Floats, Integers, Provenance
from ..._core.support.compiling import kernel, plain_or_compiled
from ..cell_tree import DEPTH, halve
from ..tails import Batch, Sides
from .constants import Constants
from .variance_kernels import COUNT, MARK, NOISE, RANK, clustered, pooled, smoothed

MOST_AXES = 8  # With more, the plain view, which is the identity, is the only one.
_SURE = 3.5  # A score is reported if its logarithm exceeds this many standard errors.
_CLOSE = 2.0  # Two scores count as equal if their logarithms are within this many.


class Samples(NamedTuple):
    """Samples that lie end to end in `points` and `marks`, with a row each in the other arrays."""

    points: Floats
    marks: Floats
    counts: Integers
    frames: Floats  # For each axis: the least and greatest coordinate to be used, and the unit.
    octiles: Floats  # Of the marks, with both of the middle values.


class Catalogue(NamedTuple):
    """The views, and the candidates: each is a view, or two views whose variances add."""

    views: Floats  # (views, dim, dim); the first is the identity, called the plain view.
    first_slanted: int  # The views from this one on are slanted lines.
    candidates: Integers  # (candidates, 2); a single view stands twice.
    penalties: Floats  # The standard errors by which each must win, before the handicap.


class Found(NamedTuple):
    """What the search finds, with a row for each sample. Design effects are the winner's."""

    winner: Integers  # Its place among the candidates.
    scores: Floats  # Each view's, from the marks or the ranks, whichever is larger.
    noises: Floats  # The relative standard error of each view's score.
    mean: Floats
    squares: Floats  # The marks' sum of squares about their mean.
    skew: Floats  # Their skewness over √size.
    marks_effect: Floats  # By Conley's variance.
    freedom: Floats  # The degrees of freedom of that variance.
    ranks_effect: Floats  # Over 8 and 16 cells, averaged.
    coarse_effect: Floats  # Of the ranks, over 4 cells.
    fine_effect: Floats  # Of the ranks, over 32 cells.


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
    n = len(batch.counts)
    found = Found(np.zeros(n, np.int64), *np.zeros((2, n, len(tried.views))), *np.zeros((8, n)))
    _search_each(samples, tried, float(constants.handicap), float(constants.freedom), found)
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


@kernel()
def _search_each(
    samples: Samples, catalogue: Catalogue, handicap: float, freedom: float, found: Found
) -> None:
    """Fill `found`, whose variances get `freedom` + ln(effective size) degrees of freedom."""
    n_views, stop = len(catalogue.views), 0
    for k, size in enumerate(samples.counts):
        start, stop = stop, stop + size
        points, marks = samples.points[start:stop], samples.marks[start:stop]
        places, sums, moments = pooled(points, marks, samples.frames[k], samples.octiles[k])
        found.mean[k], found.squares[k], found.skew[k] = moments

        views, scores, noises = catalogue.views.copy(), found.scores[k], found.noises[k]
        labels = np.zeros((n_views, places.shape[1]), np.int8)
        effects = np.zeros((n_views, 3, DEPTH + 1))
        for view in range(n_views):
            scores[view] = _scored(places, sums, views[view], labels[view], effects[view])
            noises[view] = effects[view, NOISE, 5]
        # If a slanted line beats the plain view and chance, a direction near it may do better.
        line = 0
        for view in range(catalogue.first_slanted, n_views):
            if scores[view] > max(scores[line], 1 + 3 * noises[view]):
                line = view
        if line:
            _turn(places, sums, views[line], scores[line], labels[line], effects[line])
            scores[line] = _scored(places, sums, views[line], labels[line], effects[line])

        winner, shared = _winner(sums, labels, scores, noises, catalogue, handicap)
        first, second = catalogue.candidates[winner, 0], catalogue.candidates[winner, 1]
        ranks = (effects[first, RANK, 3] + effects[first, RANK, 4]) / 2
        if second != first:
            other = (effects[second, RANK, 3] + effects[second, RANK, 4]) / 2
            ranks = max(ranks, other, ranks + other - shared[RANK, DEPTH])
        wanted = freedom + math.log(max(size / max(ranks, 1.0), 2.0))
        effect, left = smoothed(_viewed(places, views[first]), sums, labels[first], wanted)
        if second != first:
            other, also = smoothed(_viewed(places, views[second]), sums, labels[second], wanted)
            effect, left = max(effect, other, effect + other - shared[MARK, DEPTH]), min(left, also)
        found.winner[k], found.ranks_effect[k] = winner, ranks
        found.marks_effect[k], found.freedom[k] = effect, left
        widest = first if effects[first, RANK, 2] >= effects[second, RANK, 2] else second
        found.coarse_effect[k] = effects[widest, RANK, 2]
        found.fine_effect[k] = effects[widest, RANK, 5]
        # One huge mark can hide from the marks' scores a dependence that the ranks show.
        for view in range(n_views):
            scores[view] = max(scores[view], _score(effects[view], RANK))


@kernel()
def _winner(
    sums: Floats,
    labels: Integers,
    scores: Floats,
    noises: Floats,
    catalogue: Catalogue,
    handicap: float,
) -> tuple[int, Floats]:
    """The best candidate, and the `effects` of the cells in which its two views cross."""
    crossed = np.zeros(labels.shape[1], np.int8)
    shared = np.zeros((len(catalogue.candidates), 3, DEPTH + 1))
    # The plain view stays unless another beats both it and chance, after a penalty for the search.
    best, winner = max(scores[0], 1 + noises[0]), 0
    for k in range(1, len(catalogue.candidates)):
        first, second = catalogue.candidates[k, 0], catalogue.candidates[k, 1]
        score = scores[first]
        if second != first:
            # The sum of two views counts twice the pairs that are near in both. Those pairs share
            # one of the 8 × 8 cells that the first three cuts of each view make.
            for i in range(len(crossed)):
                crossed[i] = 8 * (labels[first, i] >> 3) + (labels[second, i] >> 3)
            clustered(sums, crossed, shared[k])
            score += scores[second] - shared[k, MARK, DEPTH]
        score *= math.exp(-handicap * catalogue.penalties[k] * max(noises[first], noises[second]))
        if score > best * (1 + 1e-9):
            best, winner = score, k
    return winner, shared[winner]


@kernel()
def _viewed(places: Floats, view: Floats) -> Floats:
    """view @ places, without the view's last rows if they are 0."""
    dim, n = places.shape
    rank = 0
    for row in range(dim):
        for axis in range(dim):
            rank = row + 1 if view[row, axis] else rank
    viewed = np.zeros((rank, n))
    for row in range(rank):
        for axis in range(dim):
            weight = view[row, axis]
            for i in range(n):
                viewed[row, i] += weight * places[axis, i]
    return viewed


@plain_or_compiled
def _score(effects: Floats, row: int) -> float:
    return (effects[row, 3] + effects[row, 4] + effects[row, 5] + effects[row, 6]) / 4


@kernel()
def _scored(places: Floats, sums: Floats, view: Floats, labels: Integers, effects: Floats) -> float:
    """A view's score. Its cells go into `labels`, and what `clustered` finds into `effects`."""
    halve(_viewed(places, view), sums[COUNT], labels)
    clustered(sums, labels, effects)
    return _score(effects, MARK)


@kernel()
def _turn(
    places: Floats, sums: Floats, line: Floats, score: float, labels: Integers, effects: Floats
) -> None:
    """Nudge a `line` four times to raise its `score`. `labels` and `effects` are overwritten."""
    for step in (0.2, 0.2, 0.1, 0.1):
        best_axis, best_move = 0, 0.0
        for axis in range(len(line)):
            kept = line[0, axis]
            for move in (-step, step):
                line[0, axis] = kept + move
                tried = _scored(places, sums, line, labels, effects)
                if tried > score:
                    score, best_axis, best_move = tried, axis, move
            line[0, axis] = kept
        line[0, best_axis] += best_move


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
