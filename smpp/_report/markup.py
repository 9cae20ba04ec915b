"""Pieces of HTML in which the user's text stays text."""

import html
from collections.abc import Iterable, Sequence

from .shared.extras import load


def bullets(items: Sequence[str]) -> str:
    """A list, or nothing for no items."""
    lines = "".join(f"<li>{html.escape(x)}</li>" for x in items)
    return f"<ul>{lines}</ul>" if items else ""


def small_print(title: str, items: Sequence[str]) -> str:
    """A titled list in smaller type, or nothing."""
    return f'<div style="font-size:0.9em"><p>{title}:</p>{bullets(items)}</div>' if items else ""


def grid(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose rows begin with their label."""

    def line(cells: Sequence[str], tags: Sequence[str]) -> str:
        left = 'style="text-align:left;vertical-align:top"'
        pairs = zip(tags, map(html.escape, cells), strict=False)
        return "<tr>{}</tr>".format("".join(f"<{x} {left}>{text}</{x}>" for x, text in pairs))

    body = "".join(line(row, ["th"] + ["td"] * len(row)) for row in rows)
    top = line(heads, ["th"] * len(heads)) if heads else ""
    return f'<table style="table-layout:auto;margin-left:0">{top}{body}</table>'


def display(plain: str, *parts: str) -> None:
    """Show HTML `parts` in a notebook, or `plain` where there is no HTML."""
    # The classes keep MathJax from reading a dollar sign in a column name as mathematics.
    page = f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
    load("IPython.display").display({"text/html": page, "text/plain": plain}, raw=True)
