"""What every picture shares: colours, axes and labels."""

import matplotlib.pyplot as plt
from matplotlib import ticker
from matplotlib.axes import Axes

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)  # fmt: skip
_LETTERS = {1e6: "M", 1e9: "B", 1e12: "T"}


def axes_or_new(ax: Axes | None) -> Axes:
    """The axes to draw on."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def labelled(ax: Axes, x: str, y: str) -> Axes:
    """Column names are the user's text, never mathematics."""
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    return ax


def plain_number(value: float, _place: object = None) -> str:
    """A tick's label with no power of ten: 25,000, 2.5M or 40B."""
    size, letter = max((x for x in _LETTERS.items() if x[0] <= abs(value)), default=(1, ""))
    return f"{'−' if value < 0 else ''}{abs(value) / size:,.10g}{letter}"


def plain_ticks(ax: Axes) -> None:
    """Label large numbers on linear axes in full, where a shared 1e7 would sit in the corner."""
    for axis in (ax.xaxis, ax.yaxis):
        is_large = max(map(abs, axis.get_view_interval())) >= 10_000
        if is_large and type(axis.get_major_formatter()) is ticker.ScalarFormatter:
            axis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
            axis.set_major_formatter(plain_number)
