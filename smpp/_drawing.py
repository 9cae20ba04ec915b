"""What every picture shares: its colours, style, axes and labels, and its saving."""

import io
import warnings
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)  # fmt: skip
_LETTERS = {1e6: "M", 1e9: "B", 1e12: "T"}
WIDTH, DPI = 9.0, 140
# Fonts of Linux, Windows and macOS for the Asian scripts that Matplotlib's own font lacks.
_FALLBACKS = {"Noto Sans CJK JP", "Yu Gothic", "Microsoft YaHei", "Malgun Gothic", "Hiragino Sans"}
_STYLE: Any = {
    "axes.prop_cycle": mpl.cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),  # type: ignore[attr-defined]
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "figure.labelsize": 10,
    "font.family": ["sans-serif", *sorted(_FALLBACKS & set(font_manager.get_font_names()))],
    "font.size": 10,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
}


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


def panels(rows: int = 1, columns: int = 1, height: float = 3.0, **options: Any) -> Any:
    """A figure and its axes in the common style and width; `options` go to `plt.subplots`."""
    mpl.rcParams.update(_STYLE)
    return plt.subplots(rows, columns, figsize=(WIDTH, height), **options)


def png(figure: Figure) -> bytes:
    """Close a figure and return it in full colour: a palette would spoil heat maps."""
    return rendered(figure, "png")


def rendered(figure: Figure, form: str) -> bytes:
    """Close a figure and return it as "png" or "svg". In SVG the browser's fonts draw the text."""
    content = io.BytesIO()
    unstamped = {"Software": None} if form == "png" else {"Creator": None, "Date": None}
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(content, format=form, dpi=DPI, facecolor="white", metadata=unstamped)
    plt.close(figure)
    return content.getvalue()
