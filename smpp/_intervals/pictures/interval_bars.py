"""Several intervals, one above another."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..._drawing import BLUE, axes_or_new, labelled


def bars(
    rows: Sequence[tuple[str, float, float, float]],
    label: str,
    ax: Axes | None = None,
    limits: tuple[float, float] = (-math.inf, math.inf),
) -> Axes:
    """A dot and a bar for each (name, estimate, low, high).

    An arrow marks an end that is infinite or lies beyond `limits`. A row of NaN is left empty.
    """
    ax, numbers = axes_or_new(ax), np.array([row[1:] for row in rows], dtype=float)
    seen = np.clip(numbers[np.isfinite(numbers)], *limits)
    pad = 0.06 * (np.ptp(seen) or abs(seen[0]) or 1)
    left, right = np.clip([seen.min() - pad, seen.max() + pad], *limits)
    for y, (estimate, low, high) in enumerate(numbers):
        ax.plot(
            np.clip([low, high], left, right),
            [y, y],
            color=BLUE,
            linewidth=3,
            solid_capstyle="butt",
        )
        ax.plot(estimate, y, "o", color="black", markersize=5, clip_on=False, zorder=3)
        for beyond, edge, arrow in ((low < left, left, "<"), (high > right, right, ">")):
            if beyond:
                ax.plot(edge, y, arrow, color=BLUE, markersize=8, clip_on=False)
    names = [textwrap.fill(row[0], 30, max_lines=2, placeholder="…") for row in rows]
    ax.set_yticks(range(len(rows)), names, parse_math=False)
    ax.set(xlim=(left, right), ylim=(len(rows) - 0.5, -0.5))
    return labelled(ax, label, "")
