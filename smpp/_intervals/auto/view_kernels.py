"""The search for the view in which a sample's marks are most dependent.

A *view* is a linear map of the points, and says which of them are near. Its *score* is the marks'
design effect over 8, 16, 32 and 64 cells, averaged. Two views are combined as in the two-way
clustering of Cameron, Gelbach and Miller (2011). `variance_kernels` explains `sums` and `effects`.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core import Floats, Integers
from ..._core.support.compiling import kernel, plain_or_compiled
from ..cell_tree import DEPTH, halve
from .variance_kernels import COUNT, MARK, NOISE, RANK, clustered, pooled, smoothed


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

    @classmethod
    def zeros(cls, samples: int, views: int) -> "Found":
        for_views, single = np.zeros((2, samples, views)), np.zeros((8, samples))
        return cls(np.zeros(samples, np.int64), *for_views, *single)


@kernel()
def search_each(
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
