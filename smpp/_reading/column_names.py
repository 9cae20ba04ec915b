"""Finding columns by name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from .values.cell_text import INVISIBLE, is_value

_ORDINAL = re.compile(r"(?<=\S)#([1-9]\d?)$")  # "area#2" is the second column named "area".


def key(name: Any) -> str:
    """A name without its letter case, spacing, quotes and ordinal."""
    text = INVISIBLE.sub("", unicodedata.normalize("NFKC", str(name))).casefold()
    text = _ORDINAL.sub("", text.strip())
    return " ".join(text.replace("_", " ").replace('"', "").strip(" \t#'").split())


def words(name: str) -> list[str]:
    """The words of a name such as "BEGIN_LAT" or "originTime", in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def shown(name: Any) -> str:
    """A header's cell as a column's name."""
    return re.sub(r"^# *(?=\w)", "", " ".join(INVISIBLE.sub("", str(name)).split()))


def holds(header: Sequence[Any], wanted: Sequence[str]) -> bool:
    """Whether every wanted name is in `header`."""
    return not _absent(header, wanted)


def find(header: Sequence[Any], wanted: Sequence[str]) -> list[int]:
    """Where the `wanted` names stand, ignoring case and spacing unless that is ambiguous."""
    keys, found = [key(name) for name in header], []
    for name in wanted:
        alike = [k for k, other in enumerate(keys) if other == key(name)]
        exact = [k for k in alike if str(header[k]).strip() == name]
        exact = exact or [k for k in alike if shown(header[k]).lower() == name.lower()]
        ordinal = _ORDINAL.search(name)
        exact = exact or (alike[int(ordinal[1]) - 1 : int(ordinal[1])] if ordinal else alike)
        if len(exact) != 1:
            bare = _ORDINAL.sub("", name)
            choices = " or ".join(repr(f"{bare}#{k + 1}") for k in range(len(alike)))
            raise ValueError(f"{len(alike)} columns are named {bare!r}; choose one as {choices}")
        found.append(exact[0])
    return found


def _absent(header: Sequence[str], wanted: Sequence[str]) -> list[str]:
    keys = set(map(key, header))
    return [name for name in wanted if key(name) not in keys]


def likeliest(headers: Sequence[Sequence[Any]], wanted: Sequence[str]) -> list[str]:
    """The names in the possible header that has most of the `wanted` ones, or else most words."""
    filled = [[str(cell).strip() for cell in header if str(cell).strip()] for header in headers]
    ranks = [(len(_absent(x, wanted)), sum(map(is_value, x)) - len(x), -len(x)) for x in filled]
    return filled[ranks.index(min(ranks))] if filled else []


def not_found(source: str, headers: Sequence[Sequence[Any]], wanted: Sequence[str]) -> ValueError:
    """The error for a source in which none of the possible `headers` has every wanted name."""
    best = likeliest(headers, wanted)
    if not best:
        return ValueError(f"{source} is empty")
    listed = ", ".join(repr("".join(filter(str.isprintable, shown(x)))[:40]) for x in best[:30])
    hint = "" if "".join(wanted).isascii() else ". If that is garbled, pass encoding="
    return ValueError(
        f"{source} has no column {' or '.join(map(repr, _absent(best, wanted) or wanted))}; its "
        f"header seems to be {listed}{hint}"
    )
