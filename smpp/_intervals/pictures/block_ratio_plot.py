"""The picture behind `result.plot()` for the methods that are asked for by name."""

import math
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..._drawing import BLUE, GREEN, RED, axes_or_new, labelled
from ..named import subsampled
from ..question import Question
from ..questions.capped_means import capped
from ..sample_statistics import SampleStatistics


def block_ratio_plot(result: Any, ax: Axes | None = None) -> Axes:
    """The result's interval as a band, under a subsampling interval's ends against c."""
    ax, sample = axes_or_new(ax), SampleStatistics(capped(result.pattern, result.cap))
    p = Question(result.confidence_level, result.alternative).p
    shown = [result.method] if result.block_ratio else ["self-normalized", "symmetric"]
    sides = {"two-sided": [0, 1], "greater": [0], "less": [1]}[result.alternative]
    for method, colour in zip(shown, (RED, GREEN), strict=False):
        margins = subsampled.scan(sample, method, result.alpha, p)
        ends = (result.estimate + sample.unit * margins * [-1, 1])[:, sides]
        label = method + ("" if np.isfinite(ends).all() else " (infinite ends not drawn)")
        lines = ax.plot(
            sample.block_ratios, np.where(np.isfinite(ends), ends, np.nan), "o-", color=colour
        )
        plt.setp(lines, markersize=3)
        lines[0].set_label(label)
    ax.axhline(result.estimate, color="black", linewidth=1, label="mean")
    ax.update_datalim(
        [(sample.block_ratios[0], y) for y in result.confidence_interval if math.isfinite(y)]
    )
    if result.block_ratio:
        ax.axvline(result.block_ratio, color="0.3", linestyle=":", label="block ratio used")
    ax.set_xscale("log")
    ax.autoscale_view()
    # Small blocks can give ends so far out that the interval itself would be a line.
    limit = 4 * max(abs(result.confidence_interval[k] - result.estimate) for k in sides) or math.inf
    bottom, top = np.clip(ax.get_ylim(), result.estimate - limit, result.estimate + limit)
    if result.pattern.marks.min() >= 0:
        bottom = max(bottom, 0)
    low, high = np.clip(result.confidence_interval, bottom, top)
    label = f"{100 * result.confidence_level:g}% interval, {result.method}"
    ax.axhspan(low, high, color=BLUE, alpha=0.18, linewidth=0, label=label)
    ax.set_ylim(bottom, top + 0.4 * (top - bottom))
    ticks = sample.block_ratios[::2]
    ax.set_xticks(ticks, [f"{c:.2g}" for c in ticks])
    ax.minorticks_off()
    ax.legend(loc="upper right")
    return labelled(ax, "block ratio c", f"mean of {result.pattern.provenance.mark}")
