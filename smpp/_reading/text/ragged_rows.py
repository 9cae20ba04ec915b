"""Rows with more or fewer fields than the header: mended if no value can have shifted."""

import collections
import re

from ..rows.headers import Candidate
from ..rows.remarks import Sorter, is_remark
from ..values.cell_text import is_blank, is_value, tidy
from ..values.numeric_times import named_as_time
from . import line_splitting
from .dialects import Dialect

_CLOCK = re.compile(r"\d\d?:\d\d")


def _is_figure(cell: str) -> bool:
    """Whether a cell is a value, and could not be a name such as "No. 7"."""
    return is_value(cell) and not tidy(cell)[0].isalpha()


class Widths:
    """What the sample below a header shows of the rows' widths and the columns' contents."""

    def __init__(self, layout: Candidate, sorter: Sorter) -> None:
        self._dialect: Dialect = layout.detail
        self._width, self._last = len(layout.header), max(sorter.typed)
        rows = [row for row in layout.below if sorter.has_values(row) and not is_remark(row[0])]
        counts = collections.Counter(map(len, rows))
        #: The width of the lines that need no second look. A trailing separator may be the rule.
        self.usual = self._width
        if rows and self._dialect.separator != " ":
            mode = counts.most_common(1)[0][0]
            spare = [row[self._width :] for row in rows if len(row) == mode]
            unnamed = mode > max(sorter.positions) and is_blank(layout.header[mode:])
            if unnamed and all(map(is_blank, spare)):
                self.usual = mode
        # Blanks may split a date from its time, under one name.
        first = rows[0] if set(counts) == {self._width + 1} else []
        found = [k for k in range(1, len(first)) if _CLOCK.match(first[k])]
        timed = [*map(named_as_time, layout.header), False]
        unnamed = len(found) == 1 and timed[found[0] - 1] and not timed[found[0]]
        self._clock = found[0] if unnamed else 0  # The position of such a time.
        short = sum(count for width, count in counts.items() if width < self._width)
        # Some programs leave off every row's empty last fields.
        self._ragged = self._dialect.separator != " " and short >= max(3, len(rows) / 4)
        if self._dialect.separator != " ":
            rows = [row for row in rows if len(row) <= max(self._width, self.usual)]
        # For each column, whether it holds values; None if it is empty.
        self._valued: list[bool | None] = []
        for k in range(self._width):
            cells = [row[k] for row in rows if k < len(row) and tidy(row[k])]
            self._valued.append(sum(map(_is_figure, cells)) > len(cells) / 2 if cells else None)

    def fitted(self, cells: list[str], line: str) -> list[str] | None:
        """One cell for each of the header's, or None if it is unclear which is which."""
        width, dialect = self._width, self._dialect
        if dialect.separator == " ":
            placed = line_splitting.by_position(line, dialect.edges)
            if placed and (dialect.aligned or len(cells) != width):
                return placed
            k = self._clock
            if k and len(cells) == width + 1 and _CLOCK.match(cells[k]):
                return [*cells[: k - 1], f"{cells[k - 1]} {cells[k]}", *cells[k + 1 :]]
            # Further words may be a comment, or the rest of a last column of text.
            if len(cells) > width and self._agrees(cells[:width]):
                if cells[width].startswith("#"):
                    return cells[:width]
                if self._valued[-1] is False and not is_value(cells[width - 1]):
                    return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        if len(cells) > width and not is_blank(cells[width:]):
            return None
        if len(cells) in (width, self.usual) or len(cells) <= self._last or self._unshifted(cells):
            return [*cells, *[""] * width][:width]
        return None

    def _unshifted(self, cells: list[str]) -> bool:
        """Whether the row only gained blank fields at its end, or lost fields there."""
        absent = self._valued[len(cells) :]
        if self._dialect.separator == " ":
            harmless = all(valued is False for valued in absent)
        else:
            harmless = self._ragged or not any(absent)
        if absent and self._valued[len(cells) - 1] and not cells[-1].strip():
            return False
        return harmless and self._agrees(cells)

    def _agrees(self, cells: list[str]) -> bool:
        """Whether values stand in the columns of values, and nowhere else."""
        pairs = zip(cells, self._valued, strict=False)
        return all(_is_figure(cell) == bool(valued) for cell, valued in pairs if tidy(cell))

    def error(self, cells: list[str], number: int) -> ValueError:
        """The error for a row that could not be fitted."""
        if len(cells) > self._width:
            remedy = "put quotes around values that contain the separator, or name every column"
        else:
            blank = "NA" if self._dialect.separator == " " else "a separator"
            remedy = f"write {blank} for each empty cell, so that it is clear which one is missing"
        return ValueError(
            f"line {number} has {len(cells)} fields, but the header has {self._width}; {remedy}"
        )
