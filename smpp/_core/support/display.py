"""One summary, shown as plain text in a terminal and as a table in a notebook."""

import abc
import html
import textwrap
from typing import TypeAlias

# A title, then (label, text) rows.
Summary: TypeAlias = tuple[str, list[tuple[str, str]]]


class Summarised(abc.ABC):
    """Gives a result its `repr` and its HTML view."""

    @abc.abstractmethod
    def summary(self) -> Summary: ...

    def __repr__(self) -> str:
        title, rows = self.summary()
        indent = max(len(label) for label, _ in rows) + 4
        lines = [
            textwrap.fill(
                text, 100, initial_indent=f"  {label}".ljust(indent), subsequent_indent=" " * indent
            )
            for label, text in rows
        ]
        return "\n".join([title, *lines])

    def _repr_html_(self) -> str:
        title, rows = self.summary()
        left = 'style="text-align:left;vertical-align:top"'
        cells = "".join(
            f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(text)}</td></tr>"
            for label, text in rows
        )
        # The classes keep MathJax from reading a dollar sign in a column name as mathematics.
        return (
            '<table class="tex2jax_ignore mathjax_ignore" style="table-layout:auto">'
            f'<tr><th colspan="2" {left}>{html.escape(title)}</th></tr>{cells}</table>'
        )
