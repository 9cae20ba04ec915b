"""Choosing the header among the rows that hold the wanted names.

A title or a comment may hold them too, so each candidate is judged by the rows below it.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .. import column_names
from ..table import UNCOMPUTED, Request
from ..values.cell_text import is_blank, is_value
from .remarks import COMMENT, is_remark

HEADER_ROWS = 200
SAMPLE_ROWS = 60


class Candidate(NamedTuple):
    """A possible header, the rows below it, and the number of rows above those."""

    header: list[str]
    below: list[list[str]]
    start: int
    stacked: bool = False
    detail: Any = None


def best(candidates: Iterable[Candidate], request: Request) -> Candidate | None:
    """The last good candidate above the first row of data. They must come from the top down."""
    chosen, top, first_data = None, (), HEADER_ROWS + SAMPLE_ROWS
    for candidate in candidates:
        if candidate.start > first_data + 1:
            break
        keys = [column_names.key(name) for name in candidate.header]
        positions = [keys.index(column_names.key(name)) for name in request.names[: request.typed]]
        rows = [(k, row) for k, row in enumerate(candidate.below) if not is_blank(row)]
        rows = [(k, row) for k, row in rows if not is_remark(row[0])] or rows
        counts = {k: _values(row, positions) for k, row in rows}
        valued = [k for k, count in counts.items() if count]
        whole = [k for k in valued if counts[k] == len(positions)]
        fitting = sum(len(row) == len(keys) for _, row in rows)
        rank: Any = (
            bool(valued),
            not candidate.stacked,
            bool(whole),
            bool(valued) and fitting > len(rows) / 2,
            not re.match(COMMENT, candidate.header[0]),
            candidate.start if valued else -candidate.start,
        )
        if rank > top:
            chosen, top = candidate, rank
            if whole:
                first_data = candidate.start + whole[0]
    return chosen


def _values(row: Sequence[str], positions: Sequence[int]) -> int:
    cells = [row[k] for k in positions if k < len(row)]
    return (len(row) > 1) * sum(is_value(cell) or cell == UNCOMPUTED for cell in cells)


def stacked(upper: Sequence[str], lower: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """The names in a header of two rows, whose upper cells may span several columns.

    A column goes by its lower cell, by its upper cell if that is its own, or by both. The result
    is empty unless the rows are text and the upper one has gaps or the lower one does.
    """
    if len(upper) < 2 or is_blank(lower) or not 0 <= len(upper) - len(lower) <= len(upper) - 2:
        return []
    lower = [*lower, *[""] * (len(upper) - len(lower))]
    if any(is_value(cell) and not cell.strip().isdigit() for cell in lower):
        return []
    keys, header, group = set(map(column_names.key, wanted)), [], ""
    for k, (top, bottom) in enumerate(zip(upper, lower, strict=True)):
        group = top.strip() or group
        both = f"{group} {bottom.strip()}".strip() if bottom.strip() else top.strip()
        spans = k + 1 < len(upper) and not upper[k + 1].strip() and lower[k + 1].strip()
        options = [both, bottom, "" if spans and bottom.strip() else top]
        header.append(next((name for name in options if column_names.key(name) in keys), both))
    return header
