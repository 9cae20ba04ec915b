"""Column names as a command line passes them, settled against the file's own header."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._reading import MissingColumnError, read_pattern
from .._reading.column_names import key
from .typed_values import listed

_MOST_PIECES = 10


def header(path: str, hints: Iterable[Any], **options: Any) -> list[str]:
    """The file's column names: the row that has most of `hints`."""
    try:
        read_pattern(path, coords=[str(x) for x in hints], mark="\0 no such column", **options)
    except MissingColumnError as error:
        return list(error.header)
    return []


def spellings(coords: Any) -> Iterator[list[Any]]:
    """The lists of names that `coords` could mean, the likeliest first."""
    pieces = coords.split(",") if isinstance(coords, str) else []
    for cuts in reversed(range(len(pieces) if len(pieces) <= _MOST_PIECES else 0)):
        for at in itertools.combinations(range(1, len(pieces)), cuts):
            spans = itertools.pairwise([0, *at, len(pieces)])
            yield [",".join(pieces[start:stop]).strip() for start, stop in spans]
    yield listed(coords)


def coordinates(coords: Any, header: Sequence[str]) -> list[str]:
    """The names in `coords`. A comma parts two names unless the header has it within one."""
    known = set(map(key, header))
    for names in spellings(coords):
        if all(isinstance(x, str) and key(x) in known for x in names):
            break
    return [column("coords", x, header) for x in names]


def column(parameter: str, value: Any, header: Sequence[str]) -> str:
    """The column that `value` means; papermill turns 2020.10 into the number 2020.1."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    alike = [cell for cell in dict.fromkeys(header) if _number(cell) == value]
    if len(alike) > 1:
        raise ValueError(
            f"{parameter} arrived as the number {value}, which could mean the column "
            f"{' or '.join(map(repr, alike))}; pass it as text, as in: -r {parameter} {alike[-1]}"
        )
    return alike[0] if alike else str(value)


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
