"""The findings as HTML and pictures, on a page or in a notebook. The prose is in templates/."""

import base64
import html
import re
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._drawing import panels, plain_ticks, rendered
from .._intervals.pictures import bars
from .._intervals.result import IntervalResult, kind, target, warns
from . import wording
from .data import Data
from .findings import GROUP_NUMBERS, Findings, causes
from .shared.extras import show_html

# Autoescaping keeps the user's text as text.
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= dict(
    np=np, target=target, kind=kind, warns=warns, causes=causes, wording=wording
)


def filled(template: str, found: Findings, advice: Callable[[str], str] = str, **names: Any) -> str:
    """A template's HTML, with advice reworded by `advice`.

    The other names are `images(name)`, which draws a picture, `keep(name, table)` and `brief`.
    """

    def advised(text: str) -> Markup:
        safe = html.escape(advice(text))
        return Markup(re.sub(r"--[a-z-]+", r'<span class="flag">\g<0></span>', safe))

    result = found.result
    level = f"{100 * result.confidence_level:.12g}%"
    known = dict(found=found, result=result, pattern=result.pattern, level=level, brief=False)
    return _TEMPLATES.get_template(template).render(known | names, advice=advised)


def plain(markup: str) -> str:
    """HTML from the templates as text, with a line for each paragraph, item and row."""
    text = re.sub(r"</t[dh]>(?=<t[dh])", " | ", " ".join(markup.split()))
    text = re.sub(r"<(li|tr)> ?", "\n- ", re.sub(r"<(h1|h2|p)>", "\n\n", text))
    lines = html.unescape(re.sub(r"<[^>]*>", "", text)).strip().split("\n")
    wrap = partial(textwrap.fill, width=100, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrap(" ".join(line.split())) for line in lines)


def images(found: Findings, name: str) -> list[str]:
    """A picture as data URLs, one for each panel, so that they can stack on a phone."""
    height, drawers = _panels(found, name)
    urls = []
    for draw in drawers:
        figure = _drawn(height, [draw])
        figure.set_figwidth(5.6 if len(drawers) == 1 else 4.3)
        # A control character in a name would make the whole image invalid.
        svg = re.sub(rb"[\0-\x08\x0b-\x1f]", b" ", rendered(figure, "svg"))
        urls.append(f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}")
    return urls


def figure_of(found: Findings, name: str) -> Figure:
    """A picture with its panels side by side."""
    return _drawn(*_panels(found, name))


def _drawn(height: float, drawers: Sequence[Callable[[Axes], Any]]) -> Figure:
    figure, (axes,) = panels(1, len(drawers), height, squeeze=False, layout="compressed")
    for draw, ax in zip(drawers, axes, strict=True):
        draw(ax)
    for ax in figure.axes:
        plain_ticks(ax)
        for label, width in ((ax.xaxis.label, 44), (ax.yaxis.label, 32)):
            label.set_text(textwrap.fill(label.get_text(), width, max_lines=3, placeholder="…"))
    return figure


def _panels(found: Findings, name: str) -> tuple[float, Sequence[Callable[[Axes], Any]]]:
    """A picture's height in inches, and a function that draws each of its panels."""
    result, pattern = found.result, found.result.pattern
    floor = 0 if pattern.marks.min() >= 0 else -np.inf
    if name == "data":
        return 2.8 if pattern.window.dim == 1 else 4.6, [partial(plots.pattern, pattern)]
    if name == "tail":
        return 3.4, [partial(plots.tail, result), partial(plots.concentration, pattern)]
    if name == "years":
        return 3.0, [found.over_time["total"].plot]
    if name == "intervals":
        rows = list(found.methods.itertuples(index=False))
        span = 3 * (rows[0].high - rows[0].low)
        limits = max(result.estimate - span, floor), max(result.estimate + span, rows[-1].high)
        return 0.9 + 0.34 * len(rows), [partial(bars, rows, target(result), limits=limits)]
    table = found.groups.set_index("group")
    means, gaps = (list(table[x].itertuples()) for x in (GROUP_NUMBERS[:3], GROUP_NUMBERS[3:]))

    def draw_gaps(ax: Axes) -> None:
        bars(gaps, f"difference from {table.index[0]}", ax).axvline(0, color="0.5", linewidth=0.8)

    drawers: Any = [partial(bars, means, target(result), limits=(floor, np.inf)), draw_gaps]
    return 1 + 0.34 * len(table), drawers if table.difference.notna().any() else drawers[:1]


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
