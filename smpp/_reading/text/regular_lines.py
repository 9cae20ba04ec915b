"""The regular lines of a text file, which Arrow's parser splits, and the columns that they fill."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ..._core import Mask
from ..rows import totals
from ..table import Column, Places, Request
from ..values import cell_text, date_columns, numbers
from ..values.cell_text import NUMBER
from . import line_splitting

# Slices of this stand for the text of cells that are values already, at no cost.
_NO_TEXT = pa.array([None] * (1 << 16), pa.string())


class ColumnBuffer:
    """A column's cells, collected block by block.

    The first block's cells stay text, and show how the column is written. Unless text is wanted,
    later cells that can mean only one thing are kept as values, which saves time and memory. `type`
    and `decimal` then say how Arrow may parse them.
    """

    def __init__(self, request: Request, is_label: bool) -> None:
        self.type, self.decimal = pa.string(), ""
        # A word, or a code such as -999.9, must be gone before the cells show how they are written.
        codes = [code for listed in request.missing_codes.values() for code in listed]
        as_text = any(not NUMBER.fullmatch(x) or ("." in x and not request.decimal) for x in codes)
        self._parse_early = not (is_label or as_text)
        self._stated_decimal = request.decimal
        self._texts: list[pa.Array] = []
        self._values: list[tuple[int, np.ndarray]] = []  # Each with the index of its first row.
        self._count = 0

    def add(self, cells: pa.Array) -> None:
        """Take the next block's cells, as text or as `type`."""
        start, self._count = self._count, self._count + len(cells)
        if cells.type == pa.string():
            self._texts.append(cells)
            if self._parse_early and start == 0 and len(cells):
                self._learn(cells)
            return
        values = np.asarray(cells) if cells.type == pa.float64() else date_columns.days(cells)
        self._values.append((start, values))
        self._texts += [_NO_TEXT[: len(cells) - k] for k in range(0, len(cells), len(_NO_TEXT))]

    def _learn(self, cells: pa.Array) -> None:
        decimal = numbers.telling_mark(pa.chunked_array([cells]))
        if decimal and self._stated_decimal in (None, decimal):
            self.type, self.decimal = pa.float64(), decimal
        elif not cell_text.only(cells, b"0123456789"):
            self.type = date_columns.iso_type(cells) or self.type

    def column(self, name: str, places: Places) -> Column:
        """All the cells. This empties the buffer."""
        values = np.full(self._count, np.nan) if self._values else None
        while values is not None and self._values:
            start, block = self._values.pop()
            values[start : start + len(block)] = block
        pa.default_memory_pool().release_unused()
        kind = "date" if values is not None and pa.types.is_timestamp(self.type) else "number"
        return Column(name, places, pa.chunked_array(self._texts, pa.string()), values, kind)


def parse_block(
    block: bytes, separator: str, width: int, buffers: Mapping[int, ColumnBuffer], suspect: str
) -> list[pa.Array] | None:
    """The wanted cells of a block, parsed at once; None unless every line is a row of values."""
    types = {k: buffer.type for k, buffer in buffers.items()}
    parsed = sum(kind != pa.string() for kind in types.values())
    decimals = {buffer.decimal for buffer in buffers.values()} - {""}
    if not parsed or len(decimals) > 1:
        return None
    text = pa.array([block], pa.binary())
    well_quoted = rf"^(?:{line_splitting.well_quoted(separator)}\n)*$"
    if b'"' in block and not cell_text.matches(text, well_quoted)[0]:
        return None
    # A `suspect` line or a total would pass unseen, if its words were in a column left as text.
    words = rf"(?im)^(?:{suspect})|{totals.SUMMARY}"
    worded = parsed < width and block.translate(None, cell_text.PLAIN + b'\n\t |;"')
    if worded and cell_text.matches(text.view(pa.string()), words)[0]:
        return None
    try:
        columns = _parse(pa.py_buffer(block), separator, width, types, "".join(decimals) or ".")
    except pa.ArrowInvalid:
        return None
    # Arrow also takes words such as "-nan" and "inf" for numbers.
    doubted = [x for x in columns if x.type == pa.float64() and (b"n" in block or b"N" in block)]
    return columns if all(np.isfinite(x).all() for x in doubted) else None


def split_lines(
    lines: pa.Array, irregular: Mask, separator: str, width: int, positions: list[int]
) -> list[pa.Array]:
    """The text at `positions` in the regular lines. A line of another width is marked irregular."""
    indices = np.flatnonzero(~irregular)
    if not indices.size:
        return [pa.array([], pa.string()) for _ in positions]

    def set_aside(row: Any) -> str:
        irregular[indices[row.number - 1]] = True
        return "skip"

    chosen = lines.filter(~irregular) if irregular.any() else lines
    text = pc.binary_join(pa.ListArray.from_arrays([0, len(chosen)], chosen), "\n")[0]
    types = dict.fromkeys(positions, pa.string())
    return _parse(text.as_buffer(), separator, width, types, ".", set_aside)


def _parse(
    buffer: pa.Buffer,
    separator: str,
    width: int,
    types: Mapping[int, pa.DataType],
    decimal: str,
    on_odd: Callable[[Any], str] | None = None,
) -> list[pa.Array]:
    """Arrow's reading of the columns in `types`. `on_odd` is told of a line of another width."""
    names = [str(k) for k in range(width)]
    table = csv.read_csv(
        pa.BufferReader(buffer),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=buffer.size + 1),
        csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, invalid_row_handler=on_odd),
        csv.ConvertOptions(
            check_utf8=False,
            column_types={str(k): kind for k, kind in types.items()},
            include_columns=list(map(str, types)),
            null_values=[],
            decimal_point=decimal,
        ),
    )
    return [x.chunk(0) if x.num_chunks == 1 else x.combine_chunks() for x in table.columns]
