"""Collecting a text file's column, block by block, in little memory."""

import contextlib

import numpy as np
import pyarrow as pa

from .._support.checks import Floats
from . import numbers
from .cells import only
from .table import Column, Places

# Slices of this stand for the text of cells that are numbers already, at no cost.
_NO_TEXT = pa.array([None] * (1 << 16), pa.string())


class Gathered:
    """A column's cells. If `numeric`, those that can mean only one number lose their text.

    The first block's text stays, so that it shows how the column is written.
    """

    def __init__(self, numeric: bool) -> None:
        self._allowed = b"0123456789+-" if numeric else b""
        self._texts: list[pa.Array] = []
        self._values: list[tuple[int, Floats]] = []
        self._count = 0

    def add(self, cells: pa.Array) -> None:
        """Take the next block's cells."""
        start, self._count = self._count, self._count + len(cells)
        if start and self._allowed and only(cells, self._allowed):
            with contextlib.suppress(pa.ArrowInvalid):
                self._values.append((start, np.asarray(cells.cast(pa.float64()))))
                steps = range(0, len(cells), len(_NO_TEXT))
                self._texts += [_NO_TEXT[: len(cells) - k] for k in steps]
                return
            # Failing is slow, and this is likely a column of dates.
            self._allowed = b""
        if not start and self._allowed and numbers.shows_decimal_point(cells):
            self._allowed += b".eE"
        self._texts.append(cells)

    def column(self, name: str, places: Places) -> Column:
        """All the cells. This empties the store."""
        values = np.full(self._count, np.nan) if self._values else None
        while values is not None and self._values:
            start, block = self._values.pop()
            values[start : start + len(block)] = block
        pa.default_memory_pool().release_unused()
        return Column(name, places, pa.chunked_array(self._texts, pa.string()), values)
