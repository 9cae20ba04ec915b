"""The report in a notebook, whole or a part at a time. `run` shows and saves its pictures."""

from typing import Any

from .._intervals.result import IntervalResult
from .data import Data
from .findings import Findings
from .page import figure_of, filled, plain
from .shared.extras import show_html


def show(data: Data, result: IntervalResult, run: Any) -> None:
    """Show the whole report on a two-sided result."""
    _display(["body.html"], Findings(data, result), run)


def opening(data: Data, result: IntervalResult) -> None:
    """Show the answer, how far to trust it, and what was read."""
    _display(["answer.html", "source.html"], Findings(data, result), None)


def groups(data: Data, result: IntervalResult, run: Any) -> None:
    """Show each group's interval and its difference from the largest, if there are groups."""
    _display(["groups.html"], Findings(data, result), run)


def methods(result: IntervalResult, run: Any) -> None:
    """Show the interval beside the other methods that serve its question, and the usual one."""
    _display(["methods.html"], Findings(Data(result.pattern, ""), result), run)


def _display(templates: list[str], found: Findings, run: Any) -> None:
    """With no `images`, a template leaves a picture's name between two marks."""
    keep = run.table if run else None
    markup = "".join(filled(name, found, images=None, keep=keep) for name in templates)
    style = f"<style>{filled('page.css', found)}</style>"
    for k, piece in enumerate(markup.split("<!--picture-->")):
        if k % 2:
            run.figure(piece, figure_of(found, piece))
        elif piece.strip():
            show_html(f'{style}<div class="smpp">{piece}</div>', plain(piece))
