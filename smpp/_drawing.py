"""What every picture shares: colours, axes and labels."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)  # fmt: skip


def axes_or_new(ax: Axes | None) -> Axes:
    """The axes to draw on."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def labelled(ax: Axes, x: str, y: str) -> Axes:
    """Column names are the user's text, never mathematics."""
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    return ax
