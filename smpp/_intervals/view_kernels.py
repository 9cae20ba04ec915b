"""The search for the view in which a sample's marks are most dependent.

A *view* is a linear map of the points, and says which of them are near. Its *score* is the design
effect of the marks over 8, 16, 32 and 64 cells, averaged.
"""

import math

import numpy as np

from .._support.checks import Floats, Integers
from .._support.compiling import kernel
from .tree import DEPTH, halve
from .variance_kernels import COUNT, MARK, RANK, clustered, smoothed

# What is found for each sample. The last three are design effects of the ranks.
FOUND = MEAN, SQUARES, SKEW, ENTRY, EFFECT, FREEDOM, RANKS, WIDE, FINE = range(9)
POOLED_FROM = 2**15


@kernel()
def gathered(
    points: Floats, marks: Floats, frame: Floats, rungs: Floats, found: Floats
) -> tuple[Floats, Floats]:
    """A sample's places in its `frame`, of shape (dim, n), and their loads, of shape (3, n).

    Marks are ranked among the sorted `rungs`, whose middle two give the median. The points of a
    large sample are pooled on a fine grid. MEAN, SQUARES and SKEW of `found` are filled in.
    """
    n, dim = points.shape
    side = 0 if n <= POOLED_FROM or dim > 4 else 32 if dim > 2 else 256
    slots, filled = np.zeros(side**dim, np.int32), 0
    pooled, place = np.zeros((min(n, side**dim) if side else n, dim + 3)), np.zeros(dim)
    median = (rungs[len(rungs) // 2 - 1] + rungs[len(rungs) // 2]) / 2
    zooms = np.zeros(dim)
    for axis in range(dim):
        # The irrational margin keeps the points of a regular grid off the cells' edges.
        zooms[axis] = side / ((frame[axis, 1] - frame[axis, 0]) / frame[axis, 2] + math.pi / 1000)
    total = squares = cubes = rank_total = rank_squares = 0.0
    for i in range(n):
        cell = 0
        for axis in range(dim):
            low, high, unit = frame[axis, 0], frame[axis, 1], frame[axis, 2]
            place[axis] = (min(max(points[i, axis], low), high) - low) / unit
            cell = side * cell + int(place[axis] * zooms[axis])
        if not side or not slots[cell]:
            filled += 1
        if side and not slots[cell]:
            slots[cell] = filled
        slot, gap, rank = (slots[cell] if side else filled) - 1, marks[i] - median, 0
        for k in range(len(rungs)):
            rank += (marks[i] > rungs[k]) - (marks[i] < rungs[k])
        for axis in range(dim):
            pooled[slot, 3 + axis] += place[axis]
        pooled[slot, COUNT] += 1
        pooled[slot, MARK] += gap
        pooled[slot, RANK] += rank
        total, squares, cubes = total + gap, squares + gap * gap, cubes + gap * gap * gap
        rank_total, rank_squares = rank_total + rank, rank_squares + rank * rank

    offset, rank_mean = total / n, rank_total / n
    found[MEAN], found[SQUARES] = median + offset, squares - total * offset
    found[SKEW] = (cubes - 3 * offset * squares + 2 * offset**2 * total) / found[SQUARES] ** 1.5
    norm, rank_norm = math.sqrt(found[SQUARES]), math.sqrt(rank_squares - rank_total * rank_mean)
    places, loads = np.zeros((dim, filled)), np.zeros((3, filled))
    for slot in range(filled):
        count = loads[COUNT, slot] = pooled[slot, COUNT]
        loads[MARK, slot] = (pooled[slot, MARK] - count * offset) / norm
        loads[RANK, slot] = (pooled[slot, RANK] - count * rank_mean) / rank_norm
        for axis in range(dim):
            places[axis, slot] = pooled[slot, 3 + axis] / count
    return places, loads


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


@kernel()
def _search(
    places: Floats,
    loads: Floats,
    views: Floats,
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
    rank_scores = np.zeros(len(views))
    for view in range(len(views)):
        halve(_seen(places, views[view]), loads[COUNT], labels[view])
        clustered(loads, labels[view], effects[view])
        noises[view] = effects[view, COUNT, 5]
        for cuts in range(3, DEPTH + 1):
            scores[view] += effects[view, MARK, cuts] / (DEPTH - 2)
            rank_scores[view] += effects[view, RANK, cuts] / (DEPTH - 2)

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
        scores[view] = max(scores[view], rank_scores[view])


@kernel()
def search_each(
    points: Floats,
    marks: Floats,
    counts: Integers,
    frames: Floats,
    rungs: Floats,
    views: Floats,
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
        _search(places, loads, views, entries, handicaps, freedom, found[k], scores[k], noises[k])
