"""Sums over a set of marks that depend, to rounding, on those marks alone.

The *moments* of a set are (n, anchor, Σ(x − anchor), Σ(x − anchor)²), where the anchor is one of
its own marks. Sets are only ever merged, never subtracted, so a huge mark outside a block cannot
swamp the marks inside it, and a common offset cancels before anything is squared.
"""

from typing import TypeAlias

import numpy as np

from ..._support.checks import Floats
from ..._support.compiling import step

Moments: TypeAlias = tuple[float, float, float, float]
EMPTY = (0.0, 0.0, 0.0, 0.0)


@step
def with_mark(moments: Moments, mark: float) -> Moments:
    """The moments of a set and one more mark."""
    n, anchor, total, squares = moments
    anchor = anchor if n > 0 else mark
    gap = mark - anchor
    return n + 1, anchor, total + gap, squares + gap * gap


@step
def with_mark_if(wanted: bool, moments: Moments, mark: float) -> Moments:
    """`with_mark` if `wanted`, with no branch for the processor to mispredict."""
    n, anchor, total, squares = moments
    anchor = anchor if n > 0 else mark
    gap = (mark - anchor) * wanted
    return n + wanted, anchor, total + gap, squares + gap * gap


@step
def merged(one: Moments, other: Moments) -> Moments:
    """The moments of the union of two disjoint sets."""
    n, anchor, total, squares = one
    other_n, other_anchor, other_total, other_squares = other
    anchor = anchor if n > 0 else other_anchor
    gap = other_anchor - anchor
    moved = other_total + other_n * gap
    return n + other_n, anchor, total + moved, squares + other_squares + gap * (other_total + moved)


@step
def load(table: Floats, row: int) -> Moments:
    """Row `row` of a table of shape (rows, 4)."""
    at = np.uint64(row)  # An unsigned index needs no test for a count from the end.
    return table[at, 0], table[at, 1], table[at, 2], table[at, 3]


@step
def store(table: Floats, row: int, moments: Moments) -> None:
    """Overwrite row `row` of a table of shape (rows, 4)."""
    at = np.uint64(row)
    table[at, 0], table[at, 1], table[at, 2], table[at, 3] = moments
