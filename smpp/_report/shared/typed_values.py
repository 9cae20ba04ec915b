"""Parameters that arrive as text, from papermill or a command line."""

import ast
from typing import Any

from ..._core import checks


def listed(value: Any) -> list[Any]:
    """A parameter that may hold several values: a list, the text "[1, 2]" or "x,y", or one."""
    if isinstance(value, str):
        try:
            value = ast.literal_eval(value)
        except (ValueError, SyntaxError):
            inner = value[1:-1] if value[:1] + value[-1:] == "[]" else value
            return [item.strip() for item in inner.split(",")]
    return list(value) if isinstance(value, list | tuple) else [value]


def flag(name: str, value: Any) -> bool | None:
    """A parameter that is true or false, however it was typed; None for "" or "none"."""
    words = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
    if (text := str(value).lower()) in ("", "none"):
        return None
    return words[checks.choice(name, text, words)]
