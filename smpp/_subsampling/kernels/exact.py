"""Every distinct block of side c in the unit square, with the share of shifts that give it.

A point at x is in the block shifted by s when x − c ≤ s ≤ x. So on each axis the shifts from 0 to
1 − c fall into at most 2N + 1 *cells*, and a point is in the block for a run of them.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._support.checks import Floats, Integers
from ..._support.compiling import REORDER, kernel
from .moments import EMPTY, load, merged, store, with_mark

# Steps as rows of (kind, point or x cell, first row, row after the last); the share of shifts up to
# the end of each x cell; and the share in each row.
Schedule: TypeAlias = tuple[NDArray[np.uint32], Floats, Floats]
CLOSE, ENTER, PUSH, LEAVE = range(4)

# Narrower cells come from rounding, when two points are one block's side apart.
_SLIVER = 1e-13


@kernel()
def _cells(ordered: Floats, c: float) -> tuple[Floats, Integers, Integers]:
    """Each cell's share of the shifts, and each point's first cell and the one after its last."""
    n = len(ordered)
    shares, first, stop = np.empty(2 * n + 1), np.empty(n, np.int64), np.empty(n, np.int64)
    entered = left = made = 0
    edge = 0.0
    for _ in range(2 * n):
        enters = entered < n and ordered[entered] - c <= ordered[left]
        place = min(ordered[entered] - c if enters else ordered[left], 1 - c)
        if place - edge > _SLIVER * (1 - c):
            shares[made], edge = (place - edge) / (1 - c), place
            made += 1
        if enters:
            first[entered] = made
            entered += 1
        else:
            stop[left] = made
            left += 1
    if 1 - c - edge > _SLIVER * (1 - c):
        shares[made] = (1 - c - edge) / (1 - c)
        made += 1
    return shares[:made], first, stop


@kernel()
def schedule(x: Floats, y: Floats, y_order: Integers, c: float) -> Schedule:
    """The steps that slide the block along x, for points in order of x; an empty `y` means 1-D.

    Every row of y cells is a queue made of two stacks. A point ENTERs the back one. When the front
    one is empty, the back one's points are PUSHed onto it, last first, each saving the sums that
    it covers; a point then LEAVEs by restoring them, with no subtraction. CLOSE ends the current
    block of the rows that are about to change.
    """
    n = len(x)
    widths, x_first, x_stop = _cells(x, c)
    heights, low, high = np.ones(1), np.zeros(n, np.int64), np.ones(n, np.int64)
    if len(y):
        heights, first, stop = _cells(y[y_order], c)
        for k in range(n):
            low[y_order[k]], high[y_order[k]] = first[k], stop[k]
    steps = np.empty((5 * n + 1, 4), np.uint32)
    head = middle = tail = made = 0
    while head < n:
        enters = tail < n and x_first[tail] <= x_stop[head]
        point, cell = (tail, x_first[tail]) if enters else (head, x_stop[head])
        if cell == len(widths):
            break
        if cell > 0:
            made = _add(steps, made, CLOSE, cell - 1, low[point], high[point])
        if not enters and head == middle:
            for other in range(tail - 1, head - 1, -1):
                made = _add(steps, made, PUSH, other, low[other], high[other])
            middle = tail
        made = _add(steps, made, ENTER if enters else LEAVE, point, low[point], high[point])
        head, tail = (head, tail + 1) if enters else (head + 1, tail)
    made = _add(steps, made, CLOSE, len(widths) - 1, 0, len(heights))
    return steps[:made], np.cumsum(widths), heights


@kernel(inline="always")
def _add(steps: NDArray[np.uint32], at: int, kind: int, item: int, low: int, high: int) -> int:
    steps[at, 0], steps[at, 1], steps[at, 2], steps[at, 3] = kind, item, low, high
    return at + 1


@kernel()
def rows_touched(steps: NDArray[np.uint32], kind: int) -> int:
    """The total length of the steps of one kind. For CLOSE it bounds the number of blocks."""
    total = 0
    for step in range(len(steps)):
        total += np.int64(steps[step, 3] - steps[step, 2]) * (steps[step, 0] == kind)
    return total


@kernel()
def blocks(plan: Schedule, marks: Floats) -> tuple[Floats, Floats]:
    """Each block's moments and its share of the shifts."""
    steps, places, heights = plan
    front, back = np.zeros((len(heights), 4)), np.zeros((len(heights), 4))
    since, saved = np.zeros(len(heights)), np.empty((rows_touched(steps, PUSH), 4))
    shares = np.empty(rows_touched(steps, CLOSE))
    moments = np.empty((len(shares), 4))
    top = made = 0
    for step in range(len(steps)):
        kind, item, low, high = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
        top -= np.int64(high - low) * (kind == LEAVE)
        for row in range(np.int64(low), np.int64(high)):
            if kind == ENTER:
                store(back, row, with_mark(load(back, row), marks[item]))
            elif kind == PUSH:
                store(saved, top + row - low, load(front, row))
                store(front, row, with_mark(load(front, row), marks[item]))
                store(back, row, EMPTY)
            elif kind == LEAVE:
                store(front, row, load(saved, top + row - low))
            elif places[item] > since[row]:
                store(moments, made, merged(load(front, row), load(back, row)))
                shares[made], since[row] = (places[item] - since[row]) * heights[row], places[item]
                made += 1
        top += np.int64(high - low) * (kind == PUSH)
    return moments[:made], shares[:made]


