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
# Parts "USD -1,234.5 m" into the digits and the text on either side of them.
_PARTS = (
    r"^(?P<before>\D*\pL\.|\D*?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ’]*\d)?[.,]?(?:[eEdD][+-]?\d+)?)(?P<after>\D*)$"
)


def _spelling(point: str, group: str) -> str:
    """The regular expression of a number. Groups have three digits, or two in India."""
    groups = rf"[{group} '’]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:{groups}\d\d)+{groups}\d{{3}})"
    return rf"^[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eEdD][+-]?\d+)?$"


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


class _Split(NamedTuple):
    """A column's digits, the different `affixes` around them, and the index of each cell's."""

    column: Column
    digits: pa.ChunkedArray
    affixes: Sequence[Affix] = ()
    affix_index: np.ndarray | None = None


def holds_numbers(column: Column) -> bool:
    """Whether at least half of the first cells are numbers, with either decimal mark."""
    if column.text is None:
        return column.kind == "number"
    if column.kind == "name":
        return False
    cells = column.text[:_SAMPLE].drop_null()[:50] or column.text.drop_null()[:50]
    # A workbook or a data frame may hold most of the cells as numbers already.
    native = 0 if column.values is None else np.isfinite(column.values).sum()
    if column.kind == "number" and native >= len(column.text) - column.text.null_count:
        return True
    parts = pc.extract_regex(cells, _PARTS).drop_null().to_pylist()
    count = sum(
        number_affixes.read(part["before"], part["after"], False) is not None
        and _is_number(part["digits"])
        for part in parts
    )
    return count >= len(cells) / 2


def _is_number(digits: str) -> bool:
    return any(re.match(spelling, digits) for spelling in _SPELLINGS.values())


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
        mark = marks[k] or _default_mark(splits[k], shared, separator, notes)
        columns[k] = replace(columns[k], text=None, values=_floats(splits.pop(k), mark, decimal))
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
    # Few different texts stand around the digits, so each is read once.
    open_ended = pc.if_else(pc.match_substring_regex(digits, "[.,]$"), "yes", "no")
    keys, index = distinct(pc.binary_join_element_wise(before, after, open_ended, "\n"))
    around = [key.split("\n") for key in keys]
    read = [number_affixes.read(x[0], x[1], x[2] == "yes") if len(x) == 3 else None for x in around]
    faulty = mask(pc.is_valid(text)) & np.array([affix is None for affix in read] + [True])[index]
    number_affixes.refuse_unread(column, faulty, "is not a number")
    affixes = [affix for affix in read if affix]
    number_affixes.require_one_unit(column, affixes, index, ~matches(digits, "[1-9]"))
    if any(affix.power > 0 for affix in affixes):
        notes.append(
            f"Column {column.name!r}: K, M and B are read as thousand, million and billion."
        )
    return _Split(column, digits, affixes, index)


def telling_mark(digits: pa.ChunkedArray) -> str | None:
    """The decimal mark of the first cell that can be read in only one way, such as 1,5."""
    for cells in (digits[:_SAMPLE], digits[_SAMPLE:]):
        if all(only(chunk, b"0123456789+-") for chunk in cells.chunks):
            continue
        point, comma = (matches(cells, spelling) for spelling in _SPELLINGS.values())
        if (point != comma).any():
            return "." if point[np.argmax(point != comma)] else ","
    return None


def _default_mark(
    split: _Split, shared: str | None, separator: str | None, notes: list[str]
) -> str:
    """The mark of a column whose cells read both ways. The other columns use the `shared` one."""
    if all(only(chunk, b"0123456789+-") for chunk in split.digits.chunks):
        return "."
    marked = matches(split.digits, "[.,]") & matches(split.digits, _SPELLINGS["."])
    commas = (marked & matches(split.digits, ",")).any()
    # If 850 stands beside 41.889, and no cell has one or two decimals, the point may group digits.
    beside_whole = matches(split.digits, r"^[+-]?[1-9]\d?\d?$").any()
    if split.column.values is not None:
        beside_whole |= (np.abs(split.column.values) < 1000).any()
    currencies = {affix.currency for affix in split.affixes} - {""}
    if shared and (commas or shared == "," or not (currencies and beside_whole)):
        if marked.any():
            notes.append(
                f"Column {split.column.name!r}: {split.column.cell(marked.argmax())!r} is read "
                f"with the decimal mark {shared!r}, as another column is."
            )
        return shared
    continental = commas or separator == ";" or currencies - number_affixes.WITH_DECIMAL_POINT
    if continental or (beside_whole and (currencies or separator != ",")):
        problem = "may have a decimal mark or a thousands separator; pass decimal='.' or ','"
        split.column.refuse(marked, problem)
    return "."


def _floats(split: _Split, mark: str, decimal: str | None) -> Floats:
    column, digits = split.column, split.digits
    values = column.parsed(digits, lambda chunk: _chunk_floats(chunk, mark))
    if len(digits) and (faulty := np.isnan(values) & mask(digits.is_valid())).any():
        if not _is_number(digits[int(faulty.argmax())].as_py()):
            number_affixes.refuse_unread(column, faulty, "is not a number")
        source = "that decimal= gives" if decimal else "of the other cells; write them in one way"
        column.refuse(faulty, f"is not a number with the decimal mark {mark!r} {source}")
    if split.affix_index is not None:
        values = number_affixes.applied(values, split.affixes, split.affix_index)
    column.refuse(np.isinf(values), "is not a finite number")
    return values


def _chunk_floats(digits: pa.Array, mark: str) -> Floats:
    """The numbers, with NaN for a cell that is none."""
    # Most chunks hold nothing but plain numbers, which need no look at each cell.
    with contextlib.suppress(pa.ArrowInvalid):
        if mark == ".":
            return np.asarray(digits.cast(pa.float64()))
        if only(digits, b"0123456789,eE+-"):
            return np.asarray(pc.replace_substring(digits, ",", ".").cast(pa.float64()))
    digits = pc.if_else(matches(digits, _SPELLINGS[mark]), digits, None)
    for grouping in ".,' ’+".replace(mark, ""):
        digits = pc.replace_substring(digits, grouping, "")
    # Fortran writes 1.5D3 for 1.5E3.
    digits = pc.replace_substring(pc.ascii_lower(pc.replace_substring(digits, mark, ".")), "d", "e")
    return np.asarray(digits.cast(pa.float64()))
