"""Sums over a set of marks that depend, to rounding, on those marks alone.

The *moments* of a set are (n, anchor, Σ(x − anchor), Σ(x − anchor)²), where the anchor is one of
its own marks. Sets are only ever merged, never subtracted, so a huge mark outside a block cannot
swamp the marks inside it, and a common offset cancels before anything is squared.

References
----------
Chan, T. F., Golub, G. H. and LeVeque, R. J. (1983). Algorithms for computing the sample variance:
analysis and recommendations. The American Statistician 37, 242–247.
"""

from typing import TypeAlias

import numpy as np

from ...support import Floats
from ...support.compiling import inlined

Moments: TypeAlias = tuple[float, float, float, float]
EMPTY = (0.0, 0.0, 0.0, 0.0)


@inlined
def with_mark(moments: Moments, mark: float, wanted: bool = True) -> Moments:
    """The moments of a set and, if `wanted`, one more mark. A branch would be slower."""
    n, anchor, total, squares = moments
    anchor = anchor if n > 0 else mark
    gap = (mark - anchor) * wanted
    return n + wanted, anchor, total + gap, squares + gap * gap


@inlined
def merged(one: Moments, other: Moments) -> Moments:
    """The moments of the union of two disjoint sets."""
    n, anchor, total, squares = one
    other_n, other_anchor, other_total, other_squares = other
    anchor = anchor if n > 0 else other_anchor
    gap = other_anchor - anchor
    moved = other_total + other_n * gap
    return n + other_n, anchor, total + moved, squares + other_squares + gap * (other_total + moved)


@inlined
def load(table: Floats, row: int) -> Moments:
    """Row `row` of a table of shape (rows, 4)."""
    at = np.uint64(row)  # An unsigned index needs no test for a count from the end.
    return table[at, 0], table[at, 1], table[at, 2], table[at, 3]


@inlined
def store(table: Floats, row: int, moments: Moments) -> None:
    """Overwrite row `row` of a table of shape (rows, 4)."""
    at = np.uint64(row)
    table[at, 0], table[at, 1], table[at, 2], table[at, 3] = moments


def summarise(table: Floats, mean: float, residue: float) -> tuple[Floats, Floats, Floats]:
    """For each row's set: its size, its mean less `mean` + `residue`, and its σ̂.

    The gap is 0 for an empty set. For a set without spread, a gap within rounding counts as 0,
    since one rounding error would otherwise turn a root of 0 into one of ±∞.
    """
    n, anchor, total, squares = table.T
    offset = total / np.maximum(n, 1)
    deviation = np.sqrt(np.maximum(squares / np.maximum(n, 1) - offset * offset, 0))
    gap = (anchor - mean) - residue + offset
    gap[(n == 0) | ((deviation == 0) & (np.abs(gap) <= 2 * np.spacing(abs(mean))))] = 0
    return n, gap, deviation
