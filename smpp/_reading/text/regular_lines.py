"""The regular lines of a text file, which Arrow's parser splits."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..rows import remarks
from ..table import Mask
from ..values import cell_text
from . import line_splitting
from .column_buffers import Gathered

REMARK_START = rf'[ "\x{{feff}}]*{remarks.REMARK}'


def is_worded(block: bytes) -> bool:
    """Whether a block holds more than plain numbers and dates."""
    return bool(block.translate(None, cell_text.PLAIN + b'\n\t |;"'))


def whole(
    block: bytes, separator: str, width: int, stores: Mapping[int, Gathered]
) -> list[pa.Array] | None:
    """A block's cells, parsed at once, if every line of it is a plain row of values."""
    types = {k: store.type for k, store in stores.items()}
    parsed = sum(kind != pa.string() for kind in types.values())
    marks = {store.mark for store in stores.values()} - {""}
    if not parsed or len(marks) > 1:
        return None
    text = pa.array([block], pa.binary())
    if (
        b'"' in block
        and not cell_text.matches(text, rf"^(?:{line_splitting.well_quoted(separator)}\n)*$")[0]
    ):
        return None
    if parsed < width and is_worded(block):
        suspect = rf"(?im)^{REMARK_START}|{remarks.SUMMARY}"
        if cell_text.matches(text.view(pa.string()), suspect)[0]:
            return None
    try:
        return _parse(pa.py_buffer(block), separator, width, types, "".join(marks) or ".")
    except pa.ArrowInvalid:
        return None


def some(
    lines: pa.Array, irregular: Mask, separator: str, width: int, positions: list[int]
) -> list[pa.Array]:
    """The text of the cells of the other lines. Those of another width join the `irregular`."""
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
    mark: str,
    on_other_width: Callable[[Any], str] | None = None,
) -> list[pa.Array]:
    table = pyarrow.csv.read_csv(
        pa.BufferReader(buffer),
        pyarrow.csv.ReadOptions(
            column_names=list(map(str, range(width))), use_threads=False, block_size=buffer.size + 1
        ),
        pyarrow.csv.ParseOptions(
            delimiter=separator, ignore_empty_lines=False, invalid_row_handler=on_other_width
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False,
            column_types={str(k): kind for k, kind in types.items()},
            include_columns=list(map(str, types)),
            null_values=[],
            decimal_point=mark,
        ),
    )
    return [x.chunk(0) if x.num_chunks == 1 else x.combine_chunks() for x in table.columns]
