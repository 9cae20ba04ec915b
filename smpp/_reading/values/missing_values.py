"""Missing values, and the numbers that stand for them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.checks import Floats
from ..._core.support.messages import Message
from ..table import Column, Mask, Table, plain
from .cell_text import number

_NINES = [float("9" * k + end) for k in range(2, 11) for end in ("", ".9", ".99", ".999", ".9999")]
_POSITIVE = [*_NINES, 8888, 9998, 32767, 65535, 2**31 - 1, 2**32 - 1, 1e10, 1e20, 1e21]
_NEGATIVE = [-9, -9.9, -9.99, -9.999, -888, -998, -999.25, -7777, -32768, -(2**31)]
_CODES = np.array([*_POSITIVE, *_NEGATIVE, *(-code for code in _POSITIVE)], float)
# A file may have stored them in single precision.
_USUAL_CODES = pa.array(np.concatenate([_CODES, _CODES.astype(np.float32)]))
_LARGE = 900  # A smaller value, like 99, may well be frequent without being a code.
_HUGE = 1e29  # Any larger value is taken for a code, such as 1e31 or 3.4e38.


def blanked(column: Column, codes: Sequence[float | str]) -> Column:
    """A column of numbers with NaN for the `codes`."""
    values = column.floats
    for code in map(number, codes):
        if code is None:
            continue
        # The file may hold the code in single precision, or a huge one to a few digits.
        with np.errstate(over="ignore"):
            single = float(np.float32(code)) if code % 1 or abs(code) > 1e15 else code
        near = np.isclose(values, code, rtol=1e-5 if abs(code) > _HUGE else 0, atol=0)
        values = np.where(near | (values == single), np.nan, values)
    return replace(column, values=values)


def omit_missing(table: Table, typed: int, missing: str) -> None:
    """Refuse or leave out the rows that lack a value in one of the first `typed` columns."""
    columns = table.columns[:typed]
    gaps = np.logical_or.reduce([np.isnan(column.floats) for column in columns])
    if gaps.any():
        row = int(gaps.argmax())
        name = next(column.name for column in columns if np.isnan(column.floats[row]))
        found = f"{gaps.sum():,} of {len(gaps):,} rows have a missing value"
        where = f"the first at {table.places(row)}, column {name!r}"
        if missing == "error":
            raise ValueError(f"{found}, {where}; fill them in, or pass missing='drop'")
        table.warnings.append(Message("rows-dropped", f"{found} and were dropped, {where}."))
        table.omit(gaps, "missing value")
    if gaps.all():
        cause = "every row has a missing value" if gaps.size else "there are no rows of data"
        raise ValueError(f"too few points: {cause} below the header")


def suspected(column: Column, heavy_tailed: bool) -> list[Message]:
    """A warning if a usual code for a missing value stands apart from the column's data."""
    values = column.floats
    # For speed, look first where a code would be: at an extreme, or within a heavy tail.
    tail = values[np.abs(values) > _LARGE] if heavy_tailed else []
    if column.kind == "date" or not _is_code(np.append(tail, [values.min(), values.max()])).any():
        return []
    usual = _is_code(values)
    others = values[~usual]
    if not others.size or np.abs(others).max() > _HUGE / 1e6:
        return []
    counts = zip(*np.unique(values[usual], return_counts=True), strict=True)
    apart = [code for code, count in counts if _stands_apart(code, count, others)]
    if not apart:
        return []
    rows: Mask = np.isin(values, apart)
    listed = ", ".join(f"{code:.7g}" if code % 1 else plain(code) for code in apart[:5])
    text = (
        f"Column {column.name!r} holds {listed} in {rows.sum():,} rows "
        f"({column.places.some(rows)}). It looks like a code for a missing value, but is used as "
        f"a number. If it is one, pass missing_codes=[{listed}] and missing='drop'."
    )
    return [Message("missing-code", text)]


def _is_code(values: Floats) -> Mask:
    return np.asarray(pc.is_in(pa.array(values), _USUAL_CODES)) | (np.abs(values) > _HUGE)


def _stands_apart(code: float, count: int, others: Floats) -> bool:
    """Whether a code, seen `count` times, lies far beyond the `others` or piles up among them."""
    low, high = others.min(), others.max()
    if code < 0 and (low >= 0 or (code <= -99 and low > code / 2)):
        return True
    if code > 2 * max(high, 0) and (code > 100 or count > 1 or code > 4 * high):
        return True
    # A heavy tail may reach past the code, but does not pile up on one value.
    ratios = others / code
    nearby = ((ratios > 0.5) & (ratios < 2)).sum()
    return bool(abs(code) > _LARGE and count >= max(2, nearby) and (ratios < 1).mean() > 0.8)
