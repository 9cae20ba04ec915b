"""The search for the view in which a sample's marks are most dependent.

A *view* is a linear map of the points, and says which of them are near. Its *score* is the design
effect of the marks over 8, 16, 32 and 64 cells, averaged.
"""

import math

import numpy as np

from ..._core.support.checks import Floats, Integers
from ..._core.support.compiling import kernel, plain_or_compiled
from ..cell_tree import DEPTH, halve
from .pooling_kernels import gathered
from .variance_kernels import COUNT, MARK, RANK, clustered, smoothed

# What is found for each sample. The first three come from `gathered`, and the last three are
# design effects of the ranks.
FOUND = MEAN, SQUARES, SKEW, ENTRY, EFFECT, FREEDOM, RANKS, WIDE, FINE = range(9)


@kernel()
def _seen(places: Floats, view: Floats) -> Floats:
    """view @ places, without the view's last rows if they are 0."""
    dim, n = places.shape
    rank = 0
    for row in range(dim):
        for axis in range(dim):
            rank = row + 1 if view[row, axis] else rank
    seen = np.zeros((rank, n))
    for row in range(rank):
        for axis in range(dim):
            weight = view[row, axis]
            for i in range(n):
                seen[row, i] += weight * places[axis, i]
    return seen


@plain_or_compiled
def _score(effects: Floats, row: int) -> float:
    return (effects[row, 3] + effects[row, 4] + effects[row, 5] + effects[row, 6]) / 4


@kernel()
def _scored(
    places: Floats, loads: Floats, view: Floats, labels: Integers, effects: Floats
) -> float:
    """A view's score; its cells go into `labels`, and what `clustered` finds into `effects`."""
    halve(_seen(places, view), loads[COUNT], labels)
    clustered(loads, labels, effects)
    return _score(effects, MARK)


@kernel()
def _turn(
    places: Floats, loads: Floats, line: Floats, score: float, labels: Integers, effects: Floats
) -> None:
    """Nudge a `line` four times, each along the axis where that raises its score most.

    `labels` and `effects` are scratch.
    """
    for step in (0.2, 0.2, 0.1, 0.1):
        best_axis, best_move = 0, 0.0
        for axis in range(len(line)):
            kept = line[0, axis]
            for move in (-step, step):
                line[0, axis] = kept + move
                tried = _scored(places, loads, line, labels, effects)
                if tried > score:
                    score, best_axis, best_move = tried, axis, move
            line[0, axis] = kept
        line[0, best_axis] += best_move


@kernel()
def _search(
    places: Floats,
    loads: Floats,
    views: Floats,
    first_slanted: int,
    entries: Integers,
    handicaps: Floats,
    freedom: float,
    found: Floats,
    scores: Floats,
    noises: Floats,
) -> None:
    """One sample's part of `search_each`."""
    n, size = places.shape[1], 0.0
    labels, crossed = np.zeros((len(views), n), np.int8), np.zeros(n, np.int8)
    effects, shared = np.zeros((len(views), 3, DEPTH + 1)), np.zeros((len(entries), 3, DEPTH + 1))
    for view in range(len(views)):
        scores[view] = _scored(places, loads, views[view], labels[view], effects[view])
        noises[view] = effects[view, COUNT, 5]
    # The slanted lines come last. If one rivals the plain view, its true direction may lie nearby.
    line = 0
    for view in range(first_slanted, len(views)):
        if scores[view] > max(scores[line], 1 + 3 * noises[view]):
            line = view
    if line:
        views = views.copy()
        _turn(places, loads, views[line], scores[line], labels[line], effects[line])
        scores[line] = _scored(places, loads, views[line], labels[line], effects[line])

    # The plain view stays unless another beats both it and chance, by a margin for being chosen.
    best, winner = max(scores[0], 1 + noises[0]), 0
    for entry in range(1, len(entries)):
        first, second = entries[entry, 0], entries[entry, 1]
        score = scores[first]
        if second != first:
            # Two views count twice the pairs that are near in both, as in two-way clustering.
            for i in range(n):
                crossed[i] = 8 * (labels[first, i] >> 3) + (labels[second, i] >> 3)
            clustered(loads, crossed, shared[entry])
            score += scores[second] - shared[entry, MARK, DEPTH]
        score *= math.exp(-handicaps[entry] * max(noises[first], noises[second]))
        if score > best * (1 + 1e-9):
            best, winner = score, entry

    first, second = entries[winner, 0], entries[winner, 1]
    ranks = (effects[first, RANK, 3] + effects[first, RANK, 4]) / 2
    if second != first:
        other = (effects[second, RANK, 3] + effects[second, RANK, 4]) / 2
        ranks = max(ranks, other, ranks + other - shared[winner, RANK, DEPTH])
    for i in range(n):
        size += loads[COUNT, i]
    wanted = freedom + math.log(max(size / max(ranks, 1.0), 2.0))
    effect, left = smoothed(_seen(places, views[first]), loads, labels[first], wanted)
    if second != first:
        other, also = smoothed(_seen(places, views[second]), loads, labels[second], wanted)
        effect = max(effect, other, effect + other - shared[winner, MARK, DEPTH])
        left = min(left, also)
    found[ENTRY], found[EFFECT], found[FREEDOM], found[RANKS] = winner, effect, left, ranks
    widest = first if effects[first, RANK, 2] >= effects[second, RANK, 2] else second
    found[WIDE], found[FINE] = effects[widest, RANK, 2], effects[widest, RANK, 5]
    # One huge mark can hide from the marks' scores a dependence that the ranks show.
    for view in range(len(views)):
        scores[view] = max(scores[view], _score(effects[view], RANK))


@kernel()
def search_each(
    points: Floats,
    marks: Floats,
    counts: Integers,
    frames: Floats,
    rungs: Floats,
    views: Floats,
    first_slanted: int,
    entries: Integers,
    handicaps: Floats,
    freedom: float,
    found: Floats,
    scores: Floats,
    noises: Floats,
) -> None:
    """Fill a row of `found`, `scores` and `noises`, which start at 0, for each sample.

    The samples lie end to end in `points` and `marks`, and each has a row of `counts`, `frames`
    and `rungs`. An entry's score is divided by exp(its handicap × the score's relative noise). The
    winner's variance is left `freedom` + ln(effective size) degrees of freedom.
    """
    stop = 0
    for k in range(len(counts)):
        start, stop = stop, stop + counts[k]
        places, loads = gathered(
            points[start:stop], marks[start:stop], frames[k], rungs[k], found[k]
        )
        _search(
            places,
            loads,
            views,
            first_slanted,
            entries,
            handicaps,
            freedom,
            found[k],
            scores[k],
            noises[k],
        )
