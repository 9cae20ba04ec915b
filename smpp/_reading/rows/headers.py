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
    stacked: bool = False  # The header takes two rows.
    detail: Any = None  # For a text file, how its lines are split.


def best(candidates: Iterable[Candidate], request: Request) -> Candidate | None:
    """The last good candidate above the first row of data. They must come from the top down."""
    chosen, top, first_data = None, (), HEADER_ROWS + SAMPLE_ROWS
    for candidate in candidates:
        if candidate.start > first_data + 1:
            break
        keys = [column_names.key(name) for name in candidate.header]
        positions = [keys.index(column_names.key(name)) for name in request.names[: request.typed]]
        rows = {k: row for k, row in enumerate(candidate.below) if not is_blank(row)}
        rows = {k: row for k, row in rows.items() if not is_remark(row[0])} or rows
        counts = {k: _count_values(row, positions) for k, row in rows.items()}
        has_values = any(counts.values())
        complete = [k for k, count in counts.items() if count and count == len(positions)]
        same_width = sum(len(row) == len(keys) for row in rows.values())
        # An earlier item outweighs all the later ones.
        rank: Any = (
            has_values,
            not candidate.stacked,
            bool(complete),
            has_values and same_width > len(rows) / 2,
            not re.match(COMMENT, candidate.header[0]),
            candidate.start if has_values else -candidate.start,
        )
        if rank > top:
            chosen, top = candidate, rank
            # If a coordinate holds names, no row is complete.
            data = complete or [k for k in rows if counts[k] and len(rows[k]) == len(keys)]
            if data:
                first_data = candidate.start + data[0]
    return chosen


def _count_values(row: Sequence[str], positions: Sequence[int]) -> int:
    # A line that is not split at all is no evidence for this separator.
    cells = [row[k] for k in positions if k < len(row) and len(row) > 1]
    return sum(is_value(cell) or cell == UNCOMPUTED for cell in cells)


def stacked(upper: Sequence[str], lower: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """The names in a header of two rows, whose upper cells may span several columns.

    A column goes by whichever is `wanted`: both cells, the lower one, or an upper one that spans
    no other column. The result is empty if the two rows cannot be a header.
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
