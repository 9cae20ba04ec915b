"""Numbers as they are written in different countries."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.checks import Floats
from ..table import Column
from . import number_affixes
from .cell_text import distinct, mask, matches, only
from .number_affixes import Affix

_SAMPLE = 1000
_PARTS = (
    r"^(?P<before>\D*\pL\.|\D*?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ’]*\d)?[.,]?(?:[eEdD][+-]?\d+)?)(?P<after>\D*)$"
)


def _spelling(point: str, group: str) -> str:
    groups = rf"[{group} '’]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:{groups}\d\d)+{groups}\d{{3}})"
    return rf"^[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eEdD][+-]?\d+)?$"


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


class _Split(NamedTuple):
    """A column's digits, the different `affixes` around them, and `which` each cell has."""

    column: Column
    digits: pa.ChunkedArray
    affixes: Sequence[Affix] = ()
    which: np.ndarray | None = None


def holds_numbers(column: Column) -> bool:
    """Whether at least half of the first cells are numbers, with either decimal mark."""
    if column.text is None:
        return column.kind == "number"
    cells = column.text[:_SAMPLE].drop_null()[:50] or column.text.drop_null()[:50]
    native = 0 if column.values is None else np.isfinite(column.values).sum()
    if column.kind == "number" and native >= len(column.text) - column.text.null_count:
        return True
    parts = pc.extract_regex(cells, _PARTS).drop_null().to_pylist()
    count = sum(
        number_affixes.read(part["before"], part["after"], False) is not None
        and any(re.match(spelling, part["digits"]) for spelling in _SPELLINGS.values())
        for part in parts
    )
    return count >= len(cells) / 2


def parse(
    columns: list[Column],
    chosen: Sequence[int],
    decimal: str | None,
    separator: str | None,
    notes: list[str],
) -> None:
    """Replace the `chosen` columns by ones with values alone, which are NaN where missing.

    A column whose every value reads both ways, like 1,234, follows the other columns.
    """
    splits = {k: _split(columns[k], notes) for k in chosen}
    marks = {k: decimal or telling_mark(splits[k].digits) for k in chosen}
    shown = set(marks.values()) - {None}
    shared = shown.pop() if len(shown) == 1 else None
    for k in chosen:
        mark = marks[k] or _usual(splits[k], shared, separator)
        columns[k] = replace(columns[k], text=None, values=_floats(splits.pop(k), mark))
        # Arrow would keep the memory of the column's text for itself.
        pa.default_memory_pool().release_unused()


def _split(column: Column, notes: list[str]) -> _Split:
    if column.kind == "date":
        raise ValueError(f"column {column.name!r} holds dates, but numbers are needed")
    text = pa.chunked_array([], pa.string()) if column.text is None else column.text
    bare = all(only(chunk, b"0123456789.,eE+-") for chunk in text.chunks)
    if bare and not pc.any(pc.ends_with(text, "-")).as_py():
        return _Split(column, text)
    parts = pc.extract_regex(text, _PARTS)
    before, digits, after = (pc.struct_field(parts, k) for k in range(3))
    cents = pc.if_else(pc.match_substring_regex(digits, "[.,]$"), "1", "0")
    keys, index = distinct(pc.binary_join_element_wise(before, after, cents, "\n"))
    around = [key.split("\n") for key in keys]
    found = [number_affixes.read(x[0], x[1], x[2] == "1") if len(x) == 3 else None for x in around]
    sound = np.array([affix is not None for affix in found] + [False])[index]
    for k in np.flatnonzero(mask(pc.is_valid(text)) & ~sound)[:1]:
        raise column.error(k, number_affixes.why_no_number(column.cell(k)))
    known = [affix for affix in found if affix]
    notes += number_affixes.check(column, known, index, ~matches(digits, "[1-9]"))
    return _Split(column, digits, known, index)


def telling_mark(digits: pa.ChunkedArray) -> str | None:
    """The mark under which alone the first telling value is a number."""
    for cells in (digits[:_SAMPLE], digits[_SAMPLE:]):
        if all(only(chunk, b"0123456789+-") for chunk in cells.chunks):
            continue
        point, comma = (matches(cells, spelling) for spelling in _SPELLINGS.values())
        for k in np.flatnonzero(point != comma)[:1]:
            return "." if point[k] else ","
    return None


def _usual(split: _Split, shared: str | None, separator: str | None) -> str:
    """The mark of a column in which every point or comma has three digits behind it."""
    if all(only(chunk, b"0123456789+-") for chunk in split.digits.chunks):
        return "."
    marked = matches(split.digits, "[.,]") & matches(split.digits, _SPELLINGS["."])
    commas = (marked & matches(split.digits, ",")).any()
    # Whole numbers beside three decimals, and never one or two: no program rounds like that.
    beside_whole = matches(split.digits, r"^[+-]?[1-9]\d?\d?$").any()
    if (native := split.column.values) is not None:
        beside_whole |= np.isfinite(native).any()
    currencies = {affix.currency for affix in split.affixes} - {""}
    if shared and (commas or shared == "," or not (currencies and beside_whole)):
        return shared
    doubtful = commas or separator == ";" or currencies - number_affixes.WITH_DECIMAL_POINT
    if marked.any() and (doubtful or (beside_whole and (currencies or separator != ","))):
        raise split.column.error(
            int(marked.argmax()),
            "may have a decimal mark or a thousands separator; pass decimal='.' or ','",
        )
    return "."


def _floats(split: _Split, mark: str) -> Floats:
    column, start = split.column, 0
    values = column.prefilled()
    for chunk in split.digits.chunks:
        if chunk.null_count < len(chunk):
            parsed = _chunk_floats(chunk, mark, column, start)
            np.copyto(values[start : start + len(chunk)], parsed, where=~np.isnan(parsed))
        start += len(chunk)
    if split.which is not None:
        values = number_affixes.applied(values, split.affixes, split.which)
    for k in np.flatnonzero(np.isinf(values))[:1]:
        raise column.error(k, "is not a finite number")
    return values


def _chunk_floats(digits: pa.Array, mark: str, column: Column, start: int) -> Floats:
    # Most chunks hold nothing but plain numbers, which need no look at each cell.
    with contextlib.suppress(pa.ArrowInvalid):
        if mark == ".":
            return np.asarray(digits.cast(pa.float64()))
        if only(digits, b"0123456789,eE+-"):
            return np.asarray(pc.replace_substring(digits, ",", ".").cast(pa.float64()))
    for k in np.flatnonzero(mask(pc.is_valid(digits)) & ~matches(digits, _SPELLINGS[mark]))[:1]:
        other = any(re.match(spelling, digits[k].as_py()) for spelling in _SPELLINGS.values())
        hint = f" with the decimal mark {mark!r} (see decimal=)" * other
        raise column.error(start + k, f"is not a number{hint}")
    for old, new in [*((group, "") for group in ".,' ’+" if group != mark), (mark, ".")]:
        digits = pc.replace_substring(digits, old, new)
    return np.asarray(pc.replace_substring(pc.ascii_lower(digits), "d", "e").cast(pa.float64()))
