"""Putting points into cells, in time that is linear in their number."""

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import kernel

_FEW = 2048  # For fewer values NumPy is as quick, and needs no compiling.


def locate(edges: Floats, values: Floats) -> Integers:
    """`searchsorted(edges, values, "right")` for values in [0, 1], through a table of guesses."""
    if len(values) < _FEW:
        return np.searchsorted(edges, values, side="right").astype(np.int32)
    slots = 1 << (8 * len(edges)).bit_length() - 1
    first_slot_above = np.clip(np.ceil(edges * slots), 0, slots + 1).astype(np.intp)
    guesses = np.bincount(first_slot_above, minlength=slots + 2).cumsum(dtype=np.int32)
    cells = np.empty(len(values), np.int32)
    _bisect(edges, guesses, values, cells)
    return cells


@kernel(allocates=False)
def _bisect(edges: Floats, guesses: Integers, values: Floats, cells: Integers) -> None:
    """Fill `cells`. `guesses[k]` edges lie at or below k/slots, for k from 0 to slots + 1."""
    slots = len(guesses) - 2
    for i in range(len(values)):
        slot = int(values[i] * slots)
        low, high = guesses[slot], guesses[slot + 1]
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if edges[middle] <= values[i] else (low, middle)
        cells[i] = low


def counting_sort(cells: Integers, size: int) -> tuple[Integers, Integers]:
    """Sort n points by cell, stably, where cells are numbered from 0 to `size` − 1.

    Returns where each cell's points start, shape (size + 1,), and where each point goes, (n,).
    """
    starts = np.zeros(size + 1, np.int32)
    if len(cells) < _FEW:
        np.bincount(cells, minlength=size).cumsum(out=starts[1:])
        return starts, np.argsort(np.argsort(cells, kind="stable")).astype(np.int32)
    places = np.empty(len(cells), np.int32)
    _deal(cells, starts[1:], places)
    return starts, places


@kernel(allocates=False)
def _deal(cells: Integers, next_place: Integers, places: Integers) -> None:
    """Give each point the next free place of its cell. `next_place` goes from zeros to counts, to
    where each cell starts, and at last to where it ends."""
    for i in range(len(cells)):
        next_place[cells[i]] += 1
    total = 0
    for cell in range(len(next_place)):
        next_place[cell], total = total, total + next_place[cell]
    for i in range(len(cells)):
        places[i] = next_place[cells[i]]
        next_place[cells[i]] += 1
