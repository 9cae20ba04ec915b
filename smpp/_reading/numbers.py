"""Numbers as they are written in different countries."""

import contextlib
import re
from collections.abc import Iterator, Sequence

import numpy as np

from .._support.checks import Floats
from .columns import Column

_PLAIN = re.compile(r"[0-9.eE+-]*")
_CURRENCY = re.compile(r"\s*(?:(?:US|[RAC])?\$|[€£¥₹]|\b(?:USD|EUR|GBP|CHF|DKK|kr\b\.?))\s*")


def _spelling(point: str, group: str) -> re.Pattern[str]:
    groups = rf"[{group} '’]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:{groups}\d\d)+{groups}\d{{3}})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def looks_numeric(cell: object) -> bool:
    """Whether a cell can be read as a number with either decimal mark."""
    if isinstance(cell, str):
        return any(spelling.fullmatch(_bare(cell)) for spelling in _SPELLINGS.values())
    return hasattr(cell, "__float__") and not isinstance(cell, np.datetime64)


def parse(columns: Sequence[Column], decimal: str | None, separator: str | None) -> list[Floats]:
    """The columns as floats, with NaN where missing.

    A column whose every value reads both ways, like 1,234, follows the other columns.
    """
    marks = [decimal or _decimal_mark(column) for column in columns]
    shown = set(marks) - {None}
    shared = shown.pop() if len(shown) == 1 else None
    return [
        _floats(column, mark or shared or _customary_mark(column, separator))
        for column, mark in zip(columns, marks, strict=True)
    ]


def _bare(text: str) -> str:
    """Without a currency, a percent sign, or a spreadsheet's guard; the sign comes first."""
    if text[0].isdigit() and text[-1].isdigit():
        return text
    text = _CURRENCY.sub("", text.lstrip("'=").strip('"')).removesuffix("%").strip()
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text.replace("–", "-")


def _texts(column: Column) -> Iterator[tuple[int, str]]:
    cells = [] if isinstance(column.cells, np.ndarray) else column.cells
    return ((k, _bare(cell)) for k, cell in enumerate(cells) if isinstance(cell, str))


def _decimal_mark(column: Column) -> str | None:
    """The mark under which alone the first telling value is a number."""
    for _, text in _texts(column):
        fitting = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _customary_mark(column: Column, separator: str | None) -> str:
    for k, text in _texts(column):
        if looks_numeric(text) and ("," in text or ("." in text and separator == ";")):
            raise column.error(
                k, "may have a decimal mark or a thousands separator; pass decimal='.' or ','"
            )
    return "."


def _floats(column: Column, mark: str) -> Floats:
    cells = column.cells
    with contextlib.suppress(TypeError, ValueError):
        # Most columns hold nothing but plain numbers, which need no look at each cell.
        if mark == "." and not isinstance(cells, np.ndarray) and _PLAIN.fullmatch("".join(cells)):
            cells = np.array(cells, dtype=float)
    if not isinstance(cells, np.ndarray):
        cells, spelling = list(cells), _SPELLINGS[mark]
        plain = str.maketrans({**dict.fromkeys(".,' ’"), mark: "."})
        for k, text in _texts(column):
            if not spelling.fullmatch(text):
                other = f" with the decimal mark {mark!r} (see decimal=)" * looks_numeric(text)
                raise column.error(k, f"is not a number{other}")
            cells[k] = float(text.translate(plain)) / (100 if "%" in cells[k] else 1)
    with contextlib.suppress(TypeError, ValueError):
        if getattr(cells, "dtype", np.dtype(float)).kind != "M":
            values = np.array(cells, dtype=float)
            if not np.isinf(values).any():
                return values
    sound = (x is None or (looks_numeric(x) and not np.isinf(float(x))) for x in cells)
    raise column.error(
        next((k for k, ok in enumerate(sound) if not ok), 0), "is not a finite number"
    )
