"""Missing values, and the numbers that stand for them."""

import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.checks import Floats
from ..table import Column, Mask, Table, plain

_NINES = [float("9" * k + end) for k in range(2, 11) for end in ("", ".9", ".99", ".999", ".9999")]
_POSITIVE = [*_NINES, 8888, 9998, 32767, 65535, 2**31 - 1, 2**32 - 1, 1e10, 1e20, 1e21]
_NEGATIVE = [-9, -9.9, -9.99, -9.999, -888, -998, -999.25, -7777, -32768, -(2**31)]
_USUAL = np.array([*_POSITIVE, *_NEGATIVE, *(-code for code in _POSITIVE)], float)
# A file may have stored them in single precision.
_STORED = pa.array(np.concatenate([_USUAL, _USUAL.astype(np.float32)]))
_PILED = 900  # Smaller values, like 99, may well be frequent.
_HUGE = 1e29  # Such as 1e31, and the largest number of single precision.


def checked(codes: Any) -> tuple[list[float], list[str]]:
    """`missing_codes` as numbers, and as the text of cells."""
    listed = list(codes) if np.iterable(codes) and not isinstance(codes, str) else [codes]
    values = []
    for code in listed:
        if isinstance(code, bool) or not isinstance(code, str | numbers.Real):
            raise TypeError(f"missing_codes must hold numbers or strings, got {code!r}")
        try:
            values.append(float(code))
        except ValueError:
            continue
    return values, [plain(code) for code in listed]


def blanked(column: Column, codes: Sequence[float]) -> Column:
    """A column of numbers with NaN for the `codes`."""
    values = column.floats
    for code in codes if column.kind != "date" else ():
        with np.errstate(over="ignore"):
            single = float(np.float32(code)) if code % 1 or abs(code) > 1e15 else code
        near = np.isclose(values, code, 1e-5 * (abs(code) > _HUGE), 0)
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
        table.warnings.append(f"{found} and were dropped, {where}.")
        table.omit(gaps, "missing value")
    if gaps.all():
        cause = "every row has a missing value" if gaps.size else "there are no rows of data"
        raise ValueError(f"too few points: {cause} below the header")


def suspected(column: Column, heavy_tailed: bool) -> list[str]:
    """A warning if a usual code for a missing value stands apart from the column's data."""
    if column.kind == "date":
        return []
    values = column.floats
    # A code is an extreme, unless a heavy tail reaches past it.
    tail = values[np.abs(values) > _PILED] if heavy_tailed else values[:0]
    if not _is_usual(np.append(tail, [values.min(), values.max()])).any():
        return []
    if (usual := _is_usual(values)).all():
        return []
    codes, counts = np.unique(values[usual], return_counts=True)
    # Values in the midst of the data are data, whatever their digits.
    others = values[~usual]
    low, high = others.min(), others.max()
    if max(high, -low) > _HUGE / 1e6:
        return []
    apart = [
        x for x, n in zip(codes, counts, strict=True) if _stands_apart(x, n, others, low, high)
    ]
    if not apart:
        return []
    rows: Mask = np.isin(values, apart)
    listed = ", ".join(f"{code:.7g}" if code % 1 else plain(code) for code in apart[:5])
    return [
        f"Column {column.name!r} holds {listed} in {rows.sum():,} rows "
        f"({column.places.some(rows)}). It looks like a code for a missing value, but is used as "
        f"a number. If it is one, pass missing_codes=[{listed}] and missing='drop'."
    ]


def _is_usual(values: Floats) -> Mask:
    return np.asarray(pc.is_in(pa.array(values), _STORED)) | (np.abs(values) > _HUGE)


def _stands_apart(code: float, count: int, others: Floats, low: float, high: float) -> bool:
    if code < 0 and low > (code / 2 if code <= -99 else -1e-300):
        return True
    if code > 2 * max(high, 0) and (code > 100 or count > 1 or code > 4 * high):
        return True
    # A heavy tail may reach past the code, but does not pile up on one value.
    ratios = others / code
    nearby = ((ratios > 0.5) & (ratios < 2)).sum()
    return bool(abs(code) > _PILED and count >= max(2, nearby) and (ratios < 1).mean() > 0.8)
