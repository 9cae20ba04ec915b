"""Notebook parameters as papermill passes them."""

import ast
import difflib
from collections.abc import Collection
from typing import Any

from .._core.support import checks

_COMMON = {
    "beta": checks.skewness,
    "seed": lambda value: checks.count("seed", value, low=0, high=2**128),
    "replicates": lambda value: checks.count("replicates", value, low=10, high=10**7),
}


def validate(parameters: dict[str, Any], cells: Collection[str]) -> None:
    """Check the usual parameters, and refuse an unknown one in the cell that papermill injects."""
    for cell in cells:
        if cell.startswith("# Parameters\n"):
            for node in ast.walk(ast.parse(cell)):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    _require_known(node.id, parameters)
    for name, value in parameters.items():
        if name in _COMMON:
            _COMMON[name](value)


def _require_known(name: str, known: Collection[str]) -> None:
    if name not in known:
        guess = "".join(
            f" (did you mean {x!r}?)" for x in difflib.get_close_matches(name, known, 1)
        )
        raise ValueError(
            f"unknown parameter {name!r}{guess}; this notebook takes {', '.join(known)}"
        )


def listed(value: Any) -> list[Any]:
    """A parameter that may hold several values.

    Parameters
    ----------
    value
        A list, the text "[1, 2]" or "x,y", or a single value.

    Returns
    -------
    list

    Examples
    --------
    >>> listed("x, y"), listed(1.5)
    (['x', 'y'], [1.5])
    """
    if isinstance(value, str):
        try:
            value = ast.literal_eval(value)
        except (ValueError, SyntaxError):
            inner = value[1:-1] if value[:1] + value[-1:] == "[]" else value
            return [item.strip() for item in inner.split(",")]
    return list(value) if isinstance(value, list | tuple) else [value]


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """A parameter that must be one of a few words.

    Parameters
    ----------
    name, value
        The parameter's name, for the error, and its value.
    options : collection of str

    Returns
    -------
    str

    Examples
    --------
    >>> choice("region", "square", ["square", "both"])
    'square'
    """
    return checks.choice(name, value, options)


def flag(name: str, value: Any) -> bool | None:
    """A parameter that is true or false, however it was typed.

    Parameters
    ----------
    name, value
        The parameter's name, for the error, and its value.

    Returns
    -------
    bool or None
        None for "" or "none".

    Examples
    --------
    >>> flag("dayfirst", "yes")
    True
    """
    words = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
    if (text := str(value).lower()) in ("", "none"):
        return None
    return words[choice(name, text, words)]
