"""The one look of every figure."""

import io
import warnings
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib import font_manager
from matplotlib.figure import Figure

from ..._drawing import BLUE, GREEN, ORANGE, PURPLE, RED, SKY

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
