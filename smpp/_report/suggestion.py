"""What to say when no columns are named: the file's own, and a command to try."""

import contextlib
import textwrap
from collections.abc import Sequence
from typing import Any

from .._reading import header
from .._reading.column_names import shown, words
from .command import as_flag, quoted
from .data import read

# For each likely kind of coordinates, the words that each of its axes may be named by.
_AXES = [
    "date datetime timestamp time",
    "lon long longitude, lat latitude",
    "x easting, y northing",
    "year",
    "geometry",
]
_AMOUNTS = "loss losses damage cost claim paid amount value area size"
_LABELS = "id no number code index year month day date time lon long longitude lat latitude x y"


def columns_and_command(path: str, given: dict[str, Any]) -> str:
    """The names are only guessed at, but a mark is suggested only if the file reads with it."""
    options = {name: given.get(name) for name in ("encoding", "sheet")}
    names = [shown(name) for name in header(path, (), **options)]
    coords = given.get("coords") or _coordinates(names)
    others = [name for name in names if name not in _named(names, _LABELS) and name != coords]
    mark = given.get("mark") or _readable(path, [*_named(others, _AMOUNTS), *others][:4], options)
    flags = given | {"coords": coords, "mark": mark}
    command = " ".join(as_flag(k, x if isinstance(x, list) else [x]) for k, x in flags.items())
    return (
        textwrap.fill(f"The columns are: {', '.join(map(quoted, names))}", 100)
        + "\nName those of place or time with --coords, and the one to average with --mark. "
        + f"For example:\n  smpp report {quoted(path)} {command}"
    )


def _readable(path: str, marks: Sequence[str], options: dict[str, Any]) -> str:
    for name in marks:
        with contextlib.suppress(ValueError):
            read(path, "none", name, missing="drop", **options)
            return name
    return "COLUMN"


def _coordinates(names: Sequence[str]) -> str:
    for axes in _AXES:
        found = [_named(names, axis) for axis in axes.split(",")]
        if all(found):
            return ",".join(matches[0] for matches in found)
    return "none"


def _named(names: Sequence[str], vocabulary: str) -> list[str]:
    """The names that hold one of these words."""
    return [name for name in names if set(words(name)) & set(vocabulary.split())]
