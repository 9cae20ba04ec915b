"""The picture of a total over time: each period's own, against the interval."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._core.geometry.patterns import Pattern
from ..._drawing import BLUE, RED, axes_or_new, labelled


def totals_plot(result: Any, events: Pattern, size: float, ax: Axes | None) -> Axes:
    """A bar for each period of this `size`; past 120 periods, for the average of several."""
    ax, times, (start, end) = axes_or_new(ax), events.points[:, 0], np.ravel(events.window.bounds)
    merged = math.ceil((end - start) / size / 120)
    edges = x = np.arange(start, end + merged * size * 0.999, merged * size)
    if any(events.provenance.dated):
        x = (86400 * edges).astype("datetime64[s]")
    if isinstance(result.per, str):  # The periods are the calendar's own.
        days = np.floor([times.min(), times.max()]).astype("datetime64[D]")
        first, last = days.astype(f"datetime64[{result.per[0].upper()}]")
        x = np.arange(first, last + merged + 1, merged).astype("datetime64[D]")
        edges = x.astype(float)
    totals = np.histogram(times, edges, weights=events.marks)[0] / merged
    whole = np.diff(np.clip(edges, start, end)) > 0.9 * np.diff(edges)
    name = "observed" if merged == 1 else f"observed, in averages of {merged}"
    for kept, colour, label in ((whole, BLUE, name), (~whole, "0.7", "observed in part")):
        if kept.any():
            widths = np.diff(x)[kept].astype("timedelta64[s]" if x.dtype.kind == "M" else float)
            ax.bar(
                x[:-1][kept], totals[kept], 0.9 * widths, align="edge", color=colour, label=label
            )
    ax.axhline(result.estimate, color=RED, label="long-run average")
    limit = 2 * np.abs(totals).max()
    low, high = np.clip(result.confidence_interval, -limit, limit)
    ax.axhspan(low, high, color=RED, alpha=0.15, linewidth=0, label="its interval", zorder=0)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    label = textwrap.fill(result.estimand.removeprefix("expected "), 36)
    return labelled(ax, "".join(events.provenance.coords), label)
