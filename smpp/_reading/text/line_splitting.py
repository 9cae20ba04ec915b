"""Splitting one line of text into its fields. Regular lines go to Arrow's parser instead."""

import functools
import itertools
import re
from collections.abc import Callable, Iterable, Sequence

from ..values.cell_text import is_value

MOST_LINES_IN_A_ROW = 10_000


@functools.cache
def _field(separator: str) -> re.Pattern[str]:
    """One field. Its groups are what is in quotes, what follows them, bare text, and the end."""
    s = re.escape(separator)
    return re.compile(rf' *+(?:"([^"]*+(?:""[^"]*+)*+)"([^{s}]*)|(?!")([^{s}]*))({s}|\Z)')


def well_quoted(separator: str) -> str:
    """A regular expression for a line whose quotes all enclose whole fields."""
    s = f"\\x{ord(separator):02x}"
    field = rf'(?:"(?:[^"\n]|"")*"|[^"\n{s}]*)'
    return rf"{field}(?:{s}{field})*"


def split(text: str, separator: str) -> list[str] | None:
    """The fields, or None if a quote is left open. A space stands for any run of blanks."""
    if separator == " ":
        text = text.replace("\t", " ").strip(" ")
    if '"' not in text:
        return re.split(" +", text) if separator == " " else text.split(separator)
    cells, position = [], 0
    while match := _field(separator).match(text, position):
        quoted, trailing, bare, end = match.groups()
        if quoted and "\n" in quoted and trailing.strip():
            return None
        if quoted is None:
            cells.append(bare)
        else:
            # Quotes around only the start of a field stay, so that "1"2 is not read as 12.
            cells.append(f'"{quoted}"{trailing}' if trailing.strip() else quoted.replace('""', '"'))
        if not end:
            return cells
        position = match.end()
    return None


def loosely(line: str, separator: str) -> list[str]:
    """The fields of a line on its own, whatever its quotes."""
    return split(line, separator) or split(line.replace('"', ""), separator) or []


def record(
    lines: Iterable[str], separator: str, is_row: Callable[[list[str]], bool] = lambda cells: False
) -> tuple[list[str], int] | None:
    """The fields of the row that starts the `lines`, and how many of them it takes.

    None if a quote never closes, or would swallow lines that are each a whole row by `is_row`.
    """
    taken, rows = [], 0
    for line in itertools.islice(lines, MOST_LINES_IN_A_ROW):
        taken.append(line)
        closed = split("\n".join(taken), separator) if len(taken) == 1 or '"' in line else None
        if closed and len(taken) == 1:
            return closed, 1
        rows += is_row(loosely(line, separator))
        if rows > 1:
            break
        if closed:
            return closed, len(taken)
    return None


def sample(lines: Sequence[str], separator: str) -> list[list[str]]:
    """Each line's fields. A row of several lines stands at its first, and the others are blank."""
    rows: list[list[str]] = []
    while len(rows) < len(lines):
        k = len(rows)
        cells, taken = record(lines[k : k + 5], separator) or (loosely(lines[k], separator), 1)
        rows += [cells, *[[""]] * (taken - 1)]
    return rows


def column_edges(header: str, lines: Sequence[str]) -> tuple[int, ...]:
    """Where each column but the first starts, if blanks align the lines under the header."""
    header, lines = header.expandtabs(), [line.expandtabs() for line in lines]
    if not any("  " in line.strip() for line in (header, *lines)):
        return ()
    used = itertools.zip_longest(header, *lines, fillvalue=" ")
    # A run of positions that some line uses starts a column, unless it is joined to the last run.
    filled = "".join(" " if set(characters) == {" "} else "x" for characters in used)
    edges, last_end, last_empty, named = [], 0, False, False
    for start, end in (match.span() for match in re.finditer("x+", filled)):
        name, cells = header[start:end].strip(), [line[start:end].strip() for line in lines]
        if name:
            # The words of one name, over values that are narrower than it.
            joined = start == last_end + 1 and named and (last_empty or not any(cells))
            joined = joined and header[last_end - 1 : start + 1].count(" ") == 1
        else:
            # The second word of a name or the time of a date; numbers would be a column.
            joined = start == last_end + 1 and not any(is_value(x) and ":" not in x for x in cells)
        if last_end and not joined:
            edges.append(start)
        last_empty = not any(cells) and (last_empty or not joined)
        last_end, named = end, bool(name)
    return tuple(edges)


def by_position(line: str, edges: Sequence[int]) -> list[str] | None:
    """The cells of an aligned line, or None if it does not keep to the columns."""
    line = line.expandtabs()
    if not edges or any(line[edge - 1 : edge].strip() for edge in edges):
        return None
    cells = [line[a:b].strip() for a, b in zip([0, *edges], [*edges, None], strict=True)]
    # Two numbers in one cell show that an edge is missing.
    return None if any(re.search(r"\d +[-+.\d][^:]*$", c) and is_value(c) for c in cells) else cells
