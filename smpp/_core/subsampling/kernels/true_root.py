"""L, the estimator (15), at one point: the whole sample's root about the true mean.

That is all that a study needs to tell whether an interval covers. The kernel follows the schedules
of `exact`, but compares each block's root with the true one, and keeps none.
"""

import numpy as np

from ...support import Floats, Integers
from ...support.compiling import REORDER, kernel
from .exact import CLOSE, ENTER, PUSH, Schedule, schedule


def levels_at_truth(
    points: Floats, errors: Floats, counts: Integers, ratios: Floats, alpha: float
) -> Floats:
    """L at the whole sample's root, with shape (patterns, 2, ratios), for Methods 1 and 2.

    points : (Σcounts, dim), the patterns end to end in the unit cube, where dim is 1 or 2
    errors : (Σcounts,), the marks less their true mean, which vary within each pattern
    """
    starts = np.cumsum(counts) - counts
    # In units of a pattern's largest error, no square overflows.
    errors = errors / np.repeat(np.maximum.reduceat(np.abs(errors), starts), counts)
    totals = np.add.reduceat(errors, starts)
    gaps = errors - np.repeat(totals / counts, counts)
    roots = totals / np.sqrt(np.add.reduceat(gaps * gaps, starts))  # Method 2's.
    # Method 1's root is Σgap / m^(1/α) for a block of m points, and is 0 for an empty block.
    rates = np.maximum(np.arange(counts.max() + 1.0), 1) ** (1 / alpha)
    limits = np.outer(totals / rates[counts], rates)

    # With a padded row for each pattern, NumPy sorts them all in one call.
    filled = np.arange(counts.max()) < counts[:, None]
    padded = np.full((points.shape[1] + 1, *filled.shape), np.inf)
    for table, values in zip(padded, [*points.T, gaps], strict=True):
        table[filled] = values
    order = np.argsort(padded[0]) + filled.shape[1] * np.arange(len(counts))[:, None]
    x, gaps = padded[0].take(order), padded[-1].take(order)
    y = padded[1].take(order) if points.shape[1] == 2 else np.empty((len(counts), 0))
    return _levels(x, y, np.argsort(y), gaps, limits, roots, counts, ratios)


@kernel()
def _levels(
    x: Floats,
    y: Floats,
    y_order: Integers,
    gaps: Floats,
    limits: Floats,
    roots: Floats,
    counts: Integers,
    ratios: Floats,
) -> Floats:
    """Follow each pattern's schedule at each ratio. Row i of the other arrays is pattern i's."""
    levels = np.empty((len(counts), 2, len(ratios)))
    for i, n in enumerate(counts):
        for k, c in enumerate(ratios):
            plan = schedule(x[i, :n], y[i, :n], y_order[i, :n], c)
            levels[i, 0, k], levels[i, 1, k] = _shares_below(plan, gaps[i], limits[i], roots[i])
    return levels


@kernel(fastmath=REORDER)
def _shares_below(plan: Schedule, gaps: Floats, limits: Floats, t: float) -> tuple[float, float]:
    """The shares of the blocks whose roots are at most the true one, for Methods 1 and 2.

    Take a block of n points, with D = Σgap and Q = Σgap². For Method 1 the event is D ≤ limits[n].
    For Method 2, whose true root is t, it is D|D|·(n + t²) ≤ t|t|·Q·n. No variance is formed, so
    plain sums are accurate. As in `exact`, each row has a front and a back stack, here of D and Q.
    The indices are unsigned, which lets every loop vectorise.
    """
    moves, heights, rows = plan.moves, plan.heights, len(plan.heights)
    sizes, since = np.zeros(rows, np.int64), np.zeros(rows)
    front_d, front_q = np.zeros(rows), np.zeros(rows)
    back_d, back_q = np.zeros(rows), np.zeros(rows)
    saved_d, saved_q = np.empty(plan.pushed), np.empty(plan.pushed)
    top = np.uint64(0)
    method_1 = method_2 = 0.0
    for move in range(len(moves)):
        kind, item = moves[move, 0], moves[move, 1]
        low, high = np.uint64(moves[move, 2]), np.uint64(moves[move, 3])
        if kind == CLOSE:
            end = plan.column_ends[item]
            for row in range(low, high):
                share = (end - since[row]) * heights[row]
                since[row] = end
                n, d, q = sizes[row], front_d[row] + back_d[row], front_q[row] + back_q[row]
                below = d * abs(d) * (n + t * t) <= t * abs(t) * q * n
                method_1 += share if d <= limits[np.uint64(n)] else 0.0
                method_2 += share if below & ((n > 0) | (t >= 0)) else 0.0
        elif kind == ENTER:
            gap = gaps[item]
            for row in range(low, high):
                back_d[row] += gap
                back_q[row] += gap * gap
                sizes[row] += 1
        elif kind == PUSH:
            gap = gaps[item]
            for k in range(high - low):
                saved_d[top + k], saved_q[top + k] = front_d[low + k], front_q[low + k]
                front_d[low + k] += gap
                front_q[low + k] += gap * gap
                back_d[low + k] = back_q[low + k] = 0.0
            top += high - low
        else:
            top -= high - low
            for k in range(high - low):
                front_d[low + k], front_q[low + k] = saved_d[top + k], saved_q[top + k]
                sizes[low + k] -= 1
    return method_1, method_2
