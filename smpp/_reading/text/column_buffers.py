"""Collecting a text file's column, block by block, in little time and memory."""

import contextlib

import numpy as np
import pyarrow as pa

from ..._core.support.checks import Floats
from ..table import Column, Places
from ..values import date_columns, numbers
from ..values.cell_text import only

# Slices of this stand for the text of cells that are values already, at no cost.
_NO_TEXT = pa.array([None] * (1 << 16), pa.string())


class Gathered:
    """A column's cells. The first block's stay text, and show how the column is written.

    If they are `typed`, later cells that can mean only one thing are kept as values. `type` and
    `mark` then say how Arrow may parse them itself.
    """

    def __init__(self, typed: bool) -> None:
        self.type, self.mark = pa.string(), ""
        self._typed, self._digits = typed, b""
        self._texts: list[pa.Array] = []
        self._values: list[tuple[int, Floats]] = []
        self._count = 0

    def add(self, cells: pa.Array) -> None:
        """Take the next block's cells, as text or as `type`."""
        start, self._count = self._count, self._count + len(cells)
        if cells.type == pa.string() and self._digits and only(cells, self._digits):
            with contextlib.suppress(pa.ArrowInvalid):
                cells = cells.cast(pa.float64())
        if cells.type == pa.string():
            self._texts.append(cells)
            if self._typed and not start:
                self._learn(cells)
            return
        values = np.asarray(cells) if cells.type == pa.float64() else date_columns.days(cells)
        self._values.append((start, values))
        self._texts += [_NO_TEXT[: len(cells) - k] for k in range(0, len(cells), len(_NO_TEXT))]

    def _learn(self, cells: pa.Array) -> None:
        if not len(cells):
            return
        if mark := numbers.telling_mark(pa.chunked_array([cells])):
            self.type, self.mark = pa.float64(), mark
            self._digits = b"0123456789+-" + b".eE" * (mark == ".")
        elif only(cells, b"0123456789"):
            self._digits = b"0123456789"
        else:
            self.type = date_columns.iso_type(cells) or self.type

    def column(self, name: str, places: Places) -> Column:
        """All the cells. This empties the store."""
        values = np.full(self._count, np.nan) if self._values else None
        while values is not None and self._values:
            start, block = self._values.pop()
            values[start : start + len(block)] = block
        pa.default_memory_pool().release_unused()
        kind = "date" if values is not None and pa.types.is_timestamp(self.type) else "number"
        return Column(name, places, pa.chunked_array(self._texts, pa.string()), values, kind)
