"""Rows that are copies of others, as after a faulty join of two tables."""

import numpy as np

from ..._core.support.messages import Message
from ..table import Table

_MOST_DIFFERENT = 0.6  # Above one half, so that a table with every row twice is seen.


def suspected(table: Table) -> list[Message]:
    """A warning if most rows repeat both the place and the mark of another, beyond chance."""
    # Irrational weights make one number of a place. Zeros often come in clusters, so are set aside.
    nonzero = table.mark.floats != 0
    places = sum(axis.floats * np.pi**-k for k, axis in enumerate(table.axes, 1))
    places, marks = np.asarray(places)[nonzero], table.mark.floats[nonzero]
    different = np.count_nonzero(np.diff(np.sort(places + marks))) + 1
    if len(marks) < 10 or different > _MOST_DIFFERENT * len(marks):
        return []
    # Coarse places and marks, such as years and counts, would repeat even if paired at random.
    by_chance = len(np.unique(places + np.random.default_rng(0).permutation(marks)))
    if different > _MOST_DIFFERENT * by_chance:
        return []
    text = (
        f"{len(marks) - different:,} of {len(nonzero):,} rows repeat both the place and the mark "
        "of another row. If they are duplicates, they weigh on the mean more than once: remove "
        "them, as with pandas' drop_duplicates()."
    )
    return [Message("duplicate-rows", text)]