@kernel(fastmath=REORDER)
def _shares_below(plan: Schedule, gaps: Floats, limits: Floats, t: float) -> tuple[float, float]:
    """The shares of blocks with Σgap ≤ limits[n], and with a self-normalised root ≤ t.

    With D = Σgap and Q = Σgap², the second event is D|D|·(n + t²) ≤ t|t|·Q·n. No variance is
    formed, so plain sums are accurate here, and every loop vectorises.
    """
    steps, places, heights = plan
    rows, depth = len(heights), rows_touched(steps, PUSH)
    sizes, since = np.zeros(rows, np.int64), np.zeros(rows)
    front, back, saved = np.zeros((2, rows)), np.zeros((2, rows)), np.empty((2, depth))
    top, first, second = np.uint64(0), 0.0, 0.0
    for step in range(len(steps)):
        kind, item = steps[step, 0], steps[step, 1]
        low, high = np.uint64(steps[step, 2]), np.uint64(steps[step, 3])
        if kind == CLOSE:
            place = places[item]
            for row in range(low, high):
                share, since[row] = (place - since[row]) * heights[row], place
                d, q, n = front[0, row] + back[0, row], front[1, row] + back[1, row], sizes[row]
                below = d * abs(d) * (n + t * t) <= t * abs(t) * q * n
                first += share if d <= limits[np.uint64(n)] else 0.0
                second += share if below & ((n > 0) | (t >= 0)) else 0.0
        elif kind == ENTER:
            gap = gaps[item]
            for row in range(low, high):
                back[0, row] += gap
                back[1, row] += gap * gap
                sizes[row] += 1
        elif kind == PUSH:
            gap = gaps[item]
            for k in range(high - low):
                saved[0, top + k], saved[1, top + k] = front[0, low + k], front[1, low + k]
                front[0, low + k] += gap
                front[1, low + k] += gap * gap
            back[0, low:high] = 0.0
            back[1, low:high] = 0.0
            top += high - low
        else:
            top -= high - low
            for k in range(high - low):
                front[0, low + k], front[1, low + k] = saved[0, top + k], saved[1, top + k]
                sizes[low + k] -= 1
    return first, second


@kernel()
def levels_at_truth(
    points: Floats, errors: Floats, counts: Integers, ratios: Floats, alpha: float
) -> Floats:
    """L at the whole sample's root, by pattern, method (1 and 2) and block ratio.

    `errors` are the marks less their true mean. A pattern with constant marks gets NaN.
    """
    levels = np.full((len(counts), 2, len(ratios)), np.nan)
    rates = np.arange(counts.max() + 1.0) ** (1 / alpha)
    for pattern, end in enumerate(np.cumsum(counts)):
        n = counts[pattern]
        order = end - n + np.argsort(points[end - n : end, 0])
        x, gaps = points[order, 0], errors[order]
        if n == 0 or gaps.min() == gaps.max():
            continue
        y = points[order, 1] if points.shape[1] == 2 else x[:0]
        y_order = np.argsort(y)
        gaps /= np.abs(gaps).max()
        mean = gaps.mean()
        gaps -= mean
        limits = n * mean / rates[n] * rates[: n + 1]
        limits[0] = mean
        t = n * mean / np.sqrt((gaps * gaps).sum())
        for k, c in enumerate(ratios):
            both = _shares_below(schedule(x, y, y_order, c), gaps, limits, t)
            levels[pattern, 0, k], levels[pattern, 1, k] = both
    return levels
