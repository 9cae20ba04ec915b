"""The one look of every figure."""

import io
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from ..._drawing import BLUE, GREEN, ORANGE, PURPLE, RED, SKY

WIDTH, DPI = 9.0, 140
_STYLE: Any = {
    "axes.prop_cycle": mpl.cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),  # type: ignore[attr-defined]
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "figure.labelsize": 10,
    "font.size": 10,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
}


def panels(rows: int = 1, columns: int = 1, height: float = 3.0, **options: Any) -> Any:
    """A figure and its axes in the common style and width; `options` go to `plt.subplots`."""
    mpl.rcParams.update(_STYLE)
    return plt.subplots(rows, columns, figsize=(WIDTH, height), **options)


def png(figure: Figure) -> bytes:
    """Close a figure and return it in full colour: a palette would spoil heat maps."""
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=DPI, facecolor="white", metadata={"Software": None})
    plt.close(figure)
    return content.getvalue()
