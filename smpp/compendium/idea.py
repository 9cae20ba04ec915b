"""The idea in one picture."""

import numpy as np
from matplotlib.figure import Figure

from .. import plots
from .._geometry.patterns import Pattern
from .._intervals import mean_interval
from .._support.drawing import BLUE, RED
from . import style
from .comparison import t_interval


def picture(patterns: list[Pattern]) -> Figure:
    """The first pattern, then each one's ordinary interval and ours, about a true mean of 0."""
    intervals = {
        "ordinary t": np.array([t_interval(pattern.marks) for pattern in patterns]),
        "smpp": np.array([mean_interval(pattern).confidence_interval for pattern in patterns]),
    }
    figure, axes = style.panels(1, 3, height=3.1, width_ratios=[1.15, 1, 1])
    plots.pattern(patterns[0], axes[0]).set_title("one sample: extremes cluster")
    reach = 1.5 * np.quantile(np.abs(intervals["smpp"]), 0.85)
    for ax, (name, ends) in zip(axes[1:], intervals.items(), strict=True):
        covers = (ends[:, 0] <= 0) & (ends[:, 1] >= 0)
        ax.hlines(range(len(ends)), *ends.T, np.where(covers, BLUE, RED).tolist())
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set(title=f"{name}: {covers.sum()} of {len(ends)} cover", xlim=(-reach, reach))
        ax.set(xlabel="95% interval (red misses)", ylabel="sample")
    return figure
