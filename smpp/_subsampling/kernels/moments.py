"""Sums over a set of marks that depend, to rounding, on those marks alone.

The *moments* of a set are (n, anchor, Σ(x − anchor), Σ(x − anchor)²), where the anchor is one of
its own marks. Sets are only ever merged, never subtracted, so a huge mark outside a block cannot
swamp the marks inside it, and a common offset cancels before anything is squared.
"""

from typing import TypeAlias

from ..._support.checks import Floats
from ..._support.compiling import kernel

Moments: TypeAlias = tuple[float, float, float, float]
EMPTY = (0.0, 0.0, 0.0, 0.0)


@kernel(inline="always")
def with_mark(moments: Moments, mark: float) -> Moments:
    """The moments of a set and one more mark."""
    n, anchor, total, squares = moments
    anchor = anchor if n > 0 else mark
    gap = mark - anchor
    return n + 1, anchor, total + gap, squares + gap * gap


@kernel(inline="always")
def merged(one: Moments, other: Moments) -> Moments:
    """The moments of the union of two disjoint sets."""
    anchor = one[1] if one[0] > 0 else other[1]
    gap = other[1] - anchor
    moved = other[2] + other[0] * gap
    return one[0] + other[0], anchor, one[2] + moved, one[3] + other[3] + gap * (other[2] + moved)


@kernel(inline="always")
def load(table: Floats, row: int) -> Moments:
    """Row `row` of a table of shape (rows, 4)."""
    return table[row, 0], table[row, 1], table[row, 2], table[row, 3]


@kernel(inline="always")
def store(table: Floats, row: int, moments: Moments) -> None:
    """Overwrite row `row` of a table of shape (rows, 4)."""
    table[row, 0], table[row, 1], table[row, 2], table[row, 3] = moments


@kernel(inline="always")
def with_mark_if(wanted: bool, moments: Moments, mark: float) -> Moments:
    """`with_mark` if `wanted`, with no branch for the processor to mispredict."""
    n, anchor, total, squares = moments
    anchor = anchor if n > 0 else mark
    gap = (mark - anchor) * wanted
    return n + wanted, anchor, total + gap, squares + gap * gap
