"""The user's file, read with parameters that arrive as text, or a suggestion if none are given."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core import Box, Pattern
from .._reading import header, read_groups
from .._reading.column_names import key, shown, words
from .shared.extras import fiji_earthquakes
from .shared.typed_values import flag, listed

_MOST_GROUPS = 60
_MOST_PIECES = 10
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


class Data(NamedTuple):
    """A pattern, where it came from, and the name and labels of the column that groups it."""

    pattern: Pattern
    source: str
    by: str = ""
    labels: np.ndarray = np.empty(0, str)


def read(path: Any, coords: Any, mark: Any, **options: Any) -> Data:
    """`read_pattern` for parameters as a command line passes them, where "" means not given.

    `by` names a column of groups. With no path, coords or mark it reads the earthquakes near Fiji.
    """
    given = {name: value for name, value in options.items() if value not in ("", None)}
    if len({value == "" for value in (path, coords, mark)}) > 1:
        raise ValueError(
            "path, coords and mark go together: -p path FILE -p coords x,y -p mark NAME"
        )
    if path == "":
        if needy := [x for x in ("exposure", "by", "missing_codes", "where") if x in given]:
            raise ValueError(f"{needy[0]} needs a file of your own: give path, coords and mark")
        source = "an example: R's earthquakes near Fiji, with energy 1 at magnitude 4"
        return Data(fiji_earthquakes(), source)

    path = str(path)
    named = {"mark": mark} | {x: given.pop(x) for x in ("exposure", "by") if x in given}
    where, codes = given.pop("where", []), given.pop("missing_codes", [])
    settings: dict[str, Any] = {name: str(value) for name, value in given.items()}
    hints = [str(x) for names in (named.values(), *_spellings(coords)) for x in names]
    cells = header(path, hints, encoding=settings.get("encoding"), sheet=settings.get("sheet"))
    settings |= {"by": None} | {x: _column(x, value, cells) for x, value in named.items()}
    settings["coords"] = _coordinates(coords, cells)
    settings["dayfirst"] = flag("dayfirst", given.get("dayfirst", ""))
    if "," in settings.get("missing", ""):
        settings["missing"] = listed(settings["missing"])
    settings["window"] = _window(given.get("window"))
    settings["where"] = _by_column(where, cells)
    if "" in settings["where"]:
        raise ValueError("where must give a column and its value, as in where={'Status': 'Paid'}")
    numeric = [*(settings["coords"] or []), *(settings[x] for x in named if x != "by")]
    settings["missing_codes"] = _codes(_by_column(codes, cells), numeric)
    pattern, labels = read_groups(path, **settings)
    if (count := len(np.unique(labels))) > _MOST_GROUPS:
        raise ValueError(
            f"column {settings['by']!r} has {count:,} different values, and a report compares at "
            f"most {_MOST_GROUPS} groups"
        )
    return Data(pattern, Path(path).name, settings["by"] or "", labels)


def _by_column(given: Any, cells: Sequence[str]) -> dict[str, list[Any]]:
    """The values for each column, from items such as "Status=Paid". Bare values go under ""."""
    if isinstance(given, str) and given.startswith("{"):  # A mapping that papermill passed as text.
        given = listed(given)[0]
    if isinstance(given, dict):
        return {name: x if isinstance(x, list) else [x] for name, x in given.items()}
    found: dict[str, list[Any]] = {}
    for item in given if isinstance(given, list | tuple) else str(given).split(";"):
        # A column's name may itself hold an equals sign.
        text, known = str(item), set(map(key, cells))
        cuts = [k for k, letter in enumerate(text) if letter == "="]
        cut = next((k for k in cuts if key(text[:k]) in known), text.find("="))
        name, value = (text[:cut].strip(), text[cut + 1 :].strip()) if cuts else ("", item)
        found.setdefault(name, []).append(value)
    return found


def _codes(given: dict[str, list[Any]], columns: Sequence[str]) -> Any:
    """One list of missing-value codes for all `columns`, or a list for each."""
    codes = {name: [x for text in texts for x in listed(text)] for name, texts in given.items()}
    common = codes.pop("", [])
    if not codes:
        return common
    return {name: common + codes.get(name, []) for name in [*columns, *codes]}


def _window(value: Any) -> Any:
    """Two ends, the two corners of a box, or else a path or "hull"."""
    if value is None:
        return None
    dim, odd = divmod(len(ends := listed(value)), 2)
    if odd or Path(str(value)).expanduser().is_file() or Path(str(value)).suffix.endswith("json"):
        return str(value)
    return ends if dim == 1 else Box(ends[:dim], ends[dim:])


def _spellings(coords: Any) -> Iterator[list[Any]]:
    """The lists of names that `coords` could mean, the likeliest first."""
    pieces = coords.split(",") if isinstance(coords, str) else []
    for cuts in reversed(range(len(pieces) if len(pieces) <= _MOST_PIECES else 0)):
        for at in itertools.combinations(range(1, len(pieces)), cuts):
            spans = itertools.pairwise([0, *at, len(pieces)])
            yield [",".join(pieces[start:stop]).strip() for start, stop in spans]
    yield listed(coords)


def _coordinates(coords: Any, cells: Sequence[str]) -> list[str] | None:
    """The names in `coords`. A comma parts two names unless the header has it within one."""
    known = set(map(key, cells))
    if key(coords) == "none" and "none" not in known:
        return None
    for names in _spellings(coords):
        if all(isinstance(x, str) and key(x) in known for x in names):
            break
    return [_column("coords", x, cells) for x in names]


def _column(parameter: str, value: Any, cells: Sequence[str]) -> str:
    """The column that `value` means; papermill turns 2020.10 into the number 2020.1."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    alike = [cell for cell in dict.fromkeys(cells) if _number(cell) == value]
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


def suggested(path: str, given: dict[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """The file's columns, and `given` with a guess at the coords and a mark that can be read."""
    options = {name: given.get(name) for name in ("encoding", "sheet")}
    names = [shown(name) for name in header(path, (), **options)]
    coords = given.get("coords") or _likely_coordinates(names)
    others = [name for name in names if name not in _named(names, _LABELS) and name != coords]
    mark = given.get("mark") or _readable(path, [*_named(others, _AMOUNTS), *others][:4], options)
    return names, given | {"coords": coords, "mark": mark}


def _readable(path: str, marks: Sequence[str], options: dict[str, Any]) -> str:
    for name in marks:
        with contextlib.suppress(ValueError):
            read(path, "none", name, missing="drop", **options)
            return name
    return "COLUMN"


def _likely_coordinates(names: Sequence[str]) -> str:
    for axes in _AXES:
        found = [_named(names, axis) for axis in axes.split(",")]
        if all(found):
            return ",".join(matches[0] for matches in found)
    return "none"


def _named(names: Sequence[str], vocabulary: str) -> list[str]:
    """The names that hold one of these words."""
    return [name for name in names if set(words(name)) & set(vocabulary.split())]
