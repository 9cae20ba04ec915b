"""The library's advice, such as missing='drop', in the terms of a command line."""

import ast
import os
import re
import shlex
from collections.abc import Callable, Collection
from typing import Any

_WINDOWS = os.name == "nt"
_LITERAL = r"""'[^']*'|"[^"]*"|\[[^\]]*\]|\{[^}]*\}|True|False|None|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"""
# Advice that only a programmer can follow, and what to say instead.
_PHRASES = {
    r"; slope_interval estimates such a trend|, as with pandas' \S+\(\)": "",
    r"load [^;.]* (pass them to Pattern|a data frame)": "save only the part that you need",
    r"pass one as a GeoDataFrame": "save one as a file of its own",
    r"pass window=smpp\S*geometry": "save the window with no coordinate system",
    r"a Box, a Ball or, for one, a pair of ends": "a map file, or a box's two corners",
}


def reworded(text: str, names: Collection[str], spell: Callable[[str, list[str]], str]) -> str:
    """`text` with each of the parameters `names`, and its value, written by `spell`."""
    for phrase, instead in _PHRASES.items():
        text = re.sub(phrase, instead, text)
    any_name = "|".join(names)
    code_words = "|".join(name for name in names if "_" in name or name in ("coords", "dayfirst"))

    def respell(match: re.Match[str]) -> str:
        name = match["assigned"] or match["bare"]
        if not name:  # Text in quotes is the user's own.
            return match[0]
        try:
            return spell(name, _typed(ast.literal_eval(match["value"] or "[]")))
        except (ValueError, SyntaxError):
            return f"{spell(name, [])} {match['value']}"

    return re.sub(
        rf"(?<!\w)'[^']*'|\b(?P<assigned>{any_name})=(?P<value>{_LITERAL})?"
        rf"|\b(?P<bare>(?:{code_words})\b|(?<=: )(?:{any_name})(?= must ))",
        respell,
        text,
    )


def _typed(value: Any) -> list[str]:
    """A Python value as the words to type: one, or one for each column and value of a mapping."""
    if isinstance(value, dict):
        lists = {name: x if isinstance(x, list) else [x] for name, x in value.items()}
        return [f"{name}={item}" for name, items in lists.items() for item in items]
    if isinstance(value, list):
        return [",".join(map(str, value))] if value else []
    return [str(value).lower() if isinstance(value, bool | None) else str(value)]


def as_flag(name: str, values: list[str]) -> str:
    """As `smpp report` takes a parameter."""
    flag = "--" + name.replace("_", "-")
    return " ".join(f"{flag} {quoted(value)}" for value in values) or flag


def quoted(word: str) -> str:
    """A word as the system's shell needs it. Windows' cmd knows only double quotes."""
    if not _WINDOWS:
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:\\/-]+", word) else '"{}"'.format(word.replace('"', '""'))
