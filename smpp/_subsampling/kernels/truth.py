"""The estimator (15) at one point, the whole sample's true root, which is all that a study needs.

It follows the schedules of `exact`, but compares each block's root and keeps none.
"""

import numpy as np

from ..._support.checks import Floats, Integers
from ..._support.compiling import REORDER, kernel
from .exact import CLOSE, ENTER, PUSH, Schedule, schedule

_SUM, _SQUARES = range(2)


@kernel()
def levels_at_truth(
    points: Floats, errors: Floats, counts: Integers, ratios: Floats, alpha: float
) -> Floats:
    """L at the whole sample's root, with shape (patterns, 2, ratios), for Methods 1 and 2.

    points : (Σcounts, dim), the patterns end to end in the unit cube, where dim is 1 or 2
    errors : (Σcounts,), the marks less their true mean; constant marks give NaN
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
        root = n * mean / np.sqrt((gaps * gaps).sum())
        for k, c in enumerate(ratios):
            plan = schedule(x, y, y_order, c)
            levels[pattern, 0, k], levels[pattern, 1, k] = _shares_below(plan, gaps, limits, root)
    return levels


@kernel(fastmath=REORDER)
def _shares_below(plan: Schedule, gaps: Floats, limits: Floats, t: float) -> tuple[float, float]:
    """The shares of blocks of n points with Σgap ≤ limits[n], and with a self-normalised root ≤ t.

    With D = Σgap and Q = Σgap², the second event is D|D|·(n + t²) ≤ t|t|·Q·n. No variance is
    formed, so plain sums are accurate here, and with unsigned indices every loop vectorises.
    """
    moves, heights, rows = plan.moves, plan.heights, len(plan.heights)
    sizes, since = np.zeros(rows, np.int64), np.zeros(rows)
    front, back, saved = np.zeros((2, rows)), np.zeros((2, rows)), np.empty((2, plan.pushed))
    top, method_1, method_2 = np.uint64(0), 0.0, 0.0
    for move in range(len(moves)):
        kind, item = moves[move, 0], moves[move, 1]
        low, high = np.uint64(moves[move, 2]), np.uint64(moves[move, 3])
        if kind == CLOSE:
            end = plan.column_ends[item]
            for row in range(low, high):
                share, since[row] = (end - since[row]) * heights[row], end
                n, d = sizes[row], front[_SUM, row] + back[_SUM, row]
                q = front[_SQUARES, row] + back[_SQUARES, row]
                below = d * abs(d) * (n + t * t) <= t * abs(t) * q * n
                method_1 += share if d <= limits[np.uint64(n)] else 0.0
                method_2 += share if below & ((n > 0) | (t >= 0)) else 0.0
        elif kind == ENTER:
            gap = gaps[item]
            for row in range(low, high):
                back[_SUM, row] += gap
                back[_SQUARES, row] += gap * gap
                sizes[row] += 1
        elif kind == PUSH:
            gap = gaps[item]
            for k in range(high - low):
                saved[_SUM, top + k] = front[_SUM, low + k]
                saved[_SQUARES, top + k] = front[_SQUARES, low + k]
                front[_SUM, low + k] += gap
                front[_SQUARES, low + k] += gap * gap
            back[_SUM, low:high] = 0.0
            back[_SQUARES, low:high] = 0.0
            top += high - low
        else:
            top -= high - low
            for k in range(high - low):
                front[_SUM, low + k] = saved[_SUM, top + k]
                front[_SQUARES, low + k] = saved[_SQUARES, top + k]
                sizes[low + k] -= 1
    return method_1, method_2
