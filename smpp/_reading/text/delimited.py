"""Text files, a block of lines at a time.

A block of plain rows is parsed at once. In any other, Arrow splits the regular lines. The rest,
such as comments and rows of another width, are looked at one by one, so that every line ends as a
row, a remark or an error.
"""

import re
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core import Mask
from .. import column_names
from ..column_names import Candidate
from ..formats.size_limits import require_few
from ..rows import remarks, totals
from ..table import Places, Request, Table, Tag
from ..values import cell_text
from . import dialects, line_splitting, regular_lines
from .line_splitting import Dialect, Widths
from .regular_lines import ColumnBuffer

BLOCK_CHARACTERS = 1 << 20


def read(name: str, file: IO[bytes], request: Request) -> Table:
    """The wanted columns of a seekable text file."""
    codec, layout = dialects.sniff(name, file, request)
    if request.header_only:
        return Table(header=layout.header)
    parser, rest = _Parser(layout, request), b""
    with dialects.opened(file, codec) as text:
        for _ in range(layout.start):
            text.readline()
        # The first block is always read the slow way, so it is small.
        size = BLOCK_CHARACTERS // 8
        while more := (text.read(size) + text.readline()).encode():
            rest = parser.feed(rest + (more if more.endswith(b"\n") else more + b"\n"), final=False)
            size = BLOCK_CHARACTERS
    if rest:
        parser.feed(rest, final=True)
    return parser.table()


