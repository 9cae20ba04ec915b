"""Pictures of patterns, tails and intervals. Each draws on `ax` or a new one, and returns it."""

from typing import Any

import numpy as np
from matplotlib import colors, dates, patches, ticker
from matplotlib.axes import Axes

from ._geometry.patterns import Pattern
from ._geometry.windows import Ball, Box, Window
from ._intervals.result import IntervalResult
from ._support.drawing import BLUE, ORANGE, axes_or_new, labelled

_MOST_MARKERS = 20_000


def outline(window: Window, ax: Axes, **style: Any) -> None:
    """The boundary of a window, seen along any axes after the second."""
    style = {"fill": False, "color": "0.35", "linewidth": 0.8, **style}
    shapes: list[patches.Patch]
    if isinstance(window, Ball):
        shapes = [patches.Circle(tuple(window.center[:2]), window.radius, **style)]
    elif isinstance(window, Box):
        width, height = (window.upper - window.lower)[:2]
        shapes = [patches.Rectangle(tuple(window.lower[:2]), width, height, **style)]
    else:
        shapes = [patches.Polygon(ring, **style) for ring in window.rings]  # type: ignore[attr-defined]
    for shape in shapes:
        ax.add_patch(shape)


def pattern(pattern: Pattern, ax: Axes | None = None) -> Axes:
    """A timeline, or a map of the first two coordinates; the most extreme marks lie on top."""
    ax, about = axes_or_new(ax), pattern.provenance
    names = about.coords or (("t",) if pattern.window.dim == 1 else ("x", "y"))
    median = float(np.median(pattern.marks))
    distances = np.abs(pattern.marks - median)
    order = np.argsort(distances)
    if len(order) > _MOST_MARKERS:
        step = len(order) // _MOST_MARKERS + 1
        order = np.concatenate([order[:-2000:step], order[-2000:]])
    points, marks = pattern.points[order], pattern.marks[order]
    for axis, dated in zip((ax.xaxis, ax.yaxis), about.dated, strict=False):
        if dated:
            axis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
    if pattern.window.dim == 1:
        ax.vlines(points[:, 0], median, marks, color=BLUE, linewidth=0.5)
        ax.plot(points[:, 0], marks, ".", color=BLUE, markersize=3)
        return labelled(ax, names[0], about.mark)

    reach = distances.max() or 1.0
    size = min(max(3000 / len(marks), 2), 16) + 90 * np.sqrt(distances[order] / reach)
    typical = float(np.median(distances)) or reach / 100
    skewed = reach > 20 * typical > 20 * abs(median) / 10
    norm = colors.AsinhNorm(linear_width=2 * typical) if skewed else None  # type: ignore[call-arg]
    dots = ax.scatter(
        points[:, 0], points[:, 1], c=marks, s=size, norm=norm, cmap="viridis", linewidths=0
    )
    bar = ax.figure.colorbar(dots, ax=ax, shrink=0.85)
    bar.set_label(about.mark, parse_math=False)
    if norm:
        ticks = {float(f"{x:.1g}") for x in norm.inverse(np.linspace(0.05, 0.95, 6))}
        ticks_inside = [x for x in sorted(ticks) if marks.min() <= x <= marks.max()]
        bar.set_ticks(ticks_inside, labels=[f"{x:g}" for x in ticks_inside])
        bar.minorticks_off()
    outline(pattern.window, ax)
    if not any(about.dated[:2]):
        ax.set_aspect(about.weights[1] / about.weights[0] if about.weights else 1)
    return labelled(ax, *names[:2])


def tail(result: IntervalResult, ax: Axes | None = None) -> Axes:
    """Each side's share of marks beyond a distance from the median. A power law is a line."""
    ax, marks = axes_or_new(ax), result.pattern.marks
    gaps, farthest = marks - np.median(marks), np.empty(0)
    for side, colour, label in ((1, BLUE, "above the median"), (-1, ORANGE, "below the median")):
        distances = np.sort(side * gaps[side * gaps > 0])[::-1]
        if len(distances):
            ranks = np.unique(np.geomspace(1, 0.8 * len(distances) + 0.2, 400).astype(int))
            ax.loglog(distances[ranks - 1], ranks / len(marks), ".", color=colour, label=label)
            farthest = max(farthest, distances, key=lambda x: x[0] if len(x) else 0)
    start = len(farthest) // 10
    shares = np.array([start + 1, 1]) / len(marks)
    for index, style, label in ((1, ":", "index 1: no mean"), (2, "--", "index 2: no variance")):
        line = farthest[start] * (shares / shares[0]) ** (-1 / index)
        ax.loglog(line, shares, style, color="0.3", linewidth=1, label=label)
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    ax.legend()
    return labelled(
        ax, f"distance of {result.pattern.provenance.mark} from its median", "share beyond"
    )
