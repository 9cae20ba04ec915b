"""Pictures of patterns, tails and intervals. Each draws on `ax` or a new one, and returns it."""

import math
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, dates, patches, ticker
from matplotlib.axes import Axes

from ._geometry.patterns import Pattern
from ._geometry.windows import Ball
from ._geometry.windows import Box
from ._geometry.windows import Window

if TYPE_CHECKING:
    from ._intervals.result import IntervalResult

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)  # fmt: skip
_MOST_MARKERS = 20_000


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def _label(ax: Axes, x: str, y: str) -> Axes:
    """Column names are the user's text, never mathematics."""
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    return ax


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
        shapes = [patches.Polygon(ring, **style) for ring in window._rings]  # type: ignore[attr-defined]
    for shape in shapes:
        ax.add_patch(shape)


def pattern(data: Pattern, ax: Axes | None = None) -> Axes:
    """A timeline, or a map of the first two coordinates; the most extreme marks lie on top."""
    ax, about = _axes(ax), data._provenance
    names = about.coords or (("t",) if data.window.dim == 1 else ("x", "y"))
    median = float(np.median(data.marks))
    distances = np.abs(data.marks - median)
    order = np.argsort(distances)
    if len(order) > _MOST_MARKERS:
        step = len(order) // _MOST_MARKERS + 1
        order = np.concatenate([order[:-2000:step], order[-2000:]])
    points, marks = data.points[order], data.marks[order]
    for axis, dated in zip((ax.xaxis, ax.yaxis), about.dated, strict=False):
        if dated:
            axis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
    if data.window.dim == 1:
        ax.vlines(points[:, 0], median, marks, color=BLUE, linewidth=0.5)
        ax.plot(points[:, 0], marks, ".", color=BLUE, markersize=3)
        return _label(ax, names[0], about.mark)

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
    outline(data.window, ax)
    if not any(about.dated[:2]):
        ax.set_aspect(about.weights[1] / about.weights[0] if about.weights else 1)
    return _label(ax, *names[:2])


def tail(result: "IntervalResult", ax: Axes | None = None) -> Axes:
    """Each side's share of marks beyond a distance from the median. A power law is a line."""
    ax, marks = _axes(ax), result._pattern.marks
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
    return _label(
        ax, f"distance of {result._pattern._provenance.mark} from its median", "share beyond"
    )


def sensitivity(result: "IntervalResult", ax: Axes | None = None) -> Axes:
    """The result's interval as a band, under a subsampling interval's ends against c."""
    # Imported here, so that a figure of a field does not depend on the intervals' code.
    from ._intervals import subsampled
    from ._intervals.survey import Survey

    ax, survey = _axes(ax), Survey(result._pattern)
    two_sided = result.alternative == "two-sided"
    p = (1 - result.confidence_level) / (2 if two_sided else 1)
    shown = [result.method] if result.block_ratio else ["self-normalized", "symmetric"]
    sides = {"two-sided": [0, 1], "greater": [0], "less": [1]}[result.alternative]
    for method, colour in zip(shown, (RED, GREEN), strict=False):
        margins = subsampled.scan(survey, method, result.alpha, p)
        ends = (result.estimate + survey.unit * margins * [-1, 1])[:, sides]
        label = method + ("" if np.isfinite(ends).all() else " (infinite ends not drawn)")
        lines = ax.plot(
            survey.ladder, np.where(np.isfinite(ends), ends, np.nan), "o-", color=colour
        )
        plt.setp(lines, markersize=3)
        lines[0].set_label(label)
    ax.axhline(result.estimate, color="black", linewidth=1, label="mean")
    ax.update_datalim(
        [(survey.ladder[0], y) for y in result.confidence_interval if math.isfinite(y)]
    )
    if result.block_ratio:
        ax.axvline(result.block_ratio, color="0.3", linestyle=":", label="block ratio used")
    ax.set_xscale("log")
    ax.autoscale_view()
    # Small blocks can give ends so far out that the interval itself would be a line.
    reach = 4 * max(abs(result.confidence_interval[k] - result.estimate) for k in sides) or math.inf
    bottom, top = np.clip(ax.get_ylim(), result.estimate - reach, result.estimate + reach)
    low, high = np.clip(result.confidence_interval, bottom, top)
    label = f"{100 * result.confidence_level:g}% interval, {result.method}"
    ax.axhspan(low, high, color=BLUE, alpha=0.18, linewidth=0, label=label)
    ax.set_ylim(bottom, top + 0.4 * (top - bottom))
    ticks = survey.ladder[::2]
    ax.set_xticks(ticks, [f"{c:.2g}" for c in ticks])
    ax.minorticks_off()
    ax.legend(loc="upper right")
    return _label(ax, "block ratio c", f"mean of {result._pattern._provenance.mark}")