class _Parser:
    """Collects the wanted cells, with each row's line and tag."""

    def __init__(self, layout: Candidate, request: Request) -> None:
        self._dialect: Dialect = layout.detail
        self._header, self._line = layout.header, layout.start + 1
        self._sorter = remarks.Sorter(layout.header, layout.below, request, "line")
        self._widths = Widths(layout, self._sorter)
        self._positions = sorted(set(self._sorter.positions))
        labels = self._sorter.positions[request.typed :]
        self._buffers = {k: ColumnBuffer(request, k in labels) for k in self._positions}
        self._numbers, self._tags = [np.zeros(0, np.int32)], [np.zeros(0, np.uint8)]
        self._count = 0
        # How a line starts that may be a remark, or a header whose digits make it look like a row.
        self._suspect = rf'[ "\x{{feff}}]*{cell_text.REMARK}'
        if re.search(r"\d", "".join(self._header)):
            name = min((self._header[k] for k in self._sorter.typed), key=cell_text.is_value)
            s = f"\\x{ord(self._dialect.separator):02x}"
            self._suspect += rf'|(?:.*{s})?[ "\x{{feff}}]*\Q{name.strip()}\E[ "]*(?:{s}|$)'

    def table(self) -> Table:
        places = Places("line", np.concatenate(self._numbers))
        names = [column_names.shown(cell) for cell in self._header]
        found = {k: buffer.column(names[k], places) for k, buffer in self._buffers.items()}
        columns = [found[k] for k in self._sorter.positions]
        notes = [*self._dialect.notes, *self._sorter.notes()]
        return Table(columns, np.concatenate(self._tags), self._dialect.separator, notes=notes)

    def feed(self, block: bytes, final: bool) -> bytes:
        """Take whole lines, and give back those of a row that goes on in the next block."""
        separator, width = self._dialect.separator, self._widths.usual
        if width <= len(self._header) and separator != " ":
            parsed = regular_lines.parse_block(
                block, separator, width, self._buffers, self._suspect
            )
            if parsed:
                count = len(parsed[0])
                self._store(parsed, np.arange(count), np.zeros(count, np.uint8))
                self._line += count
                return b""
        return self._line_by_line(block, final)

    def _line_by_line(self, block: bytes, final: bool) -> bytes:
        written = lines = pc.split_pattern(pa.array([block[:-1].decode()]), "\n").values
        if self._dialect.separator == " ":
            lines = pc.binary_join(pc.ascii_split_whitespace(pc.ascii_trim(lines, " \t")), " ")
        irregular = self._irregular(lines, block)
        parsed = regular_lines.split_lines(
            lines, irregular, self._dialect.separator, self._widths.usual, self._positions
        )
        tags = totals.summary_tags(lines)
        kept, end, done = ~irregular, len(lines), 0
        mended: dict[int, list[str]] = {}  # The irregular lines that turn out to be rows.
        for k in np.flatnonzero(irregular).tolist():
            if k < done:  # The line is part of the row before.
                continue
            found = self._record(written, k)
            if found is None:
                if not final and (k or len(lines) < line_splitting.MOST_LINES_IN_A_ROW):
                    end = k
                    break
                raise ValueError(
                    f"line {self._line + k}: a quote opens here and never closes before the next "
                    "row; check its quotation marks"
                )
            row, done = found[0], k + found[1]
            kept[k:done] = False
            first = not (self._count or mended or kept[:k].any())
            data = self._as_data(row, written[k].as_py(), self._line + k, first)
            if data:
                mended[k], tag = data
                labels = 0 if self._may_have_shifted(row) else np.bitwise_or.reduce(tags[k:done])
                tags[k] = labels | tag
        kept[end:] = False
        # The mended rows are put back among the regular ones, in the order of their lines.
        indices = np.concatenate([np.flatnonzero(kept), np.fromiter(mended, int)])
        order, used = np.argsort(indices, kind="stable"), kept[~irregular]
        if mended or not used.all():
            for j, position in enumerate(self._positions):
                extra = pa.array([row[position] for row in mended.values()], pa.string())
                parsed[j] = pa.concat_arrays([parsed[j].filter(used), extra]).take(order)
        self._store(parsed, indices[order], tags[indices[order]])
        self._line += end
        return "".join(line + "\n" for line in written[end:].to_pylist()).encode()

    def _irregular(self, lines: pa.Array, block: bytes) -> Mask:
        """The lines that may be no data, or that Arrow might split wrongly."""
        if self._dialect.aligned:
            return np.ones(len(lines), bool)
        separator = self._dialect.separator
        s = f"\\x{ord(separator):02x}"
        # Such a line is suspect, or has no digit, or has only one of several cells filled.
        lone = rf'|[{s}" ]*(?:[^{s}]*|"[^"]*")[{s}" ]*$' if len(self._header) > 1 else ""
        found = cell_text.matches(lines, rf"(?i)^(?:{self._suspect}|\D*${lone})")
        if b'"' in block:
            found |= ~cell_text.matches(lines, f"^{line_splitting.well_quoted(separator)}$")
        spare = self._widths.usual - len(self._header)
        if spare > 0:
            found |= ~cell_text.mask(pc.ends_with(lines, separator * spare))
        # Units may stand under the header.
        found[:3] |= self._count == 0
        return found

    def _record(self, lines: pa.Array, k: int) -> tuple[list[str], int] | None:
        """The cells of the row that starts at line k, and the number of its lines."""

        def is_row(row: list[str]) -> bool:
            return len(row) >= len(self._header) and self._sorter.has_values(row)

        line, separator = lines[k].as_py(), self._dialect.separator
        found = line_splitting.record((x.as_py() for x in lines[k:]), separator, is_row)
        if cell_text.is_remark(line) and not (found and is_row(found[0])):
            # A comment's quotes need not pair up.
            return line_splitting.loosely(line, separator), 1
        return found

    def _as_data(
        self, row: list[str], line: str, number: int, first: bool
    ) -> tuple[list[str], int] | None:
        """The cells and the tag of a data row; None for any other."""
        spaced, width = self._dialect.separator == " ", len(self._header)
        if spaced and row[0] in ("#", "%", "//"):
            row = ["# " + "".join(row[1:2]), *row[2:]]
        fitted = self._widths.fitted(row, line)
        fits = bool(fitted) and (len(row) >= width or self._sorter.has_values(fitted or []))
        values = sum(map(cell_text.is_value, row)) if spaced else width
        wordy = values < (1 if fits else 2) and not cell_text.is_value(row[0])
        if wordy and all(map(cell_text.tidy, row)):
            # Blanks split a sentence into what seem to be fields.
            row, fits = [line.strip()], False
        tag = self._sorter.tag(fitted if fitted and fits else row, number, first, fits)
        if tag is None:
            return None
        if line.lstrip().startswith('"#') and 0 not in self._sorter.typed and fits:
            tag = 0  # A "#" inside quotes is part of a name.
        if tag == Tag.EMPTY and '"' in line:
            tag = 0  # An empty cell in quotes is no spare line.
        if tag & Tag.COMMENTED and not fits:
            return [""] * width, tag
        if fitted is None:
            if spaced and len(row) < width and re.match(totals.SUMMARY, row[0]):
                return [row[0]] * width, tag
            raise self._widths.error(row, number)
        return fitted, tag

    def _may_have_shifted(self, row: list[str]) -> bool:
        """Whether a word such as "Total" may be out of its own column, in a row of data."""
        if len(row) >= len(self._header):
            return False
        values = sum(map(cell_text.is_value, row))
        return values >= len(self._sorter.typed) or not re.search(totals.SUMMARY, row[0])

    def _store(self, parsed: list[pa.Array], indices: np.ndarray, tags: np.ndarray) -> None:
        for buffer, cells in zip(self._buffers.values(), parsed, strict=True):
            buffer.add(cells)
        self._numbers.append((indices + self._line).astype(np.int32))
        self._tags.append(tags)
        self._count += len(indices)
        require_few(self._count, len(self._positions))
