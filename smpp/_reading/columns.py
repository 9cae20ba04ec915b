"""A column of cells not yet understood, and finding columns by name."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

_MISSING = frozenset(
    {"", "-", "--", "–", "—", ".", "..", "?", "na", "n/a", "n.a.", "#n/a", "#na", "<na>"}
    | {"nan", "nat", "none", "null", "nil", "missing", "\\n"}
)
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\x1a]")


@dataclass(frozen=True)
class Column:
    """Cells are text, native values, or None where missing. `places` number them for messages."""

    name: str
    cells: Any
    places: Sequence[Any]
    unit: str  # "line" or "row"

    def where(self, index: int) -> str:
        """The cell's place, as the user would look for it."""
        return f"{self.unit} {self.places[index]}, column {self.name!r}"

    def error(self, index: int, problem: str) -> ValueError:
        """An error that names the cell's place and its content."""
        return ValueError(f"{self.where(index)}: {str(self.cells[index])[:60]!r} {problem}")


class Table(NamedTuple):
    """The wanted columns, the separator if they come from text, and notes on what was left out."""

    columns: list[Column]
    separator: str | None = None
    notes: tuple[str, ...] = ()


def tidy(cell: Any) -> Any:
    """Text in one spelling and without padding, or None if it says that the value is missing."""
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        # A superscript stays one, so that 10² is refused and not read as 102.
        plain = (c if c in "⁰¹²³⁴⁵⁶⁷⁸⁹" else unicodedata.normalize("NFKC", c) for c in cell)
        cell = _INVISIBLE.sub("", "".join(plain)).replace("\u2212", "-")
    cell = cell.strip(" \t\r\n\x1a")
    return None if cell.lower() in _MISSING else cell


def find(header: Sequence[Any], wanted: Sequence[str]) -> list[int] | None:
    """Where the `wanted` names stand, ignoring case and spacing unless that is ambiguous."""
    keys = [_key(name) for name in header]
    if not all(_key(name) in keys for name in wanted):
        return None
    found = []
    for name in wanted:
        alike = [k for k, key in enumerate(keys) if key == _key(name)]
        exact = [k for k in alike if str(header[k]).strip() == name] or alike
        if len(exact) > 1:
            raise ValueError(f"{len(exact)} columns are named {name!r}; rename all but one")
        found.append(exact[0])
    return found


def not_found(source: str, headers: Sequence[Sequence[Any]], wanted: Sequence[str]) -> ValueError:
    """The error for a source in which none of the possible `headers` has every wanted name."""

    def absent(header: Sequence[Any]) -> list[str]:
        return [name for name in wanted if _key(name) not in map(_key, header)]

    filled = [[cell for cell in header if cell not in (None, "")] for header in headers]
    if not any(filled):
        return ValueError(f"{source} is empty")
    best = min(filled, key=lambda header: (len(absent(header)), -len(header)))
    names = ", ".join(repr(str(cell)[:40]) for cell in best[:30])
    return ValueError(
        f"{source} has no column {' or '.join(map(repr, absent(best)))}; its header seems to be "
        f"{names}"
    )


def _key(name: Any) -> str:
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", str(name))).casefold()
    return " ".join(text.replace("_", " ").strip(" \t#\"'").split())
